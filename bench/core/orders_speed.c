/* How fast [HSSW] and [DW] are solved, and what a grid over beta costs.
 *
 *     orders_speed [FOLDER [DIVISOR]]
 *
 * With a folder it also writes the paper's whole models there, as hssw.mps and dw.mps, and prints
 * the lines that bench/lp_peers.py reads. The divisor shrinks the jobs and orders. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "orders/generator.h"
#include "run/work.h"
#include "support/targets.h"

enum { MAX_INTERVALS = 100, BETAS = 100, TEXT_SIZE = 4096 };

typedef struct Case {
    const char *name;
    SbProblem problem;
    double growth; /* the algorithm's default */
    double jobs;
    double machines;
    double orders;
} Case;

/* Whole times from 1, so the unit of time is 1. Intervals count from 1, as in the paper. */
typedef struct Model {
    FILE *file;
    const SbInstance *instance;
    bool is_preemptive;
    int intervals;
    double tau[MAX_INTERVALS + 1];
} Model;

static void *needed(void *pointer, const char *what) {
    if (pointer == NULL) {
        fprintf(stderr, "cannot make %s\n", what);
        exit(2);
    }
    return pointer;
}

static void lay_intervals(Model *model, double growth) {
    const SbInstance *instance = model->instance;
    double *load = needed(calloc((size_t)instance->machine_count, sizeof *load), "the loads");
    int64_t pairs = instance->first_pair[instance->job_count];
    double horizon = 0;
    for (int64_t pair = 0; pair < pairs; pair++) {
        load[instance->pair_machine[pair]] += instance->pair_time[pair];
    }
    for (int64_t pair = 0; pair < pairs; pair++) {
        horizon = fmax(horizon, load[instance->pair_machine[pair]] + instance->pair_release[pair]);
    }
    free(load);
    model->tau[1] = 1;
    for (model->intervals = 1; model->tau[model->intervals] < horizon; model->intervals++) {
        model->tau[model->intervals + 1] = model->tau[model->intervals] * growth;
    }
}

/* Declares the rows, or gives their right sides. */
static void write_rows(const Model *model, bool as_right_sides) {
    const SbInstance *instance = model->instance;
    int32_t holders = instance->machine_count + (model->is_preemptive ? instance->job_count : 0);
    for (int32_t holder = 0; holder < holders; holder++) {
        for (int l = 1; l <= model->intervals; l++) {
            if (as_right_sides) {
                fprintf(model->file, " rhs T%d_%d %.17g\n", holder, l,
                        model->tau[l] - model->tau[l - 1]);
            } else {
                fprintf(model->file, " L T%d_%d\n", holder, l);
            }
        }
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        fprintf(model->file, as_right_sides ? " rhs J%d 1\n" : " E J%d\n", job);
    }
    for (long long k = 0; !as_right_sides && k < instance->first_member[instance->order_count];
         k++) {
        fprintf(model->file, " L M%lld\n", k);
    }
}

static void write_column(const Model *model, int32_t job, long long pair, int l) {
    const SbInstance *instance = model->instance;
    double time = instance->pair_time[pair];
    fprintf(model->file, " y%lld_%d J%d 1\n", pair, l, job);
    fprintf(model->file, " y%lld_%d T%d_%d %g\n", pair, l, instance->pair_machine[pair], l, time);
    if (model->is_preemptive) {
        fprintf(model->file, " y%lld_%d T%d_%d %g\n", pair, l, instance->machine_count + job, l,
                time);
    }
    for (long long k = 0; k < instance->first_member[instance->order_count]; k++) {
        if (instance->member_job[k] == job) {
            fprintf(model->file, " y%lld_%d M%lld %.17g\n", pair, l, k, fmax(1, model->tau[l - 1]));
        }
    }
}

/* The cumulative rows (13) as printed are dense, which slows the peers many times over. Carrying
 * unused time from each interval to the next gives the same LP. */
static void write_carries(const Model *model) {
    for (int32_t machine = 0; machine < model->instance->machine_count; machine++) {
        for (int l = 1; l < model->intervals; l++) {
            fprintf(model->file, " u%d_%d T%d_%d 1 T%d_%d -1\n", machine, l, machine, l, machine,
                    l + 1);
        }
    }
}

static void write_model(const char *path, const Case *shape, const SbInstance *instance) {
    Model model = {.file = needed(fopen(path, "w"), path),
                   .instance = instance,
                   .is_preemptive = shape->problem == SB_ORDERS_PMTN};
    lay_intervals(&model, shape->growth);
    fprintf(model.file, "NAME %s\nROWS\n N cost\n", shape->name);
    write_rows(&model, false);
    fputs("COLUMNS\n", model.file);
    for (int32_t order = 0; order < instance->order_count; order++) {
        fprintf(model.file, " C%d cost %g\n", order, instance->order_weight[order]);
        for (long long k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            fprintf(model.file, " C%d M%lld -1\n", order, k);
        }
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
             pair++) {
            double release = instance->pair_release[pair];
            for (int l = 1; l <= model.intervals; l++) {
                if (model.is_preemptive ? release < model.tau[l]
                                        : release + instance->pair_time[pair] <= model.tau[l]) {
                    write_column(&model, job, pair, l);
                }
            }
        }
    }
    if (!model.is_preemptive) {
        write_carries(&model);
    }
    fputs("RHS\n", model.file);
    write_rows(&model, true);
    fputs("ENDATA\n", model.file);
    needed(ferror(model.file) || fclose(model.file) != 0 ? NULL : &model, path);
}

/* The time for `count` values of beta on a new solver. Sets the LP's value. */
static double time_betas(const SbInstance *instance, SbProblem problem, int count, double *value) {
    SbRequest request = sb_request(sb_algorithm_named(problem, "greedy-lp"));
    double started = sb_now();
    SbSolver *solver = needed(sb_solver_new(instance, problem, NULL), "a solver");
    for (int k = 0; k < count; k++) {
        sb_request_set(&request, "beta", 1.5 + 0.03 * k, NULL);
        const SbResult *result = sb_solve(solver, &request);
        needed(result->status == SB_FEASIBLE ? solver : NULL, "a schedule");
        *value = result->relaxation;
    }
    sb_solver_free(solver);
    return sb_now() - started;
}

static bool measure(const Case *shape, const char *folder) {
    double values[SB_MAX_PARAMETERS];
    for (int k = 0; k < SB_MAX_PARAMETERS; k++) {
        values[k] = NAN;
    }
    values[SB_ORDERS_JOBS] = shape->jobs;
    values[SB_ORDERS_MACHINES] = shape->machines;
    values[SB_ORDERS_ORDERS] = shape->orders;
    SbInstance *instance =
        needed(sb_generate(sb_generator_named("orders"), values, 0, NULL), "an instance");
    double value = 0;
    double one = time_betas(instance, shape->problem, 1, &value);
    double many = time_betas(instance, shape->problem, BETAS, &value);
    printf("%s at %.0f x %.0f with %.0f orders: %.10g in %.3f s\n", shape->name, shape->jobs,
           shape->machines, shape->orders, value, one);
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "%s: %d values of beta, against one", shape->name, BETAS);
    bool met = report_at_most(text, many / one, 3);
    if (folder != NULL) {
        snprintf(text, sizeof text, "%s/%s.mps", folder, shape->name);
        write_model(text, shape, instance);
        printf("model %s %.12g %.4f\n", text, value, one);
    }
    sb_instance_free(instance);
    return met;
}

int main(int count, char **arguments) {
    Case cases[] = {{"hssw", SB_ORDERS, 1.5, 1000, 20, 200},
                    {"dw", SB_ORDERS_PMTN, 1.25, 500, 10, 100}};
    const char *folder = count > 1 ? arguments[1] : NULL;
    double divisor = count > 2 ? strtod(arguments[2], NULL) : 1;
    needed(divisor >= 1 && divisor <= 100 ? &divisor : NULL,
           "sense of the divisor, which is 1 to 100");
    bool met = true;
    for (int k = 0; k < 2; k++) {
        cases[k].jobs = floor(cases[k].jobs / divisor);
        cases[k].orders = floor(cases[k].orders / divisor);
        met = measure(&cases[k], folder) && met;
    }
    return met ? 0 : 1;
}
