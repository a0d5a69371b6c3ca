/* Iterated dynasearch. A step finds the best set of swaps and shifts on disjoint stretches of the
 * order, by dynamic programming (Congram, Potts and van de Velde 2002; Grosso, Della Croce and
 * Tadei 2004). Shifts are priced in O(1) each. So is a bound for each swap, and few swaps pass it.
 * At a local optimum a few random swaps start the next descent. Moves span at most `band` places,
 * so a step is O(n band).
 *
 * Idle time is a job without cost, and leaving a window has a steep price, so that no move touches
 * the times outside its stretch. */
#include "mincost/heuristics/heuristics.h"

#include <string.h>

enum { WIDEST_BAND = 256, KICK_SWAPS = 5, KICK_TRIES = 40, KICKS_BEFORE_RETURN = 8 };
static const double UNITS_A_PLAIN_PAIR = 12;
static const double UNITS_A_PAIR = 24;
static const double PENALTY = 1e4; /* times all jobs' cost a tick */

typedef struct Job {
    double length;
    double due;
    double late;
    double early;
    double first_end;
    double deadline;
    int32_t option; /* -1 for idle time */
} Job;

typedef enum Move { STAY, SWAP, TO_LATER, TO_SOONER } Move;

/* What the programme knows of a place, and of the order up to it. */
typedef struct Place {
    double end;
    double cost;
    double slopes; /* the sum of the costs a tick before this place */
    double pulled; /* what the jobs after it, so far, would gain if it moved behind them */
    double gain;   /* the greatest for the places before this one */
    int32_t from;
    Move move;
} Place;

typedef struct Search {
    int32_t count;
    int32_t band;
    bool is_plain; /* lateness is the only cost */
    double penalty;
    double start;
    Job *jobs;
    Job *best;
    Place *places;
    double cost;
    double least_gain;
    double units;
} Search;

bool sb_order_is_all(const SbCostIncumbent *incumbent) {
    const SbCostModel *model = incumbent->model;
    bool is_all = incumbent->goal.phi == 1 && incumbent->meets_goal && model->machine_count == 1 &&
                  !model->has_earliness;
    double release = -1;
    for (int32_t k = 0; is_all && k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        if (option->length > 0) {
            release = release < 0 ? option->release : release;
            is_all = !option->is_fixed && option->deadline == model->horizon &&
                     option->release == release;
        }
    }
    return is_all;
}

static inline double cost_at(const Job *job, double end, double penalty, bool is_plain) {
    double lateness = end - job->due;
    if (is_plain) {
        return job->late * sb_max(lateness, 0);
    }
    double outside = sb_max(job->first_end - end, end - job->deadline);
    return sb_max(job->late * lateness, -job->early * lateness) + penalty * sb_max(outside, 0);
}

static void measure(Search *search) {
    double end = search->start;
    double slopes = 0;
    search->cost = 0;
    for (int32_t k = 0; k < search->count; k++) {
        const Job *job = &search->jobs[k];
        end += job->length;
        double cost = cost_at(job, end, search->penalty, search->is_plain);
        search->places[k] = (Place){.end = end, .cost = cost, .slopes = slopes};
        slopes += (end >= job->due ? job->late : -job->early) +
                  search->penalty * ((end > job->deadline) - (end < job->first_end));
        search->cost += cost;
    }
    search->units += UNITS_A_PAIR * search->count;
}

/* The gain of the jobs between the two places if they end `shift` sooner. */
static inline double gain_between(Search *search, int32_t first, int32_t last, double shift,
                                  bool is_plain) {
    double gain = 0;
    for (int32_t k = first + 1; k < last; k++) {
        const Place *place = &search->places[k];
        gain +=
            place->cost - cost_at(&search->jobs[k], place->end - shift, search->penalty, is_plain);
    }
    search->units += (is_plain ? 3 : 5) * (last - first);
    return gain;
}

static inline void consider(Place *best, double gain, int32_t from, Move move) {
    if (__builtin_expect(gain > best->gain, 0)) {
        *best = (Place){.gain = gain, .from = from, .move = move};
    }
}

/* Finds the best gain for the places up to and including `last`. */
__attribute__((always_inline)) static inline void extend(Search *search, int32_t last,
                                                         bool is_plain) {
    Place *places = search->places;
    const Job job = search->jobs[last];
    const Place here = places[last];
    double penalty = search->penalty;
    Place best = {.gain = here.gain + search->least_gain, .from = last, .move = STAY};
    double pushed = 0; /* what the jobs from `first` on lose if the last job goes before them */
    int32_t farthest = last > search->band ? last - search->band : 0;
    for (int32_t first = last - 1; first >= farthest; first--) {
        const Job *other = &search->jobs[first];
        Place *there = &places[first];
        double shift = other->length - job.length;
        double sooner = here.cost - cost_at(&job, there->end - shift, penalty, is_plain);
        double later = there->gain + there->cost - cost_at(other, here.end, penalty, is_plain);
        /* Costs are convex, so the tangents at the present ends bound the gain between. */
        double between = shift * (here.slopes - there[1].slopes);
        if (later + sooner + (is_plain ? sb_min(between, there->pulled) : between) > best.gain) {
            between = gain_between(search, first, last, shift, is_plain);
            consider(&best, later + sooner + between, first, SWAP);
        }
        there->pulled += here.cost - cost_at(&job, here.end - other->length, penalty, is_plain);
        pushed += cost_at(other, there->end + job.length, penalty, is_plain) - there->cost;
        consider(&best, later + there->pulled, first, TO_LATER);
        consider(&best, there->gain + sooner - pushed, first, TO_SOONER);
    }
    places[last + 1].gain = best.move == STAY ? here.gain : best.gain;
    places[last].from = best.from;
    places[last].move = best.move;
    search->units += (is_plain ? UNITS_A_PLAIN_PAIR : UNITS_A_PAIR) * (last - farthest + 2);
}

static void make_move(Job *jobs, int32_t first, int32_t last, Move move) {
    Job front = jobs[first];
    Job back = jobs[last];
    size_t bytes = (size_t)(last - first) * sizeof *jobs;
    if (move == TO_LATER) {
        memmove(jobs + first, jobs + first + 1, bytes);
    } else if (move == TO_SOONER) {
        memmove(jobs + first + 1, jobs + first, bytes);
    }
    jobs[first] = move == TO_LATER ? jobs[first] : back;
    jobs[last] = move == TO_SOONER ? jobs[last] : front;
}

/* Returns whether the order got cheaper. An interrupted step keeps the moves found so far. */
static bool step(SbWork *work, Search *search, SbEffort *effort) {
    measure(search);
    search->least_gain = sb_least_gain(work, search->cost);
    int32_t done = 0;
    for (; done < search->count && sb_spend(work, effort, search->units); done++) {
        search->units = 0;
        if (search->is_plain) {
            extend(search, done, true);
        } else {
            extend(search, done, false);
        }
    }
    for (int32_t last = done - 1; last >= 0; last = search->places[last].from - 1) {
        make_move(search->jobs, search->places[last].from, last, search->places[last].move);
    }
    search->cost -= search->places[done].gain;
    return search->places[done].gain > 0;
}

/* Swaps jobs whose windows reach each other's places, as last measured. */
static void kick(Search *search, SbRandom *random) {
    int swaps = KICK_SWAPS * (1 + search->count / (4 * WIDEST_BAND));
    for (int tries = swaps * KICK_TRIES; swaps > 0 && tries > 0; tries--) {
        int32_t span = (int32_t)sb_random_between(random, 1, search->band);
        int32_t first = (int32_t)sb_random_below(random, search->count - span);
        if (search->jobs[first].deadline >= search->places[first + span].end &&
            search->jobs[first + span].first_end <= search->places[first].end) {
            make_move(search->jobs, first, first + span, SWAP);
            swaps--;
        }
    }
}

/* Leaves the best order in `best`. Stops once it has gained `enough`, and returns the gain. */
static double iterate(SbWork *work, Search *search, double enough, SbRandom *random,
                      SbEffort *effort) {
    size_t bytes = (size_t)search->count * sizeof(Job);
    /* A band that leaves enough steps for a descent. */
    double band = sb_max(8, effort->allowed / (20 * UNITS_A_PAIR * search->count));
    search->band = (int32_t)sb_min(sb_min(band, WIDEST_BAND), search->count - 1);
    memcpy(search->best, search->jobs, bytes);
    measure(search);
    double at_start = search->cost;
    double least = at_start;
    for (int kicks = 1;
         search->count > 1 && at_start - least < enough && least > 0 && !effort->is_over; kicks++) {
        if (kicks > 1) {
            kick(search, random);
        }
        while (step(work, search, effort)) {
        }
        if (search->cost <= least) {
            least = search->cost;
            memcpy(search->best, search->jobs, bytes);
        } else if (kicks % KICKS_BEFORE_RETURN == 0) {
            memcpy(search->jobs, search->best, bytes);
        }
    }
    return at_start - least;
}

/* Takes the slots of the first one's machine, and returns their number. Their options go into
 * `order`, those of length zero last. */
static int32_t load(Search *search, const SbCostModel *model, const SbSlot *slots, int32_t count,
                    int32_t *order) {

    int32_t taken = 0;
    while (taken < count &&
           sb_slot_machine(model, &slots[taken]) == sb_slot_machine(model, slots)) {
        taken++;
    }
    search->count = 0;
    search->is_plain = true;
    double free = 0;
    for (int32_t k = 0, last = taken; k < taken; k++) {
        const SbOption *option = &model->options[slots[k].option];
        if (option->length == 0) {
            order[--last] = slots[k].option;
            continue;
        }
        if (search->count == 0) {
            search->start = slots[k].start;
        } else if (slots[k].start > free) {
            search->jobs[search->count++] =
                (Job){.length = slots[k].start - free, .deadline = INFINITY, .option = -1};
        }
        free = slots[k].end;
        double noise = sb_time_noise(model);
        search->jobs[search->count++] = (Job){option->length,
                                              option->due,
                                              option->late,
                                              option->early,
                                              sb_first_end(option) - noise,
                                              option->deadline + noise,
                                              slots[k].option};
        search->is_plain = search->is_plain && option->early == 0 && !option->is_fixed &&
                           option->release <= search->start && option->deadline == model->horizon;
    }
    return taken;
}

void sb_dynasearch(SbWork *work, SbCostIncumbent *incumbent, SbRandom *random, SbEffort *effort) {
    const SbCostModel *model = incumbent->model;
    SbSlots *schedule = &incumbent->schedule;
    Search search = {.penalty = PENALTY * model->total_slope,
                     .jobs = SB_NEW(work, Job, 2 * (size_t)schedule->count),
                     .best = SB_NEW(work, Job, 2 * (size_t)schedule->count),
                     .places = SB_NEW(work, Place, 2 * (size_t)schedule->count + 1)};
    int32_t *order = SB_NEW(work, int32_t, schedule->count);
    int32_t *members = SB_NEW(work, int32_t, schedule->count);
    double gap = incumbent->bounds.cost - incumbent->bounds.bound;
    bool is_sorted = sb_slots_sort(work, model, schedule);
    for (int32_t done = 0; is_sorted && done < schedule->count;) {
        int32_t taken =
            load(&search, model, schedule->slots + done, schedule->count - done, order + done);
        SbEffort part = sb_effort_part(effort, (double)taken / (schedule->count - done));
        part.deadline = effort->deadline;
        gap -= iterate(work, &search, gap, random, &part);
        sb_effort_join(work, effort, &part);
        for (int32_t k = 0, place = done; k < search.count; k++) {
            if (search.best[k].option >= 0) {
                order[place++] = search.best[k].option;
            }
        }
        for (int32_t end = done + taken; done < end; done++) {
            members[done] = schedule->slots[done].member;
        }
    }
    if (is_sorted) {
        sb_offer_order(work, incumbent, order, members, schedule->count);
    }
    SB_RELEASE(work, search.jobs, search.best, search.places, order, members);
}
