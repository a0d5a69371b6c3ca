/* The rules that a person's schedule breaks, in the terms of the file that it came from. */
#ifndef IO_READ_SCHEDULE_BREACHES_H
#define IO_READ_SCHEDULE_BREACHES_H

#include "read/schedule/given.h"

/* One of the checker's violations, or else an id that the instance lacks. */
typedef struct Breach {
    SbViolation violation;
    const UnknownId *unknown;
    uint64_t line, other_line; /* 0 for none */
    size_t number;             /* in the order of finding */
} Breach;

typedef struct Breaches {
    const SbInstance *instance;
    const Legend *legend;
    const GivenSchedule *schedule;
    Buffer items; /* Breach, by line; those without one come last */
    SbScore score;
} Breaches;

/* Set the first three members. Free the items even after a failure. */
bool breaches_find(Breaches *breaches, const SbRequest *request, Fault *fault);

/* A word for scripts, such as "overlap". */
const char *breach_rule(const Breach *breach);

typedef struct BreachText {
    const char *jobs[2]; /* NULL for none */
    const char *machine;
    Fault place; /* the file, and the line or row */
    Fault message;
    SbIdBuffer buffers[3];
} BreachText;

/* The text points into itself. */
void breach_describe(const Breaches *breaches, const Breach *breach, BreachText *text);

/* Advice for a schedule whose times look rounded, or whose ids count from 0; else NULL. */
const char *breaches_hint(const Breaches *breaches);

#endif
