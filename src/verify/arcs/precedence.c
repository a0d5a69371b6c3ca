#include "verify/arcs/precedence.h"

#include "verify/tree.h"

enum { MOST_SWEEPS = 16 };

bool sb_price_cuts(const SbArcGraph *graph, const double *cuts, int64_t *cost) {
    const SbArcProblem *problem = graph->problem;
    /* Lists by job. Item 2 k + 1 is cut k's earlier job, and the next its later one. */
    int16_t first[SB_ARCS_MOST_ROWS] = {0};
    int16_t next[2 * SB_MOST_CUTS + 1];
    double total = 0;
    for (int16_t item = 1; item < 2 * cuts[0]; item += 2) {
        const double *cut = cuts + 1 + (size_t)item / 2 * SB_CUT_VALUES;
        total += cut[SB_CUT_MULTIPLIER];
        if (!sb_is_whole_in(cut[SB_CUT_PRECEDENCE], 0, problem->precedence_count - 1) ||
            !sb_is_whole_in(cut[SB_CUT_FROM], 0, problem->horizon) ||
            !sb_is_whole_in(cut[SB_CUT_TO], cut[SB_CUT_FROM] + 1, SB_EXACT_LIMIT) ||
            cut[SB_CUT_MULTIPLIER] < 0 || total > SB_ARCS_LARGEST_COST) {
            return false;
        }
        SbPrecedence arc = problem->precedences[(int32_t)cut[SB_CUT_PRECEDENCE]];
        if (cut[SB_CUT_MULTIPLIER] > 0) {
            next[item] = first[arc.before];
            first[arc.before] = item;
            next[item + 1] = first[arc.after];
            first[arc.after] = (int16_t)(item + 1);
        }
    }
    for (int32_t node = 0; node < graph->node_count; node++) {
        if (graph->place[node].window < 0 || first[graph->row[node]] == 0 ||
            cost[node] == SB_NO_PATH) {
            continue;
        }
        SbSpan span = sb_span_of(graph, graph->place[node]);
        for (int item = first[graph->row[node]]; item != 0; item = next[item]) {
            const double *cut = cuts + 1 + (size_t)(item - 1) / 2 * SB_CUT_VALUES;
            /* Rounding keeps the order, and that is all that a cut needs. */
            int64_t term = (int64_t)sb_cut_ramp(cut, cut[SB_CUT_MULTIPLIER],
                                                item % 2 == 1 ? span.end : span.last);
            cost[node] += item % 2 == 1 ? term : -term;
        }
    }
    return true;
}

void sb_propagate(const SbArcGraph *graph, int64_t *cost) {
    const SbArcProblem *problem = graph->problem;
    SbSpan allowed[SB_ARCS_MOST_ROWS]; /* the least start is `first`, and the largest end `end` */
    SbSpan found[SB_ARCS_MOST_ROWS];
    for (int32_t job = 0; job < problem->job_count; job++) {
        allowed[job] = (SbSpan){0, 0, INFINITY};
    }
    bool is_narrower = true;
    for (int sweep = 0; is_narrower && sweep < MOST_SWEEPS; sweep++) {
        for (int32_t job = 0; job < problem->job_count; job++) {
            found[job] = (SbSpan){0, -INFINITY, INFINITY};
        }
        is_narrower = sweep == 0;
        for (int32_t node = 0; node < graph->node_count; node++) {
            if (graph->place[node].window < 0 || cost[node] == SB_NO_PATH) {
                continue;
            }
            int32_t job = graph->row[node];
            SbSpan span = sb_span_of(graph, graph->place[node]);
            if (span.last < allowed[job].first || span.end > allowed[job].end) {
                cost[node] = SB_NO_PATH;
                is_narrower = true;
            } else {
                found[job].last = sb_max(found[job].last, span.last);
                found[job].end = sb_min(found[job].end, span.end);
            }
        }
        for (int32_t k = 0; k < problem->precedence_count; k++) {
            SbPrecedence arc = problem->precedences[k];
            allowed[arc.after].first = sb_max(allowed[arc.after].first, found[arc.before].end);
            allowed[arc.before].end = sb_min(allowed[arc.before].end, found[arc.after].last);
        }
    }
}
