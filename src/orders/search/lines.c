#include "orders/search/lines.h"

#include <math.h>
#include <string.h>

enum { UNTOUCHED, TOUCHED, STALE };

static bool make_room(SbWork *work, SbLine *line) {
    if (line->count >= line->capacity) {
        int32_t capacity = line->count + line->count / 4 + 4;
        SbStop *stops = sb_resize(work, line->stops, (size_t)capacity, sizeof *stops);
        if (stops == NULL) {
            return false;
        }
        line->stops = stops;
        line->capacity = capacity;
    }
    return true;
}

static SbStop stop_for(const SbLines *lines, int32_t job, int64_t pair) {
    const SbInstance *instance = lines->book->instance;
    return (SbStop){instance->pair_release[pair], instance->pair_time[pair], lines->end[job], job,
                    (int32_t)(pair - instance->first_pair[job])};
}

bool sb_open_orders_lines(SbWork *work, const SbOrderBook *book, const SbOrdersPlan *plan,
                          SbLines *lines) {
    const SbInstance *instance = book->instance;
    size_t jobs = (size_t)instance->job_count;
    *lines = (SbLines){.work = work,
                       .book = book,
                       .preempts = book->is_preemptive && book->has_release_dates,
                       .has_orders = sb_has_real_orders(book),
                       .lines = SB_ZEROED(work, SbLine, instance->machine_count),
                       .pair = SB_NEW(work, int64_t, jobs),
                       .end = SB_NEW(work, double, jobs),
                       .job_weight = SB_NEW(work, double, jobs),
                       .order_end = SB_NEW(work, double, book->order_count),
                       .edits = SB_NEW(work, SbLineEdit, SB_MAX_LINE_EDITS),
                       .edited_machines = SB_NEW(work, int32_t, 2 * SB_MAX_LINE_EDITS),
                       .old_jobs = SB_NEW(work, SbOldEnd, jobs),
                       .old_orders = SB_NEW(work, SbOldEnd, book->order_count),
                       .order_state = SB_ZEROED(work, unsigned char, book->order_count),
                       .gaps = SB_NEW(work, SbGap, book->is_preemptive ? jobs + 2 : 0)};
    if (sb_failed(work)) {
        return false;
    }
    memcpy(lines->pair, plan->pair, jobs * sizeof *plan->pair);
    memcpy(lines->end, plan->end, jobs * sizeof *plan->end);
    sb_split_order_weights(book, NULL, lines->job_weight);
    for (int32_t order = 0; order < book->order_count; order++) {
        lines->order_end[order] = sb_order_end(book, order, plan->end);
    }
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        lines->lines[machine].first_edit = -1;
    }
    for (int32_t k = 0; k < book->counted_jobs; k++) {
        int32_t job = plan->sequence[k];
        SbLine *line = sb_line_of(lines, plan->pair[job]);
        if (!make_room(work, line)) {
            return false;
        }
        line->stops[line->count++] = stop_for(lines, job, plan->pair[job]);
    }
    return true;
}

void sb_close_orders_lines(SbLines *lines) {
    for (int32_t k = 0; lines->lines != NULL && k < lines->book->instance->machine_count; k++) {
        sb_release(lines->work, lines->lines[k].stops);
    }
    SB_RELEASE_ALL(lines->work, lines->lines, lines->pair, lines->end, lines->job_weight,
                   lines->order_end, lines->edits, lines->old_jobs, lines->old_orders,
                   lines->edited_machines, lines->gaps, lines->order_state);
}

void sb_save_orders_lines(const SbLines *lines, SbOrdersPlan *plan) {
    const SbInstance *instance = lines->book->instance;
    int32_t placed = 0;
    for (const SbLine *line = lines->lines; line < lines->lines + instance->machine_count; line++) {
        for (int32_t k = 0; k < line->count; k++) {
            plan->sequence[placed++] = line->stops[k].job;
        }
    }
    memcpy(plan->pair, lines->pair, (size_t)instance->job_count * sizeof *plan->pair);
}

int32_t sb_place_after(const SbLine *line, double time) {
    int32_t low = 0;
    for (int32_t span = line->count + 1; span > 1; span -= span / 2) {
        low += line->stops[low + span / 2 - 1].end <= time ? span / 2 : 0;
    }
    return low;
}

/* The job is at or near the place of its end. */
static int32_t place_of(const SbLine *line, int32_t job, double end) {
    int32_t guess = sb_place_after(line, end);
    for (int32_t step = 0;; step++) {
        if (step < guess && line->stops[guess - 1 - step].job == job) {
            return guess - 1 - step;
        }
        if (guess + step < line->count && line->stops[guess + step].job == job) {
            return guess + step;
        }
    }
}

static void take_out(SbLine *line, int32_t place) {
    line->count--;
    memmove(&line->stops[place], &line->stops[place + 1],
            (size_t)(line->count - place) * sizeof(SbStop));
}

static void put_in(SbLine *line, int32_t place, SbStop stop) {
    memmove(&line->stops[place + 1], &line->stops[place],
            (size_t)(line->count - place) * sizeof(SbStop));
    line->count++;
    line->stops[place] = stop;
}

static void note_edit(SbLines *lines, SbLine *line, int32_t place, int32_t tail) {
    if (line->first_edit < 0) {
        lines->edited_machines[lines->edited_count++] = (int32_t)(line - lines->lines);
        line->first_edit = place;
        line->unedited_tail = tail;
    }
    line->first_edit = place < line->first_edit ? place : line->first_edit;
    line->unedited_tail = tail < line->unedited_tail ? tail : line->unedited_tail;
    lines->units += 30 + tail;
}

int32_t sb_lift_job(SbLines *lines, int32_t job, int64_t to_pair) {
    if (lines->edit_count == SB_MAX_LINE_EDITS ||
        !make_room(lines->work, sb_line_of(lines, to_pair))) {
        return -1;
    }
    SbLine *line = sb_line_of(lines, lines->pair[job]);
    int32_t place = place_of(line, job, lines->end[job]);
    lines->edits[lines->edit_count] =
        (SbLineEdit){line->stops[place], (int32_t)(line - lines->lines), place, 0};
    take_out(line, place);
    note_edit(lines, line, place, line->count - place);
    return place;
}

void sb_drop_job(SbLines *lines, int64_t pair, int32_t place) {
    SbLineEdit *edit = &lines->edits[lines->edit_count++];
    SbLine *line = sb_line_of(lines, pair);
    SbStop stop = stop_for(lines, edit->stop.job, pair);
    note_edit(lines, line, place, line->count - place);
    put_in(line, place, stop);
    edit->to_place = place;
    lines->pair[stop.job] = pair;
}

static inline void set_end(SbLines *lines, const SbStop *stop, double end) {
    if (end != stop->end) {
        lines->old_jobs[lines->old_job_count++] = (SbOldEnd){stop->job, stop->end};
        lines->end[stop->job] = end;
    }
}

static void time_in_sequence(SbLines *lines, const SbLine *line) {
    int32_t place = line->first_edit;
    while (place > 0 && line->stops[place - 1].time == 0) {
        place--;
    }
    double now = place > 0 ? line->stops[place - 1].end : 0;
    for (; place < line->count; place++) {
        const SbStop *stop = &line->stops[place];
        if (stop->time == 0) {
            set_end(lines, stop, stop->release);
            continue;
        }
        now = (now > stop->release ? now : stop->release) + stop->time;
        if (now == stop->end && place >= line->count - line->unedited_tail) {
            break;
        }
        set_end(lines, stop, now);
    }
    lines->units += 3 * (place - line->first_edit);
}

/* Runs a job in the idle time from its release on. The last gap never ends. Returns its end. */
static double fill_gaps(SbLines *lines, int32_t *count, const SbStop *stop) {
    SbGap *gaps = lines->gaps;
    int32_t first = *count - 1;
    while (first > 0 && gaps[first - 1].end > stop->release) {
        first--;
    }
    SbGap before = {gaps[first].start, stop->release};
    int32_t last = first;
    double end = (before.start > before.end ? before.start : before.end) + stop->time;
    for (; end > gaps[last].end; last++) {
        end += gaps[last + 1].start - gaps[last].end;
    }
    gaps[last].start = end;
    last += end == gaps[last].end;
    int32_t next = first + (before.start < before.end);
    if (next != last) {
        memmove(&gaps[next], &gaps[last], (size_t)(*count - last) * sizeof *gaps);
    }
    if (next > first) {
        gaps[first] = before;
    }
    lines->units += 10 + *count - first;
    *count += next - last;
    return end;
}

static void time_by_priority(SbLines *lines, const SbLine *line) {
    int32_t count = 1;
    lines->gaps[0] = (SbGap){0, INFINITY};
    for (const SbStop *stop = line->stops; stop < line->stops + line->count; stop++) {
        set_end(lines, stop, stop->time > 0 ? fill_gaps(lines, &count, stop) : stop->release);
    }
}

/* An order must be searched for its end again only if the job that ended it ends earlier. */
static inline void tell_orders(SbLines *lines, SbOldEnd old) {
    const SbOrderBook *book = lines->book;
    double end = lines->end[old.index];
    for (int64_t k = book->first_link[old.index]; k < book->first_link[old.index + 1]; k++) {
        int32_t order = book->link_order[k];
        double order_end = lines->order_end[order];
        if (end <= order_end && old.end < order_end) {
            continue;
        }
        if (lines->order_state[order] == UNTOUCHED) {
            lines->old_orders[lines->old_order_count++] = (SbOldEnd){order, order_end};
        }
        lines->order_state[order] = end >= order_end ? TOUCHED : STALE;
        lines->order_end[order] = end > order_end ? end : order_end;
    }
}

SbRise sb_price_edits(SbLines *lines) {
    for (int32_t k = 0; k < lines->edited_count; k++) {
        const SbLine *line = &lines->lines[lines->edited_machines[k]];
        (lines->preempts ? time_by_priority : time_in_sequence)(lines, line);
    }
    SbRise rise = {0, 0};
    for (int32_t k = 0; k < lines->old_job_count; k++) {
        SbOldEnd old = lines->old_jobs[k];
        rise.of_jobs += lines->job_weight[old.index] * (lines->end[old.index] - old.end);
        if (lines->has_orders) {
            tell_orders(lines, old);
        }
    }
    rise.of_orders = lines->has_orders ? 0 : rise.of_jobs;
    for (int32_t k = 0; k < lines->old_order_count; k++) {
        SbOldEnd old = lines->old_orders[k];
        if (lines->order_state[old.index] == STALE) {
            lines->order_end[old.index] = sb_order_end(lines->book, old.index, lines->end);
            lines->units += 10 + (double)sb_order_size(lines->book, old.index);
        }
        lines->order_state[old.index] = UNTOUCHED;
        rise.of_orders += lines->book->weight[old.index] * (lines->order_end[old.index] - old.end);
    }
    lines->units +=
        40 + (lines->has_orders ? 10 : 4) * lines->old_job_count + 4 * lines->old_order_count;
    return rise;
}

static void forget_edits(SbLines *lines) {
    for (int32_t k = 0; k < lines->edited_count; k++) {
        lines->lines[lines->edited_machines[k]].first_edit = -1;
    }
    lines->edit_count = lines->edited_count = lines->old_job_count = lines->old_order_count = 0;
}

void sb_commit_edits(SbLines *lines) {
    for (int32_t k = 0; k < lines->edited_count; k++) {
        SbLine *line = &lines->lines[lines->edited_machines[k]];
        for (int32_t place = lines->preempts ? 0 : line->first_edit; place < line->count; place++) {
            line->stops[place].end = lines->end[line->stops[place].job];
        }
        lines->units += line->count - line->first_edit;
    }
    forget_edits(lines);
}

void sb_undo_edits(SbLines *lines) {
    for (int32_t k = 0; k < lines->old_job_count; k++) {
        lines->end[lines->old_jobs[k].index] = lines->old_jobs[k].end;
    }
    for (int32_t k = 0; k < lines->old_order_count; k++) {
        lines->order_end[lines->old_orders[k].index] = lines->old_orders[k].end;
    }
    for (int32_t k = lines->edit_count - 1; k >= 0; k--) {
        const SbLineEdit *edit = &lines->edits[k];
        int32_t job = edit->stop.job;
        take_out(sb_line_of(lines, lines->pair[job]), edit->to_place);
        put_in(&lines->lines[edit->from_machine], edit->from_place, edit->stop);
        lines->pair[job] = lines->book->instance->first_pair[job] + edit->stop.pair_offset;
    }
    forget_edits(lines);
}
