#include "toolkit/beam.h"

#include <float.h>
#include <math.h>

enum { CANDIDATES_A_STATE = 24 };
static const double MOST_BYTES = 5e7;
static const double UNITS_A_CANDIDATE = 30;
/* The guessed cost of a state counts like this share of the steps, so that dear first steps do not
 * narrow the beam. */
static const double PRIOR_SHARE = 0.05;

double sb_beam_width(double units, int32_t steps, double state_units, double state_bytes) {
    double bytes = 2 * state_bytes + (steps + 4.0 * CANDIDATES_A_STATE) * sizeof(SbBeamMove);
    return sb_min(units / steps / state_units, MOST_BYTES / bytes);
}

SbBeam sb_beam_new(SbWork *work, SbEffort *effort, int32_t steps, double state_units,
                   double state_bytes) {
    double left = sb_effort_left(effort);
    int32_t width = (int32_t)sb_max(sb_beam_width(2 * left, steps, state_units, state_bytes), 2);
    int32_t room = CANDIDATES_A_STATE * width;
    double prior = PRIOR_SHARE * steps * width;
    return (SbBeam){work,
                    effort,
                    steps,
                    width,
                    .count = 1,
                    .history = SB_NEW(work, SbBeamMove, (int64_t)steps * width),
                    .candidates = SB_NEW(work, SbBeamMove, room + 1),
                    .scores = SB_NEW(work, SbKeyed, room + 1),
                    .room = room,
                    .cutoff = INFINITY,
                    .margin = INFINITY,
                    .seen = SB_NEW(work, uint64_t, 2 * width),
                    .first_left = left,
                    .states = prior,
                    .prior_units = prior * state_units};
}

void sb_beam_free(const SbBeam *beam) {
    SB_RELEASE(beam->work, beam->history, beam->candidates, beam->scores, beam->seen);
}

void sb_beam_sort(SbBeam *beam) {
    sb_spend(beam->work, beam->effort, beam->units + UNITS_A_CANDIDATE * beam->candidate_count);
    double left = sb_effort_left(beam->effort);
    beam->states += beam->count;
    double width = left / (beam->step_count - beam->step) * beam->states /
                   (beam->prior_units + beam->first_left - left);
    beam->width = (int32_t)sb_max(sb_min(width, beam->most_width - 1), 1);
    beam->units = 0;
    beam->taken = beam->count = 0;
    memset(beam->seen, 0, 2 * (size_t)(beam->width + 1) * sizeof *beam->seen);
    sb_sort(beam->work, beam->scores, (size_t)beam->candidate_count);
}

const SbBeamMove *sb_beam_next(SbBeam *beam) {
    return beam->taken < beam->candidate_count && beam->count < beam->width
               ? &beam->candidates[beam->scores[beam->taken++].index]
               : NULL;
}

void sb_beam_end_step(SbBeam *beam) {
    /* The next step lists a few more candidates than this one took. */
    double span = beam->taken > 0 ? sb_number_of(beam->scores[beam->taken - 1].key) -
                                        sb_number_of(beam->scores[0].key)
                                  : 0;
    beam->margin = beam->count < beam->width || span == 0
                       ? sb_max(1.5 * beam->margin, DBL_MIN)
                       : sb_max(1.4 * span, 0.8 * sb_min(beam->margin, 3 * span));
    beam->candidate_count = 0;
    beam->cutoff = INFINITY;
    beam->step++;
}

bool sb_beam_keep(SbBeam *beam, SbBeamMove move, uint64_t key) {
    uint64_t *slot = sb_slot_of_key(beam->seen, 2 * (size_t)(beam->width + 1), key | 1U);
    if (*slot != 0) {
        return false;
    }
    *slot = key | 1U;
    beam->history[(size_t)beam->step * (size_t)beam->most_width + (size_t)beam->count++] = move;
    return true;
}
