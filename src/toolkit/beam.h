/* Beam search (Ow and Morton 1988): each step extends all states, and keeps the best candidates
 * that differ. The caller owns the states; this has the selection, the width and the way back.
 *
 * A step is: sb_beam_add for the candidates, sb_beam_sort, sb_beam_next with sb_beam_keep until
 * the former returns NULL, and sb_beam_end_step. */
#ifndef SB_TOOLKIT_BEAM_H
#define SB_TOOLKIT_BEAM_H

#include "toolkit/effort.h"
#include "toolkit/numbers.h"
#include "toolkit/random.h"
#include "toolkit/sort.h"

typedef struct SbBeamMove {
    int32_t parent;
    int32_t job; /* these two are the caller's */
    int32_t machine;
} SbBeamMove;

typedef struct SbBeam {
    SbWork *work;
    SbEffort *effort;
    int32_t step_count;
    int32_t most_width;
    int32_t step;
    int32_t count; /* of the states; 1 at first */
    double units;  /* the caller adds its work here */

    SbBeamMove *history; /* by step and state */
    SbBeamMove *candidates;
    SbKeyed *scores;
    int32_t candidate_count;
    int32_t room;
    double cutoff; /* the step's least score so far, plus the margin */
    double margin;
    uint64_t *seen;
    int32_t width;
    int32_t taken;
    double first_left;  /* of the effort */
    double states;      /* so far, with a few imagined ones */
    double prior_units; /* of those */
} SbBeam;

/* How wide the units allow it to be, at about this cost and size of a state. */
double sb_beam_width(double units, int32_t steps, double state_units, double state_bytes);

/* The width follows the effort, so that the last step about uses it up. Look at sb_failed
 * afterwards. */
SbBeam sb_beam_new(SbWork *work, SbEffort *effort, int32_t steps, double state_units,
                   double state_bytes);
void sb_beam_free(const SbBeam *beam);

static inline void sb_beam_add(SbBeam *beam, double score, SbBeamMove move) {
    int32_t count = beam->candidate_count;
    beam->scores[count] = (SbKeyed){sb_key_of(score), count};
    beam->candidates[count] = move;
    beam->candidate_count += score <= beam->cutoff && count < beam->room;
    beam->cutoff = sb_min(score + beam->margin, beam->cutoff);
}

void sb_beam_sort(SbBeam *beam);

/* The best candidate that is left, or NULL once the beam is full. */
const SbBeamMove *sb_beam_next(SbBeam *beam);

/* Makes the move's result the state `count - 1`, unless one with this key was kept. A full beam has
 * room for one more. */
bool sb_beam_keep(SbBeam *beam, SbBeamMove move, uint64_t key);

void sb_beam_end_step(SbBeam *beam);

/* There are steps to take, states to extend, and time. */
static inline bool sb_beam_goes_on(const SbBeam *beam) {
    return beam->step < beam->step_count && beam->count > 0 && !sb_failed(beam->work) &&
           !sb_time_is_up(beam->work);
}

static inline bool sb_beam_is_complete(const SbBeam *beam) {
    return beam->step == beam->step_count && beam->count > 0 && !sb_failed(beam->work);
}

/* The move that made the state at this step. */
static inline SbBeamMove sb_beam_move(const SbBeam *beam, int32_t step, int32_t state) {
    return beam->history[(size_t)step * (size_t)beam->most_width + (size_t)state];
}

/* For keys: a hash of two numbers, which may be summed with others. */
static inline uint64_t sb_hash_of(uint64_t small, uint64_t other) {
    return sb_random_bits(&(SbRandom){(small << 40U) + other});
}

/* The same for the cell of a grid that holds this place. */
static inline uint64_t sb_hash_of_cell(int32_t small, double place) {
    return sb_hash_of((uint64_t)small, (uint64_t)(int64_t)sb_min(place, SB_EXACT_LIMIT));
}

/* Where a key that is not 0 is, or belongs, in a table that has room. */
static inline uint64_t *sb_slot_of_key(uint64_t *table, size_t size, uint64_t key) {
    size_t slot = (size_t)((key >> 32U) * size >> 32U);
    while (table[slot] != 0 && table[slot] != key) {
        slot = slot + 1 < size ? slot + 1 : 0;
    }
    return &table[slot];
}

#endif
