/* Simulated annealing on the order of completion. A move takes a job forward or back, or swaps two;
 * most are short. With preemption only the positions that it spans change. Without, a shift runs on
 * until idle time or a release date absorbs it. */

#include "toolkit/annealing.h"
#include "single/heuristics/sequence.h"

/* The first keeps the clock out of the loop, and the second the moves within the cache. */
enum { MOVES_A_TEMPERATURE = 256, MOVES_AT_ONE_PLACE = 4 };

/* The first temperature over a typical w p. A run with fewer units a job than this starts cooler,
 * since it has no time to repair much. */
static const double TEMPERATURE = 3.6;
static const double TEMPERATURE_PMTN = 1.0;
static const double UNITS_A_JOB_TO_MELT = 1e6;

typedef struct Entry {
    SbGroupJob job;
    SbFront after;
    int32_t number;
    /* Where it writes its hole. Jobs with one release date share a place, so a hole's place does
     * not depend on the order, and positions beyond a move stay valid. */
    int32_t spare;
} Entry;

typedef struct Chain {
    Entry *entry; /* positions 1 .. count; 0 is the empty machine */
    SbHole *hole; /* the second half is for trials */
    int32_t count;
    bool is_preemptive;
    SbStretchOfOrder stretch;
    int64_t steps;
} Chain;

typedef struct Move {
    int32_t first;
    int32_t last;
    bool pulls_last;   /* to the first position */
    bool pushes_first; /* to the last position */
} Move;

/* A shift that is only rounding error would run on to the last job. A whole tick never is. */
static bool same_time(double a, double b) {
    return fabs(a - b) <= sb_min(1e-13 * a, 0.5);
}

/* Returns what the job's cost changes by. */
static inline double try_entry(const Chain *chain, SbFront *front, const Entry *entry) {
    if (!chain->is_preemptive) {
        sb_append_whole(front, &entry->job);
    } else if (!sb_append_in_pieces(front, &entry->job, chain->hole, entry->spare + chain->count)) {
        return INFINITY;
    }
    return entry->job.weight * (front->end - entry->after.end);
}

static bool costs_at_most(Chain *chain, const Move *move, double allowed) {
    const Entry *entry = chain->entry;
    if (move->pulls_last && entry[move->last].job.release >= entry[move->first].after.end) {
        return false; /* the first job would fit in front of it */
    }
    SbFront front = entry[move->first - 1].after;
    double change = move->pulls_last ? try_entry(chain, &front, &entry[move->last]) : 0;
    int32_t at = move->first + move->pushes_first;
    for (; at <= move->last - move->pulls_last && change < INFINITY; at++) {
        change += try_entry(chain, &front, &entry[at]);
    }
    change += move->pushes_first ? try_entry(chain, &front, &entry[move->first]) : 0;
    chain->steps += at - move->first + 2;
    if (chain->is_preemptive) {
        return change <= allowed;
    }
    /* A delay only adds to the change, and an advance only takes from it. */
    bool is_delayed = front.end > entry[move->last].after.end;
    for (at = move->last + 1; at <= chain->count && (change <= allowed) == is_delayed &&
                              !same_time(front.end, entry[at - 1].after.end);
         at++) {
        change += try_entry(chain, &front, &entry[at]);
    }
    chain->steps += at - move->last;
    return change <= allowed;
}

static void retime(Chain *chain, int32_t first, int32_t last) {
    SbFront front = chain->entry[first - 1].after;
    for (int32_t at = first; at <= chain->count; at++, chain->steps++) {
        Entry *entry = &chain->entry[at];
        if (chain->is_preemptive) {
            if (at > last) {
                return;
            }
            sb_append_in_pieces(&front, &entry->job, chain->hole, entry->spare);
        } else {
            sb_append_whole(&front, &entry->job);
            if (at > last && same_time(front.end, entry->after.end)) {
                return;
            }
        }
        entry->after = front;
    }
}

static void make_move(Chain *chain, const Move *move) {
    Entry *first = &chain->entry[move->first];
    Entry *last = &chain->entry[move->last];
    Entry was_first = *first;
    Entry was_last = *last;
    if (move->pulls_last != move->pushes_first) {
        memmove(first + move->pulls_last, first + move->pushes_first,
                (size_t)(last - first) * sizeof *first);
    }
    if (move->pulls_last) {
        *first = was_last;
    }
    if (move->pushes_first) {
        *last = was_first;
    }
    retime(chain, move->first, move->last);
}

static void try_a_move(Chain *chain, int32_t first, double temperature, SbRandom *random) {
    uint64_t bits = sb_random_bits(random);
    /* The distance is at least d with a chance of 3 in d + 2. */
    uint32_t distance = 0x300000U / ((uint32_t)(bits & 0xFFFFFU) + 1) - 2;
    uint32_t kind = (uint32_t)(bits >> 20U & 0xFFFU) % 3;
    if (distance > (uint32_t)(chain->stretch.end - first)) {
        return;
    }
    Move move = {first, first + (int32_t)distance, kind != 0, kind != 1};
    if (costs_at_most(chain, &move, temperature * sb_exponential(bits))) {
        make_move(chain, &move);
    }
}

/* The geometric mean of w p, to within a few percent: the scale of what a move changes. */
static double typical_cost(const SbGroup *group) {
    double logarithms = 0;
    for (int32_t k = 0; k < group->count; k++) {
        int exponent = 0;
        logarithms += 2 * frexp(group->job[k].weight * group->job[k].time, &exponent) - 2;
        logarithms += exponent;
    }
    double mean = logarithms / group->count;
    return ldexp(1 + mean - floor(mean), (int)floor(mean));
}

static void load(Chain *chain, const SbGroup *group, const int32_t *order, int32_t *spare) {
    for (int32_t k = 0; k < group->count; k++) {
        spare[k] =
            k > 0 && group->job[k - 1].release == group->job[k].release ? spare[k - 1] : k + 1;
    }
    for (int32_t k = 0; k < group->count; k++) {
        chain->entry[k + 1] = (Entry){group->job[order[k]], {0, 0}, order[k], spare[order[k]]};
    }
    chain->entry[0] = (Entry){0};
    chain->hole[0] = (SbHole){-1, -1, 0};
    retime(chain, 1, chain->count);
}

static void cool(SbWork *work, Chain *chain, double first_temperature, SbEffort *effort,
                 SbRandom *random) {
    int32_t position = chain->stretch.first;
    do {
        chain->steps = 0;
        double temperature = first_temperature * sb_cooling(effort);
        for (int k = 0; k < MOVES_A_TEMPERATURE; k++) {
            if (k % MOVES_AT_ONE_PLACE == 0) {
                position =
                    position + 1 < chain->stretch.end ? position + 1 : chain->stretch.first + 1;
            }
            try_a_move(chain, position, temperature, random);
        }
    } while (sb_spend(work, effort,
                      25.0 * MOVES_A_TEMPERATURE +
                          (chain->is_preemptive ? 6.0 : 2.5) * (double)chain->steps));
}

double sb_anneal(SbWork *work, const SbGroup *group, int32_t *order, SbStretchOfOrder stretch,
                 double cost, SbEffort *effort, SbRandom *random) {
    double units_a_job = sb_effort_left(effort) / (stretch.end - stretch.first);
    if (stretch.end - stretch.first < 2 || !sb_spend(work, effort, 150.0 * group->count)) {
        return cost;
    }
    Chain chain = {SB_NEW(work, Entry, group->count + 1),
                   SB_NEW(work, SbHole, group->is_preemptive ? 2 * group->count + 1 : 1),
                   group->count,
                   group->is_preemptive,
                   stretch,
                   0};
    int32_t *annealed = SB_NEW(work, int32_t, group->count);
    if (!sb_failed(work)) {
        load(&chain, group, order, annealed);
        double temperature = (group->is_preemptive ? TEMPERATURE_PMTN : TEMPERATURE) *
                             fmin(1, sqrt(units_a_job / UNITS_A_JOB_TO_MELT));
        cool(work, &chain, temperature * typical_cost(group), effort, random);
        for (int32_t k = 0; k < group->count; k++) {
            annealed[k] = chain.entry[k + 1].number;
        }
        cost = sb_cross_orders(work, group, order, cost, annealed);
    }
    SB_RELEASE(work, chain.entry, chain.hole, annealed);
    return cost;
}
