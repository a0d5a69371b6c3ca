/* One cooling of the whole mends most missed deadlines, but breaks others. So each further one is
 * confined to the surroundings of one, and is taken back if it ends with more time warp. */
#include "mincost/heuristics/repair.h"

#include <string.h>

#include "toolkit/annealing.h"

static const int FEW_WARPED = 12;
static const double WHOLE_SHARE = 0.25; /* of the effort, but for the moves that are made */
static const double WHOLE_TEMPERATURE = 0.1;
/* Each local cooling draws its reach, length and first temperature from so many doublings of these.
 */
static const int LEAST_REACH = 3;
static const int REACHES = 3;
static const int LEAST_MOVES_A_JOB = 64;
static const int LENGTHS = 4;
static const double COLDEST = 0.04; /* in lengths of a job */
static const int TEMPERATURES = 3;

SbPlace sb_draw_warped(SbSequences *sequences, SbRandom *random) {
    int64_t skipped = sb_random_below(random, sequences->warped);
    for (int32_t k = 0;; k++) {
        sequences->units += 2 * sequences->all[k].count;
        for (int32_t place = 1; place <= sequences->all[k].count + 1; place++) {
            if (sequences->all[k].operations[place].is_warped && skipped-- == 0) {
                return (SbPlace){k, place, LEAST_REACH};
            }
        }
    }
}

static void copy_sequences(SbSequences *to, const SbSequences *from) {
    for (int32_t k = 0; k < from->count; k++) {
        int32_t count = from->all[k].count;
        if (sb_sequence_reserve(from->work, &to->all[k], count)) {
            memcpy(to->all[k].operations, from->all[k].operations,
                   ((size_t)count + 2) * sizeof(SbOperation));
            to->all[k].count = count;
            to->units += 3 * count;
        }
    }
    to->cost = from->cost;
    to->warped = from->warped;
}

/* Anywhere, without `near`. */
static void cool(SbSubschedule *part, const SbPlace *near, double moves, double hottest,
                 SbRandom *random, SbEffort *effort) {
    SbSequences *sequences = &part->sequences;
    hottest *= sequences->penalty;
    for (int64_t left = (int64_t)moves;
         left > 0 && sequences->warped > 0 && sb_spend(sequences->work, effort, sequences->units);
         left--) {
        double share = (double)left / moves;
        double limit = sb_accepted_rise(random, hottest * share * share);
        SbMove move;
        sequences->units = SB_UNITS_A_MOVE;
        if (sb_draw_move(part, random, near, &move) && move.taken < 0 && move.put_count == 0 &&
            sb_price_move(sequences, &move, limit) <= limit) {
            sb_apply_move(sequences, &move);
        }
    }
}

static void cool_locally(SbSubschedule *part, double length, SbRandom *random, SbEffort *effort) {
    SbPlace near = sb_draw_warped(&part->sequences, random);
    near.reach <<= (int)sb_random_below(random, REACHES);
    double jobs = sb_min(2.0 * near.reach * part->width, part->job_count + 1);
    double moves = ldexp(LEAST_MOVES_A_JOB * jobs, (int)sb_random_below(random, LENGTHS));
    cool(part, &near, moves, ldexp(COLDEST * length, (int)sb_random_below(random, TEMPERATURES)),
         random, effort);
}

void sb_repair(SbSubschedule *part, double length, SbRandom *random, SbEffort *effort) {
    SbSequences *sequences = &part->sequences;
    SbWork *work = sequences->work;
    SbSequences kept = {.work = work,
                        .all = SB_ZEROED(work, SbSequence, sequences->count),
                        .count = sequences->count};
    if (sequences->warped > FEW_WARPED) {
        cool(part, NULL, WHOLE_SHARE * sb_effort_left(effort) / SB_UNITS_A_MOVE,
             WHOLE_TEMPERATURE * length, random, effort);
    }
    while (!sb_failed(work) && sequences->warped > 0 && sb_spend(work, effort, kept.units)) {
        kept.units = 0;
        copy_sequences(&kept, sequences);
        cool_locally(part, length, random, effort);
        if (!sb_failed(work) && sequences->warped > 0 &&
            sequences->cost > kept.cost + 0.01 * length * sequences->penalty) {
            copy_sequences(sequences, &kept);
        }
    }
    sb_sequences_free(&kept);
}
