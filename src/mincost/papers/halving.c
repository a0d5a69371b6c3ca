/* A team of T tests the first T nodes of the tree of possible next steps, level by level. Then all
 * members walk down the tree as far as it is known. */
#include "mincost/papers/halving.h"

#include <math.h>

void sb_trace_step(SbWork *work, SbResult *traced, double at, double value) {
    if (traced == NULL) {
        return;
    }
    SbTracePoint *trace = sb_resize(work, traced->trace, traced->trace_count + 1, sizeof *trace);
    if (trace != NULL) {
        traced->trace = trace;
        trace[traced->trace_count++] = (SbTracePoint){at, value};
    }
}

static bool is_open(const SbHalving *halving, double low, double high) {
    double middle = (low + high) / 2;
    return high > low * (1 + halving->tolerance) && high > halving->floor && low < middle &&
           middle < high;
}

/* Node 1 is the next step; node k leads to 2 k in the lower half and 2 k + 1 in the upper. */
static SbReading test_node(SbWork *work, const SbHalving *halving, unsigned node) {
    double low = halving->low;
    double high = halving->high;
    for (int bit = 30 - __builtin_clz(node); bit >= 0; bit--) {
        *((node >> (unsigned)bit) & 1U ? &low : &high) = (low + high) / 2;
    }
    return is_open(halving, low, high) ? halving->test(work, halving->context, (low + high) / 2)
                                       : (SbReading){0, 0};
}

bool sb_halve(SbWork *work, SbHalving *halving) {
    SbTeam team = halving->in_team ? work->team : (SbTeam){.size = 1};
    SbReading *readings = SB_NEW(work, SbReading, team.size);
    halving->best_low = (SbTracePoint){halving->low, -INFINITY};
    while (!sb_failed(work) && is_open(halving, halving->low, halving->high)) {
        SbReading mine = test_node(work, halving, (unsigned)team.member + 1);
        readings[0] = mine;
        if (team.size > 1 && !sb_team_gather(work, &mine, readings, sizeof mine)) {
            break;
        }
        for (int node = 1; node <= team.size && is_open(halving, halving->low, halving->high);) {
            SbReading reading = readings[node - 1];
            double point = (halving->low + halving->high) / 2;
            sb_trace_step(work, halving->traced, point, reading.value);
            if (reading.side > 0 && reading.value >= halving->best_low.value) {
                halving->best_low = (SbTracePoint){point, reading.value};
            }
            *(reading.side > 0 ? &halving->low : &halving->high) = point;
            node = 2 * node + (reading.side > 0);
        }
    }
    sb_release(work, readings);
    return !sb_failed(work);
}
