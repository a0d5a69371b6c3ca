/* The parabolas for shared jobs, against every set of orders. */
#include "orders/bounds/bounds.h"
#include "support/bare_work.h"
#include "support/solving.h"
#include "support/testing.h"
#include "verify/orders/cholesky.h"
#include "verify/orders/parabolas.h"

enum { ORDERS = 12, JOBS = 30, SETS = 1U << ORDERS };

/* Each job is in up to `each` orders. Times are `unit` times 0 to 4, and weights all 1, or 3 and 4.
 */
static SbInstance *shared_instance(uint64_t seed, int machines, int each, double unit,
                                   double *work_of) {
    SbRandom random = sb_random(seed, 0);
    SbBuilder *builder = sb_builder_new();
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int order = 0; order < ORDERS; order++) {
        sb_builder_add_order(builder, NULL,
                             seed % 4 == 0 ? 1 : (double)sb_random_between(&random, 3, 4));
    }
    memset(work_of, 0, SETS * sizeof *work_of);
    for (unsigned job = 0; job < JOBS; job++) {
        double time = unit * (double)sb_random_between(&random, job < ORDERS, 4);
        sb_builder_add_job(builder, NULL, 1);
        sb_builder_allow_everywhere(builder, (int32_t)job, time, 0);
        unsigned orders = 1U << job % ORDERS;
        for (int k = 1; k < each; k++) {
            orders |= 1U << (unsigned)sb_random_below(&random, ORDERS);
        }
        for (unsigned rest = orders; rest != 0; rest &= rest - 1) {
            sb_builder_add_member(builder, __builtin_ctz(rest), (int32_t)job);
        }
        for (unsigned set = 0; set < SETS; set++) {
            work_of[set] += (set & orders) != 0 ? time / machines : 0;
        }
    }
    return finished(builder);
}

static double pooled_optimum(const double *weight, const double *work_of) {
    static double least[SETS];
    for (unsigned set = 1; set < SETS; set++) {
        least[set] = INFINITY;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            least[set] =
                sb_min(least[set & ~(rest & -rest)] + weight[__builtin_ctz(rest)] * work_of[set],
                       least[set]);
        }
    }
    return least[SETS - 1];
}

static void assert_below_every_set(const SbWorkCurve *curve, const double *work_of) {
    for (unsigned set = 0; set < SETS - 1; set++) {
        double share = 0;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            share += curve->weight[__builtin_ctz(rest)];
        }
        /* The point lies a little before the share. */
        assert_at_most(curve->least[(int)(share * SB_CURVE_POINTS)],
                       work_of[set] / work_of[SETS - 1] + 2e-4);
    }
}

static void parabolas_hold_with_any_values_and_beat_the_convex_curve(void **state) {
    (void)state;
    static double work_of[SETS];
    static const double FACTORS[] = {0, -1, 0.5, 1.5, 3, 1e9, 1e300, -INFINITY};
    for (uint64_t seed = 0; seed < 12; seed++) {
        SbInstance *instance =
            shared_instance(seed, 1 + (int)(seed % 2), seed < 10 ? 3 + (int)(seed % 3) : 12,
                            seed % 3 == 0 ? 1e7 * M_PI : 1, work_of);
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_ORDERS_PMTN);
        const SbOrdersModel *model = sb_orders_model(work);
        double optimum = pooled_optimum(model->weight, work_of);
        SbOrdersRun run = sb_orders_run(work, model);
        run.incumbent.cost = optimum;
        SbEffort effort = sb_effort(work, 1, 6 * sb_parabola_units(model), 0);
        sb_search_orders_parabolas(&run, &effort);
        assert_string_equal(run.incumbent.certificate.kind, SB_ORDERS_PARABOLAS);
        double *values = run.incumbent.values;
        size_t count = run.incumbent.certificate.count;
        assert_near(sb_derive_orders_parabolas(work, model, values, count), run.incumbent.bound, 0);
        assert_at_most(run.incumbent.bound, optimum);
        assert_at_most(1.03 * sb_orders_pooled_bound(work, model, values, NULL),
                       run.incumbent.bound);

        SbWorkCurve curve = sb_work_curve(work, model, values);
        size_t first = sb_orders_pooled_size(model);
        for (size_t trial = 0; trial < 40; trial++) {
            double *parabola = values + first + trial * curve.parabola_size % (count - first);
            size_t place = trial % 5 == 0
                               ? trial % 2
                               : (size_t)sb_random_below(&run.random, (int64_t)curve.parabola_size);
            double old = parabola[place];
            sb_add_parabola(&curve, parabola);
            parabola[place] = (old + 0.01) * FACTORS[trial % 8];
            sb_add_parabola(&curve, parabola);
            parabola[place] = old;
        }
        assert_below_every_set(&curve, work_of);
        assert_at_most(sb_work_curve_bound(&curve), optimum);
        sb_derive_orders_parabolas(work, model, values, count - 1);
        assert_contains(work->failure.message, "wrong number");
        close_work(&bare);
        sb_instance_free(instance);
    }
}

static void any_memory_limit_leaves_a_true_bound(void **state) {
    (void)state;
    static double work_of[SETS];
    SbInstance *instance = shared_instance(1, 1, 4, 1, work_of);
    int parabolas = 0;
    for (size_t limit = 5000; limit < 300000;
         limit += limit < 20000 || (limit > 130000 && limit < 170000) ? 700 : 20000) {
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_ORDERS);
        const SbOrdersModel *model = sb_orders_model(work);
        SbOrdersRun run = sb_orders_run(work, model);
        run.incumbent.cost = pooled_optimum(model->weight, work_of);
        bare.request.memory_limit = limit;
        SbEffort effort = sb_effort(work, 1, 2 * sb_parabola_units(model), 0);
        sb_search_orders_parabolas(&run, &effort);
        assert_at_most(run.incumbent.bound, run.incumbent.cost);
        parabolas += !sb_failed(work);
        close_work(&bare);
    }
    assert_in_range(parabolas, 5, 60);
    sb_instance_free(instance);
}

enum { FEW_JOBS = 6, POINTS = 400 };

typedef struct Finishing {
    int machines;
    double speed[FEW_JOBS];
    double size[FEW_JOBS];
    double curve[POINTS];
    double free[FEW_JOBS];
} Finishing;

/* Over all sequences of the jobs' ends and all machines, with each job as fast as its size allows.
 */
static double least_mean_finish(Finishing *own, unsigned done, double work, double now, int point) {
    double least = point < POINTS ? INFINITY : 0;
    for (int job = 0; job < FEW_JOBS && point < POINTS; job++) {
        int next = point;
        while (next < POINTS && own->curve[next] <= work + own->size[job] + 1e-12) {
            next++;
        }
        for (int machine = 0; machine < own->machines && (done >> job & 1U) == 0; machine++) {
            double free = own->free[machine];
            double end = own->free[machine] = free + own->size[job] / own->speed[machine];
            if (end >= now) {
                least = fmin(least, (next - point) * end / POINTS +
                                        least_mean_finish(own, done | 1U << job,
                                                          work + own->size[job], end, next));
            }
            own->free[machine] = free;
        }
    }
    return least;
}

static void scale_to_one(double *values, int count, double total) {
    for (int k = 0; k < count; k++) {
        values[k] /= total;
    }
}

static void the_work_in_process_holds_on_any_curve(void **state) {
    (void)state;
    BareWork bare;
    SbWork *work = open_work(&bare, NULL, SB_ORDERS);
    double closest = 0;
    for (uint64_t seed = 0; seed < 240; seed++) {
        SbRandom random = sb_random(seed, 0);
        Finishing own = {.machines = 1 + (int)(seed % 4)};
        double sums[2] = {0, 0};
        for (int k = 0; k < own.machines; k++) {
            sums[0] += own.speed[k] = k == 0 || seed % 3 > 0 ? 1 : sb_random_unit(&random);
        }
        for (int k = 0; k < FEW_JOBS; k++) {
            double rise = (double)sb_random_below(&random, 2 + (int64_t)(seed % 7)) * (k > 0);
            sums[1] += own.size[k] =
                k == 0 ? seed % 5 > 0 : own.size[k - 1] + rise * rise + (k == 2);
        }
        double slope = 1;
        double mean = 0;
        for (int k = 1; k < POINTS; k++) {
            slope =
                sb_random_below(&random, 100) == 0 ? (double)sb_random_below(&random, 9) : slope;
            own.curve[k] = own.curve[k - 1] + slope;
        }
        scale_to_one(own.speed, own.machines, sums[0]);
        scale_to_one(own.size, FEW_JOBS, sums[1]);
        scale_to_one(own.curve, POINTS, (own.curve[POINTS - 1] + 1) * (seed % 8 == 3 ? 2 : 1));
        for (int k = 0; k < POINTS; k++) {
            mean += own.curve[k] / POINTS;
        }
        double least = least_mean_finish(&own, 0, 0, 0, 1);
        double bound = sb_mean_finish_bound(work, (SbJobSizes){own.size, FEW_JOBS, own.speed[0]},
                                            own.curve, POINTS);
        require(bound <= least + 1e-12, "seed %d: %g is above %g", (int)seed, bound, least);
        closest = own.machines > 1 ? fmax((bound - mean) / (least - mean), closest) : closest;
    }
    assert_at_most(0.9, closest);
    close_work(&bare);
}

/* The matrix of 4 min(i + 1, j + 1) has every pivot 4, and here one is lowered to -1. */
static void the_last_pivot_is_right_at_every_size(void **state) {
    (void)state;
    BareWork bare;
    SbWork *work = open_work(&bare, NULL, SB_ORDERS);
    for (int32_t size = 1; size < 80; size++) {
        for (int32_t lowered = size / 2; lowered < size; lowered += (size + 1) / 2 - (size > 2)) {
            SbSymmetric matrix = sb_symmetric_new(work, size);
            for (int32_t i = 0; i < size; i++) {
                for (int32_t j = 0; j <= i; j++) {
                    *sb_entry(&matrix, j, i) = 4 * (j + 1) - 5 * (j == lowered && i == j);
                }
            }
            assert_true(sb_last_pivot(work, &matrix) == (lowered == size - 1 ? -1 : -INFINITY));
        }
    }
    close_work(&bare);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parabolas_hold_with_any_values_and_beat_the_convex_curve),
        cmocka_unit_test(any_memory_limit_leaves_a_true_bound),
        cmocka_unit_test(the_work_in_process_holds_on_any_curve),
        cmocka_unit_test(the_last_pivot_is_right_at_every_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
