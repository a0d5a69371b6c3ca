#include "orders/plan/construct.h"

#include <math.h>

#include "toolkit/sort.h"

typedef struct Lister {
    const SbOrderBook *book;
    SbListRule rule;
    SbOrdersPlan *plan;
    int32_t placed;
    double *free_at;
    SbKeyed *members;
    double waiting; /* weight for each machine */
} Lister;

/* Returns the job's end. Ending before `settled`, where the order ends anyway, is worth less. */
static double place_job(Lister *lister, int32_t job, double weight, double share, double settled) {
    const SbInstance *instance = lister->book->instance;
    double least = INFINITY;
    double chosen_end = 0;
    int64_t chosen = instance->first_pair[job];
    for (int64_t pair = chosen; pair < instance->first_pair[job + 1]; pair++) {
        int32_t machine = instance->pair_machine[pair];
        double time = instance->pair_time[pair];
        double release = instance->pair_release[pair];
        double free_at = time > 0 ? lister->free_at[machine] : release;
        double start = free_at > release ? free_at : release;
        double end = start + time;
        double harm = lister->rule.prices != NULL
                          ? sb_price_between(lister->rule.prices, machine, free_at, end)
                          : lister->waiting * (end - free_at);
        double late = end > settled ? end - settled : 0;
        double score = weight * (share * end + (1 - share) * late) + lister->rule.regard * harm;
        if (score < least) {
            least = score;
            chosen = pair;
            chosen_end = end;
        }
    }
    if (instance->pair_time[chosen] > 0) {
        lister->free_at[instance->pair_machine[chosen]] = chosen_end;
    }
    lister->plan->pair[job] = chosen;
    lister->plan->sequence[lister->placed++] = job;
    return chosen_end;
}

/* Long jobs first, which leaves the short ones to even the machines out. */
static void place_order(SbWork *work, Lister *lister, int32_t order) {
    const SbOrderBook *book = lister->book;
    int64_t size = sb_order_size(book, order);
    const int32_t *jobs = book->member_job + book->first_member[order];
    for (int64_t k = 0; k < size; k++) {
        double time = size > 1 ? sb_shortest_time(book->instance, jobs[k]) : 0;
        lister->members[k] = (SbKeyed){~sb_key_of(time), jobs[k]};
    }
    sb_sort(work, lister->members, (size_t)size);
    double settled = book->order_earliest[order];
    for (int64_t k = 0; k < size && !sb_orders_must_stop_at(work, lister->placed); k++) {
        int32_t job = (int32_t)lister->members[k].index;
        if (lister->plan->pair[job] < 0) {
            double end = place_job(lister, job, book->weight[order], 1 / (double)size, settled);
            settled = end > settled ? end : settled;
        }
    }
}

static void place_orders(SbWork *work, Lister *lister, const SbKeyed *ranking) {
    const SbOrderBook *book = lister->book;
    double machines = sb_busy_machines(book);
    long double total = 0;
    for (int32_t order = 0; order < book->order_count; order++) {
        total += book->weight[order];
    }
    for (int32_t rank = 0; rank < book->order_count && !sb_failed(work); rank++) {
        int32_t order = (int32_t)ranking[rank].index;
        /* An order with more jobs than machines also waits for itself. */
        double own = (double)sb_order_size(book, order) > machines ? book->weight[order] : 0;
        total -= book->weight[order];
        lister->waiting = (fmax(0, (double)total) + own) / machines;
        place_order(work, lister, order);
    }
}

bool sb_construct_orders_plan(SbWork *work, const SbOrderBook *book, SbListRule rule,
                              SbOrdersPlan *trial, SbOrdersPlan *best) {
    const SbInstance *instance = book->instance;
    SbKeyed *ranking = SB_NEW(work, SbKeyed, book->order_count);
    Lister lister = {book,
                     rule,
                     trial,
                     0,
                     SB_ZEROED(work, double, instance->machine_count),
                     SB_NEW(work, SbKeyed, book->counted_jobs),
                     0};
    for (int32_t order = 0; order < book->order_count && !sb_failed(work); order++) {
        ranking[order] = (SbKeyed){sb_key_of(rule.key[order]), order};
    }
    if (sb_sort(work, ranking, (size_t)book->order_count)) {
        memset(trial->pair, -1, (size_t)instance->job_count * sizeof *trial->pair);
        place_orders(work, &lister, ranking);
        const int64_t *listed = trial->pair;
        sb_orders_plan_offer(work, book, trial, best);
        if (book->has_release_dates && !book->is_preemptive && !sb_failed(work) &&
            !sb_time_is_up(work)) {
            if (trial->pair != listed) {
                sb_orders_plan_copy(book, best, trial);
            }
            /* Appending leaves a machine idle before a late release; dispatching fills such gaps.
             */
            sb_orders_plan_offer_dispatched(work, book, trial, best);
        }
    }
    SB_RELEASE_ALL(work, ranking, lister.free_at, lister.members);
    return !sb_failed(work);
}
