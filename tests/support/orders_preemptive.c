/* Once the sequence of releases and completions is fixed, the times between them and each job's
 * work in them form an LP; Lawler and Labetoulle show that its solutions can be scheduled. */
#include "lp/lp.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/testing.h"

enum { MAX_JOBS = 4, MAX_MACHINES = 3, MAX_SPANS = MAX_JOBS * (MAX_MACHINES + 1) };

/* The time up to the next event. */
typedef struct Span {
    unsigned open_jobs;
    double released; /* the last release date before it */
    double end;      /* NaN where a job's completion ends it */
} Span;

static double open_weight(const SbInstance *instance, unsigned open_jobs) {
    double weight = 0;
    for (int32_t job = 0; instance->order_count == 0 && job < instance->job_count; job++) {
        weight += (open_jobs >> job & 1U) * instance->weight[job];
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        bool is_open = false;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            is_open |= (open_jobs >> instance->member_job[k] & 1U) != 0;
        }
        weight += is_open * instance->order_weight[order];
    }
    return weight;
}

/* The first rows are the jobs'. Returns the column of the span's length. */
static int32_t add_span(SbLp *lp, const SbInstance *instance, const Span *span) {
    int32_t length =
        sb_lp_add_column(lp, open_weight(instance, span->open_jobs), 0, INFINITY, NULL, 0);
    int32_t first = sb_lp_row_count(lp);
    for (int32_t k = 0; k < instance->job_count + instance->machine_count; k++) {
        sb_lp_add_row(lp, -INFINITY, 0, &(SbLpTerm){length, -1}, 1);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            if ((span->open_jobs >> job & 1U) && instance->pair_release[pair] <= span->released) {
                SbLpTerm terms[] = {
                    {job, 1 / instance->pair_time[pair]},
                    {first + job, 1},
                    {first + instance->job_count + instance->pair_machine[pair], 1}};
                sb_lp_add_column(lp, 0, 0, INFINITY, terms, 3);
            }
        }
    }
    return length;
}

static double solve_spans(const SbInstance *instance, const Span *spans, int count) {
    BareWork bare;
    SbLp *lp = sb_lp_new(open_work(&bare, instance, SB_ORDERS_PMTN));
    for (int32_t job = 0; job < instance->job_count; job++) {
        sb_lp_add_row(lp, 1, 1, NULL, 0);
    }
    SbLpTerm lengths[MAX_SPANS];
    for (int k = 0; k < count; k++) {
        lengths[k] = (SbLpTerm){add_span(lp, instance, &spans[k]), 1};
        if (!isnan(spans[k].end)) {
            sb_lp_add_row(lp, spans[k].end, spans[k].end, lengths, k + 1);
        }
    }
    SbLpOutcome outcome = sb_lp_solve(lp, (SbLpOptions){.may_be_infeasible = true});
    require(outcome != SB_LP_FAILED, "%s", bare.work.failure.message);
    double cost = outcome == SB_LP_OPTIMAL ? sb_lp_objective(lp) : INFINITY;
    sb_lp_free(lp);
    close_work(&bare);
    return cost;
}

static double cheapest_after(const SbInstance *instance, Span *spans, int count, unsigned open_jobs,
                             double released) {
    if (open_jobs == 0) {
        return solve_spans(instance, spans, count);
    }
    double next = INFINITY;
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        double release = instance->pair_release[pair];
        next = release > released ? fmin(next, release) : next;
    }
    spans[count] = (Span){open_jobs, released, next};
    double cheapest =
        isfinite(next) ? cheapest_after(instance, spans, count + 1, open_jobs, next) : INFINITY;
    spans[count].end = NAN;
    for (unsigned jobs = open_jobs; jobs != 0; jobs &= jobs - 1) {
        unsigned others = open_jobs & ~(jobs & -jobs);
        cheapest = fmin(cheapest, cheapest_after(instance, spans, count + 1, others, released));
    }
    return cheapest;
}

double brute_force_preemptive_orders(const SbInstance *instance) {
    require(instance->job_count <= MAX_JOBS && instance->machine_count <= MAX_MACHINES,
            "too large for brute force");
    Span spans[MAX_SPANS] = {{0}};
    return cheapest_after(instance, spans, 0, (1U << instance->job_count) - 1, 0);
}
