#include "general/heuristics/window.h"

#include "general/heuristics/margins.h"

enum { FEW_MACHINES = 48, SPARE_MACHINES = 4 };
static const double UNITS_A_JOB_OF_THE_LIST = 50;
static const double UNITS_AN_OPTION = 25;
/* Under a largest tardiness, what all machine time costs beside a unit beyond the target. */
static const double BUSY_RATE = 0.12;
/* Saved setups leave room for later moves, also where no job is late yet. In mean weights. */
static const double BUSY_RATE_WITH_SETUPS = 0.4;
/* Of the target, in the time that a job and its setup take in the list. */
static const double MARGIN = 0.2;
/* The later jobs are fitted to the machines' present ends, so moving one later costs more than
 * moving it sooner gains. */
static const double GAIN_SHARE = 0.8;
static const double LOSS_SHARE = 0.4;

typedef struct Opening {
    const SbShopScales *scales;
    const SbJobList *list;
    SbStretch stretch;
    int32_t *index;  /* of each job, counted from the window's first place */
    int32_t *number; /* of each machine in the window, or -1 */
    int32_t *next;   /* on each machine after the window */
    int32_t *last;   /* on each machine before that */
    SbMargin *margins;
} Opening;

static void add_machine(Opening *opening, SbListWindow *window, int32_t machine) {
    if (opening->number[machine] < 0) {
        opening->number[machine] = window->machine_count;
        window->machines[window->machine_count++] =
            (SbWindowMachine){machine, window->shop->class_of[machine], .first = {0, -1, 0}};
    }
}

static void choose_machines(Opening *opening, SbListWindow *window, uint64_t draw) {
    const SbShop *shop = window->shop;
    const SbJobList *list = opening->list;
    for (int32_t machine = 0; machine < shop->machine_count; machine++) {
        opening->number[machine] = opening->last[machine] = -1;
    }
    for (int32_t place = 0; place < opening->stretch.end; place++) {
        int32_t job = list->job[place];
        opening->last[list->machine[job]] =
            sb_holds_machine(shop, list, job) ? job : opening->last[list->machine[job]];
        if (place >= opening->stretch.first) {
            add_machine(opening, window, list->machine[job]);
        }
    }
    double most = sb_max(window->machine_count + SPARE_MACHINES, FEW_MACHINES);
    for (int32_t k = 0; k < shop->machine_count && window->machine_count < most; k++) {
        int32_t machine = (int32_t)((draw / 2 + (uint64_t)k) % (uint64_t)shop->machine_count);
        if (opening->stretch.takes_any_machine ||
            (opening->last[machine] < 0 && opening->next[machine] < 0)) {
            add_machine(opening, window, machine);
        }
    }
    for (int32_t place = 0; place < opening->stretch.first; place++) {
        int32_t job = list->job[place];
        int32_t number = opening->number[list->machine[job]];
        if (number >= 0 && sb_holds_machine(shop, list, job)) {
            window->machines[number].first = (SbWindowState){list->end[job], job, 0};
        }
    }
}

static void make_finite(SbEndPrice *price) {
    price->limit = sb_min(price->limit, SB_NEVER);
    price->deadline = sb_min(price->deadline, SB_NEVER);
}

static bool is_makespan(const SbShop *shop) {
    return sb_objective_of(shop->instance) == SB_MIN_MAKESPAN;
}

/* The machines share their rates, since the next windows will spread a delay over them. */
static double price_machines(const Opening *opening, SbListWindow *window) {
    const SbShop *shop = window->shop;
    double rate = 0;
    double busy = 0;
    for (int32_t k = 0; k < window->machine_count; k++) {
        int32_t next = opening->next[window->machines[k].machine];
        rate += next >= 0 ? opening->margins[next].rate : 0;
        busy += next >= 0;
    }
    rate = shop->form == SB_LATE_WEIGHT ? opening->scales->weight / opening->scales->time
                                        : rate / sb_max(busy, 1);
    for (SbWindowMachine *own = window->machines; own < window->machines + window->machine_count;
         own++) {
        int32_t next = opening->next[own->machine];
        int32_t last = opening->last[own->machine];
        double setup = next >= 0 ? sb_shop_setup(shop, own->machine_class, last, next) : 0;
        own->first.closed = sb_closed_after(&shop->calendar[own->machine_class], own->first.free);
        own->price = (SbEndPrice){1, is_makespan(shop) ? 0 : INFINITY,
                                  next >= 0 ? opening->margins[next].feasible - setup : INFINITY};
        if (shop->form == SB_LARGEST_TARDINESS) {
            own->rate = BUSY_RATE;
            own->price.limit = next >= 0 ? opening->margins[next].latest - setup : own->price.limit;
        } else if (next >= 0) {
            own->rate = GAIN_SHARE * rate;
            own->price.rate = LOSS_SHARE * rate;
            own->price.limit = opening->list->start[next] - setup;
        }
        own->rate += shop->has_setups && shop->form == SB_TOTAL_TARDINESS
                         ? BUSY_RATE_WITH_SETUPS * opening->scales->weight
                         : 0;
        make_finite(&own->price);
    }
    return rate;
}

static SbWindowJob job_at(const Opening *opening, const SbListWindow *window, int32_t job,
                          double rate) {
    const SbShop *shop = window->shop;
    SbWindowJob own = {job,
                       opening->list->defers && sb_may_wait(shop, job),
                       0,
                       opening->scales->due[job],
                       {0, INFINITY, shop->deadline[job]}};
    bool is_largest = shop->form == SB_LARGEST_TARDINESS;
    if (is_largest) {
        /* The machines' ends tell the makespan, and faster. */
        bool is_told =
            is_makespan(shop) && !shop->has_precedence && opening->scales->shortest[job] > 0;
        own.price = (SbEndPrice){1, is_told ? INFINITY : own.due, own.price.deadline};
    } else if (!shop->has_orders) {
        own.weight = shop->weight[job];
    }
    SB_EACH(after, shop->successors, job) {
        if (opening->index[*after] >= window->job_count) {
            const SbMargin *margin = &opening->margins[*after];
            own.price.limit =
                sb_min(own.price.limit, is_largest ? margin->latest : opening->list->start[*after]);
            own.price.rate = is_largest ? 1 : rate;
            own.price.deadline = sb_min(own.price.deadline, margin->feasible);
        }
    }
    own.due = sb_min(own.due, SB_NEVER);
    make_finite(&own.price);
    return own;
}

static void rank_machines(SbListWindow *window, int32_t job) {
    int32_t *machines = window->by_speed + (ptrdiff_t)job * window->machine_count;
    int32_t count = 0;
    for (int32_t k = 0; k < window->machine_count; k++) {
        int32_t machine = (k + job) % window->machine_count; /* so that ties favour none */
        double time = sb_window_option(window, job, machine).time;
        int32_t place = count;
        for (; place > 0 && sb_window_option(window, job, machines[place - 1]).time > time;
             place--) {
            machines[place] = machines[place - 1];
        }
        machines[place] = machine;
        count += isfinite(time);
    }
    window->choices[job] = count;
}

static void list_jobs(SbWork *work, const Opening *opening, SbListWindow *window, double rate) {
    const SbShop *shop = window->shop;
    const int32_t *jobs = opening->list->job + opening->stretch.first;
    int64_t arcs = 0;
    for (int32_t k = 0; k < window->job_count; k++) {
        arcs += sb_list_size(&shop->predecessors, jobs[k]);
    }
    window->predecessors =
        (SbLists){SB_ZEROED(work, int64_t, window->job_count + 1), SB_NEW(work, int32_t, arcs + 1)};
    window->options = SB_NEW(work, SbWindowOption, window->job_count * window->machine_count);
    window->by_speed = SB_NEW(work, int32_t, window->job_count * window->machine_count);
    window->choices = SB_NEW(work, int32_t, window->job_count);
    arcs = 0;
    for (int32_t k = 0; k < window->job_count && !sb_failed(work); k++) {
        double ready = 0;
        SB_EACH(before, shop->predecessors, jobs[k]) {
            if (opening->index[*before] >= 0) {
                window->predecessors.item[arcs++] = opening->index[*before];
            } else {
                ready = sb_max(ready, opening->list->end[*before]);
            }
        }
        window->predecessors.first[k + 1] = arcs;
        for (int32_t machine = 0; machine < window->machine_count; machine++) {
            SbShopOption option = sb_option_on(shop, jobs[k], window->machines[machine].machine);
            window->options[k * window->machine_count + machine] =
                (SbWindowOption){option.time, sb_max(ready, option.release)};
        }
        window->jobs[k] = job_at(opening, window, jobs[k], rate);
        rank_machines(window, k);
        window->list[k] = k;
        window->machine_of[k] = opening->number[opening->list->machine[jobs[k]]];
        window->first_order[k] = -1;
    }
}

static void list_orders(SbWork *work, const Opening *opening, SbListWindow *window) {
    const SbShop *shop = window->shop;
    window->members = (SbLists){SB_ZEROED(work, int64_t, shop->order_count + 1),
                                SB_NEW(work, int32_t, shop->members.first[shop->order_count])};
    window->order = SB_NEW(work, int32_t, shop->order_count);
    window->order_end = SB_NEW(work, double, shop->order_count);
    int64_t count = 0;
    for (int32_t order = 0; order < shop->order_count && !sb_failed(work); order++) {
        double end = 0;
        SB_EACH(job, shop->members, order) {
            int32_t index = opening->index[*job];
            if (index >= 0 && index < window->job_count) {
                window->members.item[count++] = index;
                window->first_order[index] = window->first_order[index] < 0
                                                 ? window->order_count
                                                 : window->first_order[index];
            } else {
                end = sb_max(end, opening->list->end[*job]);
            }
        }
        if (count > window->members.first[window->order_count]) {
            window->order[window->order_count] = order;
            window->order_end[window->order_count] = end;
            window->members.first[++window->order_count] = count;
        }
    }
}

static double mean_setup(SbWork *work, const SbShop *shop, const SbJobList *list) {
    int32_t *last = shop->has_setups ? SB_ZEROED(work, int32_t, shop->machine_count) : NULL;
    double sum = 0;
    for (int32_t place = 0; last != NULL && place < shop->job_count; place++) {
        int32_t job = list->job[place];
        int32_t machine = list->machine[job];
        sum += sb_shop_setup(shop, shop->class_of[machine], last[machine] - 1, job);
        last[machine] = job + 1;
    }
    sb_release(work, last);
    return sum / shop->job_count;
}

double sb_window_open(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                      const SbJobList *list, SbStretch stretch, uint64_t draw,
                      SbListWindow *window) {
    int32_t count = stretch.end - stretch.first;
    int32_t machines = shop->machine_count;
    *window = (SbListWindow){.shop = shop,
                             .job_count = count,
                             .movable = stretch.movable_end - stretch.first,
                             .jobs = SB_NEW(work, SbWindowJob, count),
                             .machines = SB_NEW(work, SbWindowMachine, count + FEW_MACHINES),
                             .first_order = SB_NEW(work, int32_t, count),
                             .margin = MARGIN * (scales->time + mean_setup(work, shop, list)),
                             .list = SB_NEW(work, int32_t, count),
                             .machine_of = SB_NEW(work, int32_t, count),
                             .best_list = SB_NEW(work, int32_t, count),
                             .best_machine_of = SB_NEW(work, int32_t, count),
                             .best_value = INFINITY,
                             .best_excess = INFINITY};
    Opening opening = {scales,
                       list,
                       stretch,
                       SB_NEW(work, int32_t, shop->job_count),
                       SB_NEW(work, int32_t, machines),
                       SB_NEW(work, int32_t, machines),
                       SB_NEW(work, int32_t, machines),
                       SB_NEW(work, SbMargin, shop->job_count)};
    if (!sb_failed(work)) {
        sb_find_margins(work, shop, scales, list, stretch.end, opening.margins, opening.next);
    }
    if (!sb_failed(work)) {
        for (int32_t place = 0; place < shop->job_count; place++) {
            opening.index[list->job[place]] = place - stretch.first;
        }
        choose_machines(&opening, window, draw);
        double rate = price_machines(&opening, window);
        list_jobs(work, &opening, window, rate);
        window->penalty =
            2 * (rate + scales->weight * count / (shop->form == SB_LATE_WEIGHT ? scales->time : 1));
    }
    if (shop->has_orders && shop->form != SB_LARGEST_TARDINESS) {
        list_orders(work, &opening, window);
    }
    SB_RELEASE(work, opening.index, opening.number, opening.next, opening.last, opening.margins);
    return UNITS_A_JOB_OF_THE_LIST * (shop->has_calendars ? 3 : 1) * (shop->job_count + machines) +
           UNITS_AN_OPTION * count * window->machine_count;
}

void sb_window_free(SbWork *work, SbListWindow *window) {
    SB_RELEASE(work, window->jobs, window->machines, window->options, window->by_speed,
               window->choices, window->predecessors.first, window->predecessors.item,
               window->members.first, window->members.item, window->order, window->order_end,
               window->first_order, window->list, window->machine_of, window->best_list,
               window->best_machine_of);
}

void sb_window_close(SbWork *work, const SbListWindow *window, bool takes_best, int32_t first,
                     SbJobList *list) {
    const int32_t *jobs = takes_best ? window->best_list : window->list;
    const int32_t *machine_of = takes_best ? window->best_machine_of : window->machine_of;
    for (int32_t k = 0; k < window->job_count; k++) {
        list->job[first + k] = window->jobs[jobs[k]].job;
        list->machine[window->jobs[k].job] = window->machines[machine_of[k]].machine;
    }
    sb_list_time(work, window->shop, list);
}

bool sb_window_improves(SbListWindow *window, SbTally tally) {
    if (tally.excess != window->best_excess ? tally.excess > window->best_excess
                                            : tally.value >= window->best_value) {
        return false;
    }
    window->best_value = tally.value;
    window->best_excess = tally.excess;
    window->target = window->shop->form == SB_LARGEST_TARDINESS && tally.value > -SB_NEVER / 2
                         ? tally.value - window->margin
                         : 0;
    return true;
}

double sb_end_in_calendar(const SbListWindow *window, int32_t job, SbShopOption option,
                          double setup, SbWindowState *state) {
    const SbWindowJob *own = &window->jobs[job];
    const SbCalendar *whole = &window->shop->calendar[option.machine_class];
    /* Most jobs end within a few periods, among which the search is short. */
    enum { NEAR = 4 };
    SbCalendar near = {whole->start + state->closed, whole->end + state->closed,
                       (int32_t)sb_min(NEAR, whole->count - state->closed)};
    for (;;) {
        double ready = sb_max(sb_after_work(&near, state->free, setup), option.release);
        double end = sb_pauses(window->shop->instance, own->job)
                         ? sb_after_work(&near, ready, option.time)
                         : sb_first_fit(&near, ready, option.time) + option.time;
        if (state->closed + near.count < whole->count && end > near.start[near.count]) {
            near.count = whole->count - state->closed;
            continue;
        }
        if (!own->may_wait || end <= own->due) {
            *state = (SbWindowState){end, own->job, state->closed + sb_closed_after(&near, end)};
        }
        return end;
    }
}
