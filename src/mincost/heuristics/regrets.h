/* What the prices of machine time say about the jobs. A job's regret at a time is what its cheapest
 * place from then on costs, price included, above its cheapest place of all. The table holds the
 * jobs in hand, each in a slot, for a stretch of time beyond which no place counts. */
#ifndef SB_MINCOST_HEURISTICS_REGRETS_H
#define SB_MINCOST_HEURISTICS_REGRETS_H

#include "mincost/schedule.h"

enum { SB_SLOT_WORDS = 2, SB_REGRET_SLOTS = 64 * SB_SLOT_WORDS, SB_MOST_REGRET_CELLS = 4096 };

typedef struct SbSlotSet {
    uint64_t words[SB_SLOT_WORDS];
} SbSlotSet;

/* Equal cells of time. */
typedef struct SbTimeGrid {
    double origin;
    double cells_a_tick;
    int32_t cells;
} SbTimeGrid;

typedef struct SbRegrets {
    const SbCostModel *model;
    double mean_length;
    SbTimeGrid whole;
    double *paid; /* by class and cell of the whole: the price of all time before it */
    SbTimeGrid stretch;
    float *regret;            /* by cell of the stretch, and slot */
    SbSlotSet *has_regret;    /* by cell */
    const SbOption **options; /* by class and slot; NULL if there is none */
    int32_t job[SB_REGRET_SLOTS];
    double least[SB_REGRET_SLOTS];
} SbRegrets;

/* What the table costs for a job, in a stretch in which so many run. */
double sb_regret_units(const SbCostModel *model, double jobs);

/* From the triples of a certificate of `mincost-prices`, for schedules about like this one. Look at
 * sb_failed afterwards. */
SbRegrets sb_regrets_new(SbWork *work, const SbCostModel *model, SbCertificate prices,
                         const SbSlots *schedule);
void sb_regrets_free(SbWork *work, const SbRegrets *regrets);

/* Sets the stretch, which ends with the whole at the latest, and keeps these slots. These two
 * return the units that they took. */
double sb_move_regrets(SbRegrets *regrets, double from, double to, SbSlotSet kept);
double sb_admit_job(SbRegrets *regrets, int32_t job, int32_t slot, double now);

static inline bool sb_has_slot(SbSlotSet set, int32_t slot) {
    return (set.words[slot / 64] >> (unsigned)slot % 64 & 1U) != 0;
}

static inline void sb_put_slot(SbSlotSet *set, int32_t slot, bool is_in) {
    uint64_t *word = &set->words[slot / 64];
    *word = (*word & ~(1ULL << (unsigned)slot % 64)) | (uint64_t)is_in << (unsigned)slot % 64;
}

/* Sets the share of the cell that lies before the time, which is above 1 beyond the last. */
static inline size_t sb_cell_at(SbTimeGrid grid, double time, double *share) {
    double place = sb_max((time - grid.origin) * grid.cells_a_tick, 0);
    int32_t cell = (int32_t)sb_min(place, grid.cells - 1);
    *share = place - cell;
    return (size_t)cell;
}

static inline double sb_paid_by(const SbRegrets *regrets, int32_t machine_class, double time) {
    double share = 0;
    const double *paid = regrets->paid +
                         (size_t)machine_class * (size_t)(regrets->whole.cells + 1) +
                         sb_cell_at(regrets->whole, time, &share);
    return paid[0] + sb_min(share, 1) * (paid[1] - paid[0]);
}

/* Of the slots in the set. */
static inline double sb_regret_at(const SbRegrets *regrets, SbSlotSet set, double time) {
    double share = 0;
    size_t cell = sb_cell_at(regrets->stretch, time, &share);
    const float *row = regrets->regret + cell * SB_REGRET_SLOTS;
    float before = 0;
    float after = 0;
    for (int word = 0; word < SB_SLOT_WORDS; word++, row += 64) {
        for (uint64_t rest = set.words[word] & regrets->has_regret[cell].words[word]; rest != 0;
             rest &= rest - 1) {
            before += row[__builtin_ctzll(rest)];
            after += row[SB_REGRET_SLOTS + __builtin_ctzll(rest)];
        }
    }
    return before + share * (after - before);
}

#endif
