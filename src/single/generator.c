/* The usual random family: whole times and weights, and release dates spread uniformly over a
 * share of the total work. */
#include <math.h>

#include "single/algorithms.h"
#include "toolkit/random.h"

SbCode sb_generate_single(SbBuilder *builder, const double *values, uint64_t index,
                          SbError *error) {
    int32_t count = (int32_t)values[0];
    double spread = values[1];
    int64_t longest = (int64_t)values[2];
    int64_t heaviest = (int64_t)values[3];
    SbRandom random = sb_random((uint64_t)values[4], index);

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
