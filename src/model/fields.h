/* The one description of an instance's numbers. Validation, presolve, JSON, journals and result
 * files all follow it, so a new field is an array in SbInstance and a row here. */
#ifndef SB_MODEL_FIELDS_H
#define SB_MODEL_FIELDS_H

#include "schedbound.h"

/* Journals store fields in this order: add at the end. */
enum {
    SB_FIELD_WEIGHT,
    SB_FIELD_DUE,
    SB_FIELD_DEADLINE,
    SB_FIELD_EARLINESS_WEIGHT,
    SB_FIELD_TIME,
    SB_FIELD_RELEASE,
    SB_FIELD_ENTRY_START,
    SB_FIELD_ENTRY_END,
    SB_FIELD_ENTRY_COST,
    SB_FIELD_ORDER_WEIGHT,
    SB_FIELD_ORDER_DUE,
    SB_FIELD_SETUP,
    SB_FIELD_PAUSE,
    SB_FIELD_SETUP_TIME,
    SB_FIELD_CLOSED_START,
    SB_FIELD_CLOSED_END,
    SB_FIELD_COUNT
};

extern const SbField SB_FIELDS[SB_FIELD_COUNT];

static inline double **sb_field_pointer(SbInstance *instance, const SbField *field) {
    return (double **)((char *)instance + field->offset);
}

#endif
