/* What `check` prints about a schedule. */
#ifndef IO_WRITE_JUDGEMENT_H
#define IO_WRITE_JUDGEMENT_H

#include "read/schedule/breaches.h"
#include "write/shown_run.h"

typedef struct Judgement {
    const Breaches *breaches;
    ShownRun run; /* the schedule with the solver's bound; no result if it breaks a rule */
    const SbResult *best;
} Judgement;

void write_judgement_text(FILE *stream, const Judgement *judgement);
void write_judgement_json(FILE *stream, const Judgement *judgement);

#endif
