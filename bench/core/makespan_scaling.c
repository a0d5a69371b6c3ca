/* How the makespan algorithms' time and memory grow, on usual and on hard shapes.
 *
 *     makespan_scaling [limits]
 *
 * With `limits`, how well `best` keeps short time limits instead. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/scaling.h"
#include "toolkit/random.h"

/* The job and the pair each bring a uniform number in (0, 1]. */
typedef double TimeRule(double job, int32_t machine, double pair);

typedef struct Recipe {
    const char *label;
    int32_t size;
    TimeRule *time;
    int32_t machines_a_job;
    int32_t jobs_a_machine; /* 0 if each job may use every machine */
} Recipe;

static double uniform(double job, int32_t machine, double pair) {
    (void)job;
    (void)machine;
    return ceil(100 * pair);
}

static double identical(double job, int32_t machine, double pair) {
    (void)machine;
    (void)pair;
    return ceil(1e6 * job);
}

/* All ratios between two machines are equal, so at the optimal prices every pair ties. */
static double related(double job, int32_t machine, double pair) {
    (void)pair;
    return ceil(1000 * job) * (1 + machine);
}

static double wide(double job, int32_t machine, double pair) {
    (void)machine;
    return pow(10, 6 * job + 6 * pair - 3);
}

static SbInstance *build(int32_t size, const void *context) {
    const Recipe *recipe = context;
    int32_t choices =
        recipe->jobs_a_machine == 0 ? 1 : size / recipe->jobs_a_machine / recipe->machines_a_job;
    SbBuilder *builder = sb_builder_new();
    for (int32_t machine = 0; machine < choices * recipe->machines_a_job; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    SbRandom random = sb_random(1, 0);
    for (int32_t job = 0; job < size; job++) {
        sb_builder_add_job(builder, NULL, 1);
        double of_job = sb_random_unit(&random);
        for (int32_t k = 0; k < recipe->machines_a_job; k++) {
            int32_t machine = k * choices + (int32_t)sb_random_below(&random, choices);
            sb_builder_allow(builder, job, machine,
                             recipe->time(of_job, machine, sb_random_unit(&random)), 0);
        }
    }
    return sb_builder_finish(builder, NULL);
}

static const Recipe RECIPES[] = {{"uniform, 10 machines", 100000, uniform, 10, 0},
                                 {"uniform, 100 machines", 10000, uniform, 100, 0},
                                 {"identical, 10 machines", 100000, identical, 10, 0},
                                 {"related, 10 machines", 100000, related, 10, 0},
                                 {"1e-3 to 1e9, 10 machines", 100000, wide, 10, 0},
                                 {"n/10 machines, 5 a job", 2000, uniform, 5, 10}};

static bool print_growth(Shape shape, int32_t size) {
    bool solved = print_scaling_row(shape, size, SB_MAKESPAN_PMTN, "lawler-labetoulle");
    solved &= print_scaling_row(shape, size, SB_MAKESPAN, "round");
    solved &= print_scaling_row(shape, size, SB_MAKESPAN, "lst");
    return print_scaling_row(shape, size, SB_MAKESPAN, "best") && solved;
}

static bool print_limits(Shape shape, int32_t size) {
    SbRequest request = sb_request(sb_algorithm_named(SB_MAKESPAN, "best"));
    bool solved = true;
    for (int32_t jobs = size; jobs <= 10 * size; jobs *= 10) {
        printf("| %s | %d |", shape.label, jobs);
        for (int tenths = 1; tenths <= 10; tenths *= 10) {
            request.time_limit = 0.1 * tenths;
            RunCost cost = measure_run(shape, jobs, &request);
            printf(" %.2f | %.4f%% |", cost.seconds, 100 * cost.gap);
            solved &= cost.solved;
        }
        puts("");
    }
    return solved;
}

int main(int count, char **arguments) {
    bool by_limits = count == 2 && strcmp(arguments[1], "limits") == 0;
    if (count > 1 && !by_limits) {
        fputs("usage: makespan_scaling [limits]\n", stderr);
        return 2;
    }
    if (by_limits) {
        puts("| shape | n | s at 0.1 | gap | s at 1 | gap |\n|---|--:|--:|--:|--:|--:|");
    } else {
        print_scaling_header();
    }
    bool solved = true;
    for (size_t k = 0; k < sizeof RECIPES / sizeof RECIPES[0]; k++) {
        Shape shape = {RECIPES[k].label, build, &RECIPES[k]};
        solved &= (by_limits ? print_limits : print_growth)(shape, RECIPES[k].size);
    }
    return solved ? 0 : 1;
}
