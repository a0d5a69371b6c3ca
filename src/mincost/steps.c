#include "mincost/steps.h"

#include <assert.h>
#include <string.h>

#include "exact/mincost/paths.h"
#include "exact/mincost/subsets.h"

/* Addresses differ between ranks, so a message names a kind by its place here. */
static const char *const KINDS[] = {SB_PATHS_PROOF, SB_SUBSETS_PROOF};

typedef struct Gains {
    double cost;
    double weight;
    double bound;
    int32_t slot_count; /* -1 without a better schedule */
    int32_t kind;       /* -1 without a better bound */
    uint64_t value_count;
} Gains;

bool sb_step_begin(SbWork *work, const SbCostIncumbent *common, SbCostIncumbent *own) {
    *own = *common;
    own->bounds.values = NULL;
    own->schedule = sb_slots_new(work, common->model);
    if (!sb_failed(work)) {
        sb_slots_copy(&own->schedule, &common->schedule);
    }
    return !sb_failed(work);
}

void sb_step_end(SbWork *work, const SbCostIncumbent *common, SbCostIncumbent *own,
                 SbMessage *message) {
    const SbSlots *now = &own->schedule;
    const SbSlots *before = &common->schedule;
    Gains gains = {now->cost, now->weight, own->bounds.bound, -1, -1, 0};
    if (now->cost != before->cost || now->weight != before->weight || now->count != before->count) {
        gains.slot_count = now->count;
    }
    if (own->bounds.bound > common->bounds.bound) {
        for (gains.kind = 0; strcmp(KINDS[gains.kind], own->bounds.certificate.kind) != 0;) {
            gains.kind++;
            assert((size_t)gains.kind < sizeof KINDS / sizeof KINDS[0]);
        }
        gains.value_count = own->bounds.certificate.count;
    }
    sb_message_write(work, message, &gains, sizeof gains);
    sb_message_write(work, message, own->bounds.values, gains.value_count * sizeof(double));
    if (gains.slot_count >= 0) {
        sb_message_write(work, message, now->slots, (size_t)now->count * sizeof(SbSlot));
    }
    SB_RELEASE(work, now->slots, own->bounds.values);
}

void sb_step_merge(SbWork *work, SbCostIncumbent *common, const char *method, SbMessage *message) {
    const Gains *gains = sb_message_read(message, sizeof *gains);
    const double *values = sb_message_read(message, gains->value_count * sizeof *values);
    if (gains->slot_count >= 0) {
        SbSlots schedule = {
            (SbSlot *)sb_message_read(message, (size_t)gains->slot_count * sizeof(SbSlot)),
            gains->slot_count, gains->cost, gains->weight};
        common->bounds.method = method;
        sb_offer_slots(work, common, &schedule);
    }
    if (gains->kind >= 0) {
        sb_incumbent_offer_bound(&common->bounds, gains->bound,
                                 (SbCertificate){KINDS[gains->kind], values, gains->value_count});
    }
}
