/* How the makespan algorithms' time and memory grow, on usual and on hard shapes.
 *
 *     makespan_scaling [WORD]
 *
 * With a word, only the shapes whose label contains it. */
#include <math.h>
#include <string.h>

#include "support/random.h"
#include "support/scaling.h"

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

int main(int count, char **arguments) {
    bool solved = true;
    print_scaling_header();
    for (size_t k = 0; k < sizeof RECIPES / sizeof RECIPES[0]; k++) {
        const Recipe *recipe = &RECIPES[k];
        if (count == 1 || strstr(recipe->label, arguments[1]) != NULL) {
            Shape shape = {recipe->label, build, recipe};
            solved &= print_scaling_row(shape, recipe->size, SB_MAKESPAN_PMTN, "lawler-labetoulle");
            solved &= print_scaling_row(shape, recipe->size, SB_MAKESPAN, "round");
            solved &= print_scaling_row(shape, recipe->size, SB_MAKESPAN, "lst");
            solved &= print_scaling_row(shape, recipe->size, SB_MAKESPAN, "best");
        }
    }
    return solved ? 0 : 1;
}
