/* The bound as a smooth function of the rates, near one set of them. Each job spreads over the
 * places that were nearly its cheapest there, by the softmax rule (Nesterov 2005).
 *
 * The variables are the changes from those rates: one for each point, then the reward for a unit
 * of weight, which a job pays if it is left out, and last those of the arcs. */
#ifndef SB_MINCOST_BOUNDS_SMOOTHED_DUAL_H
#define SB_MINCOST_BOUNDS_SMOOTHED_DUAL_H

#include "mincost/bounds/hint.h"
#include "mincost/bounds/job_sample.h"
#include "mincost/bounds/price_grid.h"
#include "mincost/bounds/smoothed_arcs.h"
#include "toolkit/effort.h"

typedef struct SbSmoothedDual {
    /* The owner sets these, and changes them only between listings. */
    const SbCostModel *model;
    SbCoverage demand;
    SbPrices prices;
    double reward;
    double smoothing;     /* a rate: times a job's length, how much dearer a place may be */
    double mean_length;   /* of the jobs, each at its shortest */
    int32_t longest_list; /* about; a job with more places keeps a sample of them */
    int32_t stride;       /* above 1, one job is listed of so many */
    int32_t *sample;
    double sampled_share; /* of the work, and so of the time */
    int32_t *favourites;  /* NULL, or by job the only option that a full list holds */
    bool is_brief;        /* the listing keeps no choices, so nothing can be evaluated on it */
    SbJobHint *hints;     /* NULL, or for the listing to fill */

    /* The listing's. */
    int32_t count; /* of variables, without the arcs' */
    int32_t listed;
    double reach;       /* in smoothings: how much dearer a place on the list may be */
    double *least;      /* by job: its cost plus price at its cheapest place */
    double value;       /* without any change */
    double linear;      /* the same without smoothing */
    double spread;      /* the sum of the jobs' smoothings, which is about what smoothing loses */
    double unpriced;    /* what the listed jobs would cost without prices, about */
    double list_length; /* choices a job, in the last listing that kept them */
    size_t choice_count;
    size_t capacity;
    struct SbChoice *choices;
    struct SbSplitJob *jobs; /* those with several choices */
    int32_t job_count;
    struct SbVariable *variables;
    SbCurve *curves;
    SbPricedPlace *seeds; /* by job: its cheapest place in the last listing */
    int32_t most_options;
    int32_t thinning; /* how many of the job's places in hand became one */
    double places_met;
    SbPricedPlace *places;
    float *shares;
    SbSmoothedArcs arcs;
    SbArcUse *uses; /* by choice, if there are arcs */
} SbSmoothedDual;

/* Lists the jobs' places. Returns false if the effort ran out first: the next call goes on. */
bool sb_list_places(SbWork *work, SbSmoothedDual *dual, SbEffort *effort);

/* After a listing: the value, and its gradient. Adds its work to `units`. */
double sb_smoothed_value(SbSmoothedDual *dual, const double *changes, double *gradient,
                         double *units);

/* Multiplies by an estimate of the inverse of the curvature. */
void sb_precondition(const SbSmoothedDual *dual, const bool *is_held, double *vector);

/* All but the owner's fields. */
void sb_smoothed_dual_free(SbWork *work, SbSmoothedDual *dual);

#endif
