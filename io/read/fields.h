/* The fields of an instance, and the names that people give them. */
#ifndef IO_READ_FIELDS_H
#define IO_READ_FIELDS_H

#include "read/text/span.h"
#include "schedbound.h"

typedef enum Field {
    FIELD_JOB,
    FIELD_MACHINE,
    FIELD_MACHINES, /* in a table, the list of those that the job may use */
    FIELD_ORDER,
    FIELD_AFTER,
    FIELD_BEFORE, /* in a table, the job's successors */
    FIELD_FAMILY,
    FIELD_STEP,
    FIELD_PAUSE,
    FIELD_P,
    FIELD_SETUP,
    FIELD_R,
    FIELD_DUE,
    FIELD_DEADLINE,
    FIELD_START,
    FIELD_END,
    FIELD_W,
    FIELD_EARLINESS_W,
    FIELD_ORDER_W,
    FIELD_COST,
    FIELD_QUANTITY, /* in a table, it multiplies `p` */
    FIELD_UNKNOWN,
    FIELD_SPEED, /* it and the next are a machine's */
    FIELD_CLOSED,
    FIELD_COUNT
} Field;

typedef unsigned FieldSet;

#define FIELD_BIT(field) (1U << (unsigned)(field))

/* What only the problem `general` can honour, and what goes with that. */
#define SHOP_FIELDS                                                                                \
    (FIELD_BIT(FIELD_SETUP) | FIELD_BIT(FIELD_AFTER) | FIELD_BIT(FIELD_BEFORE) |                   \
     FIELD_BIT(FIELD_FAMILY) | FIELD_BIT(FIELD_STEP) | FIELD_BIT(FIELD_PAUSE) |                    \
     FIELD_BIT(FIELD_CLOSED))

static inline bool field_in(FieldSet set, Field field) {
    return (set & FIELD_BIT(field)) != 0;
}

/* Its cells are text. */
static inline bool field_is_id(Field field) {
    return field < FIELD_P;
}

static inline bool field_is_time(Field field) {
    return field >= FIELD_P && field <= FIELD_END;
}

/* A time that cannot be a date. */
static inline bool field_is_length(Field field) {
    return field == FIELD_P || field == FIELD_SETUP;
}

const char *field_name(Field field);

/* How surely a name means its field. */
typedef enum Likeness { LIKE_NONE, LIKE_LOOSE, LIKE_USUAL } Likeness;

typedef struct FieldMatch {
    Field field;
    Likeness likeness;
} FieldMatch;

/* Case, spaces and punctuation do not count. */
FieldMatch field_named(Span name);

/* The same for the fields of `general`, which field_named does not know. An order's due date is
 * FIELD_DUE. */
Field shop_field_named(Span name);

/* The model's field of a job that has this name. */
const SbField *job_field_named(const char *name);

/* The field whose name or synonym this is, perhaps mistyped; else FIELD_UNKNOWN. */
Field field_resembling(Span name);

/* "machine", "Maschinen", "máquina" and their kin in other languages. */
bool word_is_machine(Span word);

/* A name without case, spaces and punctuation, cut short if it is very long. */
typedef struct PlainName {
    char text[64];
} PlainName;

PlainName plain_name(Span name);

#endif
