/* If every time is a multiple of one number, such as 60 or 0.1, then so is every load, and a bound
 * without preemption rounds up to the next multiple. Presolve does the same, but only while
 * the sum of all times is exact, and stored bounds rest on this wider rule. */
#include <float.h>
#include <math.h>

#include "model/instance.h"
#include "toolkit/numbers.h"
#include "verify/makespan/bounds.h"

static const double FINEST_SCALE = 1e6;
static const double LARGEST_COUNT = 0x1p52;

double sb_makespan_grain(const SbInstance *instance) {
    double scale = 1;
    int64_t divisor = 0; /* of the times so far, in units of 1 / scale */
    for (int64_t pair = 0, pairs = sb_pair_count(instance); pair < pairs;) {
        double time = instance->pair_time[pair];
        if (scale > 1 && time * scale >= LARGEST_COUNT) {
            return 0;
        }
        int64_t count = llrint(time * scale);
        if ((double)count / scale == time) {
            divisor = divisor == 1 ? 1 : sb_gcd(count, divisor);
            pair++;
        } else if (scale < FINEST_SCALE && 10 * (double)divisor < LARGEST_COUNT) {
            scale *= 10;
            divisor *= 10;
        } else {
            return 0;
        }
    }
    return (double)divisor / scale;
}

double sb_round_up_to_grain(double bound, double grain) {
    if (grain == 0 || !(bound < LARGEST_COUNT)) {
        return bound;
    }
    /* A decimal time is only the double nearest to its multiple of the grain. */
    double margin = grain == floor(grain) ? 1 : 1 - 4 * DBL_EPSILON;
    return fmax(bound, ceil(bound / grain * margin) * grain * margin);
}

double sb_round_makespan_up(const SbWork *work, double bound) {
    return work->problem == SB_MAKESPAN
               ? sb_round_up_to_grain(bound, sb_makespan_grain(work->instance))
               : bound;
}
