/* Which of the library's fields an instance has, as stored: bit k stands for sb_field_at(k). */
#ifndef IO_STORE_FIELD_MASK_H
#define IO_STORE_FIELD_MASK_H

#include "schedbound.h"

typedef uint64_t FieldMask;

/* Format version 1 knows the first ten, and stores no mask. */
enum { MAX_FIELDS = 64, VERSION_1_FIELDS = 10 };

static inline bool mask_has(FieldMask mask, int field) {
    return (mask >> (unsigned)field & 1U) != 0;
}

static inline double **field_array(SbInstance *instance, const SbField *field) {
    return (double **)((char *)instance + field->offset);
}

FieldMask fields_of(const SbInstance *instance);

/* False if a later release stored a field that this one would drop. */
bool fields_are_known(FieldMask mask);

#endif
