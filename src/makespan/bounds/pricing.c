/* A restricted LP's duals swing wildly: often one machine has all the weight. So they decide only
 * which columns may enter, and steadier prices decide which do. O(pairs) a round. */
#include "makespan/bounds/pricing.h"

#include <math.h>

#include "toolkit/heap.h"
#include "toolkit/numbers.h"
#include "toolkit/random.h"
#include "toolkit/sort.h"

enum { PAIRS_BETWEEN_LOOKS = 1 << 18 };
static const double DUAL_SHARE_IN_RANKING = 0.1;
/* Raising all duals to a floor costs this share of the bound, and prices out absurd pairs. */
static const double FLOOR_TOTAL = 2e-11;
static const double LEAST_SAVING = 1e-11;

typedef struct Candidate {
    double key; /* its price over the price at home, negated so that the worst comes first */
    int64_t pair;
    int32_t job;
} Candidate;

/* The best candidates so far into one machine, or out of one. */
SB_DEFINE_HEAP(Shortlist, shortlist, Candidate)

typedef struct Pricer {
    SbRestricted *restricted;
    double *price;
    Shortlist *lists; /* machine i has 2i and 2i + 1 */
    Candidate *candidates;
    int32_t quota;
} Pricer;

static double dual_cost(const SbRestricted *restricted, int32_t job, int64_t pair) {
    const SbInstance *instance = restricted->work->instance;
    return instance->pair_time[pair] *
           (restricted->machine_dual[instance->pair_machine[pair]] + restricted->job_dual[job]);
}

/* The least cost among the job's pairs in the LP that are no longer than `longest`. */
static double cost_in_lp(const SbRestricted *restricted, int32_t job, double longest) {
    const double *time = restricted->work->instance->pair_time;
    int64_t home = restricted->home[job];
    double least = time[home] <= longest ? dual_cost(restricted, job, home) : INFINITY;
    for (int32_t k = restricted->jobs[job].first_column; k != SB_NO_INDEX;
         k = restricted->columns[k].next) {
        int64_t pair = restricted->columns[k].pair;
        least = time[pair] <= longest ? fmin(least, dual_cost(restricted, job, pair)) : least;
    }
    return least;
}

/* An error in a dual is multiplied by a pair's time. Where that is far above C, raising the dual
 * costs the bound less than leaving the pair too cheap. Returns the duals' sum. */
static double clean_duals(SbRestricted *restricted) {
    const SbInstance *instance = restricted->work->instance;
    double *dual = restricted->machine_dual;
    double far = 4 * restricted->value;
    double total = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        total += restricted->job_dual[job];
        int32_t k = restricted->jobs[job].first_column;
        double cost = k == SB_NO_INDEX ? INFINITY : cost_in_lp(restricted, job, far);
        for (; isfinite(cost) && k != SB_NO_INDEX; k = restricted->columns[k].next) {
            int64_t pair = restricted->columns[k].pair;
            double needed = cost / instance->pair_time[pair] - restricted->job_dual[job];
            double *own = &dual[instance->pair_machine[pair]];
            *own = needed > *own && needed < *own + 1e-9 && instance->pair_time[pair] > far ? needed
                                                                                            : *own;
        }
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        dual[machine] = fmax(dual[machine], FLOOR_TOTAL / instance->machine_count);
        total += dual[machine];
    }
    return total;
}

static bool would_take(const Pricer *pricer, const Shortlist *list, double key) {
    return list->count < (size_t)pricer->quota || key > list->items[0].key;
}

static void offer(const Pricer *pricer, Shortlist *list, Candidate candidate) {
    if (would_take(pricer, list, candidate.key)) {
        if (list->count == (size_t)pricer->quota) {
            shortlist_pop(list);
        }
        shortlist_push(list, candidate);
    }
}

/* Offers the job's pairs that cost less than `to_beat`, and returns the least cost of all. */
static double offer_pairs(const Pricer *pricer, int32_t job, double to_beat) {
    const SbRestricted *restricted = pricer->restricted;
    const SbInstance *instance = restricted->work->instance;
    int64_t home = restricted->home[job];
    int64_t source = instance->pair_machine[home];
    double per_home_price = 1 / (instance->pair_time[home] * pricer->price[source]);
    double own_dual = restricted->job_dual[job];
    double least = to_beat;
    to_beat *= 1 - LEAST_SAVING;
    for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1]; pair++) {
        double time = instance->pair_time[pair];
        int64_t target = instance->pair_machine[pair];
        double cost = time * (restricted->machine_dual[target] + own_dual);
        if (cost >= to_beat || time > restricted->form.limit || pair == home) {
            continue;
        }
        least = sb_min(cost, least);
        double key = -time * pricer->price[target] * per_home_price;
        Shortlist *into = &pricer->lists[2 * target];
        Shortlist *out_of = &pricer->lists[2 * source + 1];
        if (would_take(pricer, into, key) || would_take(pricer, out_of, key)) {
            /* Ties fall differently for each pair, or all machines would pick the same jobs. */
            key *= 1 + 1e-9 * sb_random_unit(&(SbRandom){(uint64_t)pair});
            offer(pricer, into, (Candidate){key, pair, job});
            offer(pricer, out_of, (Candidate){key, pair, job});
        }
    }
    return least;
}

static int32_t add_candidates(const Pricer *pricer, int64_t list_count) {
    SbWork *work = pricer->restricted->work;
    SbKeyed *chosen = SB_NEW(work, SbKeyed, list_count * pricer->quota);
    size_t count = 0;
    for (int64_t list = 0; chosen != NULL && list < list_count; list++) {
        for (size_t k = 0; k < pricer->lists[list].count; k++) {
            const Candidate *candidate = &pricer->lists[list].items[k];
            chosen[count++] = (SbKeyed){(uint64_t)candidate->pair, candidate->job};
        }
    }
    int32_t added = 0;
    sb_sort(work, chosen, count);
    for (size_t k = 0; k < count && !(k % 1024 == 0 && sb_must_stop(work)); k++) {
        if (k == 0 || chosen[k].key != chosen[k - 1].key) {
            sb_restricted_add(pricer->restricted, (int32_t)chosen[k].index, (int64_t)chosen[k].key);
            added++;
        }
    }
    sb_release(work, chosen);
    return added;
}

static SbPricing price_jobs(const Pricer *pricer, const double *guide, bool is_solved) {
    SbRestricted *restricted = pricer->restricted;
    const SbInstance *instance = restricted->work->instance;
    double total_dual = is_solved ? clean_duals(restricted) : 1;
    for (int64_t machine = 0; machine < instance->machine_count; machine++) {
        double dual = is_solved ? restricted->machine_dual[machine] : 0;
        pricer->price[machine] = guide[machine] + DUAL_SHARE_IN_RANKING * dual;
    }
    for (int64_t list = 0; list < 2 * (int64_t)instance->machine_count; list++) {
        pricer->lists[list] = (Shortlist){pricer->candidates + list * pricer->quota, 0};
    }
    double total_cost = 0;
    int64_t next_look = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (instance->first_pair[job] >= next_look) {
            next_look = instance->first_pair[job] + PAIRS_BETWEEN_LOOKS;
            if (sb_must_stop(restricted->work)) {
                return (SbPricing){0};
            }
        }
        if (instance->pair_time[restricted->home[job]] > 0) {
            double to_beat = is_solved ? cost_in_lp(restricted, job, INFINITY) : INFINITY;
            total_cost += offer_pairs(pricer, job, to_beat);
        }
    }
    return (SbPricing){add_candidates(pricer, 2 * (int64_t)instance->machine_count),
                       is_solved ? total_cost / total_dual : 0};
}

SbPricing sb_price_columns(SbRestricted *restricted, const double *guide, int32_t quota,
                           bool is_solved) {
    SbWork *work = restricted->work;
    int64_t machines = work->instance->machine_count;
    Pricer pricer = {.restricted = restricted,
                     .price = SB_NEW(work, double, machines),
                     .lists = SB_NEW(work, Shortlist, 2 * machines),
                     .candidates = SB_NEW(work, Candidate, 2 * machines * quota),
                     .quota = quota};
    SbPricing pricing = sb_failed(work) ? (SbPricing){0} : price_jobs(&pricer, guide, is_solved);
    sb_release(work, pricer.price);
    sb_release(work, pricer.lists);
    sb_release(work, pricer.candidates);
    return pricing;
}
