/* Shops of identical machines with whole data, in which each feature has a parameter. */
#include <math.h>

#include "run/families.h"
#include "toolkit/random.h"

/* A day is longer than any job, so each fits an open period. */
enum { LONGEST = 100, HEAVIEST = 10, OPEN_TIME = 480, PREDECESSOR_WINDOW = 20 };

typedef struct Recipe {
    const double *values;
    SbBuilder *builder;
    SbRandom random;
    int32_t jobs, machines, families;
} Recipe;

static double value_of(const Recipe *recipe, const char *name) {
    return recipe->values[sb_parameter_index(SB_GENERAL_GENERATORS->parameters, name)];
}

static double draw(Recipe *recipe, double low, double high) {
    return (double)sb_random_between(&recipe->random, (int64_t)low, (int64_t)high);
}

/* Each family has a job, since the JSON form refuses a setup for one that has none. */
static void add_job(Recipe *recipe, double horizon, bool has_due) {
    SbBuilder *builder = recipe->builder;
    int32_t job = sb_builder_add_job(builder, NULL, draw(recipe, 1, HEAVIEST));
    double time = draw(recipe, 1, LONGEST);
    double release = draw(recipe, 0, value_of(recipe, "spread") * horizon);
    sb_builder_allow_everywhere(builder, job, time, release);
    double due = release + time + draw(recipe, 0, horizon / 2);
    if (has_due) {
        sb_builder_set_due(builder, job, due);
    }
    if (recipe->families > 0) {
        sb_builder_set_family(
            builder, job,
            job < recipe->families ? job : (int32_t)draw(recipe, 0, recipe->families - 1));
    }
    for (int32_t other = job > PREDECESSOR_WINDOW ? job - PREDECESSOR_WINDOW : 0; other < job;
         other++) {
        if (sb_random_unit(&recipe->random) * PREDECESSOR_WINDOW <= value_of(recipe, "after")) {
            sb_builder_add_predecessor(builder, job, other);
        }
    }
    if (sb_random_unit(&recipe->random) <= value_of(recipe, "pause")) {
        sb_builder_set_pause(builder, job, true);
    }
}

static void add_setups(Recipe *recipe) {
    for (int32_t from = -1; from < recipe->families; from++) {
        for (int32_t to = 0; to < recipe->families; to++) {
            if (from != to) {
                sb_builder_add_setup(recipe->builder, -1, from, to,
                                     draw(recipe, 1, value_of(recipe, "setup_max")));
            }
        }
    }
}

/* The calendar lasts twice as long as the work should. */
static void add_machine(Recipe *recipe, double night, double horizon) {
    int32_t machine = sb_builder_add_machine(recipe->builder, NULL);
    double first = draw(recipe, LONGEST, OPEN_TIME);
    double day = OPEN_TIME + night;
    double end = (2 + value_of(recipe, "spread")) * horizon;
    for (int64_t k = 0; night > 0 && (k == 0 || first + (double)k * day < end); k++) {
        double start = first + (double)k * day;
        sb_builder_add_closed(recipe->builder, machine, start, start + night);
    }
}

static SbCode generate(SbBuilder *builder, const double *values, uint64_t index, SbError *error) {
    static const SbObjective OBJECTIVES[] = {SB_MIN_COMPLETION,    SB_MIN_FLOW,
                                             SB_MIN_TARDINESS,     SB_MIN_LATE_JOBS,
                                             SB_MIN_MAX_TARDINESS, SB_MIN_MAKESPAN};
    (void)error;
    Recipe recipe = {values, .builder = builder};
    recipe.random = sb_random((uint64_t)value_of(&recipe, "seed"), index);
    recipe.jobs = (int32_t)value_of(&recipe, "n");
    recipe.machines = (int32_t)value_of(&recipe, "m");
    recipe.families = (int32_t)fmin(value_of(&recipe, "families"), recipe.jobs);
    SbObjective objective = OBJECTIVES[(int)value_of(&recipe, "objective")];
    sb_builder_set_objective(builder, objective);
    double closed = value_of(&recipe, "closed");
    double horizon = LONGEST / 2.0 * recipe.jobs / recipe.machines / (1 - closed);
    for (int32_t machine = 0; machine < recipe.machines; machine++) {
        add_machine(&recipe, ceil(OPEN_TIME * closed / (1 - closed)), horizon);
    }
    for (int32_t family = 0; family < recipe.families; family++) {
        sb_builder_add_family(builder, NULL);
    }
    for (int32_t job = 0; job < recipe.jobs; job++) {
        add_job(&recipe, horizon, objective >= SB_MIN_TARDINESS && objective != SB_MIN_MAKESPAN);
    }
    add_setups(&recipe);
    return SB_OK;
}

const SbGenerator SB_GENERAL_GENERATORS[] = {
    {.name = "general",
     .problem = SB_GENERAL,
     .summary =
         "identical machines with setups, predecessors and closed periods; times in 1 .. 100",
     .parameters =
         {{"n", "jobs", 50, 1, 1e7, .whole = true},
          {"m", "machines", 3, 1, 1e5, .whole = true},
          {"objective",
           "0 completion, 1 flow, 2 tardiness, 3 late-jobs, 4 max-tardiness, 5 makespan", 2, 0, 5,
           .whole = true},
          {"families", "between which there are setups; 0 for none", 5, 0, 5000, .whole = true},
          {"setup_max", "setups lie in 1 .. setup_max", 30, 1, 1e9, .whole = true},
          {"after", "a job's mean number of predecessors, among the 20 jobs before it", 0.5, 0,
           PREDECESSOR_WINDOW, .whole = false},
          {"closed", "the share of the time that a machine is closed, after each 480 of open time",
           0.1, 0, 0.9, .whole = false},
          {"pause", "the share of the jobs that pause for closed periods", 0.5, 0, 1,
           .whole = false},
          {"spread", "release dates lie in 0 .. spread times the time that the work takes", 0.5, 0,
           10, .whole = false},
          SB_SEED_PARAMETER},
     .fill = generate},
    {.name = NULL}};
