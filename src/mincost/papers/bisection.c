/* A team of T tests the first T nodes of the tree of possible next steps, level by level. Then all
 * members walk down the tree as far as it is known. */
#include "mincost/papers/bisection.h"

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

static bool is_open(const SbBisection *bisection, double low, double high) {
    double middle = (low + high) / 2;
    return high > low * (1 + bisection->tolerance) && high > bisection->floor && low < middle &&
           middle < high;
}

/* Node 1 is the next step; node k leads to 2 k in the lower half and 2 k + 1 in the upper. */
static SbReading test_node(SbWork *work, const SbBisection *bisection, unsigned node) {
    double low = bisection->low;
    double high = bisection->high;
    for (int bit = 30 - __builtin_clz(node); bit >= 0; bit--) {
        *((node >> (unsigned)bit) & 1U ? &low : &high) = (low + high) / 2;
    }
    return is_open(bisection, low, high)
               ? bisection->test(work, bisection->context, (low + high) / 2)
               : (SbReading){0, 0};
}

bool sb_run_bisection(SbWork *work, SbBisection *bisection) {
    SbTeam team = bisection->in_team ? work->team : (SbTeam){.size = 1};
    SbReading *readings = SB_NEW(work, SbReading, team.size);
    bisection->best_low = (SbTracePoint){bisection->low, -INFINITY};
    while (!sb_failed(work) && is_open(bisection, bisection->low, bisection->high)) {
        SbReading mine = test_node(work, bisection, (unsigned)team.member + 1);
        readings[0] = mine;
        if (team.size > 1 && !sb_team_gather(work, &mine, readings, sizeof mine)) {
            break;
        }
        for (int node = 1;
             node <= team.size && is_open(bisection, bisection->low, bisection->high);) {
            SbReading reading = readings[node - 1];
            double point = (bisection->low + bisection->high) / 2;
            sb_trace_step(work, bisection->traced,
                          bisection->is_of_costs ? sb_given_cost(&work->units, point) : point,
                          reading.value);
            if (reading.side > 0 && reading.value >= bisection->best_low.value) {
                bisection->best_low = (SbTracePoint){point, reading.value};
            }
            *(reading.side > 0 ? &bisection->low : &bisection->high) = point;
            node = 2 * node + (reading.side > 0);
        }
    }
    sb_release(work, readings);
    return !sb_failed(work);
}
