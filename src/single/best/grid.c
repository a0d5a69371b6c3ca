#include "single/best/grid.h"

#include <math.h>

/* Joins the pieces of one ratio, and fills the idle times with pieces of ratio 0. Jobs spill into
 * idle time by about the longest job, so a piece ends there. Returns the new count. */
static int32_t cover_time(const SbBusyPiece *busy, int32_t count, double longest,
                          SbBusyPiece *all) {
    int32_t pieces = 0;
    for (int32_t k = 0; k < count; k++) {
        if (k > 0 && busy[k].start <= busy[k - 1].end && busy[k].ratio == busy[k - 1].ratio &&
            busy[k].end - all[pieces - 1].start <= longest) {
            all[pieces - 1].end = busy[k].end;
        } else {
            all[pieces++] = busy[k];
        }
        double next = k + 1 < count ? busy[k + 1].start : busy[k].end + longest;
        double spill = sb_earlier(next, busy[k].end + longest);
        if (spill > busy[k].end) {
            all[pieces++] = (SbBusyPiece){busy[k].end, spill, 0, -1};
        }
        if (next > spill) {
            all[pieces++] = (SbBusyPiece){spill, next, -1, -1};
        }
    }
    return pieces;
}

static double claim(const SbBusyPiece *piece) {
    return piece->ratio < 0 ? 0 : sqrt(piece->end - piece->start);
}

/* Leaves each cell's ratio in place of its price. */
static void cut_pieces(SbGrid *grid, const SbGroup *group, const SbBusyPiece *piece, int32_t pieces,
                       double cells) {
    double claims = 0;
    for (int32_t k = 0; k < pieces; k++) {
        claims += claim(&piece[k]);
    }
    for (int32_t k = 0; k <= pieces; k++) {
        SbBusyPiece cut =
            k < pieces ? piece[k] : (SbBusyPiece){piece[k - 1].end, piece[k - 1].end, 0, -1};
        int32_t parts = 1 + (claims > 0 ? (int32_t)(cells * claim(&cut) / claims) : 0);
        for (int32_t part = 0; part < parts; part++) {
            double offset = (cut.end - cut.start) * part / parts;
            double edge = cut.start + (group->is_whole ? floor(offset) : offset);
            if (grid->cells == 0 || edge > grid->edge[grid->cells - 1]) {
                grid->edge[grid->cells++] = edge;
            }
            grid->price[grid->cells - 1] = sb_later(cut.ratio, 0);
        }
    }
    grid->edge[grid->cells] = INFINITY;
}

typedef struct Drop {
    double ratio;
    double time;
    double price;
} Drop;

/* Z_LP's price at t is the integral, over all later times, of the least ratio since t. */
static void price_cells(SbGrid *grid, Drop *stack) {
    stack[0] = (Drop){0, grid->edge[grid->cells - 1], 0};
    for (int32_t cell = grid->cells - 2, top = 0; cell >= 0; cell--) {
        double ratio = grid->price[cell];
        while (top > 0 && stack[top].ratio >= ratio) {
            top--;
        }
        double start = grid->edge[cell];
        double price = stack[top].price + ratio * (stack[top].time - start);
        grid->price[cell] = sb_later(price - ratio * (grid->edge[cell + 1] - start) / 2, 0);
        stack[++top] = (Drop){ratio, start, price};
    }
}

SbGrid sb_grid(SbWork *work, const SbGroup *group, double cells_a_job) {
    size_t most_pieces = 4 * (size_t)group->count;
    size_t most_cells = (size_t)(cells_a_job * group->count) + most_pieces + 3;
    SbGrid grid = {0, SB_NEW(work, double, most_cells), SB_NEW(work, double, most_cells)};
    SbBusyPiece *busy = SB_NEW(work, SbBusyPiece, 2 * group->count);
    SbBusyPiece *all = SB_NEW(work, SbBusyPiece, most_pieces);
    Drop *stack = SB_NEW(work, Drop, most_cells);
    int32_t count = 0;
    if (!sb_failed(work)) {
        sb_group_lp_bound(work, group, busy, &count);
    }
    if (!sb_failed(work)) {
        double longest = 0;
        for (int32_t k = 0; k < group->count; k++) {
            longest = sb_later(longest, group->job[k].time);
        }
        cut_pieces(&grid, group, all, cover_time(busy, count, longest, all),
                   cells_a_job * group->count);
        price_cells(&grid, stack);
    }
    sb_release(work, busy);
    sb_release(work, all);
    sb_release(work, stack);
    return grid;
}
