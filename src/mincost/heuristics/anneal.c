/* Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983). Costs come in any scale, so two
 * quantities steer themselves: the temperature follows a falling share of accepted uphill moves,
 * and the price of missed coverage keeps the search on both sides of the goal. */
#include "mincost/heuristics/heuristics.h"

#include "mincost/heuristics/moves.h"
#include "toolkit/annealing.h"
#include "toolkit/sort.h"

enum { MOVES_A_BATCH = 32, ALWAYS_SAVED_JOBS = 1000 };
static const double UNITS_A_MOVE = 80;
static const double HOTTEST_ACCEPTANCE = 0.1;
static const double HOTTEST_GAPS = 29; /* the temperature's ceiling, in proved gaps for each job */
static const double UNITS_A_JOB_WHEN_HOTTEST = 4e5;
static const double TEMPERATURE_GAIN = 0.01;
static const double PRICE_GAIN = 1.01;
static const double PRICE_RANGE = 1e9;
/* Under a budget, the share of a cooling that seeks more coverage; the rest lowers the cost. */
static const double GROWING_SHARE = 0.8;

typedef struct Annealer {
    SbMover mover;
    SbCostIncumbent *incumbent;
    SbSlots snapshot;
    double lightest;
    double usual_price;
    bool always_fits;      /* every job is wanted and none has a deadline */
    int32_t reorder_share; /* of 64 */
    double temperature;
    double acceptance;
    double ceiling; /* of the temperature */
    double next_save;
} Annealer;

static Annealer annealer_new(SbWork *work, SbCostIncumbent *incumbent, SbSlots *schedule,
                             SbRandom *random) {
    const SbCostModel *model = incumbent->model;
    bool counts_jobs = incumbent->goal.phi == 1;
    sb_slots_sort(work, model, schedule);
    Annealer annealer = {.mover = {.plan = sb_plan_new(work, model, schedule),
                                   .random = random,
                                   .counts_jobs = counts_jobs,
                                   .covered = counts_jobs ? schedule->count : schedule->weight,
                                   .wanted = counts_jobs ? model->job_count : model->total_weight},
                         .incumbent = incumbent,
                         .snapshot = sb_slots_new(work, model),
                         .lightest = INFINITY,
                         .always_fits = counts_jobs};
    if (incumbent->goal.phi < 1) {
        annealer.mover.wanted = sb_weight_for(model, incumbent->goal.phi);
    }
    double costs = 0;
    for (int32_t k = 0; k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        double weight = model->weight[option->job];
        annealer.lightest = weight > 0 ? sb_min(annealer.lightest, weight) : annealer.lightest;
        annealer.always_fits =
            annealer.always_fits &&
            (option->length == 0 || (!option->is_fixed && option->deadline == model->horizon));
        costs += option->base + (option->early + option->late) * option->length;
    }
    double typical = schedule->cost + costs * model->job_count / (model->option_count + 1.0);
    annealer.usual_price = (typical + 1e-60) / (annealer.mover.wanted + 1e-60);
    annealer.mover.price = annealer.usual_price * (annealer.always_fits ? PRICE_RANGE : 4);
    bool only_reorders = annealer.always_fits && model->machine_count == 1;
    annealer.reorder_share = !model->has_windows ? 0 : only_reorders ? 64 : 32;
    return annealer;
}

static void annealer_free(SbWork *work, Annealer *annealer) {
    sb_plan_free(&annealer->mover.plan);
    sb_release(work, annealer->snapshot.slots);
}

static void save(SbWork *work, Annealer *annealer) {
    SbMover *mover = &annealer->mover;
    sb_plan_export(&mover->plan, &annealer->snapshot);
    mover->covered = mover->counts_jobs ? annealer->snapshot.count : annealer->snapshot.weight;
    sb_offer_slots(work, annealer->incumbent, &annealer->snapshot);
}

void sb_mincost_extend(SbWork *work, SbCostIncumbent *incumbent, SbSlots *schedule,
                       SbEffort *effort) {
    const SbCostModel *model = incumbent->model;
    SbRandom random = sb_random(0, 0);
    Annealer annealer = annealer_new(work, incumbent, schedule, &random);
    SbMover *mover = &annealer.mover;
    SbKeyed *order = SB_NEW(work, SbKeyed, model->job_count);
    for (int32_t job = 0; order != NULL && job < model->job_count; job++) {
        order[job] = (SbKeyed){~sb_key_of(model->weight[job]), job};
    }
    if (sb_sort(work, order, (size_t)model->job_count)) {
        mover->price = INFINITY;
        for (int32_t k = 0; k < model->job_count && mover->covered < mover->wanted; k++) {
            int32_t job = (int32_t)order[k].index;
            if (mover->plan.place[job].option < 0 &&
                (mover->counts_jobs || model->weight[job] > 0)) {
                sb_insert_greedily(mover, job, mover->plan.place[job]);
                sb_plan_settle(&mover->plan);
            }
            if (!sb_spend(work, effort, mover->plan.units)) {
                break;
            }
            mover->plan.units = 0;
        }
        sb_plan_export(&mover->plan, schedule);
        sb_cut_and_offer(work, incumbent, schedule);
    }
    sb_release(work, order);
    annealer_free(work, &annealer);
}

static bool accepts(Annealer *annealer, double change) {
    if (change <= sb_least_gain(annealer->mover.plan.work, annealer->mover.plan.cost)) {
        return true;
    }
    if (annealer->temperature == 0 && isfinite(change)) {
        annealer->temperature = change * annealer->acceptance;
    }
    annealer->temperature = sb_min(annealer->temperature, annealer->ceiling);
    bool is_accepted = change < sb_accepted_rise(annealer->mover.random, annealer->temperature);
    if (isfinite(change)) {
        annealer->temperature *= 1 + TEMPERATURE_GAIN * (annealer->acceptance - is_accepted);
    }
    return is_accepted;
}

/* While coverage is missing, half the draws go on to the next job that is left out. */
static int32_t draw_job(SbMover *mover, bool prefers_missing) {
    int32_t jobs = mover->plan.model->job_count;
    int32_t job = (int32_t)sb_random_below(mover->random, jobs);
    int32_t passed = 0;
    if (prefers_missing && mover->covered < mover->wanted) {
        for (; passed < jobs && mover->plan.place[job].option >= 0; passed++) {
            job = job + 1 < jobs ? job + 1 : 0;
        }
    }
    mover->plan.units += UNITS_A_MOVE * sb_cache_factor(jobs) + passed;
    return job;
}

/* Returns whether the plan has changed. */
static bool try_move(Annealer *annealer) {
    SbMover *mover = &annealer->mover;
    SbPlan *plan = &mover->plan;
    uint64_t bits = sb_random_bits(mover->random);
    int32_t job = draw_job(mover, (bits & 16U) != 0);
    plan->reach = bits % 16 == 0 ? 256 : 2;
    int32_t option = plan->place[job].option;
    if (option >= 0 && !plan->model->options[option].is_fixed &&
        (int32_t)(bits >> 58U) < annealer->reorder_share) {
        SbEdit edit;
        double change = sb_price_reorder(mover, job, &edit);
        if (!accepts(annealer, change)) {
            return false;
        }
        sb_plan_apply(plan, edit, change);
    } else {
        double covered = mover->covered;
        double energy = sb_mover_energy(mover);
        plan->units += 2 * UNITS_A_MOVE;
        if (!sb_relocate(mover, job) || (annealer->always_fits && mover->covered < covered) ||
            !accepts(annealer, sb_mover_energy(mover) - energy)) {
            sb_plan_take_back(plan);
            mover->covered = covered;
            return false;
        }
    }
    sb_plan_settle(plan);
    return true;
}

static bool beats_incumbent(const Annealer *annealer) {
    const SbMover *mover = &annealer->mover;
    const SbCostIncumbent *incumbent = annealer->incumbent;
    const SbSlots *best = &incumbent->schedule;
    bool is_cheaper = mover->plan.cost < best->cost - sb_least_gain(mover->plan.work, best->cost);
    if (isnan(incumbent->goal.phi)) {
        return mover->plan.cost <=
                   incumbent->goal.budget + sb_least_gain(mover->plan.work, mover->plan.cost) &&
               mover->covered > best->weight * (is_cheaper ? 1 - 1e-13 : 1 + 1e-13);
    }
    if (incumbent->meets_goal) {
        return is_cheaper && mover->covered >= mover->wanted;
    }
    return mover->covered > (mover->counts_jobs ? best->count : best->weight * (1 + 1e-13));
}

static void steer(Annealer *annealer, double first_share, double gap, const SbEffort *effort) {
    SbMover *mover = &annealer->mover;
    const SbCostIncumbent *incumbent = annealer->incumbent;
    double cooled = first_share * sb_cooling(effort);
    annealer->acceptance = HOTTEST_ACCEPTANCE * cooled;
    annealer->ceiling = HOTTEST_GAPS * cooled * gap / incumbent->model->job_count;
    if (isnan(incumbent->goal.phi)) {
        double step = sb_effort_progress(effort) < GROWING_SHARE ? annealer->lightest : 0;
        double wanted = incumbent->schedule.weight + step;
        mover->wanted = sb_min(wanted, incumbent->model->total_weight) * (1 - 1e-13);
    }
    if (!annealer->always_fits) {
        double price =
            mover->covered < mover->wanted ? mover->price * PRICE_GAIN : mover->price / PRICE_GAIN;
        mover->price = sb_max(annealer->usual_price / PRICE_RANGE,
                              sb_min(price, annealer->usual_price * PRICE_RANGE));
    }
}

void sb_mincost_anneal(SbWork *work, SbCostIncumbent *incumbent, SbRandom *random,
                       SbEffort *effort) {
    Annealer annealer = annealer_new(work, incumbent, &incumbent->schedule, random);
    SbPlan *plan = &annealer.mover.plan;
    double jobs = incumbent->model->job_count;
    /* A short search has no time to repair what a high temperature would break. */
    double bound = isfinite(incumbent->bounds.cost) ? incumbent->bounds.bound : 0;
    double gap = incumbent->meets_goal ? incumbent->schedule.cost - bound : INFINITY;
    double first_share = sb_min(1, effort->allowed / (UNITS_A_JOB_WHEN_HOTTEST * jobs));
    for (plan->units = 50 * jobs;
         !sb_incumbent_is_final(&incumbent->bounds) && sb_spend(work, effort, plan->units);) {
        plan->units = 0;
        steer(&annealer, first_share, gap, effort);
        for (int move = 0; move < MOVES_A_BATCH && plan->units < 1e6; move++) {
            if (try_move(&annealer) && beats_incumbent(&annealer) &&
                effort->spent >= annealer.next_save) {
                save(work, &annealer);
                annealer.next_save = jobs > ALWAYS_SAVED_JOBS ? effort->spent + 200 * jobs : 0;
            }
        }
    }
    if (!sb_failed(work)) {
        save(work, &annealer);
        sb_cut_and_offer(work, incumbent, &annealer.snapshot);
    }
    annealer_free(work, &annealer);
}
