#include "general/heuristics/dispatch.h"

#include <assert.h>

#include "toolkit/heap.h"
#include "toolkit/sort.h"

enum { MOST_POOLS = 32, MOST_MACHINES_TRIED = 64, WORD = 64 };
static const double UNITS_A_TRIAL = 25;
static const double UNITS_A_JOB = 600;
/* The share of a start's lead over the clock by which the clock follows it. */
static const double CLOCK_GAIN = 0.25;

/* Some classes of machines, and the ready jobs that may use one of them. */
typedef struct Pool {
    SbHeap machines;   /* by the time when they are free; an outdated item is skipped */
    uint64_t *ranks;   /* a bit for each */
    uint64_t *summary; /* a bit for each word of those that is not 0 */
    int32_t count;
} Pool;

typedef struct Dispatcher {
    const SbShop *shop;
    const SbShopScales *scales;
    SbDispatchRule rule;
    SbJobList *list;
    SbKeyed *by_rank;
    int32_t *rank;
    int32_t *seen; /* of each job's predecessors */
    SbMachineState *machines;
    SbHeap waiting;
    Pool pools[MOST_POOLS];
    int pool_count;
    double trials;
} Dispatcher;

typedef struct Choice {
    int32_t machine;
    double start;
    double end; /* INFINITY if the job may not use the machine */
    double busy;
} Choice;

static Pool *pool_of(Dispatcher *dispatcher, int32_t machine_class) {
    return &dispatcher->pools[machine_class % dispatcher->pool_count];
}

static void set_ready(Dispatcher *dispatcher, int32_t job, bool is_ready) {
    const SbShop *shop = dispatcher->shop;
    uint32_t rank = (uint32_t)dispatcher->rank[job];
    uint32_t word = rank / WORD;
    for (int32_t k = 0; k < (dispatcher->pool_count == 1 ? 1 : sb_option_count(shop, job)); k++) {
        Pool *pool = pool_of(dispatcher, sb_option_at(shop, job, k).machine_class);
        assert(pool->ranks != NULL && pool->summary != NULL);
        if ((pool->ranks[word] >> rank % WORD & 1U) != is_ready) {
            pool->ranks[word] ^= 1ULL << rank % WORD;
            pool->summary[word / WORD] &= ~(1ULL << word % WORD);
            pool->summary[word / WORD] |= (uint64_t)(pool->ranks[word] != 0) << word % WORD;
            pool->count += is_ready ? 1 : -1;
        }
    }
}

static Choice try_machine(Dispatcher *dispatcher, int32_t job, int32_t machine) {
    const SbShop *shop = dispatcher->shop;
    SbMachineState state = dispatcher->machines[machine];
    SbShopOption option = sb_option_on(shop, job, machine);
    dispatcher->trials++;
    if (isinf(option.time)) {
        return (Choice){machine, INFINITY, INFINITY, INFINITY};
    }
    /* Until a job is placed, its start holds the end of its predecessors. */
    double start = sb_next_start(shop, job, option, state, dispatcher->list->start[job]);
    return (Choice){machine, start, sb_shop_end(shop, option, start),
                    option.time + sb_shop_setup(shop, option.machine_class, state.last, job)};
}

static int32_t choose_job(Dispatcher *dispatcher, const Pool *pool, int32_t machine) {
    const SbShop *shop = dispatcher->shop;
    double rank_time = dispatcher->rule.haste * dispatcher->scales->time / shop->machine_count;
    double free = dispatcher->machines[machine].free;
    double left = sb_min(dispatcher->rule.width, pool->count);
    int32_t chosen = -1;
    double least = INFINITY;
    for (int32_t group = 0; left > 0; group++) {
        for (uint64_t words = pool->summary[group]; words != 0 && left > 0; words &= words - 1) {
            int32_t word = group * WORD + __builtin_ctzll(words);
            for (uint64_t bits = pool->ranks[word]; bits != 0 && left-- > 0; bits &= bits - 1) {
                int32_t rank = word * WORD + __builtin_ctzll(bits);
                if (rank * rank_time >= least) {
                    return chosen;
                }
                int32_t job = (int32_t)dispatcher->by_rank[rank].index;
                Choice choice = try_machine(dispatcher, job, machine);
                double waste = sb_max(choice.start - free + sb_option_on(shop, job, machine).time,
                                      choice.busy);
                double score = waste - dispatcher->scales->shortest[job] + rank * rank_time;
                chosen = chosen < 0 || score < least ? job : chosen;
                least = sb_min(score, least);
            }
        }
    }
    return chosen;
}

static Choice choose_machine(Dispatcher *dispatcher, int32_t job, int32_t first) {
    const SbShop *shop = dispatcher->shop;
    const SbInstance *instance = shop->instance;
    Choice best = try_machine(dispatcher, job, first);
    int64_t pair = instance->first_pair[job];
    int64_t count =
        instance->identical_machines ? shop->machine_count : instance->first_pair[job + 1] - pair;
    double thrift = dispatcher->rule.thrift;
    for (int64_t k = 0; k < count && k < MOST_MACHINES_TRIED; k++) {
        int32_t index = (int32_t)((k + (int64_t)job * MOST_MACHINES_TRIED) % count);
        Choice choice = try_machine(
            dispatcher, job,
            instance->identical_machines ? index : instance->pair_machine[pair + index]);
        double gain = best.end + thrift * best.busy - (choice.end + thrift * choice.busy);
        /* Of equal machines, the one that would idle least leaves the others free. */
        if (isinf(best.end) || gain > 0 ||
            (gain == 0 &&
             dispatcher->machines[choice.machine].free > dispatcher->machines[best.machine].free)) {
            best = choice;
        }
    }
    return best;
}

static void add_waiting(Dispatcher *dispatcher, int32_t job) {
    const SbShop *shop = dispatcher->shop;
    double ready = dispatcher->list->start[job] =
        sb_predecessors_end(shop, job, dispatcher->list->end);
    sb_heap_push(&dispatcher->waiting,
                 (SbHeapItem){sb_max(ready, sb_earliest_release(shop->instance, job)), job});
}

/* The pool with a ready job whose machine is free first, or NULL. */
static Pool *first_pool(Dispatcher *dispatcher) {
    Pool *first = NULL;
    for (Pool *pool = dispatcher->pools; pool < dispatcher->pools + dispatcher->pool_count;
         pool++) {
        const SbHeapItem *top = pool->machines.items;
        while (top->key != dispatcher->machines[top->index].free) {
            sb_heap_pop(&pool->machines);
        }
        first = pool->count > 0 && (first == NULL || top->key < first->machines.items->key) ? pool
                                                                                            : first;
    }
    return first;
}

static void place_jobs(Dispatcher *dispatcher) {
    const SbShop *shop = dispatcher->shop;
    SbJobList *list = dispatcher->list;
    SbHeap *waiting = &dispatcher->waiting;
    double foresight = dispatcher->rule.foresight * dispatcher->scales->time;
    double now = 0;
    for (int32_t place = 0; place < shop->job_count;) {
        Pool *pool = first_pool(dispatcher);
        if (pool == NULL ||
            (waiting->count > 0 &&
             waiting->items->key <= sb_max(now, pool->machines.items->key) + foresight)) {
            now = pool == NULL ? sb_max(now, waiting->items->key) : now;
            set_ready(dispatcher, (int32_t)sb_heap_pop(waiting).index, true);
            continue;
        }
        int32_t machine = (int32_t)pool->machines.items->index;
        int32_t job = list->job[place++] = choose_job(dispatcher, pool, machine);
        Choice choice = choose_machine(dispatcher, job, machine);
        set_ready(dispatcher, job, false);
        list->machine[job] = choice.machine;
        list->end[job] = choice.end;
        if (choice.end > choice.start &&
            !(list->defers && sb_may_wait(shop, job) && choice.end > shop->due[job])) {
            dispatcher->machines[choice.machine] = (SbMachineState){choice.end, job};
            sb_heap_push(&pool_of(dispatcher, shop->class_of[choice.machine])->machines,
                         (SbHeapItem){choice.end, choice.machine});
            now += choice.machine != machine ? CLOCK_GAIN * sb_max(choice.start - now, 0) : 0;
        }
        SB_EACH(next, shop->successors, job) {
            if (++dispatcher->seen[*next] == sb_list_size(&shop->predecessors, *next)) {
                add_waiting(dispatcher, *next);
            }
        }
    }
}

static void open_pools(SbWork *work, Dispatcher *dispatcher) {
    const SbShop *shop = dispatcher->shop;
    bool is_shared = shop->options == NULL || shop->first_option[shop->job_count] ==
                                                  (int64_t)shop->job_count * shop->class_count;
    dispatcher->pool_count = is_shared ? 1 : (int)sb_min(shop->class_count, MOST_POOLS);
    int32_t words = shop->job_count / WORD + 1;
    for (Pool *pool = dispatcher->pools; pool < dispatcher->pools + dispatcher->pool_count;
         pool++) {
        pool->machines.items = SB_NEW(work, SbHeapItem, shop->machine_count + shop->job_count);
        pool->ranks = SB_ZEROED(work, uint64_t, words);
        pool->summary = SB_ZEROED(work, uint64_t, words / WORD + 1);
    }
    for (int32_t machine = 0; machine < shop->machine_count && !sb_failed(work); machine++) {
        dispatcher->machines[machine] = (SbMachineState){0, -1};
        sb_heap_push(&pool_of(dispatcher, shop->class_of[machine])->machines,
                     (SbHeapItem){0, machine});
    }
}

double sb_dispatch_shop(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                        const double *key, SbDispatchRule rule, SbJobList *list) {
    int32_t jobs = shop->job_count;
    Dispatcher dispatcher = {shop,
                             scales,
                             rule,
                             list,
                             SB_NEW(work, SbKeyed, jobs),
                             SB_NEW(work, int32_t, jobs),
                             SB_ZEROED(work, int32_t, jobs),
                             SB_NEW(work, SbMachineState, shop->machine_count),
                             .waiting = {SB_NEW(work, SbHeapItem, jobs), 0}};
    open_pools(work, &dispatcher);
    for (int32_t job = 0; job < jobs && !sb_failed(work); job++) {
        dispatcher.by_rank[job] = (SbKeyed){sb_key_of(key[job]), job};
        if (sb_list_size(&shop->predecessors, job) == 0) {
            add_waiting(&dispatcher, job);
        }
    }
    if (!sb_failed(work) && sb_sort(work, dispatcher.by_rank, (size_t)jobs)) {
        for (int32_t rank = 0; rank < jobs; rank++) {
            dispatcher.rank[dispatcher.by_rank[rank].index] = rank;
        }
        place_jobs(&dispatcher);
    }
    sb_list_time(work, shop, list);
    for (Pool *pool = dispatcher.pools; pool < dispatcher.pools + dispatcher.pool_count; pool++) {
        SB_RELEASE(work, pool->machines.items, pool->ranks, pool->summary);
    }
    SB_RELEASE(work, dispatcher.by_rank, dispatcher.rank, dispatcher.seen, dispatcher.machines,
               dispatcher.waiting.items);
    return UNITS_A_JOB * jobs + UNITS_A_TRIAL * (shop->has_calendars ? 3 : 1) * dispatcher.trials;
}
