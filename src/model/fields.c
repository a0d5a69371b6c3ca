#include "model/fields.h"

#define AT(array) offsetof(SbInstance, array)

const SbField SB_FIELDS[SB_FIELD_COUNT] = {
    [SB_FIELD_WEIGHT] = {"w", SB_OF_JOB, SB_WEIGHT, AT(weight), false},
    [SB_FIELD_DUE] = {"due", SB_OF_JOB, SB_INSTANT, AT(due), true},
    [SB_FIELD_DEADLINE] = {"deadline", SB_OF_JOB, SB_INSTANT, AT(deadline), true},
    [SB_FIELD_EARLINESS_WEIGHT] = {"earliness_w", SB_OF_JOB, SB_WEIGHT, AT(earliness_weight), true},
    [SB_FIELD_TIME] = {"p", SB_OF_PAIR, SB_DURATION, AT(pair_time), false},
    [SB_FIELD_RELEASE] = {"r", SB_OF_PAIR, SB_INSTANT, AT(pair_release), false},
    [SB_FIELD_ENTRY_START] = {"start", SB_OF_ENTRY, SB_INSTANT, AT(entry_start), false},
    [SB_FIELD_ENTRY_END] = {"end", SB_OF_ENTRY, SB_INSTANT, AT(entry_end), false},
    [SB_FIELD_ENTRY_COST] = {"cost", SB_OF_ENTRY, SB_UNIT_COST, AT(entry_cost), false},
    [SB_FIELD_ORDER_WEIGHT] = {"w", SB_OF_ORDER, SB_WEIGHT, AT(order_weight), false},
    [SB_FIELD_ORDER_DUE] = {"due", SB_OF_ORDER, SB_INSTANT, AT(order_due), true},
    [SB_FIELD_SETUP] = {"setup", SB_OF_JOB, SB_DURATION, AT(setup), true},
    [SB_FIELD_PAUSE] = {"pause", SB_OF_JOB, SB_FLAG, AT(pause), true},
    [SB_FIELD_SETUP_TIME] = {"time", SB_OF_SETUP, SB_DURATION, AT(setup_time), false},
    [SB_FIELD_CLOSED_START] = {"start", SB_OF_CLOSED, SB_INSTANT, AT(closed_start), false},
    [SB_FIELD_CLOSED_END] = {"end", SB_OF_CLOSED, SB_INSTANT, AT(closed_end), false}};

const SbField *sb_field_at(int index) {
    return index >= 0 && index < SB_FIELD_COUNT ? &SB_FIELDS[index] : NULL;
}

double *sb_field_values(const SbInstance *instance, const SbField *field) {
    return *(double *const *)((const char *)instance + field->offset);
}
