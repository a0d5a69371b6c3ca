/* All that a report shows, gathered in two passes over the runs. */
#ifndef IO_REPORT_FIGURES_H
#define IO_REPORT_FIGURES_H

#include "base/buffer.h"
#include "draw/charts.h"
#include "result/reader.h"

enum { SIZE_BINS = 112, MOST_FAILURES_LISTED = 50, WORST_RUNS = 4, TRACED_RUNS = 6 };

typedef struct Mean {
    double sum;
    double count;
} Mean;

static inline double mean_of(Mean mean) {
    return mean.sum / mean.count;
}

typedef struct SweepPoint {
    Mean at;
    Mean objective; /* with several instances, relative to the instance's mean objective */
    Mean lower_bound;
    Mean expectation;
    Mean covered;
} SweepPoint;

/* One parameter of one algorithm. */
typedef struct Sweep {
    double low;
    double high;
    int value_count; /* above MOST_POINTS, the points are equal bins instead of these values */
    double values[MOST_POINTS];
    SweepPoint points[MOST_POINTS];
} Sweep;

typedef struct AlgorithmFigures {
    uint64_t runs[SB_STATUS_COUNT];
    uint64_t instance_count;
    uint64_t last_instance;
    bool is_flattered; /* by an offset, in the gap of some run */
    double seconds;
    double least_guarantee;
    double greatest_guarantee;
    /* Sorted floats. */
    Buffer gaps;
    Buffer flow_gaps;
    Buffer ratios;  /* objective / relaxation */
    Buffer profile; /* objective / the best that any algorithm reached - 1 */
    Sweep sweeps[SB_MAX_PARAMETERS];
    Mean jobs_by_size[SIZE_BINS];
    Mean seconds_by_size[SIZE_BINS];
} AlgorithmFigures;

typedef struct WorstRun {
    uint64_t row;
    uint64_t instance;
    double gap; /* in flow time, where an offset flatters the other */
} WorstRun;

typedef struct TracedRun {
    uint64_t row;
    double seconds;
} TracedRun;

typedef struct Figures {
    AlgorithmFigures *algorithms[MAX_ALGORITHMS]; /* by algorithm_number; NULL without runs */
    uint64_t runs[SB_STATUS_COUNT];
    uint64_t failures[MOST_FAILURES_LISTED]; /* rows without a schedule that are not pending */
    uint64_t failure_count;
    WorstRun worst[WORST_RUNS]; /* of different instances, the worst first */
    int worst_count;
    TracedRun traced[TRACED_RUNS]; /* of `best`, the longest first */
    int traced_count;
} Figures;

/* Free the figures whether or not this succeeds. */
bool gather_figures(ResultFile *file, Figures *figures, Fault *fault);
void free_figures(Figures *figures);

/* The value at this share of a sorted list; NaN if it is empty. */
double quantile(const Buffer *sorted, double share);

#endif
