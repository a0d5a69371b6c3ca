#include "verify/arcs/shop.h"

#include "verify/general/whole_shop.h"

/* The k-th job to end does so within k steps of the longest job and setup. Without precedence, and
 * if all may use every machine, the last job could follow the machine that has least to do. */
static double latest_end(const SbShop *shop) {
    bool can_move = !shop->has_precedence;
    double release = 0;
    double total = 0;
    double longest = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        double time = 0;
        for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
            release = sb_max(release, sb_option_at(shop, job, k).release);
            time = sb_max(time, sb_option_at(shop, job, k).time + shop->longest_setup);
        }
        can_move = can_move && sb_option_count(shop, job) == shop->class_count;
        total += time;
        longest = sb_max(longest, time);
    }
    int32_t machines = can_move ? shop->machine_count : 1;
    if (!shop->has_calendars) {
        return release + sb_min(ceil((total - longest) / machines) + longest, total);
    }
    double end = release;
    for (int32_t step = 0; step <= (shop->job_count - 1) / machines; step++) {
        double free = end;
        for (int32_t job = 0; job < shop->job_count; job++) {
            for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
                SbShopOption option = sb_option_at(shop, job, k);
                double ready =
                    sb_after_work(&shop->calendar[option.machine_class], free, shop->longest_setup);
                end =
                    sb_max(end, sb_shop_end(shop, option, sb_shop_start(shop, job, option, ready)));
            }
        }
    }
    return sb_min(end, shop->horizon);
}

static bool has_cost(const SbShop *shop, int32_t order) {
    return shop->weight[order] > 0 && isfinite(shop->due[order]);
}

static SbWindow costs_of_order(SbArcProblem *problem, int32_t order, int32_t job) {
    const SbShop *shop = problem->shop;
    SbWindow window = {.job = job, .deadline = INFINITY};
    if (order >= 0 && has_cost(shop, order)) {
        window.due = shop->due[order];
        *(shop->form == SB_LATE_WEIGHT ? &window.penalty : &window.late) =
            sb_min(shop->weight[order] * problem->unit, SB_EXACT_LIMIT);
        double weight = window.penalty + window.late;
        window.is_rounded = weight != floor(weight);
        problem->largest_cost += sb_cost_of_end(&window, problem->horizon);
    }
    return window;
}

static void add_window(SbArcProblem *problem, SbWindow window) {
    window.deadline = sb_min(window.deadline, problem->horizon);
    window.latest_start = window.last_useful = window.deadline - window.time;
    if (sb_end_from(&window, window.release) <= window.deadline) {
        problem->windows[problem->window_count++] = window;
        problem->shortest = sb_min(problem->shortest, window.time > 0 ? window.time : INFINITY);
    }
}

static double least_setup(const SbShop *shop, int32_t machine_class, int32_t job) {
    double least = shop->longest_setup;
    for (int32_t before = 0; before < shop->job_count && least > 0; before++) {
        least =
            sb_min(least, before == job ? least : sb_shop_setup(shop, machine_class, before, job));
    }
    return least;
}

static void list_windows(SbArcProblem *problem, int32_t job) {
    const SbShop *shop = problem->shop;
    SbWindow costs = costs_of_order(problem, shop->has_orders ? -1 : job, job);
    costs.deadline = shop->deadline[job];
    costs.rank = costs.deadline;
    SB_EACH(order, shop->orders, job) {
        costs.rank = sb_min(costs.rank, has_cost(shop, *order) ? shop->due[*order] : INFINITY);
    }
    bool has_successors = sb_list_size(&shop->successors, job) > 0;
    bool is_bound =
        has_successors || sb_list_size(&shop->predecessors, job) > 0 || shop->has_orders;
    /* A late job can move behind all others, where it needs no node. */
    if (costs.penalty > 0 && !has_successors && !shop->has_setups && isinf(costs.deadline)) {
        add_window(problem, (SbWindow){.release = problem->horizon,
                                       .base = floor(costs.penalty),
                                       .deadline = INFINITY,
                                       .job = job});
        costs.deadline = costs.due;
    }
    double ready = 0;
    SB_EACH(before, shop->predecessors, job) {
        ready = sb_max(ready, shop->earliest_end[*before]);
    }
    SbWindow empty = costs;
    empty.release = INFINITY;
    for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
        SbShopOption option = sb_option_at(shop, job, k);
        SbWindow window = costs;
        window.machine = option.machine_class;
        window.time = option.time;
        window.release = sb_max(option.release, ready);
        window.setup = least_setup(shop, window.machine, job);
        window.calendar = shop->has_calendars ? &shop->calendar[window.machine] : NULL;
        window.pauses = sb_pauses(shop->instance, job);
        if (option.time > 0) {
            add_window(problem, window);
        } else {
            empty.release = sb_min(empty.release, window.release);
        }
    }
    empty.is_alone = is_bound && isfinite(empty.release);
    empty.machine = empty.is_alone ? problem->class_count++ : 0;
    add_window(problem, empty);
}

/* Finds all that precedes each job, and lists the arcs that no others imply. */
static void list_precedences(SbArcProblem *problem, int32_t job, const SbLists *lists,
                             int32_t list) {
    bool *row = problem->follows + (int64_t)job * problem->job_count;
    SB_EACH(before, *lists, list) {
        for (int32_t other = 0; other < problem->job_count; other++) {
            row[other] = row[other] || sb_follows(problem, *before, other);
        }
    }
    SB_EACH(before, *lists, list) {
        if (!row[*before]) {
            problem->precedences[problem->precedence_count++] = (SbPrecedence){*before, job};
        }
        row[*before] = true;
    }
}

bool sb_shop_arc_problem(SbWork *work, double scale, double unit, SbArcProblem *problem) {
    const SbShop *shop = sb_whole_shop(work);
    *problem = (SbArcProblem){
        .shop = shop, .unit = unit, .scale = scale, .allowance = -1, .shortest = INFINITY};
    if (shop == NULL || shop->form == SB_LARGEST_TARDINESS) {
        return false;
    }
    int64_t jobs = shop->job_count;
    for (int32_t order = 0; shop->has_orders && order < shop->order_count; order++) {
        jobs += has_cost(shop, order);
    }
    if (jobs + shop->class_count > SB_ARCS_MOST_ROWS) {
        return false;
    }
    problem->horizon = latest_end(shop);
    problem->job_count = (int32_t)jobs;
    problem->class_count = shop->class_count;
    problem->windows = SB_NEW(work, SbWindow, jobs * (shop->class_count + 1));
    problem->follows = SB_ZEROED(work, bool, jobs *jobs);
    problem->precedences =
        SB_NEW(work, SbPrecedence,
               shop->predecessors.first[shop->job_count] + shop->members.first[shop->order_count]);
    bool fits = true; /* else the earliest ends show that there is no schedule */
    for (int32_t k = 0; k < shop->job_count && !sb_failed(work); k++) {
        int32_t count = problem->window_count;
        list_windows(problem, k);
        fits = fits && problem->window_count > count;
        list_precedences(problem, shop->topological[k], &shop->predecessors, shop->topological[k]);
    }
    for (int32_t order = 0, job = shop->job_count; job < jobs && !sb_failed(work); order++) {
        if (has_cost(shop, order)) {
            SbWindow window = costs_of_order(problem, order, job);
            /* It gains nothing by ending before it is due. */
            window.release = sb_max(sb_min(window.due, problem->horizon), 0);
            window.is_alone = true;
            window.machine = problem->class_count++;
            add_window(problem, window);
            list_precedences(problem, job++, &shop->members, order);
        }
    }
    return fits && !sb_failed(work);
}

SbNeighbours sb_neighbours(const SbArcProblem *problem, const SbWindow *window,
                           const SbWindow *next) {
    const SbShop *shop = problem->shop;
    int32_t on = next->machine;
    int32_t first = window != NULL ? window->job : -1;
    int32_t second = next->job;
    SbNeighbours pair = {.setup = sb_shop_setup(shop, on, first, second)};
    if (window == NULL) {
        return pair;
    }
    /* What follows both jobs, or precedes both, does not mind their order. */
    for (int32_t other = 0; problem->precedence_count > 0 && other < problem->job_count; other++) {
        if (sb_follows(problem, second, other) > sb_follows(problem, first, other) ||
            sb_follows(problem, other, first) > sb_follows(problem, other, second)) {
            return pair;
        }
    }
    pair.swapped_setup = sb_shop_setup(shop, on, second, first);
    pair.longer_before = sb_shop_setup(shop, on, -1, second) - sb_shop_setup(shop, on, -1, first);
    for (int32_t other = 0; shop->has_setups && other < shop->job_count; other++) {
        if (other != first && other != second) {
            pair.longer_before =
                sb_max(pair.longer_before, sb_shop_setup(shop, on, other, second) -
                                               sb_shop_setup(shop, on, other, first));
            pair.longer_after =
                sb_max(pair.longer_after, sb_shop_setup(shop, on, first, other) -
                                              sb_shop_setup(shop, on, second, other));
        }
    }
    /* A shorter setup does not end the predecessors sooner. */
    if (sb_list_size(&shop->predecessors, second) > 0) {
        pair.longer_before = sb_max(pair.longer_before, 0);
    }
    bool is_longer = pair.longer_before + pair.swapped_setup + pair.longer_after > pair.setup;
    pair.window = is_longer ? NULL : window;
    return pair;
}

/* Returns the first job's end after the swap, if it started at this tick before. */
static double swap(const SbNeighbours *pair, const SbWindow *next, double start, double *next_end) {
    double before = pair->longer_before;
    *next_end =
        sb_end_from(next, sb_start_after(next, start + sb_min(before, 0), sb_max(before, 0)));
    return sb_end_from(pair->window, sb_start_after(pair->window, *next_end, pair->swapped_setup));
}

/* No cost and no end falls with the start, so the swapped pair is timed from the span's last tick.
 * While the machine stays open, the swap delays what follows most at the first. */
bool sb_is_better_swapped(const SbNeighbours *pair, const SbWindow *next, SbSpan span) {
    const SbWindow *window = pair->window;
    double from = span.first + sb_min(pair->longer_before, 0);
    if (window->calendar != NULL &&
        sb_first_fit(window->calendar, from,
                     span.last - from + window->time + pair->setup + next->time) == from) {
        SbWindow open[] = {*window, *next};
        SbNeighbours copy = *pair;
        open[0].calendar = open[1].calendar = NULL;
        copy.window = open;
        return sb_is_better_swapped(&copy, &open[1], span);
    }
    double next_end = 0;
    double end = swap(pair, next, span.last, &next_end);
    double old_end = sb_end_from(next, sb_start_after(next, span.end, pair->setup));
    double cost = sb_cost_of_end(window, span.end) + sb_cost_of_end(next, old_end);
    double swapped = sb_cost_of_end(next, next_end) + sb_cost_of_end(window, end);
    if (swapped > cost || (swapped == cost && sb_is_in_rank(window, next)) ||
        end > window->deadline || cost >= SB_EXACT_LIMIT) {
        return false;
    }
    return window->calendar != NULL
               ? sb_after_work(window->calendar, end, pair->longer_after) <= old_end
               : swap(pair, next, span.first, &next_end) + pair->longer_after <=
                     span.end + pair->setup + next->time;
}
