#include "verify/orders/parabolas.h"

#include <float.h>
#include <math.h>

#include "toolkit/sort.h"
#include "verify/orders/cholesky.h"

/* Values beyond these limits gain nothing, and would hide rounding error. */
static const double LARGEST_FACTOR = 1e3;

static double clamped(double value, double most) {
    return sb_min(sb_max(value, 0), most);
}

static void choose_orders(const SbOrdersModel *model, const double *shares, int32_t job,
                          SbJobQuadratic *own) {
    double kept[SB_MOST_QUADRATIC_ORDERS] = {0};
    for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
        int32_t least = 0;
        for (int32_t place = 1; place < own->count; place++) {
            least = kept[place] < kept[least] ? place : least;
        }
        double share = shares[model->link_member[k]];
        if (own->count < SB_MOST_QUADRATIC_ORDERS || kept[least] < share) {
            int32_t place = own->count < SB_MOST_QUADRATIC_ORDERS ? own->count++ : least;
            kept[place] = share;
            own->orders[place] = model->link_order[k];
        }
    }
}

/* WSPT on the orders' parts of the work. */
static void draw_convex_curve(SbWorkCurve *curve, const double *pooled, double total) {
    const SbOrdersModel *model = curve->model;
    double *length = SB_ZEROED(curve->work, double, model->order_count);
    SbKeyed *by_ratio = SB_NEW(curve->work, SbKeyed, model->order_count);
    double weight = 0;
    double done = 0;
    bool is_sorted = sb_sort_pooled_orders(curve->work, model, pooled, length, by_ratio);
    for (int32_t k = 0, point = 0; is_sorted && total > 0 && k < model->order_count; k++) {
        int64_t order = by_ratio[k].index;
        for (; point < SB_CURVE_POINTS && point < (weight + curve->weight[order]) * SB_CURVE_POINTS;
             point++) {
            double part = ((double)point / SB_CURVE_POINTS - weight) / curve->weight[order];
            curve->least[point] = (done + part * length[order]) / total;
        }
        weight += curve->weight[order];
        done += length[order];
    }
    SB_RELEASE(curve->work, length, by_ratio);
}

static void list_sizes(SbWorkCurve *curve, const double *pooled) {
    const SbOrdersModel *model = curve->model;
    int32_t count = model->instance->job_count;
    SbKeyed *by_size = SB_NEW(curve->work, SbKeyed, count);
    curve->sizes.size = SB_NEW(curve->work, double, count);
    for (int32_t job = 0; job < count && !sb_failed(curve->work); job++) {
        by_size[job] = (SbKeyed){sb_key_of(curve->jobs[job].work), job};
    }
    for (int32_t k = sb_sort(curve->work, by_size, (size_t)count) ? 0 : count; k < count; k++) {
        curve->sizes.size[curve->sizes.count++] = curve->jobs[by_size[k].index].work;
    }
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        curve->sizes.fastest = sb_max(sb_multiplier(pooled[machine]), curve->sizes.fastest);
    }
    curve->sizes.fastest /= sb_pooled_speed(model, pooled);
    sb_release(curve->work, by_size);
}

SbWorkCurve sb_work_curve(SbWork *work, const SbOrdersModel *model, const double *pooled) {
    const SbInstance *instance = model->instance;
    SbWorkCurve curve = {.work = work,
                         .model = model,
                         .jobs = SB_ZEROED(work, SbJobQuadratic, instance->job_count),
                         .weight = SB_NEW(work, double, model->order_count),
                         .parabola_size = SB_PARABOLA_HEAD + (size_t)model->order_count,
                         .least = SB_ZEROED(work, double, SB_CURVE_POINTS)};
    double speed = sb_pooled_speed(model, pooled);
    double total = 0;
    double weight = 0;
    for (int32_t job = 0; job < instance->job_count && !sb_failed(work); job++) {
        SbJobQuadratic *own = &curve.jobs[job];
        choose_orders(model, pooled + model->class_count, job, own);
        curve.parabola_size += (size_t)(own->count * (own->count + 1) / 2);
        if (own->count > 0 && speed > 0) {
            total += own->work =
                sb_pooled_size(instance, pooled, sb_lightest_pair(instance, pooled, job)) / speed;
        }
    }
    for (int32_t order = 0; order < model->order_count; order++) {
        weight += model->weight[order];
    }
    for (int32_t order = 0; order < model->order_count && !sb_failed(work); order++) {
        curve.weight[order] = model->weight[order] / weight;
    }
    for (int32_t job = 0; job < instance->job_count && total > 0 && !sb_failed(work); job++) {
        double lightest = 1;
        for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
            lightest = sb_min(curve.weight[model->link_order[k]], lightest);
        }
        curve.jobs[job].work /= total;
        curve.corners += curve.jobs[job].work * lightest / 2;
    }
    curve.area = weight * total;
    draw_convex_curve(&curve, pooled, total);
    if (total > 0 && !model->is_preemptive && instance->machine_count > 1) {
        list_sizes(&curve, pooled);
    }
    return curve;
}

void sb_work_curve_free(const SbWorkCurve *curve) {
    SB_RELEASE(curve->work, curve->jobs, curve->weight, curve->least, curve->sizes.size);
}

/* Adds the job's quadratic, scaled so that it is nowhere above 1. The last row has half of each
 * linear factor. Returns the values that follow. */
static const double *add_job(const SbJobQuadratic *job, const double *values,
                             const SbSymmetric *matrix) {
    double at[1U << SB_MOST_QUADRATIC_ORDERS] = {0};
    double most = 1;
    const double *row = values;
    for (int32_t i = 0; i < job->count; row += ++i) {
        for (uint32_t others = 0; others < 1U << (uint32_t)i; others++) {
            double value = at[others] + clamped(row[i], 1);
            for (uint32_t rest = others; rest != 0; rest &= rest - 1) {
                value -= clamped(row[__builtin_ctz(rest)], 1);
            }
            most = sb_max(at[others | 1U << (uint32_t)i] = value, most);
        }
    }
    for (int32_t i = 0; i < job->count; i++) {
        for (int32_t k = 0; k <= i; k++) {
            *sb_entry(matrix, job->orders[i], k < i ? job->orders[k] : matrix->size - 1) +=
                (k < i ? -0.5 : 0.5) * job->work / most * clamped(*values++, 1);
        }
    }
    return values;
}

bool sb_add_parabola(SbWorkCurve *curve, const double *values) {
    const SbOrdersModel *model = curve->model;
    const double *weight = curve->weight;
    int32_t count = model->order_count;
    double curvature = clamped(values[SB_CURVATURE], LARGEST_FACTOR);
    double apex = clamped(values[SB_APEX], LARGEST_FACTOR);
    double size = 32 + curvature * (1 + apex) * (1 + apex); /* bounds the sum of all terms' sizes */
    double heaviest = 0;
    SbSymmetric matrix = sb_symmetric_new(curve->work, count + 1);
    for (int32_t order = 0; order < count && matrix.entries != NULL; order++) {
        for (int32_t other = 0; other < order; other++) {
            *sb_entry(&matrix, order, other) = curvature * weight[order] * weight[other];
        }
        double square = *sb_entry(&matrix, order, order) =
            clamped(values[SB_PARABOLA_HEAD + order], LARGEST_FACTOR);
        *sb_entry(&matrix, count, order) =
            (curvature * weight[order] * (weight[order] - 2 * apex) - square) / 2;
        size += 2 * square;
        heaviest = sb_max(weight[order], heaviest);
    }
    values += SB_PARABOLA_HEAD + count;
    for (int32_t job = 0; job < model->instance->job_count && matrix.entries != NULL; job++) {
        values = add_job(&curve->jobs[job], values, &matrix);
    }
    double pivot = sb_last_pivot(curve->work, &matrix);
    sb_release(curve->work, matrix.entries);
    /* The factors are exact for entries that are off by count * epsilon times the root of their two
     * squares (Demmel 1989). Between two orders' ends the curve is a chord. */
    double error = 4 * DBL_EPSILON *
                   (((double)count + 2) * (count + 2) + (double)model->member_count) *
                   (size - pivot);
    double top = curvature * apex * apex + pivot - error - curvature * heaviest * heaviest / 4;
    for (int32_t point = 0; point < SB_CURVE_POINTS && isfinite(pivot); point++) {
        double distance = (double)point / SB_CURVE_POINTS - apex;
        curve->least[point] = sb_max(top - curvature * distance * distance, curve->least[point]);
    }
    return isfinite(pivot);
}

/* The true curve never falls. The work in process and the corners cannot both count, since the
 * machines may end several jobs at once. */
double sb_work_curve_bound(const SbWorkCurve *curve) {
    double level = 0;
    double mean = curve->corners;
    for (int32_t point = 0; point < SB_CURVE_POINTS && !sb_failed(curve->work); point++) {
        level = curve->least[point] = sb_max(curve->least[point], level);
        mean += level / SB_CURVE_POINTS;
    }
    if (curve->sizes.count > 0) {
        mean = sb_max(
            sb_mean_finish_bound(curve->work, curve->sizes, curve->least, SB_CURVE_POINTS), mean);
    }
    double terms =
        4 * SB_CURVE_POINTS + 8 * (double)curve->model->member_count + curve->model->class_count;
    return sb_orders_safe_difference((mean + 1) * curve->area, curve->area, terms);
}

double sb_derive_orders_parabolas(SbWork *work, const SbOrdersModel *model, const double *values,
                                  size_t count) {
    size_t at = sb_orders_pooled_size(model);
    if (!sb_has_shared_jobs(model) || model->order_count > SB_MOST_PARABOLA_ORDERS || count < at) {
        return sb_fail(work, SB_FAULT,
                       "it needs shared jobs with their shares, and at most %d orders",
                       SB_MOST_PARABOLA_ORDERS);
    }
    SbWorkCurve curve = sb_work_curve(work, model, values);
    if ((count - at) % curve.parabola_size != 0 ||
        (count - at) / curve.parabola_size > SB_MOST_PARABOLAS) {
        sb_fail(work, SB_FAULT, "it has the wrong number of values");
    }
    for (; at < count && !sb_failed(work); at += curve.parabola_size) {
        if (!sb_add_parabola(&curve, values + at)) {
            sb_fail(work, SB_FAULT, "one of its quadratics is not convex");
        }
    }
    return sb_work_curve_bound(&curve);
}
