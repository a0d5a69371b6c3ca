/* Finds the parabolas of verify/orders/parabolas.h. The dual of one is a semidefinite program in
 * which each order's x is a vector on the sphere between 0 and 1. The mixing method (Wang, Chang
 * and Kolter 2017) solves it in a few dimensions, one vector at a time. Meanwhile each job's
 * quadratic moves towards the inequality of Dawson and Sankoff (1967) that is highest there. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "verify/orders/parabolas.h"

enum { RANK = 16, LANES = 4, LANCZOS_STEPS = 80, BISECTIONS = 40, SHIFTS = 3, RISE_POINTS = 64 };
/* With fewer orders, the prefixes are better. */
enum { FEWEST_ORDERS = 12 };
/* Steps of the quadratics, the sweeps after each, and the sweeps at the end. */
enum { FEWEST_STEPS = 40, MOST_STEPS = 150, SWEEPS = 2, LAST_SWEEPS = 30 };
/* The last sweeps carry each vector beyond its best place, which settles them sooner. */
static const float MOMENTUM = 0.5F;
static const double APEX_RATE = 0.3;
/* Of the squares' sum, for what Lanczos's method misses. */
static const double LEAST_SHIFT = 2e-3;
/* A parabola must bend a few times more than the curve, or its least point flips between no order
 * and all. This is in units of the area between the convex curve and the best schedule's. Narrow
 * ones come closer, so it grows with their number. */
static const double CURVATURE = 18;
static const double CURVATURE_GROWTH = 0.01;
static const double CURVATURE_RANGE[] = {0.3, 6};
/* Beyond this share of the weight, the convex curve is as high. */
static const double LAST_SHARE = 0.95;
static const double BOUND_UNITS = 60.0 * SB_CURVE_POINTS;

typedef float Lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));

typedef struct Vector {
    Lanes at[RANK / LANES]; /* the first axis is that of the constant 1 */
} Vector;

typedef struct Product {
    int32_t order;
    int32_t value; /* its place among the parabola's */
    float work;
    float factor;
} Product;

typedef struct Program {
    SbWorkCurve curve;
    int32_t count;
    double *values; /* of the parabola in hand */
    Vector *x;
    Vector mean;
    double *linear; /* by order */
    int64_t *first;
    Product *products; /* by order */
} Program;

static double step_units(const SbOrdersModel *model) {
    double units = 100.0 * SWEEPS * model->order_count;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        int count = (int)sb_min((double)(model->first_link[job + 1] - model->first_link[job]),
                                SB_MOST_QUADRATIC_ORDERS);
        units += (16 + 4 * SWEEPS) * count * count + ldexp(15, count);
    }
    return units;
}

static double factor_units(const SbOrdersModel *model) {
    double count = model->order_count;
    return count * count * (count / 20 + 10) + 10.0 * SB_CURVE_POINTS + 20 * step_units(model);
}

double sb_parabola_units(const SbOrdersModel *model) {
    return sb_has_shared_jobs(model) && model->order_count >= FEWEST_ORDERS &&
                   model->order_count <= SB_MOST_PARABOLA_ORDERS
               ? FEWEST_STEPS * step_units(model) + factor_units(model)
               : INFINITY;
}

static inline float dot(const Vector *a, const Vector *b) {
    Lanes sums = a->at[0] * b->at[0];
    for (int k = 1; k < RANK / LANES; k++) {
        sums += a->at[k] * b->at[k];
    }
    return sums[0] + sums[1] + (sums[2] + sums[3]);
}

static inline void add(Vector *sum, float factor, const Vector *vector) {
    for (int k = 0; k < RANK / LANES; k++) {
        sum->at[k] += factor * vector->at[k];
    }
}

static void list_products(Program *program) {
    const SbWorkCurve *curve = &program->curve;
    const SbJobQuadratic *end = curve->jobs + curve->model->instance->job_count;
    for (const SbJobQuadratic *job = curve->jobs; job < end; job++) {
        for (int32_t i = 0; i < job->count; i++) {
            program->first[job->orders[i] + 2] += job->count - 1;
        }
    }
    for (int32_t order = 0; order < program->count; order++) {
        program->first[order + 2] += program->first[order + 1];
    }
    int32_t value = SB_PARABOLA_HEAD + program->count;
    for (const SbJobQuadratic *job = curve->jobs; job < end; job++) {
        for (int32_t i = 0; i < job->count; i++, value++) {
            for (int32_t k = 0; k < i; k++, value++) {
                program->products[program->first[job->orders[i] + 1]++] =
                    (Product){job->orders[k], value, (float)job->work, 0};
                program->products[program->first[job->orders[k] + 1]++] =
                    (Product){job->orders[i], value, (float)job->work, 0};
            }
        }
    }
}

/* With s of a set of orders complete, s (2k + 1 - s) / (k (k + 1)) is at most 1 for any whole k. */
static void move_quadratic(const SbJobQuadratic *job, const Vector *x, double rate,
                           double *values) {
    static const float SCALES[SB_MOST_QUADRATIC_ORDERS + 1] = {
        0, 1, 1 / 3.0F, 1 / 6.0F, 1 / 10.0F, 1 / 15.0F, 1 / 21.0F};
    enum { SETS = 1U << SB_MOST_QUADRATIC_ORDERS };
    float singles[SETS];
    float pairs[SETS];
    singles[0] = pairs[0] = 0;
    for (uint32_t i = 0, sets = 1; i < (uint32_t)job->count; i++, sets *= 2) {
        const Vector *own = &x[job->orders[i]];
        pairs[sets] = 0;
        for (uint32_t k = 0, known = 1; k < i; k++, known *= 2) {
            float product = dot(own, &x[job->orders[k]]);
            for (uint32_t set = sets; set < sets + known; set++) {
                pairs[set + known] = pairs[set] + product;
            }
        }
        for (uint32_t set = 0; set < sets; set++) {
            singles[sets + set] = singles[set] + own->at[0][0];
            pairs[sets + set] += pairs[set];
        }
    }
    /* The value's bits, with the choice in place of the last ones: a maximum without branches. */
    int32_t highest = SETS;
    for (int32_t k = 1; k == 1 || k < job->count; k++) {
        for (int32_t set = 0; set < 1 << job->count; set++) {
            float value = ((float)k * singles[set] - pairs[set]) * SCALES[k];
            int32_t bits = 0;
            memcpy(&bits, &value, sizeof bits);
            bits = (bits & -8 * SETS) + k * SETS + set;
            highest = bits > highest ? bits : highest;
        }
    }
    int32_t level = highest / SETS % 8;
    uint32_t chosen = (uint32_t)highest % SETS;
    for (uint32_t i = 0; i < (uint32_t)job->count; i++) {
        for (uint32_t k = 0; k <= i; k++, values++) {
            *values = (1 - rate) * *values +
                      rate * SCALES[level] * (chosen >> i & chosen >> k & 1U) * (k < i ? 1 : level);
        }
    }
}

static void move_quadratics(Program *program, double rate) {
    const SbWorkCurve *curve = &program->curve;
    double *values = program->values + SB_PARABOLA_HEAD + program->count;
    memset(program->linear, 0, (size_t)program->count * sizeof *program->linear);
    for (const SbJobQuadratic *job = curve->jobs;
         job < curve->jobs + curve->model->instance->job_count; job++) {
        move_quadratic(job, program->x, rate, values);
        for (int32_t i = 0; i < job->count; values += ++i) {
            program->linear[job->orders[i]] += job->work * values[i];
        }
    }
    for (Product *product = program->products;
         product < program->products + program->first[program->count]; product++) {
        product->factor = -product->work * (float)program->values[product->value];
    }
}

/* Puts each vector opposite to its gradient, whose length is the factor of the order's square. */
static void sweep(Program *program, float momentum) {
    double curvature = program->values[SB_CURVATURE];
    for (int32_t order = 0; order < program->count; order++) {
        double weight = program->curve.weight[order];
        Vector *own = &program->x[order];
        Vector gradient = {
            {{(float)(program->linear[order] +
                      curvature * weight * (weight - 2 * program->values[SB_APEX]))}}};
        add(&program->mean, (float)-weight, own);
        add(&gradient, (float)(2 * curvature * weight), &program->mean);
        for (int64_t k = program->first[order]; k < program->first[order + 1]; k++) {
            add(&gradient, program->products[k].factor, &program->x[program->products[k].order]);
        }
        float length = sqrtf(dot(&gradient, &gradient));
        program->values[SB_PARABOLA_HEAD + order] = length;
        own->at[0][0] -= 0.5F;
        add(&gradient, 2 * momentum / (1 + momentum) * length, own);
        /* The offset keeps the other axes from decaying to slow subnormal numbers, or for good. */
        gradient.at[1 + order % (RANK / LANES - 1)][order % LANES] += 1e-5F * length + 1e-15F;
        *own = (Vector){{{0.5F}}};
        add(own, -0.5F / sqrtf(dot(&gradient, &gradient)), &gradient);
        add(&program->mean, (float)weight, own);
    }
}

/* Of the quadratic form, by Lanczos's method (1950) and bisection on the signs of the pivots. */
static double least_eigenvalue(const Program *program, SbRandom *random, double *now,
                               double *before) {
    const double *weight = program->curve.weight;
    double diagonal[LANCZOS_STEPS];
    double beside[LANCZOS_STEPS + 1] = {0};
    for (int32_t order = 0; order < program->count; order++) {
        now[order] = (sb_random_unit(random) < 0.5 ? -1 : 1) / sqrt(program->count);
        before[order] = 0;
    }
    double low = 0;
    for (int step = 0; step < LANCZOS_STEPS; step++) {
        double mean = 0;
        diagonal[step] = 0;
        for (int32_t order = 0; order < program->count; order++) {
            mean += weight[order] * now[order];
        }
        for (int32_t order = 0; order < program->count; order++) {
            double sum =
                program->values[SB_PARABOLA_HEAD + order] * now[order] -
                beside[step] * before[order] +
                program->values[SB_CURVATURE] * weight[order] * (mean - weight[order] * now[order]);
            for (int64_t k = program->first[order]; k < program->first[order + 1]; k++) {
                sum += 0.5 * program->products[k].factor * now[program->products[k].order];
            }
            before[order] = sum;
            diagonal[step] += sum * now[order];
        }
        for (int32_t order = 0; order < program->count; order++) {
            before[order] -= diagonal[step] * now[order];
            beside[step + 1] += before[order] * before[order];
        }
        beside[step + 1] = sqrt(beside[step + 1]) + 1e-30;
        for (int32_t order = 0; order < program->count; order++) {
            double next = before[order] / beside[step + 1];
            before[order] = now[order];
            now[order] = next;
        }
        low = sb_min(diagonal[step] - beside[step] - beside[step + 1], low);
    }
    double high = 0;
    for (int left = BISECTIONS; left > 0; left--) {
        double middle = (low + high) / 2;
        double pivot = 1;
        for (int step = 0; step < LANCZOS_STEPS && pivot > 0; step++) {
            pivot = diagonal[step] - middle - beside[step] * beside[step] / pivot;
        }
        *(pivot > 0 ? &low : &high) = middle;
    }
    return low;
}

/* Moves the apex so that the vectors complete this share of the weight, and the parabola touches
 * the curve there. Returns about its highest rise above the curve so far. */
static double solve(Program *program, double share, int steps, SbEffort *effort) {
    double units = step_units(program->curve.model);
    double *apex = &program->values[SB_APEX];
    *apex = share + 0.5 / program->values[SB_CURVATURE];
    for (int step = 0; step < steps && sb_spend(program->curve.work, effort, units); step++) {
        move_quadratics(program, 2.0 / (step + 4));
        for (int k = 0; k < SWEEPS; k++) {
            sweep(program, 0);
        }
        *apex += APEX_RATE * (share - program->mean.at[0][0]);
    }
    for (int k = LAST_SWEEPS; k >= 0; k--) {
        sweep(program, k > 0 ? MOMENTUM : 0);
    }
    double work = 0;
    for (int32_t order = 0; order < program->count; order++) {
        work += program->linear[order] * program->x[order].at[0][0];
        for (const Product *product = program->products + program->first[order];
             product < program->products + program->first[order + 1]; product++) {
            work += product->factor * dot(&program->x[order], &program->x[product->order]) / 2;
        }
    }
    double curvature = program->values[SB_CURVATURE];
    double rise = 0;
    work += curvature * (dot(&program->mean, &program->mean) - 2 * *apex * program->mean.at[0][0]);
    for (int point = 0; point < SB_CURVE_POINTS; point += SB_CURVE_POINTS / RISE_POINTS) {
        double y = (double)point / SB_CURVE_POINTS;
        rise = sb_max(work + curvature * y * (2 * *apex - y) - program->curve.least[point], rise);
    }
    return rise;
}

/* A few dimensions leave the form slightly indefinite, which larger squares mend. */
static bool certify(Program *program, SbRandom *random, SbEffort *effort) {
    SbWork *work = program->curve.work;
    double *vectors = SB_NEW(work, double, 2 * program->count);
    double shift = vectors == NULL ? 0
                                   : LEAST_SHIFT / program->count -
                                         1.05 * least_eigenvalue(program, random, vectors,
                                                                 vectors + program->count);
    sb_release(work, vectors);
    for (int left = SHIFTS; left > 0 && !sb_failed(work); left--) {
        for (int32_t order = 0; order < program->count; order++) {
            program->values[SB_PARABOLA_HEAD + order] += ldexp(shift, SHIFTS - left);
        }
        sb_spend(work, effort, factor_units(program->curve.model));
        if (sb_add_parabola(&program->curve, program->values)) {
            return true;
        }
    }
    return false;
}

static Program open_program(SbOrdersRun *run, const double *pooled) {
    SbWork *work = run->work;
    int32_t count = run->model->order_count;
    Program program = {.curve = sb_work_curve(work, run->model, pooled),
                       .count = count,
                       .x = SB_NEW(work, Vector, count),
                       .linear = SB_NEW(work, double, count),
                       .first = SB_ZEROED(work, int64_t, count + 2)};
    program.products = SB_NEW(work, Product, 2 * program.curve.parabola_size);
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        for (int k = 0; k < RANK; k++) {
            program.x[order].at[k / LANES][k % LANES] =
                k == 0 ? 0.5F : (float)(sb_random_unit(&run->random) - 0.5) / 2;
        }
        add(&program.mean, (float)program.curve.weight[order], &program.x[order]);
    }
    if (!sb_failed(work)) {
        list_products(&program);
    }
    return program;
}

bool sb_search_orders_parabolas(SbOrdersRun *run, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    double units = sb_effort_left(effort) - SB_SURROGATE_STEPS * sb_orders_pass_units(model) / 2;
    double affordable = units / sb_parabola_units(model);
    int count = (int)sb_min(sb_max(affordable, SB_PARABOLA_OVERRUN * affordable >= 2 ? 2 : 1),
                            SB_MOST_PARABOLAS);
    int steps =
        (int)sb_min(sb_max((units / count - factor_units(model)) / step_units(model), FEWEST_STEPS),
                    MOST_STEPS);
    size_t size = sb_orders_pooled_size(model);
    double *values = SB_ZEROED(work, double, size);
    sb_search_orders_surrogate(run, SB_SURROGATE_STEPS, effort, values);
    if (values == NULL) {
        return true;
    }
    Program program = open_program(run, values);
    size_t each = program.curve.parabola_size;
    double *room = sb_resize(work, values, size + (size_t)(count + 1) * each, sizeof *values);
    if (room != NULL) {
        values = room;
        program.values = memset(values + size + (size_t)count * each, 0, each * sizeof *values);
        double gap =
            (run->incumbent.cost - sb_work_curve_bound(&program.curve)) / program.curve.area;
        program.values[SB_CURVATURE] =
            sb_min(sb_max(CURVATURE * gap, CURVATURE_RANGE[0]), CURVATURE_RANGE[1]) *
            (1 + CURVATURE_GROWTH * count);
    }
    SbEffort own = {.allowed = INFINITY,
                    .deadline = count <= 2 ? work->deadline : effort->deadline};
    bool is_of_use = room != NULL;
    size_t offered = size;
    double next_offer = 0;
    /* From the middle outwards, where they gain less. */
    for (int k = 0; k < count && is_of_use && !own.is_over && !sb_failed(work); k++) {
        int place = k < count - count / 2 ? count / 2 + k : count - 1 - k;
        double share = LAST_SHARE * (place + 0.5) / count;
        double gain = solve(&program, share, steps, &own);
        is_of_use = k > 0 || sb_work_curve_bound(&program.curve) + gain * program.curve.area >
                                 run->incumbent.bound;
        if (is_of_use && gain > 0 && certify(&program, &run->random, &own)) {
            memcpy(values + size, program.values, each * sizeof *values);
            size += each;
        }
        /* Time or memory may run out in the next, but the bound takes a while too. */
        if (size > offered && (k + 1 == count || own.is_over || own.spent > next_offer)) {
            offered = size;
            next_offer = own.spent + 10 * BOUND_UNITS;
            sb_spend(work, &own, BOUND_UNITS);
            sb_incumbent_offer_bound(&run->incumbent, sb_work_curve_bound(&program.curve),
                                     (SbCertificate){SB_ORDERS_PARABOLAS, values, size});
        }
    }
    sb_effort_join(work, effort, &own);
    sb_work_curve_free(&program.curve);
    SB_RELEASE(work, values, program.x, program.linear, program.first, program.products);
    return (!is_of_use && !sb_failed(work)) ||
           (steps == MOST_STEPS && count == SB_MOST_PARABOLAS && !own.is_over);
}
