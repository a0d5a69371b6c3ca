/* Each problem's objective, straight from its definition. */
#include <math.h>

#include "check/checker.h"

static double makespan(const SbInstance *instance, const SbJobTally *tallies) {
    double last = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        last = fmax(last, tallies[job].completion);
    }
    return last;
}

static double weighted_completion(const SbInstance *instance, const SbJobTally *tallies) {
    long double total = 0;
    if (instance->order_count == 0) {
        for (int32_t job = 0; job < instance->job_count; job++) {
            total += (long double)instance->weight[job] * tallies[job].completion;
        }
    }
    for (int32_t order = 0; order < instance->order_count; order++) {
        double last = 0;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            last = fmax(last, tallies[instance->member_job[k]].completion);
        }
        total += (long double)instance->order_weight[order] * last;
    }
    return (double)total;
}

static double earliest_release(const SbInstance *instance, int32_t job) {
    double earliest = INFINITY;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        earliest = fmin(earliest, instance->pair_release[pair]);
    }
    return earliest;
}

static long double cost_of_piece(const SbInstance *instance, const SbPiece *piece) {
    int32_t job = piece->job;
    long double weight = instance->weight[job];
    int64_t entry = sb_entry_of_piece(instance, piece);
    if (entry >= 0) {
        return weight * instance->entry_cost[entry];
    }
    if (instance->cost_kind == SB_COMPLETION) {
        return weight * piece->end;
    }
    if (instance->cost_kind == SB_FLOW) {
        return weight * (piece->end - earliest_release(instance, job));
    }
    double due = instance->due[job];
    if (piece->end > due) {
        return weight * (piece->end - due);
    }
    if (instance->cost_kind == SB_EARLINESS_TARDINESS && piece->end < due) {
        bool has_own =
            instance->earliness_weight != NULL && !isnan(instance->earliness_weight[job]);
        return (has_own ? instance->earliness_weight[job] : weight) * (due - piece->end);
    }
    return 0;
}

static SbScore partial_cost(const SbInstance *instance, const SbPiece *pieces, size_t count,
                            const SbJobTally *tallies) {
    long double cost = 0;
    for (size_t k = 0; k < count; k++) {
        cost += cost_of_piece(instance, &pieces[k]);
    }
    long double scheduled = 0;
    long double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        total += instance->weight[job];
        scheduled += tallies[job].share >= 0 ? instance->weight[job] : 0;
    }
    return (SbScore){(double)cost, total > 0 ? (double)(scheduled / total) : 1};
}

SbScore sb_score_schedule(const SbInstance *instance, SbProblem problem, const SbPiece *pieces,
                          size_t count, const SbJobTally *tallies) {
    if (problem == SB_MINCOST) {
        return partial_cost(instance, pieces, count, tallies);
    }
    if (problem == SB_MAKESPAN || problem == SB_MAKESPAN_PMTN) {
        return (SbScore){makespan(instance, tallies), 1};
    }
    return (SbScore){weighted_completion(instance, tallies), 1};
}
