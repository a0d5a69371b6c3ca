#include "general/bounds/maximum/refuter.h"

#include <string.h>

#include "check/claims.h"

typedef struct Report {
    double weight;
    bool has_proof;
    bool has_hints;
} Report;

void *sb_refuter_new(size_t size, SbRefuter refuter) {
    const SbShop *shop = refuter.shop;
    SbRefuter *state = shop->form == SB_LARGEST_TARDINESS || shop->has_deadlines
                           ? sb_allocate_zeroed(refuter.work, 1, size)
                           : NULL;
    if (state != NULL) {
        *state = refuter;
        state->proof = SB_NEW(refuter.work, double, refuter.count);
        state->hints = SB_NEW(refuter.work, SbPiece, shop->job_count);
    }
    return state;
}

void sb_refute(SbRefuter *refuter, const double *values) {
    memcpy(refuter->proof, values, refuter->count * sizeof *values);
    refuter->has_proof = true;
    refuter->low = values[0] + 1;
    refuter->high = isinf(values[0]) ? 0 : refuter->high;
}

SbPiece *sb_refuter_hints(SbRefuter *refuter) {
    refuter->has_hints = true;
    return refuter->hints;
}

SbDemand sb_refuter_prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best) {
    (void)best;
    SbRefuter *refuter = state;
    const SbShop *shop = refuter->shop;
    if (refuter->has_proof) {
        sb_incumbent_offer_bound(incumbent, sb_refuted_bound(shop, refuter->proof[0]),
                                 (SbCertificate){refuter->kind, refuter->proof, refuter->count});
    }
    double cost = incumbent->cost;
    refuter->incumbent = incumbent;
    if (isinf(cost)) {
        refuter->low = refuter->high = INFINITY;
        return (SbDemand){refuter->weight > 0, refuter->weight};
    }
    /* A method that gave up on the deadlines alone starts afresh. */
    refuter->weight = isinf(refuter->low) ? 1 : refuter->weight;
    /* A rounded shop's optimum is a few ticks below the work's, but within the tolerance. */
    double tolerance = shop->scale == 1 ? 0 : sb_cost_tolerance(&refuter->work->units, cost) / 4;
    refuter->low = floor(incumbent->bound * shop->scale);
    refuter->high = ceil((cost - tolerance) * shop->scale) - 1;
    return (SbDemand){shop->form == SB_LARGEST_TARDINESS && refuter->weight > 0 &&
                          refuter->low <= refuter->high,
                      refuter->weight};
}

void sb_refuter_run(void *state, int share, int shares, SbEffort *effort, SbMessage *message) {
    (void)share, (void)shares;
    SbRefuter *refuter = state;
    SbWork *work = refuter->work;
    Report report = {0};
    refuter->has_proof = refuter->has_hints = false;
    report.weight = refuter->refute(refuter, effort);
    report.has_proof = refuter->has_proof;
    report.has_hints = refuter->has_hints;
    refuter->has_proof = false; /* until the merge, as on the other members */
    sb_message_write(work, message, &report, sizeof report);
    if (report.has_proof) {
        sb_message_write(work, message, refuter->proof, refuter->count * sizeof(double));
    }
    if (report.has_hints) {
        sb_message_write(work, message, refuter->hints,
                         (size_t)refuter->shop->job_count * sizeof(SbPiece));
    }
}

const SbPiece *sb_refuter_merge(void *state, SbMessage *message) {
    SbRefuter *refuter = state;
    const Report *report = sb_message_read(message, sizeof *report);
    size_t proof_size = refuter->count * sizeof(double);
    size_t hints_size = (size_t)refuter->shop->job_count * sizeof(SbPiece);
    refuter->weight = report->weight;
    refuter->has_proof = report->has_proof;
    if (report->has_proof) {
        memcpy(refuter->proof, sb_message_read(message, proof_size), proof_size);
    }
    return report->has_hints
               ? memcpy(refuter->hints, sb_message_read(message, hints_size), hints_size)
               : NULL;
}
