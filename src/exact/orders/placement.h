/* Where a job runs. On identical machines its one pair does not say that. */
#ifndef SB_EXACT_ORDERS_PLACEMENT_H
#define SB_EXACT_ORDERS_PLACEMENT_H

#include "verify/orders/model.h"

typedef struct SbPlacement {
    int32_t pair; /* SB_MAX_PAIRS fits */
    int32_t machine;
} SbPlacement;

static inline int32_t sb_placement_count(const SbOrdersModel *model, int32_t job) {
    const int64_t *first = &model->instance->first_pair[job];
    return (int32_t)(first[1] - first[0]) * model->class_size;
}

static inline SbPlacement sb_placement(const SbOrdersModel *model, int32_t job, int32_t index) {
    if (model->class_size > 1) {
        return (SbPlacement){job, index};
    }
    int32_t pair = (int32_t)model->instance->first_pair[job] + index;
    return (SbPlacement){pair, model->instance->pair_machine[pair]};
}

#endif
