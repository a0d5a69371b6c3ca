#include "work/dispatch.h"

#include <math.h>

static const double SECONDS_A_RANGE = 0.1;

typedef struct Stretch {
    uint64_t first;
    uint64_t end;
} Stretch;

Dispatcher dispatcher_new(const Plan *plan, Ledger *ledger, int ranks) {
    return (Dispatcher){.plan = plan,
                        .ledger = ledger,
                        .ranks = (uint64_t)ranks,
                        .waiting = ledger->total - ledger->done};
}

void dispatcher_free(Dispatcher *dispatcher) {
    buffer_free(&dispatcher->handed_back);
}

enum { SEARCHES = 1, PAPERS = 2 };

/* Lists the runs of these kinds that a team can shorten; none if they are too many. */
static size_t list_for_teams(const Dispatcher *dispatcher, unsigned kinds, uint64_t *runs) {
    size_t count = 0;
    for (uint64_t run = 0; run < dispatcher->plan->totals.runs; run++) {
        if (!is_to_solve(dispatcher->ledger->runs[run])) {
            continue;
        }
        const SbAlgorithm *algorithm = request_of_run(dispatcher->plan, run).algorithm;
        if (algorithm->uses_team && (kinds & (is_best(algorithm) ? SEARCHES : PAPERS)) != 0) {
            if (count == dispatcher->ranks / 2) {
                return 0;
            }
            runs[count++] = run;
        }
    }
    return count;
}

size_t dispatcher_reserve_for_teams(Dispatcher *dispatcher, uint64_t *runs) {
    /* With that many runs every rank has work of its own. */
    if (dispatcher->ranks == 1 || dispatcher->waiting > dispatcher->ranks * LONGEST_RANGE) {
        return 0;
    }
    size_t count = list_for_teams(dispatcher, SEARCHES | PAPERS, runs);
    count = count > 0 ? count : list_for_teams(dispatcher, SEARCHES, runs);
    count = count > 0 ? count : list_for_teams(dispatcher, PAPERS, runs);
    dispatcher->reserved = runs;
    dispatcher->reserved_count = count;
    dispatcher->waiting -= count;
    dispatcher->in_flight += count;
    return count;
}

static bool is_reserved(const Dispatcher *dispatcher, uint64_t run) {
    for (size_t k = 0; k < dispatcher->reserved_count && dispatcher->reserved[k] <= run; k++) {
        if (dispatcher->reserved[k] == run) {
            return true;
        }
    }
    return false;
}

static bool is_waiting(const Dispatcher *dispatcher, uint64_t run) {
    return is_to_do(dispatcher->ledger->runs[run]) && !is_reserved(dispatcher, run);
}

double dispatcher_take_back(Dispatcher *dispatcher, const Range *range) {
    Ledger *ledger = dispatcher->ledger;
    uint64_t solved = 0;
    uint64_t left = 0;
    for (uint64_t k = 0; k < range->count; k++) {
        if (range->runs[k] >= FIRST_LOCATION && is_to_do(ledger->runs[range->first + k])) {
            ledger->runs[range->first + k] = range->runs[k];
            solved += !is_to_do(range->runs[k]);
        }
        left += k >= range->reached && is_to_do(range->runs[k]);
    }
    /* Without memory for the note, the runs stay pending until the next attempt. */
    Stretch rest = {range->first + range->reached, range->first + range->count};
    if (left > 0 && !range->stopping &&
        buffer_append(&dispatcher->handed_back, &rest, sizeof rest)) {
        dispatcher->waiting += left;
    }
    ledger->done += solved;
    dispatcher->bytes += range->bytes;
    dispatcher->in_flight--;
    return range->seconds > 0 ? (double)solved / range->seconds : 0;
}

static Stretch next_stretch(Dispatcher *dispatcher) {
    for (;;) {
        Stretch stretch = {dispatcher->frontier, dispatcher->plan->totals.runs};
        if (dispatcher->handed_back.size > 0) {
            dispatcher->handed_back.size -= sizeof stretch;
            stretch =
                ((Stretch *)
                     dispatcher->handed_back.data)[BUFFER_COUNT(dispatcher->handed_back, Stretch)];
        }
        while (stretch.first < stretch.end && !is_waiting(dispatcher, stretch.first)) {
            stretch.first++;
        }
        if (stretch.first < stretch.end) {
            return stretch;
        }
    }
}

/* Moves the range's end to that of an instance, unless other ranks would then go without work. */
static uint64_t end_with_an_instance(const Dispatcher *dispatcher, uint64_t first, uint64_t end,
                                     uint64_t limit) {
    Place last = place_of_run(dispatcher->plan, end - 1);
    uint64_t runs = last.end_run - (last.first_run > first ? last.first_run : first);
    if (dispatcher->waiting < dispatcher->ranks * runs) {
        return end;
    }
    if (last.end_run <= limit) {
        return last.end_run;
    }
    return last.first_run > first ? last.first_run : limit;
}

bool dispatcher_hand_out(Dispatcher *dispatcher, double pace, Range *range) {
    if (dispatcher->waiting == 0) {
        return false;
    }
    Stretch stretch = next_stretch(dispatcher);
    double fair_share = (double)dispatcher->waiting / (2.0 * (double)dispatcher->ranks);
    uint64_t wanted = (uint64_t)fmax(1, fmin(pace * SECONDS_A_RANGE, fair_share));
    uint64_t limit =
        stretch.first + LONGEST_RANGE < stretch.end ? stretch.first + LONGEST_RANGE : stretch.end;
    uint64_t end = stretch.first;
    for (uint64_t taken = 0; end < limit && taken < wanted; end++) {
        taken += is_waiting(dispatcher, end);
    }
    end = end_with_an_instance(dispatcher, stretch.first, end, limit);
    range->first = stretch.first;
    range->count = end - stretch.first;
    for (uint64_t run = stretch.first; run < end; run++) {
        bool waits = is_waiting(dispatcher, run);
        range->runs[run - stretch.first] = waits ? dispatcher->ledger->runs[run] : IN_OTHER_SHARD;
        dispatcher->waiting -= waits;
    }
    if (stretch.first >= dispatcher->frontier) {
        dispatcher->frontier = end;
    } else if (end < stretch.end) {
        /* This reuses the place that next_stretch has just freed. */
        buffer_append(&dispatcher->handed_back, &(Stretch){end, stretch.end}, sizeof stretch);
    }
    dispatcher->in_flight++;
    return true;
}
