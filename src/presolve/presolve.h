/* Gives an algorithm or a derivation the instance in the form that it takes. */
#ifndef SB_PRESOLVE_PRESOLVE_H
#define SB_PRESOLVE_PRESOLVE_H

#include "run/work.h"

typedef struct SbForm {
    bool in_ticks;           /* in presolved units, without the fields that do not matter */
    bool identical_machines; /* as one class wherever they are identical, else always as pairs */
} SbForm;

/* Sets the work's instance and units. The copy is shared data, and has only the arrays that
 * change; an instance that is in that form already is not copied. False if the run has failed. */
bool sb_presolve(SbWork *work, const SbInstance *given, const SbUnits *units, SbForm form);

/* The request's budget in presolved units, if it has one. */
void sb_presolve_budget(const SbUnits *units, SbRequest *request);

/* A certificate with values in presolved units has this before its kind's name, and three values
 * before its own: the origin, the tick and the unit of weight. */
#define SB_TICKS_PREFIX "ticks:"
enum { SB_UNIT_VALUES = 3 };
void sb_write_units(const SbUnits *units, double *values);

#endif
