/* List scheduling (Graham 1966): takes the orders in sequence, and puts each job where it costs
 * least. */
#include "orders/heuristics/heuristics.h"

#include "model/instance.h"
#include "toolkit/sort.h"

typedef struct Lister {
    const SbOrdersModel *model;
    SbListRule rule;
    SbOrdersPlan *plan;
    int32_t placed;
    double *free_at;
    SbKeyed *members;
    double waiting; /* weight for each machine */
} Lister;

/* Returns the job's end. Ending before `settled`, where the order ends anyway, is worth less. */
static double place_job(Lister *lister, int32_t job, double weight, double share, double settled) {
    const SbInstance *instance = lister->model->instance;
    double least = INFINITY;
    double chosen_end = 0;
    int64_t chosen = instance->first_pair[job];
    for (int64_t pair = chosen; pair < instance->first_pair[job + 1]; pair++) {
        int32_t machine = instance->pair_machine[pair];
        double time = instance->pair_time[pair];
        double release = instance->pair_release[pair];
        double free_at = time > 0 ? lister->free_at[machine] : release;
        double end = sb_max(free_at, release) + time;
        double price = lister->rule.prices != NULL
                           ? sb_price_between(lister->rule.prices, machine, free_at, end)
                           : lister->waiting * (end - free_at);
        double late = sb_max(end - settled, 0);
        double score =
            weight * (share * end + (1 - share) * late) + lister->rule.price_factor * price;
        if (score < least) {
            least = score;
            chosen = pair;
            chosen_end = end;
        }
    }
    if (instance->pair_time[chosen] > 0) {
        lister->free_at[instance->pair_machine[chosen]] = chosen_end;
    }
    lister->plan->on[job] = (SbPlacement){(int32_t)chosen, instance->pair_machine[chosen]};
    lister->plan->sequence[lister->placed++] = job;
    return chosen_end;
}

/* Counts only the machines' loads, since dispatching will fill the gaps before release dates. */
static void place_on_level(Lister *lister, int32_t job, double due) {
    const SbInstance *instance = lister->model->instance;
    double least = INFINITY;
    int64_t chosen = instance->first_pair[job];
    for (int64_t pair = chosen; pair < instance->first_pair[job + 1]; pair++) {
        double late = sb_max(instance->pair_release[pair] + instance->pair_time[pair] - due, 0);
        double score = instance->pair_time[pair] + late +
                       lister->rule.levelling * lister->free_at[instance->pair_machine[pair]];
        chosen = score < least ? pair : chosen;
        least = sb_min(score, least);
    }
    lister->free_at[instance->pair_machine[chosen]] += instance->pair_time[chosen];
    lister->plan->on[job] = (SbPlacement){(int32_t)chosen, instance->pair_machine[chosen]};
    lister->plan->sequence[lister->placed++] = job;
}

/* LPT, which leaves the short ones to even the machines out. */
static void place_order(SbWork *work, Lister *lister, int32_t order) {
    const SbOrdersModel *model = lister->model;
    int64_t size = sb_order_size(model, order);
    const int32_t *jobs = model->member_job + model->first_member[order];
    for (int64_t k = 0; k < size; k++) {
        double time = size > 1 ? sb_shortest_time(model->instance, jobs[k]) : 0;
        time += lister->rule.levelling > 0 ? sb_earliest_release(model->instance, jobs[k]) : 0;
        lister->members[k] = (SbKeyed){~sb_key_of(time), jobs[k]};
    }
    sb_sort(work, lister->members, (size_t)size);
    double settled = model->order_earliest[order];
    for (int64_t k = 0; k < size && !sb_must_stop_at(work, lister->placed); k++) {
        int32_t job = (int32_t)lister->members[k].index;
        if (lister->plan->on[job].pair < 0 && lister->rule.levelling > 0) {
            place_on_level(lister, job, fmax(lister->rule.key[order], settled));
        } else if (lister->plan->on[job].pair < 0) {
            double end = place_job(lister, job, model->weight[order], 1 / (double)size, settled);
            settled = sb_max(end, settled);
        }
    }
}

static void place_orders(SbWork *work, Lister *lister, const SbKeyed *ranking) {
    const SbOrdersModel *model = lister->model;
    double machines = sb_busy_machines(model);
    long double total = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        total += model->weight[order];
    }
    for (int32_t rank = 0; rank < model->order_count && !sb_failed(work); rank++) {
        int32_t order = (int32_t)ranking[rank].index;
        /* An order with more jobs than machines also waits for itself. */
        double own = (double)sb_order_size(model, order) > machines ? model->weight[order] : 0;
        total -= model->weight[order];
        lister->waiting = (fmax(0, (double)total) + own) / machines;
        place_order(work, lister, order);
    }
}

/* Appending leaves a machine idle before a late release, and dispatching fills such gaps. On
 * identical machines it also chooses the machine. */
static void offer_plans(SbOrdersRun *run) {
    const SbOrdersModel *model = run->model;
    if (model->class_size == 1) {
        const SbPlacement *listed = run->trial.on;
        sb_offer_trial(run);
        if (!model->has_release_dates || model->is_preemptive || sb_time_is_up(run->work)) {
            return;
        }
        if (run->trial.on != listed) {
            sb_orders_plan_copy(model, &run->best, &run->trial);
        }
    }
    if (!sb_failed(run->work)) {
        sb_offer_dispatched_trial(run);
    }
}

bool sb_offer_list_schedule(SbOrdersRun *run, SbListRule rule) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    const SbInstance *instance = model->instance;
    SbKeyed *ranking = SB_NEW(work, SbKeyed, model->order_count);
    Lister lister = {.model = model,
                     .rule = rule,
                     .plan = &run->trial,
                     .free_at = SB_ZEROED(work, double, model->class_count),
                     .members = SB_NEW(work, SbKeyed, model->counted_jobs)};
    for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
        ranking[order] = (SbKeyed){sb_key_of(rule.key[order]), order};
    }
    if (sb_sort(work, ranking, (size_t)model->order_count)) {
        memset(run->trial.on, -1, (size_t)instance->job_count * sizeof *run->trial.on);
        place_orders(work, &lister, ranking);
        offer_plans(run);
    }
    SB_RELEASE(work, ranking, lister.free_at, lister.members);
    return !sb_failed(work);
}

void sb_offer_list_schedules(SbOrdersRun *run, const double *order_end, SbEffort *effort) {
    static const double LEVELLING[] = {0.1, 0, 0.03, 0.3};
    int rules = run->model->class_count > 1 && !sb_has_fixed_machines(run->model) ? 4 : 1;
    for (int k = 0; k < rules && (k == 0 || !effort->is_over); k++) {
        sb_offer_list_schedule(run, (SbListRule){order_end, NULL, 1, LEVELLING[k]});
        sb_spend(run->work, effort, 3 * sb_orders_pass_units(run->model));
    }
}
