#include "general/heuristics/sweep.h"

#include "general/heuristics/annealing.h"
#include "general/heuristics/margins.h"
#include "toolkit/sort.h"

/* A move costs a few steps where machines are independent, and else one for each job. */
static const double MACHINES_WINDOW = 600;
static const double LIST_WINDOW = 130;
static const double WHOLE_LIST = 400;
static const double JOBS_A_MACHINE = 150;
enum { MOST_IN_A_GROUP = 32 };
static const double FIXED_A_MACHINE = 1; /* jobs at a window's end */
static const double GROUPED_SHARE = 0.5; /* of the sweeps */
/* Once a list meets the deadlines, they are cheap enough early in a cycle to pass through lists
 * that miss them. Not in windows, which would all have to recover at once. */
static const double FIRST_PENALTY = 0.003;
static const double LAST_PENALTY = 0.15;
/* See sb_first_temperature. */
static const double HEAT_OF_WASTE = 0.9;
static const double OWN_RATE =
    2; /* in mean weights: a job that delays nothing late yet still limits the others */
static const double HEAT_OF_SUMS = 0.15;
static const double HEAT_OF_LATE_JOBS = 0.1;
static const double HEAT_OF_MAXIMA = 0.045;
static const double JOBS_THAT_DOUBLE_HEAT = 100;
static const double MOVES_A_JOB = 20;

static bool are_independent(const SbShop *shop) {
    return !shop->has_precedence && (!shop->has_orders || shop->form == SB_LARGEST_TARDINESS);
}

int32_t sb_window_size(const SbShop *shop) {
    return (int32_t)(are_independent(shop)
                         ? sb_min(MACHINES_WINDOW, JOBS_A_MACHINE * shop->machine_count)
                     : shop->job_count <= WHOLE_LIST ? WHOLE_LIST
                                                     : LIST_WINDOW);
}

/* Like a tour, a list freezes at a share of what a job's setup and slow machine cost in it. To that
 * comes a share of a job's cost for a mean time, which falls as near alternatives grow many. */
double sb_first_temperature(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                            const SbJobList *list) {
    SbMargin *margins = SB_NEW(work, SbMargin, shop->job_count);
    int32_t *next = SB_NEW(work, int32_t, shop->machine_count);
    if (!sb_failed(work)) {
        sb_find_margins(work, shop, scales, list, 0, margins, next);
    }
    bool is_sum = shop->form == SB_TOTAL_TARDINESS;
    double rate = shop->form == SB_LATE_WEIGHT ? scales->weight / scales->time : scales->weight;
    double waste = 0;
    for (int32_t machine = 0; machine < shop->machine_count && !sb_failed(work); machine++) {
        next[machine] = -1;
    }
    for (int32_t place = 0; place < shop->job_count && !sb_failed(work); place++) {
        int32_t job = list->job[place];
        SbShopOption option = sb_option_on(shop, job, list->machine[job]);
        int32_t *last = &next[list->machine[job]];
        if (sb_holds_machine(shop, list, job)) {
            double time = sb_shop_setup(shop, option.machine_class, *last, job) + option.time -
                          scales->shortest[job];
            waste += time * (is_sum ? margins[job].rate + OWN_RATE * rate : rate) / shop->job_count;
            *last = job;
        }
    }
    SB_RELEASE(work, margins, next);
    double share = is_sum                         ? HEAT_OF_SUMS
                   : shop->form == SB_LATE_WEIGHT ? HEAT_OF_LATE_JOBS
                                                  : HEAT_OF_MAXIMA;
    return HEAT_OF_WASTE * waste +
           share * (1 + JOBS_THAT_DOUBLE_HEAT / shop->job_count) * rate * scales->time;
}

/* Random groups of at least two machines, with about a window's jobs each. */
static int32_t *draw_groups(SbWork *work, const SbShop *shop, SbRandom *random) {
    int32_t machines = shop->machine_count;
    int32_t *group = SB_NEW(work, int32_t, machines);
    int32_t size = (int32_t)sb_max(
        sb_min(0.8 * MACHINES_WINDOW * machines / shop->job_count, MOST_IN_A_GROUP), 2);
    for (int32_t machine = 0; group != NULL && machine < machines; machine++) {
        int32_t other = (int32_t)sb_random_below(random, machine + 1);
        group[machine] = other < machine ? group[other] : 0;
        group[other] = machine / size;
    }
    return group;
}

/* Keys that rise along each machine and each arc, so that a stable sort keeps the schedule. */
static void find_keys(SbWork *work, const SbShop *shop, const SbJobList *list, double *key) {
    double *latest = SB_ZEROED(work, double, shop->machine_count);
    for (int32_t place = 0; latest != NULL && place < shop->job_count; place++) {
        int32_t job = list->job[place];
        key[job] = sb_max(sb_predecessors_end(shop, job, key), list->start[job]);
        if (sb_holds_machine(shop, list, job)) {
            key[job] = latest[list->machine[job]] = sb_max(key[job], latest[list->machine[job]]);
        } else if (list->defers && sb_may_wait(shop, job)) {
            key[job] =
                sb_max(sb_predecessors_end(shop, job, key), sb_min(key[job], shop->due[job]));
        }
    }
    sb_release(work, latest);
}

int32_t *sb_arrange(SbWork *work, const SbShop *shop, SbRandom *random, SbPart part,
                    SbJobList *list) {
    bool is_grouped = are_independent(shop) && shop->job_count > sb_window_size(shop) &&
                      (shop->machine_count > MOST_IN_A_GROUP || shop->form == SB_LATE_WEIGHT ||
                       sb_random_unit(random) < GROUPED_SHARE);
    int32_t *group = is_grouped ? draw_groups(work, shop, random) : NULL;
    size_t count = (size_t)(part.end - part.first);
    SbKeyed *keyed = SB_NEW(work, SbKeyed, count);
    double *key = SB_NEW(work, double, shop->job_count);
    if (!sb_failed(work)) {
        find_keys(work, shop, list, key);
    }
    int32_t *jobs = list->job + part.first;
    for (int pass = 0; pass < 1 + is_grouped && !sb_failed(work); pass++) {
        for (size_t k = 0; k < count; k++) {
            keyed[k] = (SbKeyed){pass == 0 ? sb_key_of(key[jobs[k]])
                                           : (uint64_t)group[list->machine[jobs[k]]],
                                 jobs[k]};
        }
        sb_sort(work, keyed, count);
        for (size_t k = 0; k < count; k++) {
            jobs[k] = (int32_t)keyed[k].index;
        }
    }
    SB_RELEASE(work, keyed, key);
    if (list->defers) {
        sb_list_time(work, shop, list);
    }
    return group;
}

/* Sets the start of the next one too. Windows in time overlap, and a group's is whole if it can be.
 */
static SbStretch stretch_at(const SbShop *shop, const SbJobList *list, const int32_t *group,
                            SbPart part, int32_t *first) {
    int32_t size = group != NULL ? (int32_t)MACHINES_WINDOW : sb_window_size(shop);
    SbStretch stretch = {*first, 0, (int32_t)sb_min(*first + size, part.end), group == NULL};
    int32_t next = stretch.end == part.end ? part.end : *first + size / 2;
    for (int32_t place = *first + 1; group != NULL && place < stretch.end; place++) {
        if (group[list->machine[list->job[place]]] != group[list->machine[list->job[*first]]]) {
            next = stretch.end = place;
        }
    }
    bool has_fixed = !are_independent(shop) && stretch.end < part.end;
    stretch.movable_end =
        stretch.end -
        (has_fixed ? (int32_t)sb_min(FIXED_A_MACHINE * shop->machine_count, size / 3.0) : 0);
    *first = next;
    return stretch;
}

static void keep_if_better(const SbShop *shop, const SbJobList *list, SbJobList *best) {
    if (sb_list_beats(list, best)) {
        sb_list_copy(shop, best, list);
    }
}

void sb_sweep(const SbShop *shop, const SbShopScales *scales, SbPart part, SbCooling *cooling,
              SbJobList *list, SbJobList *best) {
    SbWork *work = cooling->work;
    bool is_one_window = shop->job_count <= sb_window_size(shop);
    /* Where jobs wait for each other, prices foretell a window's effect on the rest only roughly.
     * So it cools to the end, and is undone if the whole list got worse. */
    bool is_cautious = !is_one_window && !are_independent(shop);
    SbJobList before = sb_list_new(work, shop);
    /* A task may be too short for a whole sweep. */
    int32_t first = is_one_window ? 0
                                  : part.first + (int32_t)sb_random_below(&cooling->random,
                                                                          part.end - part.first);
    int32_t *group = sb_arrange(work, shop, &cooling->random, part, list);
    while (!sb_failed(work) && !cooling->effort->is_over) {
        if (first == part.end) {
            sb_release(work, group);
            group = sb_arrange(work, shop, &cooling->random, part, list);
            first = part.first;
            continue;
        }
        SbStretch stretch = stretch_at(shop, list, group, part, &first);
        SbListWindow window;
        if (is_cautious) {
            sb_list_copy(shop, &before, list);
        }
        sb_spend(work, cooling->effort,
                 sb_window_open(work, shop, scales, list, stretch, sb_random_bits(&cooling->random),
                                &window));
        cooling->moves =
            is_one_window ? INFINITY
                          : sb_max(MOVES_A_JOB * (are_independent(shop) ? 4 : 1) * window.movable,
                                   shop->job_count / 2.0);
        cooling->last_moves = is_cautious ? cooling->moves : 0;
        cooling->next_look = 0;
        double late = cooling->to * cooling->to;
        window.penalty *=
            is_one_window && best->excess == 0 ? FIRST_PENALTY + late * late * LAST_PENALTY : 1;
        if (!sb_failed(work)) {
            (are_independent(shop) ? sb_anneal_machines : sb_anneal_list)(&window, cooling);
        }
        for (int takes_best = is_one_window || shop->form == SB_LARGEST_TARDINESS;
             takes_best >= 0 && !sb_failed(work); takes_best--) {
            sb_window_close(work, &window, takes_best, stretch.first, list);
            keep_if_better(shop, list, best);
        }
        if (is_cautious && !sb_failed(work) && sb_list_beats(&before, list)) {
            sb_list_copy(shop, list, &before);
        }
        sb_window_free(work, &window);
    }
    sb_release(work, group);
    sb_list_free(work, &before);
}
