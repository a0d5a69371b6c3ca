/* How the algorithms for orders grow, on usual and on hard shapes.
 *
 * usage: orders_scaling papers|best|limits [JOBS [SHAPE]]
 * `papers` solves JOBS (50) and ten times as many jobs, and so does `best` (10,000). `limits`
 * shows how well time limits hold at JOBS (100,000). SHAPE picks one shape by its label. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/scaling.h"
#include "toolkit/random.h"

enum { MACHINES = 5 };

typedef struct Recipe {
    const char *label;
    int32_t order_size;    /* 0 for no orders */
    int32_t orders_of_job; /* 1 without sharing */
    double spread;         /* of the release dates, for a machine's load */
    bool is_fixed;         /* each job has one machine */
    bool is_identical;     /* a job has one time and one release date */
    bool has_wide_times;   /* log-uniform from 1e-3 to 1e9 */
} Recipe;

static const Recipe RECIPES[] = {{"usual", 5, 1, .spread = 0.5},
                                 {"no orders", 0, 0, .spread = 0.5},
                                 {"no orders or releases", 0, 0, .spread = 0},
                                 {"open shop", MACHINES, 1, .is_fixed = true},
                                 {"identical machines", 5, 1, .spread = 0.5, .is_identical = true},
                                 {"one huge order", SB_MAX_JOBS, 1, .spread = 0.5},
                                 {"heavily shared", 5, 8, .spread = 0.5},
                                 {"wide times", 5, 1, .spread = 0.5, .has_wide_times = true}};

static double draw(SbRandom *random, int64_t low, int64_t high) {
    return (double)sb_random_between(random, low, high);
}

static void allow_machines(SbBuilder *builder, const Recipe *recipe, int32_t job, int32_t jobs,
                           SbRandom *random) {
    double mean_time = recipe->has_wide_times ? 1e4 : recipe->is_identical ? 50 : 17;
    int64_t latest = (int64_t)(recipe->spread * mean_time * jobs / MACHINES);
    double time = 0;
    double release = 0;
    for (int32_t machine = 0; machine < MACHINES; machine++) {
        if (machine == 0 || !recipe->is_identical) {
            time = recipe->has_wide_times ? pow(10, 12 * sb_random_unit(random) - 3)
                                          : draw(random, 1, 100);
            release = draw(random, 0, latest);
        }
        if (!recipe->is_fixed || machine == job % MACHINES) {
            sb_builder_allow(builder, job, machine, time, release);
        }
    }
}

static SbInstance *build(int32_t jobs, const void *context) {
    const Recipe *recipe = context;
    SbBuilder *builder = sb_builder_new();
    SbRandom random = sb_random(1, 0);
    int32_t orders = recipe->order_size > 0 ? 1 + (jobs - 1) / recipe->order_size : 0;
    for (int32_t machine = 0; machine < MACHINES; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(builder, NULL, draw(&random, 1, 10));
    }
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_add_job(builder, NULL, orders > 0 ? 1 : draw(&random, 1, 10));
        allow_machines(builder, recipe, job, jobs, &random);
        /* The strides add up to less than a round, so the job's orders differ. */
        int64_t order = orders > 0 ? job / recipe->order_size : 0;
        for (int32_t k = 0; k < recipe->orders_of_job && k < orders; k++) {
            sb_builder_add_member(builder, (int32_t)(order % orders), job);
            order += 1 + sb_random_below(&random, orders / recipe->orders_of_job);
        }
    }
    return sb_builder_finish(builder, NULL);
}

/* The longer of the two problems' runs under each limit. */
static void show_limits(Shape shape, int32_t jobs) {
    static const double LIMITS[] = {0.05, 0.3, 1};
    printf("| %s |", shape.label);
    for (size_t at = 0; at < 2 * sizeof LIMITS / sizeof LIMITS[0]; at++) {
        double longest = 0;
        for (SbProblem problem = SB_ORDERS; problem <= SB_ORDERS_PMTN; problem++) {
            SbRequest request =
                sb_request(sb_algorithm_named(problem, at % 2 == 0 ? "greedy-lp" : "best"));
            request.time_limit = LIMITS[at / 2];
            longest = fmax(longest, measure_run(shape, jobs, &request).seconds);
        }
        printf(" %.2f |", longest);
    }
    puts("");
    fflush(stdout);
}

int main(int argc, char **argv) {
    const char *mode = argc > 1 ? argv[1] : "";
    bool of_best = strcmp(mode, "best") == 0;
    bool of_limits = strcmp(mode, "limits") == 0;
    long jobs = argc > 2 ? strtol(argv[2], NULL, 10) : of_limits ? 100000 : of_best ? 10000 : 50;
    if (!(of_best || of_limits || strcmp(mode, "papers") == 0) || jobs < 1 ||
        jobs > SB_MAX_JOBS / 10) {
        fputs("usage: orders_scaling papers|best|limits [JOBS [SHAPE]]\n", stderr);
        return 2;
    }
    if (of_limits) {
        puts("| shape | `greedy-lp`, 0.05 s | `best` | `greedy-lp`, 0.3 s | `best` | `greedy-lp`, "
             "1 s | `best` |\n|---|--:|--:|--:|--:|--:|--:|");
    } else {
        print_scaling_header();
    }
    bool solved = true;
    for (size_t k = 0; k < sizeof RECIPES / sizeof RECIPES[0]; k++) {
        Shape shape = {RECIPES[k].label, build, &RECIPES[k]};
        if (argc > 3 && strcmp(argv[3], shape.label) != 0) {
            continue;
        }
        if (of_limits) {
            show_limits(shape, (int32_t)jobs);
        }
        for (SbProblem problem = SB_ORDERS; !of_limits && problem <= SB_ORDERS_PMTN; problem++) {
            solved &=
                print_scaling_row(shape, (int32_t)jobs, problem, of_best ? "best" : "greedy-lp");
        }
    }
    return solved ? 0 : 1;
}
