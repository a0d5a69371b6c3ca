#include "exact/arcs/cuts.h"

#include "exact/arcs/solution.h"
#include "toolkit/sort.h"

/* Of a job; less is the bundle's inaccuracy. */
static const double LEAST_VIOLATION = 0.03;

void sb_drop_idle_cuts(const SbArcProblem *problem, double *stage) {
    int32_t kept = 0;
    for (int32_t k = 0; k < sb_cut_count(problem, stage); k++) {
        const double *cut = sb_cut_of(problem, stage, k);
        if (cut[SB_CUT_MULTIPLIER] > 0) {
            memmove(sb_cut_of(problem, stage, kept++), cut, SB_CUT_VALUES * sizeof *cut);
        }
    }
    if (problem->precedence_count > 0) {
        stage[sb_cuts_offset(problem)] = kept;
    }
}

/* A share of a job starts or ends. */
typedef struct Event {
    double time;
    double weight;
    int32_t counter; /* twice the job, and one more for an end */
} Event;

/* A time in which more of a job has started than its predecessor has ended. */
typedef struct Range {
    double from;
    double to;
    double area;
} Range;

static int32_t list_events(const SbArcAscent *ascent, const SbArcGraph *graph, Event *events) {
    int32_t count = 0;
    for (SbVisit visit = {0}; sb_next_visit(ascent, &visit); count += 2) {
        if (events != NULL) {
            SbSpan span = sb_span_of(graph, sb_place_of(visit.entry));
            events[count] = (Event){span.last, visit.weight, 2 * visit.entry->row};
            events[count + 1] = (Event){span.end, visit.weight, 2 * visit.entry->row + 1};
        }
    }
    return count;
}

static Range worst_range(SbPrecedence arc, const Event *events, const SbKeyed *order,
                         int32_t count) {
    Range worst = {0};
    Range range = {0};
    double excess = 0;
    for (int32_t k = 0; k < count; k++) {
        Event event = events[order[k].index];
        if (event.counter != 2 * arc.after && event.counter != 2 * arc.before + 1) {
            continue;
        }
        if (event.time > range.to) {
            range =
                excess > LEAST_VIOLATION
                    ? (Range){range.from, event.time, range.area + excess * (event.time - range.to)}
                    : (Range){event.time, event.time, 0};
            worst = range.area > worst.area ? range : worst;
        }
        excess += event.counter % 2 == 0 ? event.weight : -event.weight;
    }
    return worst;
}

bool sb_separate_cuts(SbArcAscent *ascent, const SbArcGraph *graph) {
    SbWork *work = ascent->proof->work;
    const SbArcProblem *problem = graph->problem;
    int32_t count = list_events(ascent, graph, NULL);
    int32_t arcs = problem->precedence_count;
    Event *events = SB_NEW(work, Event, count);
    SbKeyed *order = SB_NEW(work, SbKeyed, count + arcs);
    Range *ranges = SB_NEW(work, Range, arcs);
    int32_t found = 0;
    if (!sb_failed(work)) {
        list_events(ascent, graph, events);
        for (int32_t k = 0; k < count; k++) {
            order[k] = (SbKeyed){(uint64_t)events[k].time, k};
        }
        sb_sort(work, order, (size_t)count);
        for (int32_t arc = 0; arc < arcs; arc++) {
            ranges[arc] = worst_range(problem->precedences[arc], events, order, count);
            order[count + found] = (SbKeyed){~sb_key_of(ranges[arc].area), arc};
            found += ranges[arc].area > 0;
        }
        ascent->units += count * (50 + 1.5 * arcs);
    }
    if (found > 0 && sb_sort(work, order + count, (size_t)found)) {
        sb_drop_idle_cuts(problem, ascent->stage);
        double *cuts = ascent->stage + sb_cuts_offset(problem);
        for (int32_t k = 0; k < found && *cuts < ascent->most_cuts; k++) {
            int64_t arc = order[count + k].index;
            const double cut[SB_CUT_VALUES] = {(double)arc, ranges[arc].from, ranges[arc].to};
            memcpy(sb_cut_of(problem, ascent->stage, (int32_t)(*cuts)++), cut, sizeof cut);
        }
    }
    SB_RELEASE(work, events, order, ranges);
    return found > 0;
}
