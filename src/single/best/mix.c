#include "single/best/mix.h"

#include <string.h>

static bool make_room(SbWork *work, SbMix *mix, int32_t marks) {
    if (mix->patterns == mix->pattern_room) {
        mix->pattern_room = 2 * mix->pattern_room + 4;
        SbPattern *pattern = sb_resize(work, mix->pattern, mix->pattern_room, sizeof *pattern);
        mix->pattern = pattern != NULL ? pattern : mix->pattern;
    }
    if (mix->marks + marks > mix->mark_room) {
        mix->mark_room = 2 * (mix->marks + marks) + 4;
        SbMark *mark = sb_resize(work, mix->mark, mix->mark_room, sizeof *mark);
        mix->mark = mark != NULL ? mark : mix->mark;
    }
    return !sb_failed(work);
}

static void add_stretch(SbWork *work, SbMix *mix, SbMark start, SbMark end) {
    SbPattern *pattern = &mix->pattern[mix->patterns];
    if (pattern->marks > 0 && mix->mark[mix->marks - 1].time >= start.time) {
        mix->mark[mix->marks - 1] = end;
    } else if (make_room(work, mix, 2)) {
        mix->mark[mix->marks++] = start;
        mix->mark[mix->marks++] = end;
        pattern->marks += 2;
    }
}

/* The job uses its last cell, all time below the dearest price, and what it needs at that price. */
static void add_pieces(SbWork *work, SbMix *mix, const SbPrices *prices, const SbGroupJob *job,
                       int32_t first, const SbPlacement *placement) {
    const double *edge = prices->edge;
    int32_t last = sb_cell_between(edge, first, prices->cells - 1, placement->completion);
    last -= last > first && edge[last] == placement->completion;
    double last_start = sb_later(edge[last], job->release);
    double missing = job->time - (placement->completion - last_start);
    for (int32_t cell = first; cell < last; cell++) {
        if (prices->price[cell] < placement->dearest) {
            missing -= edge[cell + 1] - sb_later(edge[cell], job->release);
        }
    }
    for (int32_t cell = first; cell < last; cell++) {
        double start = sb_later(edge[cell], job->release);
        if (prices->price[cell] == placement->dearest && missing > 0) {
            start = sb_later(start, edge[cell + 1] - missing);
            missing -= edge[cell + 1] - start;
        } else if (prices->price[cell] >= placement->dearest) {
            continue;
        }
        add_stretch(work, mix, (SbMark){start, cell}, (SbMark){edge[cell + 1], cell + 1});
    }
    add_stretch(work, mix, (SbMark){last_start, last},
                (SbMark){placement->completion, last + (placement->completion >= edge[last + 1])});
}

bool sb_mix_add(SbWork *work, SbMix *mix, const SbPrices *prices, const SbGroupJob *job,
                const SbWindow *window, const SbPlacement *placement, bool is_preemptive) {
    if (!make_room(work, mix, 2)) {
        return false;
    }
    mix->pattern[mix->patterns] = (SbPattern){0, placement->cost, mix->marks, 0};
    if (is_preemptive) {
        add_pieces(work, mix, prices, job, window->first, placement);
    } else {
        add_stretch(work, mix, (SbMark){placement->start, sb_cell_at(prices, placement->start)},
                    (SbMark){placement->completion, sb_cell_at(prices, placement->completion)});
    }
    mix->patterns++;
    return !sb_failed(work);
}

void sb_mix_tidy(SbMix *mix) {
    int32_t kept = 0;
    mix->marks = 0;
    for (int32_t k = 0; k < mix->patterns; k++) {
        SbPattern pattern = mix->pattern[k];
        if (pattern.share > 0) {
            if (kept < k) {
                memmove(mix->mark + mix->marks, mix->mark + pattern.first_mark,
                        pattern.marks * sizeof *mix->mark);
            }
            pattern.first_mark = mix->marks;
            mix->marks += pattern.marks;
            mix->pattern[kept++] = pattern;
        }
    }
    mix->patterns = kept;
}

static int32_t list_stretch(SbCellChange *change, int32_t count, const double *edge, SbMark start,
                            SbMark end, double sign) {
    for (int32_t cell = start.cell; cell <= end.cell; cell++) {
        double length = sb_earlier(edge[cell + 1], end.time) - sb_later(edge[cell], start.time);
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

int32_t sb_mix_difference(const SbMix *mix, const SbPattern *from, const SbPattern *to,
                          const double *edge, SbCellChange *change) {
    const SbMark *old_mark = mix->mark + from->first_mark;
    const SbMark *new_mark = mix->mark + to->first_mark;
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
