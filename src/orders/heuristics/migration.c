/* Preemptive schedules that move jobs between machines. Once the orders' ends have their places
 * among each other and the release dates, an LP finds the best ends, and how long each job runs on
 * each machine between two such events (Lawler and Labetoulle 1978). An end that then meets the
 * event before it changes places with it, for as long as that gains. */
#include "lp/lp.h"
#include "orders/heuristics/heuristics.h"
#include "toolkit/sort.h"

/* A job uses only machines on which it takes at most so many times its shortest time, and its own.
 */
static const double SLOWEST = 1.7;
static const double NOISE = 1e-9;

typedef struct Event {
    double time;
    int32_t order; /* -1 for a release date */
} Event;

typedef struct Part {
    int32_t job;
    SbPlacement on;
    int32_t interval; /* from the event of this number to the next */
    double share;
} Part;

typedef struct Planner {
    SbOrdersRun *run;
    double unit; /* of time in the LP */
    Event *events;
    int32_t event_count;
    int32_t *last; /* by job: the event by which it is done */
    Part *parts;
    int32_t part_count;
} Planner;

static bool is_used(const SbOrdersRun *run, int32_t job, SbPlacement on) {
    const SbInstance *instance = run->model->instance;
    return on.machine == run->best.on[job].machine ||
           instance->pair_time[on.pair] <= SLOWEST * sb_shortest_time(instance, job);
}

/* Sorts the events. Of equal ones, the later moves ahead. */
static void sort_events(Planner *planner) {
    SbWork *work = planner->run->work;
    const SbOrdersModel *model = planner->run->model;
    int32_t count = planner->event_count;
    SbKeyed *keys = SB_NEW(work, SbKeyed, count);
    Event *sorted = SB_NEW(work, Event, count);
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        const Event *event = &planner->events[k];
        keys[k] =
            (SbKeyed){sb_key_of(event->time * (1 - (event->order < 0 ? 0 : 1e-12 * (k + 1)))), k};
    }
    planner->event_count = 0;
    for (int32_t k = sb_sort(work, keys, (size_t)count) ? 0 : count; k < count; k++) {
        Event event = planner->events[keys[k].index];
        const Event *last = k > 0 ? &sorted[planner->event_count - 1] : NULL;
        if (last == NULL || event.order >= 0 || last->order >= 0 || event.time > last->time) {
            sorted[planner->event_count++] = event;
        }
    }
    SB_RELEASE(work, keys, planner->events);
    planner->events = sorted;
    for (int32_t k = planner->event_count - 1; k >= 0; k--) {
        int32_t order = sorted[k].order;
        for (int64_t member = order < 0 ? 0 : model->first_member[order];
             order >= 0 && member < model->first_member[order + 1]; member++) {
            planner->last[model->member_job[member]] = k;
        }
    }
}

/* Counts the parts, and lists them by interval and job if there is room. */
static void list_parts(Planner *planner, Part *parts) {
    const SbOrdersRun *run = planner->run;
    const SbInstance *instance = run->model->instance;
    double released = -1;
    planner->part_count = 0;
    for (int32_t interval = 0; interval + 1 < planner->event_count; interval++) {
        released = planner->events[interval].order < 0 ? planner->events[interval].time : released;
        for (int32_t k = 0; k < run->model->counted_jobs; k++) {
            int32_t job = run->best.sequence[k];
            for (int32_t index = 0;
                 interval < planner->last[job] && index < sb_placement_count(run->model, job);
                 index++) {
                SbPlacement on = sb_placement(run->model, job, index);
                if (instance->pair_release[on.pair] <= released && is_used(run, job, on)) {
                    if (parts != NULL) {
                        parts[planner->part_count] = (Part){job, on, interval, 0};
                    }
                    planner->part_count++;
                }
            }
        }
    }
}

static int32_t add_length_row(SbLp *lp, int32_t interval) {
    const SbLpTerm terms[] = {{interval, 1}, {interval + 1, -1}};
    return sb_lp_add_row(lp, -INFINITY, 0, terms, 2);
}

/* The columns are the events' times, and then the parts' shares of their jobs. */
static void build(const Planner *planner, SbLp *lp) {
    const SbOrdersModel *model = planner->run->model;
    const SbInstance *instance = model->instance;
    double scale = planner->unit / planner->run->incumbent.cost * model->order_count;
    for (const Event *event = planner->events; event < planner->events + planner->event_count;
         event++) {
        double time = event->time / planner->unit;
        bool is_end = event->order >= 0;
        sb_lp_add_column(lp, is_end ? scale * model->weight[event->order] : 0, is_end ? 0 : time,
                         is_end ? INFINITY : time, NULL, 0);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        sb_lp_add_row(lp, sb_job_counts(model, job), sb_job_counts(model, job), NULL, 0);
    }
    for (int32_t k = 0; k < (planner->event_count - 1) * instance->machine_count; k++) {
        add_length_row(lp, k / instance->machine_count);
    }
    int32_t job_row = -1;
    const Part *end = planner->parts + planner->part_count;
    for (const Part *part = planner->parts; part < end; part++) {
        bool follows = part > planner->parts && part[-1].job == part->job &&
                       part[-1].interval == part->interval;
        bool leads =
            part + 1 < end && part[1].job == part->job && part[1].interval == part->interval;
        job_row = leads && !follows ? add_length_row(lp, part->interval) : job_row;
        double time = instance->pair_time[part->on.pair] / planner->unit;
        int32_t machine_row =
            instance->job_count + part->interval * instance->machine_count + part->on.machine;
        const SbLpTerm terms[] = {{part->job, 1}, {machine_row, time}, {job_row, time}};
        sb_lp_add_column(lp, 0, 0, INFINITY, terms, time == 0 ? 1 : leads || follows ? 3 : 2);
    }
}

/* A job with a share where it takes no time goes there whole. */
static void offer_timetables(Planner *planner, double *sum) {
    SbWork *work = planner->run->work;
    const SbInstance *instance = planner->run->model->instance;
    const Part *end = planner->parts + planner->part_count;
    SbAmount *amounts = SB_NEW(work, SbAmount, planner->part_count);
    SbPieceList list = {0};
    for (const Part *part = planner->parts; part < end; part++) {
        sum[part->job] += part->share;
        if (part->share > 0 && instance->pair_time[part->on.pair] == 0 &&
            isfinite(sum[part->job])) {
            double release = instance->pair_release[part->on.pair];
            sb_append_piece(work, &list, (SbPiece){part->job, part->on.machine, release, release});
            sum[part->job] = INFINITY;
        }
    }
    double now = 0;
    for (const Part *part = planner->parts; part < end && !sb_failed(work);) {
        size_t count = 0;
        for (int32_t interval = part->interval; part < end && part->interval == interval; part++) {
            double time = part->share / sum[part->job] * instance->pair_time[part->on.pair];
            amounts[count] = (SbAmount){part->job, part->on.machine, time};
            now = time > 0 ? fmax(now, instance->pair_release[part->on.pair]) : now;
            count += time > 0;
        }
        now = count > 0 ? sb_timetable(work, amounts, count, now, &list) : now;
    }
    sb_release(work, amounts);
    sb_offer_pieces(planner->run, list);
}

static double step_units(double parts) {
    return 2e3 + 25 * parts;
}

/* Returns the LP's value, or INFINITY. */
static double solve(Planner *planner, SbEffort *effort) {
    SbWork *work = planner->run->work;
    double units = step_units(planner->part_count);
    SbLp *lp = sb_lp_new(work);
    planner->parts = SB_NEW(work, Part, planner->part_count);
    double *sum = SB_ZEROED(work, double, planner->run->model->instance->job_count);
    double value = INFINITY;
    if (!sb_failed(work)) {
        list_parts(planner, planner->parts);
        build(planner, lp);
        SbLpOptions options = {.tolerance = NOISE,
                               .may_be_infeasible = true,
                               .step_budget = 1 + (int64_t)(2 * sb_effort_left(effort) / units)};
        value = sb_lp_solve(lp, options) == SB_LP_OPTIMAL ? sb_lp_objective(lp) : INFINITY;
        value *= planner->run->incumbent.cost / planner->run->model->order_count;
        sb_spend(work, effort, 3e5 + units * (20 + (double)sb_lp_steps(lp)));
    }
    for (int32_t k = 0; k < planner->event_count && isfinite(value); k++) {
        Event *event = &planner->events[k];
        event->time = event->order < 0 ? event->time : sb_lp_value(lp, k) * planner->unit;
    }
    for (int32_t k = 0; k < planner->part_count && isfinite(value); k++) {
        double share = sb_lp_value(lp, planner->event_count + k);
        planner->parts[k].share = share > NOISE ? share : 0;
    }
    sb_lp_free(lp);
    if (value < planner->run->incumbent.cost * (1 - NOISE)) {
        offer_timetables(planner, sum);
    }
    SB_RELEASE(work, planner->parts, sum);
    return value;
}

static bool has_equal_events(const Planner *planner) {
    for (const Event *event = planner->events + 1; event < planner->events + planner->event_count;
         event++) {
        if (event->order >= 0 && event->time <= event[-1].time * (1 + NOISE)) {
            return true;
        }
    }
    return false;
}

void sb_offer_migrating_schedule(SbOrdersRun *run, const double *order_end, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    const SbInstance *instance = model->instance;
    double least_parts = (double)model->counted_jobs * (model->order_count + 1);
    if (least_parts * step_units(least_parts) > 10 * sb_effort_left(effort) ||
        (double)model->counted_pairs * model->class_size > 1e4) {
        return;
    }
    Planner planner = {.run = run,
                       .unit = fmax(sb_orders_mean_time(run), SB_SMALLEST_VALUE),
                       .events = SB_NEW(work, Event, model->counted_pairs + model->order_count),
                       .last = SB_NEW(work, int32_t, instance->job_count)};
    for (int32_t k = 0; k < model->counted_jobs && !sb_failed(work); k++) {
        int32_t job = run->best.sequence[k];
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            planner.events[planner.event_count++] = (Event){instance->pair_release[pair], -1};
        }
    }
    for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
        planner.events[planner.event_count++] = (Event){order_end[order] * (1 + 1e-6), order};
    }
    for (double last = INFINITY; !effort->is_over;) {
        sort_events(&planner);
        list_parts(&planner, NULL);
        double parts = planner.part_count;
        bool fits = !sb_failed(work) && parts * step_units(parts) < sb_effort_left(effort);
        double value = fits ? solve(&planner, effort) : INFINITY;
        if (!(value < last * (1 - 1e-6)) || !has_equal_events(&planner)) {
            break;
        }
        last = value;
    }
    SB_RELEASE(work, planner.events, planner.last);
    /* The search can do without an LP that has gone wrong. */
    if (work->failure.code == SB_FAULT) {
        sb_recover(work);
    }
}
