/* The cells on which a group's prices live. A period of the LP schedule gets cells by the root of
 * its length, so the grid is fine where jobs are short. */
#include "single/bounds/lp_dual.h"

typedef struct Period {
    double start;
    double end;
} Period;

/* Joins the stretches of one ratio. Jobs spill into idle time by about the longest job, so an idle
 * period ends there. Returns their number. */
static int32_t list_periods(const SbLpDual *dual, const SbGroup *group, Period *period) {
    double longest = 0;
    for (int32_t k = 0; k < group->count; k++) {
        longest = sb_max(longest, group->job[k].time);
    }
    int32_t count = 0;
    for (int32_t at = 0; at < dual->stretches; at++) {
        double ratio = dual->stretch[at].ratio;
        double start = dual->start[at];
        double end = ratio > 0 ? dual->start[at + 1] : sb_min(dual->start[at + 1], start + longest);
        if (at > 0 && ratio == dual->stretch[at - 1].ratio &&
            end - period[count - 1].start <= longest) {
            period[count - 1].end = end;
        } else {
            period[count++] = (Period){start, end};
        }
    }
    return count;
}

static void cut_periods(SbGrid *grid, const Period *period, int32_t count, double cells,
                        bool is_whole) {
    double roots = 0;
    for (int32_t k = 0; k < count; k++) {
        roots += sqrt(period[k].end - period[k].start);
    }
    for (int32_t k = 0; k < count; k++) {
        double length = period[k].end - period[k].start;
        int32_t parts = 1 + (roots > 0 ? (int32_t)(cells * sqrt(length) / roots) : 0);
        for (int32_t part = 0; part <= parts; part++) {
            double offset = is_whole ? floor(length * part / parts) : length * part / parts;
            double edge = part < parts ? period[k].start + offset : period[k].end;
            if (grid->cells == 0 || edge > grid->edge[grid->cells - 1]) {
                grid->edge[grid->cells++] = edge;
            }
        }
    }
    grid->edge[grid->cells] = INFINITY;
}

SbGrid sb_grid(SbWork *work, const SbGroup *group, double cells_a_job) {
    SbLpDual dual;
    sb_lp_dual_build(work, &dual, group);
    size_t most_cells = (size_t)(cells_a_job * group->count) + 2 * (size_t)dual.stretches + 3;
    SbGrid grid = {0, SB_NEW(work, double, most_cells), SB_ZEROED(work, double, most_cells)};
    Period *period = SB_NEW(work, Period, dual.stretches);
    if (!sb_failed(work)) {
        cut_periods(&grid, period, list_periods(&dual, group, period), cells_a_job * group->count,
                    group->is_whole);
    }
    for (int32_t cell = 0, at = 0; cell + 1 < grid.cells; cell++) {
        double middle = (grid.edge[cell] + grid.edge[cell + 1]) / 2;
        at = sb_stretch_at(&dual, at, middle);
        grid.price[cell] = sb_max(sb_price_at(&dual, at, middle), 0);
    }
    SB_RELEASE(work, period, dual.job, dual.rank, dual.stretch, dual.start);
    return grid;
}
