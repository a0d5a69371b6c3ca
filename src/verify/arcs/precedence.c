#include "verify/arcs/precedence.h"

#include "verify/tree.h"

enum { MOST_SWEEPS = 16 };

/* What a cut adds to the costs of one of its jobs. */
typedef struct Term {
    double from;
    double to;
    double slope; /* negative for the later job */
    const struct Term *next;
} Term;

/* Rounding towards 0 keeps the order, and that is all that a cut needs. */
static int64_t sum_of_terms(const Term *term, double time) {
    int64_t sum = 0;
    for (; term != NULL; term = term->next) {
        sum += (int64_t)(term->slope * (sb_min(sb_max(time, term->from), term->to) - term->from));
    }
    return sum;
}

bool sb_price_cuts(const SbArcGraph *graph, const double *cuts, int64_t *cost) {
    const SbArcProblem *problem = graph->problem;
    Term terms[SB_MOST_CUTS][2];
    const Term *first[SB_ARCS_MOST_ROWS][2] = {{NULL}}; /* by job: of its end, and of its start */
    double total = 0;
    for (size_t k = 0; k < (size_t)cuts[0]; k++) {
        const double *cut = cuts + 1 + k * SB_CUT_VALUES;
        double from = cut[SB_CUT_FROM];
        double to = cut[SB_CUT_TO];
        total += cut[SB_CUT_MULTIPLIER];
        if (!sb_is_whole_in(cut[SB_CUT_PRECEDENCE], 0, problem->precedence_count - 1) ||
            !sb_is_whole_in(from, 0, problem->horizon) ||
            !sb_is_whole_in(to, from + 1, SB_EXACT_LIMIT) || cut[SB_CUT_MULTIPLIER] < 0 ||
            total > SB_ARCS_LARGEST_COST) {
            return false;
        }
        SbPrecedence arc = problem->precedences[(int32_t)cut[SB_CUT_PRECEDENCE]];
        double slope = cut[SB_CUT_MULTIPLIER] / (to - from);
        if (slope > 0) {
            terms[k][0] = (Term){from, to, slope, first[arc.before][0]};
            terms[k][1] = (Term){from, to, -slope, first[arc.after][1]};
            first[arc.before][0] = &terms[k][0];
            first[arc.after][1] = &terms[k][1];
        }
    }
    for (int32_t node = 0; node < graph->node_count; node++) {
        if (graph->place[node].window < 0 || cost[node] == SB_NO_PATH) {
            continue;
        }
        const Term *const *own = first[graph->row[node]];
        if (own[0] != NULL || own[1] != NULL) {
            SbSpan span = sb_span_of(graph, graph->place[node]);
            cost[node] += sum_of_terms(own[0], span.end) + sum_of_terms(own[1], span.last);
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
