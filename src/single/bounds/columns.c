#include "single/bounds/columns.h"

static bool make_room(SbWork *work, SbCombination *convex, int32_t marks) {
    if (convex->columns == convex->column_room) {
        convex->column_room = 2 * convex->column_room + 4;
        SbColumn *column = sb_resize(work, convex->column, convex->column_room, sizeof *column);
        convex->column = column != NULL ? column : convex->column;
    }
    if (convex->marks + marks > convex->mark_room) {
        convex->mark_room = 2 * (convex->marks + marks) + 4;
        SbMark *mark = sb_resize(work, convex->mark, convex->mark_room, sizeof *mark);
        convex->mark = mark != NULL ? mark : convex->mark;
    }
    return !sb_failed(work);
}

static void add_stretch(SbWork *work, SbCombination *convex, SbMark start, SbMark end) {
    SbColumn *column = &convex->column[convex->columns];
    if (column->marks > 0 && convex->mark[convex->marks - 1].time >= start.time) {
        convex->mark[convex->marks - 1] = end;
    } else if (make_room(work, convex, 2)) {
        convex->mark[convex->marks++] = start;
        convex->mark[convex->marks++] = end;
        column->marks += 2;
    }
}

/* The job uses its last cell, all time below the highest price, and what it needs at that price. */
static void add_pieces(SbWork *work, SbCombination *convex, const SbPrices *prices,
                       const SbGroupJob *job, int32_t first, const SbPlacement *placement) {
    const double *edge = prices->edge;
    int32_t last = sb_cell_between(edge, first, prices->cells - 1, placement->completion);
    last -= last > first && edge[last] == placement->completion;
    double last_start = sb_max(edge[last], job->release);
    double missing = job->time - (placement->completion - last_start);
    for (int32_t cell = first; cell < last; cell++) {
        if (prices->price[cell] < placement->highest) {
            missing -= edge[cell + 1] - sb_max(edge[cell], job->release);
        }
    }
    for (int32_t cell = first; cell < last; cell++) {
        double start = sb_max(edge[cell], job->release);
        if (prices->price[cell] == placement->highest && missing > 0) {
            start = sb_max(start, edge[cell + 1] - missing);
            missing -= edge[cell + 1] - start;
        } else if (prices->price[cell] >= placement->highest) {
            continue;
        }
        add_stretch(work, convex, (SbMark){start, cell}, (SbMark){edge[cell + 1], cell + 1});
    }
    add_stretch(work, convex, (SbMark){last_start, last},
                (SbMark){placement->completion, last + (placement->completion >= edge[last + 1])});
}

bool sb_columns_add(SbWork *work, SbCombination *convex, const SbPrices *prices,
                    const SbGroupJob *job, const SbWindow *window, const SbPlacement *placement,
                    bool is_preemptive) {
    if (!make_room(work, convex, 2)) {
        return false;
    }
    convex->column[convex->columns] = (SbColumn){0, placement->cost, convex->marks, 0};
    if (is_preemptive) {
        add_pieces(work, convex, prices, job, window->first, placement);
    } else {
        add_stretch(work, convex, (SbMark){placement->start, sb_cell_at(prices, placement->start)},
                    (SbMark){placement->completion, sb_cell_at(prices, placement->completion)});
    }
    convex->columns++;
    return !sb_failed(work);
}

void sb_columns_tidy(SbCombination *convex) {
    int32_t kept = 0;
    convex->marks = 0;
    for (int32_t k = 0; k < convex->columns; k++) {
        SbColumn column = convex->column[k];
        if (column.share > 0) {
            if (kept < k) {
                memmove(convex->mark + convex->marks, convex->mark + column.first_mark,
                        column.marks * sizeof *convex->mark);
            }
            column.first_mark = convex->marks;
            convex->marks += column.marks;
            convex->column[kept++] = column;
        }
    }
    convex->columns = kept;
}

static int32_t list_stretch(SbCellChange *change, int32_t count, const double *edge, SbMark start,
                            SbMark end, double sign) {
    for (int32_t cell = start.cell; cell <= end.cell; cell++) {
        double length = sb_min(edge[cell + 1], end.time) - sb_max(edge[cell], start.time);
        if (length <= 0) {
            continue;
        }
        if (count == 0 || change[count - 1].cell < cell) {
            change[count++] = (SbCellChange){cell, 0};
        }
        change[count - 1].amount += sign * length;
    }
    return count;
}

int32_t sb_columns_difference(const SbCombination *convex, const SbColumn *from, const SbColumn *to,
                              const double *edge, SbCellChange *change) {
    const SbMark *old_mark = convex->mark + from->first_mark;
    const SbMark *new_mark = convex->mark + to->first_mark;
    int32_t count = 0;
    SbMark since = {0, 0};
    for (int32_t olds = 0, news = 0; olds < from->marks || news < to->marks;) {
        int sign = news % 2 - olds % 2;
        bool takes_old =
            news == to->marks || (olds < from->marks && old_mark[olds].time < new_mark[news].time);
        SbMark until = takes_old ? old_mark[olds++] : new_mark[news++];
        if (sign != 0 && until.time > since.time) {
            count = list_stretch(change, count, edge, since, until, sign);
        }
        since = until;
    }
    return count;
}
