/* Finds the name that a mistyped one was meant to be. */
#ifndef IO_BASE_SUGGEST_H
#define IO_BASE_SUGGEST_H

#include <stdbool.h>

#include "base/fault.h"

typedef struct Suggestion {
    const char *typed;
    const char *nearest; /* NULL while no choice is near enough */
    int distance;
    char choices[400];
} Suggestion;

Suggestion suggestion_for(const char *typed);
void suggestion_offer(Suggestion *suggestion, const char *choice);

/* "unknown KIND 'typed'", with the nearest choice or else all of them. Returns false. */
bool fault_unknown(Fault *fault, const char *kind, const Suggestion *suggestion);

#endif
