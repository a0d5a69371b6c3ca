#include "store/field_mask.h"

FieldMask fields_of(const SbInstance *instance) {
    FieldMask mask = 0;
    const SbField *field = NULL;
    for (int index = 0; index < MAX_FIELDS && (field = sb_field_at(index)) != NULL; index++) {
        if (sb_field_values(instance, field) != NULL &&
            sb_owner_count(instance, field->owner) > 0) {
            mask |= (FieldMask)1 << (unsigned)index;
        }
    }
    return mask;
}

bool fields_are_known(FieldMask mask) {
    return mask == 0 || sb_field_at(MAX_FIELDS - 1 - __builtin_clzll(mask)) != NULL;
}
