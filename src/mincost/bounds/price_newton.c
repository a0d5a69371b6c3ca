/* Each level doubles the points and quarters the smoothing, which keeps a job spread over a few
 * places, so a level takes a few steps. Further levels only lower the smoothing. */
#include "mincost/bounds/price_newton.h"

#include "mincost/bounds/smoothed_dual.h"

enum { FEWEST_POINTS = 6, AFFORDABLE_POINTS = 40, MOST_POINTS = 128, MOST_RATES = 768 };
enum { JOBS_A_POINT = 4, SAMPLED_A_RATE = 24, STEPS_A_LEVEL = 20, LAST_LEVELS = 6, MOST_TRIES = 6 };
/* What a whole run costs, counted in evaluations on the finest grid. */
static const double EVALUATIONS = 60;
static const double FIRST_SMOOTHING = 16;   /* times the mean rate, over the points squared */
static const double LAST_SMOOTHING = 3e-4;  /* times the bound, over the time that is priced */
static const double LEAST_GAIN = 0.002;     /* times the smoothing and that time */
static const double SMOOTH_DAMPING = 0.001; /* as a share of the damping of rough steps */

typedef struct Newton {
    SbSmoothedDual dual;
    double value;
    double damping;
    double time; /* that is priced */
    double *rates;
    double *trial;
    double *step;
    double *factor;
} Newton;

static double units_to_factor(double rates) {
    return rates * rates * (2 + rates / 14);
}

SbSlopePlan sb_plan_slopes(const SbCostModel *model, const SbSlots *schedule, double units) {
    double machines = model->class_count;
    double most =
        sb_min((double)schedule->count / model->class_size / JOBS_A_POINT, MOST_RATES) / machines;
    for (int32_t points = (int32_t)sb_min(most, MOST_POINTS); points >= FEWEST_POINTS;
         points = points * 2 / 3) {
        double rates = points * machines;
        double all_jobs = 80.0 * model->job_count + (40 + 3.0 * points) * model->option_count;
        if (3 * all_jobs > units && points > AFFORDABLE_POINTS) {
            continue; /* the hints and the bound need all jobs, whatever the stride */
        }
        double allowed = units / EVALUATIONS - units_to_factor(rates);
        double stride = allowed > 0 ? sb_max(1, ceil(all_jobs / allowed)) : INFINITY;
        if (stride == 1 || model->job_count / stride >= SAMPLED_A_RATE * rates) {
            return (SbSlopePlan){points, (int32_t)stride};
        }
    }
    return (SbSlopePlan){0, 1};
}

static double dot(const double *a, const double *b, int32_t count) {
    double sums[4] = {0};
    int32_t k = 0;
    for (; k + 4 <= count; k += 4) {
        for (int part = 0; part < 4; part++) {
            sums[part] += a[k + part] * b[k + part];
        }
    }
    for (; k < count; k++) {
        sums[0] += a[k] * b[k];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Jobs crowd into any dip in the rates, so the damping is mostly against rough steps. */
static void add_damping(Newton *newton) {
    SbSmoothedDual *dual = &newton->dual;
    size_t count = (size_t)dual->count;
    double weight = dual->model->total_weight;
    double factor = newton->damping / dual->smoothing;
    for (size_t k = 0; k + 1 < count; k++) {
        double *diagonal = &dual->curvature[k * count + k];
        double link = factor * sb_min(dual->mass[k], k + 2 < count ? dual->mass[k + 1] : 0);
        diagonal[0] += link + SMOOTH_DAMPING * factor * dual->mass[k];
        diagonal[count] -= link;
        diagonal[count + 1] += link;
    }
    dual->curvature[count * count - 1] += SMOOTH_DAMPING * factor * weight * weight / newton->time;
}

/* Solves the damped system by Cholesky's method, with the rates that are held at 0 left out.
 * It is ours because LAPACK's bits depend on the node. Returns the gain that the step promises. */
static double find_step(Newton *newton) {
    const SbSmoothedDual *dual = &newton->dual;
    int32_t count = dual->count;
    double *step = newton->step;
    double *inverse = newton->trial; /* of each pivot; 0 for a rate that is held */
    add_damping(newton);
    for (int32_t i = 0; i < count; i++) {
        double *row = newton->factor + (size_t)i * count;
        const double *curvature = dual->curvature + (size_t)i * count;
        bool is_held = dual->mass[i] == 0 || (newton->rates[i] <= 0 && dual->gradient[i] <= 0);
        for (int32_t k = 0; k < i; k++) {
            row[k] = is_held ? 0
                             : (curvature[k] - dot(row, newton->factor + (size_t)k * count, k)) *
                                   inverse[k];
        }
        double pivot = sb_max(curvature[i] - dot(row, row, i), 1e-12 * curvature[i]);
        inverse[i] = is_held ? 0 : 1 / sqrt(pivot);
        step[i] = (dual->gradient[i] - dot(row, step, i)) * inverse[i];
    }
    double gain = dot(step, step, count) / 2;
    for (int32_t i = count - 1; i >= 0; i--) {
        step[i] *= inverse[i];
        for (int32_t k = 0; k < i; k++) {
            step[k] -= newton->factor[(size_t)i * count + k] * step[i];
        }
    }
    newton->dual.units += units_to_factor(count);
    return gain;
}

static bool pay(SbWork *work, Newton *newton, SbEffort *effort) {
    double units = newton->dual.units;
    newton->dual.units = 0;
    return sb_spend(work, effort, units);
}

/* Shortens the step, to where the tangents at its two ends meet, until it gains. Returns whether it
 * did. */
static bool take_step(SbWork *work, Newton *newton, SbEffort *effort) {
    SbSmoothedDual *dual = &newton->dual;
    double rise = dot(dual->gradient, newton->step, dual->count);
    double length = 1;
    for (int tries = 0; tries < MOST_TRIES && pay(work, newton, effort); tries++) {
        for (int32_t k = 0; k < dual->count; k++) {
            newton->trial[k] = sb_max(newton->rates[k] + length * newton->step[k], 0);
        }
        double value = sb_smoothed_value(work, dual, newton->trial);
        if (value > newton->value) {
            double *rates = newton->rates;
            newton->rates = newton->trial;
            newton->trial = rates;
            double after_full_step = value - newton->value > rise / 4 ? 0.2 : 1;
            double change = tries > 0 ? sb_min(1 / length, 10) : after_full_step;
            newton->damping = sb_max(1e-9, newton->damping * change);
            newton->value = value;
            return true;
        }
        double fall = dot(dual->gradient, newton->step, dual->count);
        double meeting = (value - newton->value - fall * length) / (rise - fall);
        length = sb_min(sb_max(meeting, length / 100), length / 2);
    }
    return false;
}

static void solve_level(SbWork *work, Newton *newton, SbEffort *effort) {
    newton->value = sb_smoothed_value(work, &newton->dual, newton->rates);
    double enough = LEAST_GAIN * newton->dual.smoothing * newton->time;
    int steps = 0;
    while (steps < STEPS_A_LEVEL && isfinite(newton->value) && find_step(newton) > enough &&
           take_step(work, newton, effort)) {
        steps++;
    }
}

static void newton_free(SbWork *work, Newton *newton) {
    sb_smoothed_dual_free(work, &newton->dual);
    SB_RELEASE(work, newton->rates, newton->trial, newton->step, newton->factor);
}

/* Takes the grid's rates, and `reward` for a unit of weight. */
static Newton newton_new(SbWork *work, const SbCostModel *model, SbDemand demand,
                         const SbPrices *grid, int32_t stride, double reward) {
    Newton newton = {.dual = sb_smoothed_dual_new(work, model, demand, grid, stride), .damping = 1};
    size_t count = (size_t)newton.dual.count;
    newton.rates = SB_NEW(work, double, count);
    newton.trial = SB_NEW(work, double, count);
    newton.step = SB_NEW(work, double, count);
    size_t cells = count * count;
    newton.factor = SB_NEW(work, double, cells);
    for (size_t k = 0; !sb_failed(work) && k < count; k++) {
        newton.rates[k] = k + 1 < count ? grid->points[k].rate : reward;
        newton.time += k + 1 < count ? newton.dual.mass[k] : 0;
    }
    return newton;
}

static void set_rates(const Newton *newton, SbPrices *grid) {
    for (int32_t k = 0; k + 1 < newton->dual.count; k++) {
        grid->points[k].rate = newton->rates[k];
    }
    sb_add_up_prices(newton->dual.model, grid);
}

static void finish(SbWork *work, Newton *newton, SbJobHint *hints, SbEffort *effort) {
    double smoothing = newton->dual.smoothing;
    for (int level = 0; level < LAST_LEVELS && pay(work, newton, effort) &&
                        smoothing * newton->time > LAST_SMOOTHING * newton->value;
         level++) {
        newton->dual.smoothing = smoothing /= 4;
        solve_level(work, newton, effort);
    }
    if (hints != NULL) {
        sb_smoothed_hints(work, &newton->dual, newton->rates, hints);
    }
}

SbPrices sb_find_slopes(SbWork *work, const SbPricing *pricing, SbSlopePlan plan,
                        SbEffort *effort) {
    const SbCostModel *model = pricing->model;
    const SbPrices *landmarks = &pricing->landmarks;
    double machines = model->class_count;
    double marks = landmarks->first_point[model->class_count];
    double cost = pricing->schedule->cost;
    double reward = pricing->demand.every_job ? 0 : 2 * cost / (pricing->demand.weight + DBL_MIN);
    int coarser = ilogb((double)plan.points / FEWEST_POINTS);
    SbPrices prices = {0};
    for (; coarser >= 0 && !sb_failed(work); coarser--) {
        double points = ldexp(plan.points, -coarser);
        SbPrices grid = sb_price_grid(work, model, landmarks, points * machines / marks, true,
                                      prices.points != NULL ? &prices : &pricing->marginal);
        sb_prices_free(work, &prices);
        prices = grid;
        if (sb_failed(work)) {
            break;
        }
        /* Coarse levels are cheap, so they can afford a good sample. */
        double sampled = 4.0 * SAMPLED_A_RATE * points * machines;
        double stride = sb_max(plan.stride, coarser > 0 ? model->job_count / sampled : 1);
        Newton newton = newton_new(work, model, pricing->demand, &prices, (int32_t)stride, reward);
        if (!sb_failed(work) && newton.time > 0) {
            double paid = sb_add_up_prices(model, &prices) + 0.01 * cost;
            newton.dual.smoothing = FIRST_SMOOTHING * paid / newton.time / (points * points);
            solve_level(work, &newton, effort);
            if (coarser == 0) {
                finish(work, &newton, pricing->hints, effort);
            }
            set_rates(&newton, &prices);
            reward = newton.rates[newton.dual.count - 1];
            pay(work, &newton, effort);
        }
        newton_free(work, &newton);
    }
    return prices;
}
