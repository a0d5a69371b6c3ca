/* Due dates follow Potts and Van Wassenhove (1985), whose scheme made the OR-Library's instances:
 * uniform in P (1 - tardiness -+ due_range / 2), with P the work for each machine. */

#include <math.h>

#include "model/error.h"
#include "run/families.h"
#include "toolkit/random.h"

enum { LARGEST_ENTRY_COST = 100 };

typedef struct Shape {
    int32_t machines;
    int64_t entries;
    double p_max;
    double w_max;
    double last_release;
    double middle_due;
    double due_width;
    double horizon; /* of the entries */
    bool has_earliness;
} Shape;

static double value_of(const double *values, const char *name) {
    return values[sb_parameter_index(SB_MINCOST_GENERATORS[0].parameters, name)];
}

static double between(SbRandom *random, double low, double high) {
    return (double)sb_random_between(random, (int64_t)low, (int64_t)high);
}

static void add_windows(SbBuilder *builder, const Shape *shape, int32_t job, SbRandom *random) {

    double release = between(random, 0, shape->last_release);
    for (int32_t machine = 0; machine < shape->machines; machine++) {
        sb_builder_allow(builder, job, machine, between(random, 1, shape->p_max), release);
    }
    double middle = shape->middle_due;
    double half = shape->due_width / 2;
    sb_builder_set_due(builder, job,
                       release + fmax(0, between(random, middle - half, middle + half)));
    if (shape->has_earliness) {
        sb_builder_set_earliness_weight(builder, job, between(random, 1, shape->w_max));
    }
}

/* The first entries of all jobs form a complete schedule. */
static void add_entries(SbBuilder *builder, const Shape *shape, int32_t job, SbRandom *random) {
    int32_t turn = job / shape->machines;
    for (int64_t k = 0; k < shape->entries; k++) {
        double length = between(random, 1, shape->p_max);
        double start = k == 0 ? turn * shape->p_max : between(random, 0, shape->horizon - length);
        int64_t machine = k == 0 ? job % shape->machines : sb_random_below(random, shape->machines);
        sb_builder_add_entry(builder, job, (int32_t)machine, start, start + length,
                             between(random, 0, LARGEST_ENTRY_COST));
    }
}

static SbCode fill(SbBuilder *builder, const double *values, uint64_t index, SbError *error) {
    double jobs = value_of(values, "n");
    double machines = value_of(values, "m");
    double entries = value_of(values, "entries");
    double p_max = value_of(values, "p_max");
    if (jobs * (entries > 0 ? entries : machines) > SB_MAX_PAIRS) {
        return sb_error(error, SB_BAD_PARAMETER, "n times %s must be at most %d",
                        entries > 0 ? "entries" : "m", SB_MAX_PAIRS);
    }
    if (jobs * p_max * (2 + value_of(values, "spread")) > SB_LARGEST_VALUE) {
        return sb_error(error, SB_BAD_PARAMETER, "n, p_max and spread give times above 1e18");
    }
    /* A job's fastest of m machines takes (p_max + 1) / (m + 1) on average. */
    double load = jobs * (p_max + 1) / (machines + 1) / machines;
    Shape shape = {.machines = (int32_t)machines,
                   .entries = (int64_t)entries,
                   .p_max = p_max,
                   .w_max = value_of(values, "w_max"),
                   .last_release = value_of(values, "spread") * load,
                   .middle_due = (1 - value_of(values, "tardiness")) * load,
                   .due_width = value_of(values, "due_range") * load,
                   .horizon = ceil(jobs / machines) * p_max,
                   .has_earliness = value_of(values, "earliness") > 0};
    SbRandom random = sb_random((uint64_t)value_of(values, "seed"), index);
    for (int32_t machine = 0; machine < shape.machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int32_t job = 0; job < (int32_t)jobs; job++) {
        sb_builder_add_job(builder, NULL, between(&random, 1, shape.w_max));
        (entries > 0 ? add_entries : add_windows)(builder, &shape, job, &random);
    }
    return SB_OK;
}

#define COUNT(label, text, usual, least, most)                                                     \
    {                                                                                              \
        .name = (label), .help = (text), .fallback = (usual), .low = (least), .high = (most),      \
        .whole = true                                                                              \
    }

const SbGenerator SB_MINCOST_GENERATORS[] = {
    {.name = "mincost",
     .problem = SB_MINCOST,
     .summary = "due dates in the manner of the OR-Library, or random entries",
     .parameters =
         {COUNT("n", "jobs", 100, 1, SB_MAX_JOBS),
          COUNT("m", "unrelated machines", 1, 1, SB_MAX_MACHINES),
          COUNT("entries", "entries a job; 0 gives due dates instead", 0, 0, SB_MAX_PAIRS),
          COUNT("p_max", "processing times lie in 1 .. p_max", 100, 1, 1e15),
          COUNT("w_max", "weights lie in 1 .. w_max", 10, 1, 1e15),
          {.name = "tardiness",
           .help = "due dates centre on 1 - tardiness times a machine's work",
           .fallback = 0.6,
           .high = 1},
          {.name = "due_range",
           .help = "the width of the due dates, as a share of that work",
           .fallback = 0.6,
           .high = 2},
          {.name = "spread",
           .help = "release dates lie in 0 .. spread times that work, and delay the due dates",
           .high = 1e6},
          COUNT("earliness", "1 adds earliness weights", 0, 0, 1),
          SB_SEED_PARAMETER},
     .fill = fill},
    {.name = NULL}};
