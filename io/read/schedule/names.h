/* Finds an instance's jobs or machines by the ids in a schedule. */
#ifndef IO_READ_SCHEDULE_NAMES_H
#define IO_READ_SCHEDULE_NAMES_H

#include "read/fields.h"
#include "read/id_table.h"
#include "schedbound.h"

typedef struct Names {
    Field field; /* FIELD_JOB or FIELD_MACHINE */
    const SbIds *ids;
    int32_t count;
    size_t longest; /* in bytes */
    IdTable exact, loose;
    int32_t *owners; /* of each loose form; ID_ABSENT if several ids have it */
} Names;

/* False if memory ran out. Call names_free even then. */
bool names_open(Names *names, Field field, const SbIds *ids, int32_t count);
void names_free(Names *names);

/* To the letter, but for the apostrophe that keeps a spreadsheet from seeing a formula. */
int32_t names_find_exact(const Names *names, Span id);

/* Also in another case, as 7 or 7.0 for 007, and as J3 or M3 where the ids are just numbers. */
int32_t names_find(const Names *names, Span id);

#endif
