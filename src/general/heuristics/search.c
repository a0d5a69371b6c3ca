#include "general/heuristics/search.h"

#include "toolkit/annealing.h"

struct SbShopSearch {
    SbWork *work;
    const SbShop *shop;
    SbIncumbent *incumbent;
    SbJobList best;
    uint64_t seed;
};

static void offer(SbShopSearch *search, const SbJobList *list, const char *method) {
    if (!sb_failed(search->work) && sb_list_beats(list, &search->best)) {
        sb_list_copy(search->shop, &search->best, list);
        search->incumbent->method = method;
        sb_incumbent_offer_cost(search->incumbent, list->excess == 0 ? list->cost : INFINITY);
    }
}

static void assign(SbWork *work, const SbShop *shop, SbJobList *list) {
    SbMachineState *machines = SB_NEW(work, SbMachineState, shop->machine_count);
    for (int32_t k = 0; machines != NULL && k < shop->machine_count; k++) {
        machines[k] = (SbMachineState){0, -1};
    }
    for (int32_t place = 0; place < shop->job_count && !sb_failed(work); place++) {
        int32_t job = list->job[place];
        double ready = sb_predecessors_end(shop, job, list->end);
        list->end[job] = INFINITY;
        for (int32_t k = 0; k < shop->machine_count; k++) {
            SbShopOption option = sb_option_on(shop, job, k);
            double end =
                sb_shop_end(shop, option, sb_next_start(shop, job, option, machines[k], ready));
            list->machine[job] = end < list->end[job] ? k : list->machine[job];
            list->end[job] = sb_min(end, list->end[job]);
        }
        machines[list->machine[job]] = (SbMachineState){list->end[job], job};
    }
    sb_release(work, machines);
    sb_list_time(work, shop, list);
}

void sb_shop_search_suggest(SbShopSearch *search, const SbPiece *hints, const char *method) {
    SbWork *work = search->work;
    const SbShop *shop = search->shop;
    SbJobList list = sb_list_new(work, shop);
    bool has_machines = true;
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        list.start[job] = hints[job].start;
        list.machine[job] = hints[job].machine;
        has_machines = has_machines && hints[job].machine >= 0;
    }
    sb_list_sort(work, shop, list.start, list.job);
    if (has_machines) {
        sb_list_time(work, shop, &list);
        offer(search, &list, method);
    }
    assign(work, shop, &list);
    offer(search, &list, method);
    sb_list_free(work, &list);
}

SbShopSearch *sb_shop_search_new(SbIncumbent *incumbent, const SbShop *shop, uint64_t seed) {
    SbWork *work = incumbent->work;
    SbShopSearch *search = SB_NEW(work, SbShopSearch, 1);
    SbPiece *hints = SB_NEW(work, SbPiece, shop->job_count);
    if (sb_failed(work)) {
        return NULL;
    }
    *search = (SbShopSearch){work, shop, incumbent, sb_list_new(work, shop), seed};
    for (int32_t job = 0; job < shop->job_count; job++) {
        hints[job] = (SbPiece){
            job, -1, shop->earliest_end[job] + (shop->has_orders ? 0 : shop->due[job]), 0};
    }
    sb_shop_search_suggest(search, hints, "priority rules");
    sb_release(work, hints);
    return sb_failed(work) ? NULL : search;
}

const SbJobList *sb_shop_search_best(const SbShopSearch *search) {
    return &search->best;
}

void sb_shop_search_run(SbShopSearch *search, int share, SbEffort *effort, SbMessage *message) {
    SbWork *work = search->work;
    const SbShop *shop = search->shop;
    SbJobList lists[] = {sb_list_new(work, shop), sb_list_new(work, shop), sb_list_new(work, shop)};
    SbRandom random = sb_random(search->seed, (uint64_t)share);
    int32_t jobs = shop->job_count;
    for (int k = 0; k < 3 && !sb_failed(work); k++) {
        sb_list_copy(shop, &lists[k], &search->best);
    }
    while (!sb_failed(work) && sb_spend(work, effort, 60.0 * jobs)) {
        sb_list_copy(shop, &lists[2], &lists[1]);
        int32_t job = (int32_t)sb_random_below(&random, jobs);
        int32_t other = (int32_t)sb_random_below(&random, jobs);
        int32_t machine = lists[1].machine[job];
        lists[2].start[job] = lists[1].start[other] - 0.5;
        int32_t target = (int32_t)sb_random_below(&random, shop->machine_count);
        if (sb_random_below(&random, 2) == 0 && isfinite(sb_option_on(shop, other, machine).time)) {
            lists[2].start[other] = lists[1].start[job];
            lists[2].machine[other] = machine;
            target = lists[1].machine[other];
        }
        lists[2].machine[job] = isfinite(sb_option_on(shop, job, target).time) ? target : machine;
        sb_list_sort(work, shop, lists[2].start, lists[2].job);
        sb_list_time(work, shop, &lists[2]);
        double rise = sb_accepted_rise(&random, 0.3 * lists[0].cost / jobs * sb_cooling(effort));
        if (lists[2].excess < lists[1].excess ||
            (lists[2].excess == lists[1].excess && lists[2].cost <= lists[1].cost + rise)) {
            sb_list_copy(shop, &lists[1], &lists[2]);
        }
        if (sb_list_beats(&lists[2], &lists[0])) {
            sb_list_copy(shop, &lists[0], &lists[2]);
        }
    }
    if (!sb_failed(work)) {
        sb_list_write(work, shop, &lists[0], message);
    }
    SB_RELEASE(work, lists[0].start, lists[1].start, lists[2].start);
}

void sb_shop_search_merge(SbShopSearch *search, SbMessage *message) {
    SbJobList list = sb_list_read(search->shop, message);
    offer(search, &list, "annealing");
}

void sb_shop_search_conclude(SbShopSearch *search) {
    search->seed++;
}
