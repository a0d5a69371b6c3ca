/* The values that an instance is made of, read from JSON whose syntax is known to be sound. Each
 * function leaves its fault in the scanner. */
#ifndef IO_READ_JSON_VALUES_H
#define IO_READ_JSON_VALUES_H

#include "read/json/scanner.h"

typedef struct Member {
    const char *name; /* NULL ends a list */
    Field field;      /* for --ignore and suggestions; FIELD_UNKNOWN if it has none */
} Member;

enum { MAX_MEMBERS = 32 }; /* of one kind of object: a bit of `seen` for each */

/* Walks the members of one object. Set `kind` and `members`, and leave the rest 0. */
typedef struct Object {
    const char *kind; /* "a job" */
    const Member *members;
    const char *place;
    unsigned seen;
} Object;

/* Moves to the next value that counts, and returns its index among the members; -1 after the last
 * or after a fault. Null values, remarks and ignored fields are passed over. */
int json_next_member(Json *json, Object *object);

/* Enters a list. False if it is empty, or is no list. */
bool json_enter_list(Json *json, const char *name);

/* A time, weight or cost. */
double json_amount(Json *json, const char *name);

/* true or false, for which 1 and 0 may stand. */
bool json_flag(Json *json, const char *name);

/* A string, or a number as it is written. */
Span json_id(Json *json, const char *name);

/* Adds an id that must be new. NULL text stands for the default id. Returns the stored text. */
const char *json_add_new_id(Json *json, const char *place, IdTable *table, Field field, Span id);

#endif
