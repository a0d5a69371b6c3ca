/* The jobs' families, and the setups that a file lists between them. First give each job its
 * family, then add the setups, and hand them over. */
#ifndef IO_READ_SHOP_FAMILIES_H
#define IO_READ_SHOP_FAMILIES_H

#include "base/buffer.h"
#include "read/parse.h"

typedef struct ListedSetup {
    int32_t machine, from, to; /* as in SbInstance */
    double time;
    const char *place;
} ListedSetup;

/* Starts as {0}. */
typedef struct Families {
    IdTable ids;     /* as the builder numbers them */
    int32_t *of_job; /* + 1; 0 for a job that names none */
    Buffer facts;    /* for each family */
    size_t job_count, job_capacity;
    ListedSetup *setups;
    size_t setup_count, setup_capacity;
    IdTable strangers;  /* the names in setups that no job has */
    Occurrences unused; /* the setups with such a name */
} Families;

bool families_set(const Parse *parse, const char *place, Families *families, int32_t job, Span id);

/* Empty if the job names none. */
Span families_of(const Families *families, int32_t job);

/* Ends the jobs. One without a family is in that of its own id. */
bool families_close(const Parse *parse, Families *families, const IdTable *jobs);

/* The number that stands for this name in a ListedSetup. */
bool families_find(const Parse *parse, const char *place, Families *families, const IdTable *jobs,
                   Span id, int32_t *family);
bool families_add_setup(const Parse *parse, Families *families, ListedSetup setup);

/* The setup of each job of the family `to`, after any other family. */
bool families_add_own_setup(const Parse *parse, Families *families, ListedSetup setup);

/* Hands the builder the setups that were added since the last call. The parse is that of their
 * places. */
bool families_hand_over(const Parse *parse, Families *families, const IdTable *jobs);

/* For jobs without setups of their own, in their parse. A family that no setup names gets a
 * warning, and is refused if the setups are meant to be complete. */
bool families_are_listed(const Parse *parse, const Families *families, const IdTable *jobs,
                         bool are_complete);

void families_free(Families *families);

#endif
