#include "single/best/improve.h"

#include <math.h>
#include <string.h>

#include "single/best/auction.h"
#include "verify/single/search.h"

enum {
    ALWAYS_EXACT_JOBS = 15,
    PLAIN_SEARCH_JOBS = 40,
    PLAIN_SEARCH_WIDTH = 150,
    LEAST_WIDTH = 4,
    MOST_EQUAL_JOBS_TO_PRICE = 500,
    SETTLED_SWEEPS = 300,      /* after which prices gain little */
    MOST_CELLS_A_JOB = 8,      /* and so do finer cells */
    FIRST_ROUND_A_JOB = 80000, /* units */
    GROWTH = 3,                /* from round to round; the last takes all that is left */
    MOST_STATES = 1 << 24      /* over all layers of one search */
};

bool sb_gap_is_closed(const SbGroup *group, double cost, double bound) {
    double allowed = group->is_whole && cost < 0x1p52 ? 0.5 : 5e-10 * cost;
    if (group->count > SB_SEARCH_MOST_JOBS) { /* then no bound is free of rounding error */
        allowed = fmax(allowed, 2 * group->error * cost);
    }
    return cost - bound <= allowed;
}

static bool is_closed(const SbAttempt *attempt) {
    return sb_gap_is_closed(&attempt->group, attempt->cost, attempt->bound);
}

static void note_bound(SbWork *work, SbAttempt *attempt, double bound, const SbSearch *how) {
    if (bound <= attempt->bound) {
        return;
    }
    SbPartProof proof = {0, how->width, how->cutoff, NULL};
    if (how->prices != NULL) {
        size_t cells = (size_t)how->prices->cells;
        proof.cells = how->prices->cells;
        proof.body = SB_NEW(work, double, 2 * cells + attempt->group.count);
        if (proof.body == NULL) {
            return;
        }
        memcpy(proof.body, how->prices->edge, cells * sizeof(double));
        memcpy(proof.body + cells, how->prices->price, cells * sizeof(double));
        memcpy(proof.body + 2 * cells, how->cap, attempt->group.count * sizeof(double));
    }
    sb_release(work, attempt->proof.body);
    attempt->proof = proof;
    attempt->bound = bound;
}

static void cost_order(SbWork *work, SbAttempt *attempt) {
    attempt->cost = sb_sequence_value(work, &attempt->group, attempt->order, NULL).cost;
}

typedef struct Spender {
    SbWork *work;
    SbEffort *effort;
} Spender;

static bool spend(void *context, double units) {
    Spender *spender = context;
    return sb_spend(spender->work, spender->effort, units);
}

static void search(SbWork *work, SbAttempt *attempt, const SbAuction *auction, int32_t width,
                   SbEffort *effort) {
    SbPrices prices = auction != NULL ? sb_auction_best(auction) : (SbPrices){0};
    SbSearch how = {.group = &attempt->group,
                    .prices = auction != NULL ? &prices : NULL,
                    .cap = auction != NULL ? auction->best_cap : NULL,
                    .cutoff = attempt->cost,
                    .width = width,
                    .order = attempt->order,
                    .goes_on = spend,
                    .context = &(Spender){work, effort}};
    SbSearchOutcome outcome = sb_search(work, &how);
    if (outcome.found) {
        cost_order(work, attempt);
    }
    note_bound(work, attempt, outcome.bound, &how);
}

void sb_try_plain_search(SbWork *work, SbAttempt *attempt, SbEffort *effort) {
    int32_t count = attempt->group.count;
    if (count <= PLAIN_SEARCH_JOBS && !effort->is_over) {
        search(work, attempt, NULL,
               count <= ALWAYS_EXACT_JOBS ? SB_SEARCH_MOST_WIDTH : PLAIN_SEARCH_WIDTH, effort);
    }
}

static void seek(SbWork *work, SbAttempt *attempt, SbEffort *effort, double units,
                 SbRandom *random) {
    attempt->cost =
        sb_seek(work, &attempt->group, attempt->order, attempt->cost, effort, units, random);
}

typedef struct Rounds {
    SbAuction auction;
    double units_a_width; /* of a search: a guess, and then as last measured */
    int32_t widest;       /* search so far */
} Rounds;

static void raise_prices(SbWork *work, SbAttempt *attempt, SbAuction *auction, SbEffort *effort,
                         double units) {
    SbEffort part = sb_units_part(effort, units);
    sb_auction_run(work, auction, &part, attempt->cost);
    sb_effort_join(work, effort, &part);
    SbPrices prices = sb_auction_best(auction);
    note_bound(work, attempt, auction->bound,
               &(SbSearch){.prices = &prices, .cap = auction->best_cap});
}

/* The width of a search that takes about this long; 0 if none is worth it. */
static int32_t width_for(const Rounds *rounds, int32_t jobs, double units) {
    double width =
        fmin(units / rounds->units_a_width, fmin(SB_SEARCH_MOST_WIDTH, (double)MOST_STATES / jobs));
    return jobs <= SB_SEARCH_MOST_JOBS && width >= LEAST_WIDTH ? (int32_t)width : 0;
}

/* What a search that is no wider than the last would take goes to seeking instead. */
static void play_round(SbWork *work, SbAttempt *attempt, Rounds *rounds, SbEffort *effort,
                       double units, SbRandom *random) {
    int32_t jobs = attempt->group.count;
    bool is_settled = rounds->auction.sweeps >= SETTLED_SWEEPS;
    double for_prices = (is_settled ? 0.08 : 0.4) * units;
    double for_search = is_settled ? 0.85 * units : units / 2;
    int32_t width = width_for(rounds, jobs, for_search);
    /* A narrow search is good only for its schedule, which the beam search finds faster. */
    bool is_narrow = !attempt->group.is_preemptive && width < jobs / 10;
    if (width <= rounds->widest || is_narrow) {
        width = 0;
        for_search = 0;
        for_prices = (is_settled ? 0.3 : 0.6) * units;
    }
    seek(work, attempt, effort, units - for_prices - for_search, random);
    if (!is_closed(attempt)) {
        raise_prices(work, attempt, &rounds->auction, effort, for_prices);
    }
    if (width > 0 && rounds->auction.bound > 0 && !is_closed(attempt)) {
        double before = sb_units_left(effort);
        search(work, attempt, &rounds->auction, width, effort);
        rounds->units_a_width = fmax(before - sb_units_left(effort), 1) / width;
        rounds->widest = width;
    }
}

/* In a large group, prices beat Z_LP only with enough time, and hardly ever the bound for equal
 * weights. */
static bool prices_may_pay(const SbGroup *group, double first_round, const SbEffort *effort) {
    return sb_units_left(effort) >= first_round &&
           (group->count <= MOST_EQUAL_JOBS_TO_PRICE || !sb_weights_are_equal(group));
}

void sb_improve(SbWork *work, SbAttempt *attempt, SbEffort *effort, SbRandom *random) {
    const SbGroup *group = &attempt->group;
    double jobs = group->count;
    double slowness = group->is_preemptive ? 2 : 1;
    double units = FIRST_ROUND_A_JOB * slowness * jobs;
    bool has_prices = prices_may_pay(group, units, effort);
    Rounds rounds = {.units_a_width = slowness * jobs * (300 + 8 * jobs)};
    if (has_prices) {
        double cells_a_job = fmin(MOST_CELLS_A_JOB, 2 + sb_units_left(effort) / units / 4);
        sb_auction_open(work, &rounds.auction, group, cells_a_job);
    }
    while (!sb_failed(work) && !is_closed(attempt) && sb_spend(work, effort, jobs)) {
        double left = sb_units_left(effort);
        units = left < GROWTH * units ? left : units;
        if (has_prices) {
            play_round(work, attempt, &rounds, effort, units, random);
        } else {
            seek(work, attempt, effort, units, random);
        }
        units *= GROWTH;
    }
    sb_auction_release(work, &rounds.auction);
}
