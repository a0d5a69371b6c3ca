/* The usual random family: whole times and weights, and release dates spread uniformly over a
 * share of the total work. */
#include <math.h>

#include "model/error.h"
#include "run/families.h"
#include "toolkit/random.h"

static double value_of(const double *values, const char *name) {
    return values[sb_parameter_index(SB_SINGLE_GENERATORS->parameters, name)];
}

static SbCode generate(SbBuilder *builder, const double *values, uint64_t index, SbError *error) {
    int32_t count = (int32_t)value_of(values, "n");
    double spread = value_of(values, "spread");
    int64_t longest = (int64_t)value_of(values, "p_max");
    int64_t heaviest = (int64_t)value_of(values, "w_max");
    SbRandom random = sb_random((uint64_t)value_of(values, "seed"), index);

    SbRandom times = random; /* drawn twice, since the release dates need their sum */
    double total = 0;
    for (int32_t job = 0; job < count; job++) {
        total += (double)sb_random_between(&random, 1, longest);
    }
    double last_release = floor(spread * total);
    if (last_release > SB_LARGEST_VALUE) {
        return sb_error(error, SB_BAD_PARAMETER,
                        "release dates would reach %g, above 1e18: lower n, spread or p_max",
                        last_release);
    }
    for (int32_t job = 0; job < count; job++) {
        double time = (double)sb_random_between(&times, 1, longest);
        double weight = (double)sb_random_between(&random, 1, heaviest);
        double release = (double)sb_random_between(&random, 0, (int64_t)last_release);
        sb_builder_allow(builder, sb_builder_add_job(builder, NULL, weight), 0, time, release);
    }
    return SB_OK;
}

const SbGenerator SB_SINGLE_GENERATORS[] = {
    {.name = "single",
     .problem = SB_SINGLE,
     .summary = "uniform whole times and weights, with releases over a share of the total work",
     .parameters = {{.name = "n",
                     .help = "jobs",
                     .fallback = 100,
                     .low = 1,
                     .high = SB_MAX_JOBS,
                     .whole = true},
                    {.name = "spread",
                     .help = "release dates lie in 0 .. spread times the total work",
                     .fallback = 0.5,
                     .low = 0,
                     .high = 1e6},
                    {.name = "p_max",
                     .help = "processing times lie in 1 .. p_max",
                     .fallback = 100,
                     .low = 1,
                     .high = 1e15,
                     .whole = true},
                    {.name = "w_max",
                     .help = "weights lie in 1 .. w_max",
                     .fallback = 10,
                     .low = 1,
                     .high = 1e15,
                     .whole = true},
                    SB_SEED_PARAMETER},
     .fill = generate},
    {.name = NULL}};
