/* Prices for the jobs. A machine's tour is a path through its open time that keeps to the windows
 * and setups. It may repeat a job, but not after just one other (Houck et al. 1980). If the dearest
 * tours of all machines together cost less than the jobs, they cannot cover them. */
#ifndef SB_VERIFY_GENERAL_MAXIMUM_TOURS_H
#define SB_VERIFY_GENERAL_MAXIMUM_TOURS_H

#include "verify/general/maximum/windows.h"

#define SB_TOURS_PROOF "general-tours"

/* The certificate's values, all whole. Open time is rounded down to steps of `grain` ticks. */
enum { SB_TOURS_LIMIT, SB_TOURS_GRAIN, SB_TOURS_PRICES };
enum {
    SB_TOURS_MOST_JOBS = 400,
    SB_TOURS_MOST_CLASSES = 64,
    SB_TOURS_MOST_STEPS = 4000,
    SB_TOURS_MOST_PRICE = 1 << 18
};

typedef struct SbTourLabel {
    int32_t price;
    int16_t before; /* job, or -1 */
    int16_t left;   /* the step by which that job ends */
} SbTourLabel;

typedef struct SbTourArc {
    int16_t from;
    int16_t steps;
} SbTourArc;

/* A job on a class, in steps from the class's first. */
typedef struct SbTourStop {
    int32_t steps; /* 0 if it cannot go there */
    int32_t first; /* end */
    int32_t last;
    int32_t first_alone; /* end, as the machine's first job */
    SbTourArc *arcs;     /* into it, the shortest first, and then one that is too long */
} SbTourStop;

typedef struct SbTours {
    SbWork *work;
    SbWindows windows;
    SbTourStop *stops; /* by class and job */
    SbTourArc *arcs;
    bool *needs_machine; /* by job; the prices of the others do not count */
    int32_t steps;
    /* By step and job, for the last class that was priced: the two dearest tours that end by then
     * with that job, after different jobs. */
    SbTourLabel (*labels)[2];
    double units; /* of effort; the caller takes them away */
} SbTours;

bool sb_tours_suit(const SbShop *shop);

/* Look at sb_failed afterwards. */
SbTours sb_tours_new(SbWork *work, SbWindows windows);

/* For the current windows and a certificate's values. False if one is out of range, a job is
 * shorter than the grain, or the steps are too many. */
bool sb_tours_lay_out(SbTours *tours, const double *values);

double sb_dearest_tour(SbTours *tours, int32_t machine_class, const double *prices);

/* The dearest tour that ends with a job by a step, and that `next` may follow. */
static inline SbTourLabel sb_tour_before(const SbTours *tours, int32_t job, int32_t step,
                                         int32_t next) {
    const SbTourLabel *labels = tours->labels[step * tours->windows.shop->job_count + job];
    return labels[labels[0].before == next];
}

double sb_tours_bound(SbWork *work, const double *values, size_t count, double coverage);

#endif
