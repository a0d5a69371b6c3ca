#include <float.h>

#include "verify/single/proofs.h"

const SbProofKind SB_SINGLE_PROOFS[] = {
    {.name = SB_SINGLE_LP_PROOF, .basis = SB_RECOMPUTED, .derive = sb_derive_single_lp},
    {.name = SB_SINGLE_DUAL_PROOF, .basis = SB_FROM_MULTIPLIERS, .derive = sb_derive_single_dual},
    {.name = SB_SINGLE_PRICES_PROOF,
     .basis = SB_FROM_MULTIPLIERS,
     .derive = sb_derive_single_prices},
    {.name = SB_SINGLE_SEARCH_PROOF, .basis = SB_REPLAYED, .derive = sb_derive_single_search},
    {.name = NULL}};

bool sb_single_proof_fits(SbWork *work, size_t count, size_t expected) {
    if (work->problem != SB_SINGLE && work->problem != SB_SINGLE_PMTN) {
        return sb_fail(work, SB_FAULT, "it is not for problem '%s'",
                       sb_problem_name(work->problem));
    }
    return count == expected ||
           sb_fail(work, SB_FAULT, "it has %zu values, not %zu", count, expected);
}

double sb_single_error(const SbInstance *instance) {
    bool whole = true;
    double total = 0;
    double latest = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double time = instance->pair_time[job];
        double release = instance->pair_release[job];
        whole = whole && time == (double)(int64_t)time && release == (double)(int64_t)release;
        total += time;
        latest = release > latest ? release : latest;
    }
    return DBL_EPSILON * (4 + (whole && latest + total < 0x1p53 ? 0 : instance->job_count));
}

void sb_single_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)work;
    (void)certified;
    figures->relaxation = figures->guarantee = sb_underived(0, INFINITY);
    figures->expected_objective = figures->relaxation;
}
