/* Each problem's objective, straight from its definition. Sums are in presolved units, where short
 * decimals are whole and so exact. */
#include <math.h>

#include "check/checker.h"
#include "model/instance.h"
#include "model/problems.h"

int64_t sb_entry_of_piece(const SbInstance *instance, const SbPiece *piece) {
    int64_t found = -1;
    if (instance->first_entry == NULL) {
        return found;
    }
    for (int64_t k = instance->first_entry[piece->job]; k < instance->first_entry[piece->job + 1];
         k++) {
        if (instance->entry_machine[k] == piece->machine &&
            instance->entry_start[k] == piece->start && instance->entry_end[k] == piece->end &&
            (found < 0 || instance->entry_cost[k] < instance->entry_cost[found])) {
            found = k;
        }
    }
    return found;
}

typedef struct Scoring {
    const SbInstance *instance;
    const SbUnits *units;
    const SbJobTally *tallies;
    bool ends_on_ticks;
} Scoring;

static long double completion(Scoring *scoring, double end) {
    long double ticks = sb_presolved_instant(scoring->units, end);
    double near = (double)ticks;
    scoring->ends_on_ticks = scoring->ends_on_ticks && near == ticks && near == floor(near);
    return ticks;
}

static long double makespan(Scoring *scoring) {
    double last = 0;
    for (int32_t job = 0; job < scoring->instance->job_count; job++) {
        last = fmax(last, scoring->tallies[job].completion);
    }
    return completion(scoring, last);
}

static long double weighted_completion(Scoring *scoring) {
    const SbInstance *instance = scoring->instance;
    long double total = 0;
    for (int32_t job = 0; instance->order_count == 0 && job < instance->job_count; job++) {
        total += sb_presolved_weight(scoring->units, instance->weight[job]) *
                 completion(scoring, scoring->tallies[job].completion);
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        double last = 0;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            last = fmax(last, scoring->tallies[instance->member_job[k]].completion);
        }
        total += sb_presolved_weight(scoring->units, instance->order_weight[order]) *
                 completion(scoring, last);
    }
    return total;
}

/* A job, or an order if there are any. */
typedef struct Payer {
    double end;
    double release;
    double weight;
    double due;
} Payer;

static Payer payer_at(const Scoring *scoring, int32_t index) {
    const SbInstance *instance = scoring->instance;
    if (instance->order_count == 0) {
        return (Payer){scoring->tallies[index].completion, sb_earliest_release(instance, index),
                       instance->weight[index], instance->due != NULL ? instance->due[index] : NAN};
    }
    Payer order = {0, INFINITY, instance->order_weight[index],
                   instance->order_due != NULL ? instance->order_due[index] : NAN};
    for (int64_t k = instance->first_member[index]; k < instance->first_member[index + 1]; k++) {
        order.end = fmax(order.end, scoring->tallies[instance->member_job[k]].completion);
        order.release = fmin(order.release, sb_earliest_release(instance, instance->member_job[k]));
    }
    return order;
}

static long double general_cost(Scoring *scoring) {
    const SbInstance *instance = scoring->instance;
    const SbUnits *units = scoring->units;
    SbObjective objective = sb_objective_of(instance);
    if (objective == SB_MIN_MAKESPAN || objective == SB_MIN_COMPLETION) {
        return objective == SB_MIN_MAKESPAN ? makespan(scoring) : weighted_completion(scoring);
    }
    long double total = 0;
    int32_t count = instance->order_count > 0 ? instance->order_count : instance->job_count;
    for (int32_t index = 0; index < count; index++) {
        Payer payer = payer_at(scoring, index);
        double since = objective == SB_MIN_FLOW ? payer.release : payer.due;
        if (payer.end > since) {
            long double late = completion(scoring, payer.end) - sb_presolved_instant(units, since);
            long double weight = sb_presolved_weight(units, payer.weight);
            total = objective == SB_MIN_MAX_TARDINESS ? fmaxl(total, late)
                    : objective == SB_MIN_LATE_JOBS   ? total + weight
                                                      : total + weight * late;
        }
    }
    return total;
}

static long double cost_of_piece(Scoring *scoring, const SbPiece *piece) {
    const SbInstance *instance = scoring->instance;
    const SbUnits *units = scoring->units;
    int32_t job = piece->job;
    long double weight = sb_presolved_weight(units, instance->weight[job]);
    int64_t entry = sb_entry_of_piece(instance, piece);
    if (entry >= 0) {
        return weight * sb_presolved(&units->unit_cost, 0, instance->entry_cost[entry]);
    }
    long double end = completion(scoring, piece->end);
    if (instance->cost_kind == SB_COMPLETION) {
        return weight * end;
    }
    if (instance->cost_kind == SB_FLOW) {
        return weight * (end - sb_presolved_instant(units, sb_earliest_release(instance, job)));
    }
    long double due = sb_presolved_instant(units, instance->due[job]);
    if (end > due) {
        return weight * (end - due);
    }
    if (instance->cost_kind == SB_EARLINESS_TARDINESS && end < due) {
        const double *own = instance->earliness_weight;
        bool has_own = own != NULL && !isnan(own[job]);
        return (has_own ? sb_presolved_weight(units, own[job]) : weight) * (due - end);
    }
    return 0;
}

void sb_find_coverage(const SbInstance *instance, const SbUnits *units, const SbJobTally *tallies,
                      SbValue *value) {
    value->has_every_job = true;
    long double scheduled = 0;
    long double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        long double weight = sb_presolved_weight(units, instance->weight[job]);
        bool is_scheduled = tallies[job].share >= 0;
        total += weight;
        scheduled += is_scheduled ? weight : 0;
        value->has_every_job = value->has_every_job && is_scheduled;
    }
    value->covered = total > 0 ? (double)(scheduled / total) : 1;
}

SbValue sb_score_schedule(const SbInstance *instance, SbProblem problem, const SbUnits *units,
                          const SbPiece *pieces, size_t count, const SbJobTally *tallies) {
    Scoring scoring = {instance, units, tallies, units->time.is_exact};
    SbValue value = {.covered = 1, .has_every_job = true};
    if (problem == SB_MINCOST) {
        for (size_t k = 0; k < count; k++) {
            value.cost += cost_of_piece(&scoring, &pieces[k]);
        }
        sb_find_coverage(instance, units, tallies, &value);
    } else if (problem == SB_GENERAL) {
        value.cost = general_cost(&scoring);
    } else {
        value.cost = sb_is_makespan(problem) ? makespan(&scoring) : weighted_completion(&scoring);
    }
    value.ends_on_ticks = scoring.ends_on_ticks;
    return value;
}
