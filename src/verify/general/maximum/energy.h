/* Energetic reasoning (Erschler and Lopez 1990) with a weight for each class of machine: wherever
 * it runs in its window, each job does some work in an interval, and the weighted work must fit the
 * weighted open time. Each family whose job lies inside also needs a setup. */
#ifndef SB_VERIFY_GENERAL_MAXIMUM_ENERGY_H
#define SB_VERIFY_GENERAL_MAXIMUM_ENERGY_H

#include "verify/general/maximum/windows.h"

#define SB_ENERGY_PROOF "general-energy"

/* The certificate's values. A machine's first setup may come before the interval, so each machine
 * gets the waiver as extra time, and no setup counts for more than can be waived. */
enum { SB_ENERGY_LIMIT, SB_ENERGY_FROM, SB_ENERGY_TO, SB_ENERGY_WAIVER, SB_ENERGY_WEIGHTS };

/* The least setups before any job of a family, on any machine. */
typedef struct SbLeastSetups {
    double start;
    double change; /* after another family */
    double stay;
    int64_t seen; /* the evaluation that last counted its change */
} SbLeastSetups;

typedef struct SbEnergyClass {
    double from; /* the interval, in open time */
    double to;
    double load; /* of the jobs that are cheapest here */
    double room;
} SbEnergyClass;

typedef struct SbEnergy {
    SbWindows windows;
    SbLeastSetups *setups; /* the families, then each job as one of its own; NULL without setups */
    int64_t evaluations;
    /* Of the last evaluation. */
    SbEnergyClass *classes;
    double demand; /* rounded down */
    double supply; /* rounded up */
} SbEnergy;

/* Look at sb_failed afterwards. */
SbEnergy sb_energy_new(SbWork *work, SbWindows windows);

/* Whether the interval is overloaded. The windows must be those of the values' limit. */
bool sb_energy_refutes(SbEnergy *energy, const double *values);

double sb_energy_bound(SbWork *work, const double *values, size_t count, double coverage);

#endif
