#include "read/schedule/timing.h"

#include <float.h>
#include <stdlib.h>

#include "base/number_text.h"

/* What a job needs on a row's machine. On one that it may not use, that is nothing. */
typedef struct Need {
    double time, release;
} Need;

static Need need_of(const SbInstance *instance, const Listed *row) {
    for (int64_t pair = instance->first_pair[row->job]; pair < instance->first_pair[row->job + 1];
         pair++) {
        if (instance->identical_machines || instance->pair_machine[pair] == row->machine) {
            return (Need){instance->pair_time[pair], instance->pair_release[pair]};
        }
    }
    return (Need){0, 0};
}

static bool has_entries(const SbInstance *instance, int32_t job) {
    return instance->first_entry != NULL &&
           instance->first_entry[job] < instance->first_entry[job + 1];
}

static bool refuse_row(const Listing *listing, const Listed *row, const char *cause) {
    const Parse *parse = listing->parse;
    return fault_set(parse->fault, "%s:%llu: the job '%s' %s", parse->path,
                     (unsigned long long)row->line,
                     id_table_at(&listing->jobs.exact, row->job).text, cause);
}

/* A time that was worked out must not pass a limit by its own rounding error. */
static double snapped(double time, double limit) {
    return fabs(time - limit) <= DBL_EPSILON * fabs(limit) ? limit : time;
}

static double end_after(const SbInstance *instance, int32_t job, double start, double length) {
    double end = decimal_difference(start, -length);
    return instance->deadline != NULL && length > 0 ? snapped(end, instance->deadline[job]) : end;
}

static bool complete_entry(const Listing *listing, Listed *row) {
    const SbInstance *instance = listing->reading->instance;
    RowTimes given = row->times;
    bool is_found = false;
    row->times.start = row->times.end = fmax(given.start, given.end); /* if no entry fits */
    for (int64_t k = instance->first_entry[row->job]; k < instance->first_entry[row->job + 1];
         k++) {
        double start = instance->entry_start[k];
        double end = instance->entry_end[k];
        if (instance->entry_machine[k] != row->machine ||
            (start != given.start && end != given.end)) {
            continue;
        }
        if (is_found && (start != row->times.start || end != row->times.end)) {
            return refuse_row(listing, row, "has several such entries: give both start and end");
        }
        is_found = true;
        row->times.start = start;
        row->times.end = end;
    }
    return true;
}

static bool complete(const Listing *listing, Listed *row) {
    const SbInstance *instance = listing->reading->instance;
    RowTimes *times = &row->times;
    if (!isnan(times->start) && !isnan(times->end)) {
        return true;
    }
    if (isnan(times->start) && isnan(times->end)) {
        return refuse_row(listing, row, "has no start or end, while others have");
    }
    if (isnan(times->length) && has_entries(instance, row->job)) {
        return complete_entry(listing, row);
    }
    Need need = need_of(instance, row);
    double length = isnan(times->length) ? need.time : times->length;
    if (isnan(times->end)) {
        times->end = end_after(instance, row->job, times->start, length);
    } else {
        times->start = snapped(decimal_difference(times->end, length), need.release);
    }
    return true;
}

/* A row's place in an order. */
typedef struct Turn {
    int32_t group;
    double key;
    size_t row;
} Turn;

static int compare_turns(const void *left, const void *right) {
    const Turn *a = left;
    const Turn *b = right;
    if (a->group != b->group) {
        return a->group < b->group ? -1 : 1;
    }
    if (a->key != b->key) {
        return a->key < b->key ? -1 : 1;
    }
    return (a->row > b->row) - (a->row < b->row);
}

static void sort_turns(const Listing *listing, bool is_by_machine, Turn *turns) {
    const Listed *rows = listing->rows.data;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    for (size_t k = 0; k < count; k++) {
        double key = isnan(rows[k].times.start) ? rows[k].times.position : rows[k].times.start;
        turns[k] = (Turn){is_by_machine ? rows[k].machine : 0, isnan(key) ? INFINITY : key, k};
    }
    qsort(turns, count, sizeof *turns, compare_turns);
}

/* Where only one end of each piece is written, the other meets its neighbour exactly. */
static void close_seams(Listing *listing, const Turn *turns, bool moves_ends) {
    Listed *rows = listing->rows.data;
    Listed *last = NULL;
    for (size_t k = 0; k < BUFFER_COUNT(listing->rows, Listed); k++) {
        Listed *row = &rows[turns[k].row];
        if (row->times.end == row->times.start) {
            continue;
        }
        if (last != NULL && last->machine == row->machine &&
            snapped(row->times.start, last->times.end) == last->times.end) {
            row->times.start = last->times.end = moves_ends ? row->times.start : last->times.end;
        }
        last = row;
    }
}

typedef struct JobState {
    double free;  /* the end of its last piece so far */
    double share; /* of the job, that its rows claim together */
} JobState;

static double claimed_share(const Listing *listing, const Listed *row) {
    double time = need_of(listing->reading->instance, row).time;
    double length = row->times.end - row->times.start;
    return listing->reading->allows_preemption && time > 0 && length > 0 ? length / time : 0;
}

/* With preemption, a job's pieces keep their proportions. */
static void start_early(Listing *listing, const Turn *turns, JobState *jobs, double *machines) {
    const SbInstance *instance = listing->reading->instance;
    Listed *rows = listing->rows.data;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    for (size_t k = 0; k < count; k++) {
        jobs[rows[k].job].share += claimed_share(listing, &rows[k]);
    }
    for (size_t k = 0; k < count; k++) {
        Listed *row = &rows[turns[k].row];
        JobState *job = &jobs[row->job];
        Need need = need_of(instance, row);
        double length = need.time * (job->share > 0 ? claimed_share(listing, row) / job->share : 1);
        row->times.start = row->times.end = need.release;
        if (length > 0) {
            row->times.start = fmax(need.release, fmax(job->free, machines[row->machine]));
            row->times.end = end_after(instance, row->job, row->times.start, length);
            job->free = machines[row->machine] = row->times.end;
        }
    }
}

static bool retime(Listing *listing, Turn *turns) {
    const SbInstance *instance = listing->reading->instance;
    const Listed *rows = listing->rows.data;
    for (size_t k = 0; k < BUFFER_COUNT(listing->rows, Listed); k++) {
        if (has_entries(instance, rows[k].job)) {
            return refuse_row(listing, &rows[k], "has entries, so an order is not enough for it");
        }
    }
    JobState *jobs = calloc((size_t)instance->job_count, sizeof *jobs);
    double *machines = calloc((size_t)instance->machine_count, sizeof *machines);
    bool has_memory = jobs != NULL && machines != NULL;
    if (has_memory) {
        sort_turns(listing, false, turns);
        start_early(listing, turns, jobs, machines);
        listing->schedule->is_retimed = true;
    }
    free(jobs);
    free(machines);
    return has_memory || parse_out_of_memory(listing->parse);
}

static bool are_multiples(const Listing *listing, double step) {
    const Listed *rows = listing->rows.data;
    for (size_t k = 0; k < BUFFER_COUNT(listing->rows, Listed); k++) {
        if (fabs(remainder(rows[k].times.start, step)) > 1e-6 * step ||
            fabs(remainder(rows[k].times.end, step)) > 1e-6 * step) {
            return false;
        }
    }
    return true;
}

/* People round to decimals, minutes or seconds. */
static double written_step(const Listing *listing) {
    enum { MOST_DECIMALS = 8 };
    TimeUnit unit = listing->reading->legend->unit;
    double step = 0;
    for (int decimals = MOST_DECIMALS; decimals >= 0; decimals--) {
        step = are_multiples(listing, pow(10, -decimals)) ? pow(10, -decimals) : step;
    }
    for (TimeUnit whole = UNIT_SECOND; whole <= UNIT_MINUTE && whole < unit; whole++) {
        double length = unit_converted(1, whole, unit);
        step = length > step && are_multiples(listing, length) ? length : step;
    }
    return step;
}

static bool find_times(Listing *listing, Turn *turns) {
    Listed *rows = listing->rows.data;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    bool has_starts = false;
    bool has_ends = false;
    for (size_t k = 0; k < count; k++) {
        has_starts |= !isnan(rows[k].times.start);
        has_ends |= !isnan(rows[k].times.end);
    }
    if (!has_starts && !has_ends) {
        return count == 0 || retime(listing, turns);
    }
    listing->schedule->step = written_step(listing);
    for (size_t k = 0; k < count; k++) {
        if (!complete(listing, &rows[k])) {
            return false;
        }
    }
    if (listing->reading->keeps_only_order) {
        return retime(listing, turns);
    }
    if (has_starts != has_ends && listing->reading->instance->first_entry == NULL) {
        sort_turns(listing, true, turns);
        close_seams(listing, turns, has_starts);
    }
    return true;
}

bool timing_make_pieces(Listing *listing) {
    GivenSchedule *schedule = listing->schedule;
    const Listed *rows = listing->rows.data;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    Turn *turns = calloc(count + 1, sizeof *turns);
    bool is_sound =
        turns != NULL ? find_times(listing, turns) : parse_out_of_memory(listing->parse);
    free(turns);
    for (size_t k = 0; is_sound && k < count; k++) {
        SbPiece piece = {rows[k].job, rows[k].machine, rows[k].times.start, rows[k].times.end};
        buffer_append(&schedule->pieces, &piece, sizeof piece);
        buffer_append(&schedule->lines, &rows[k].line, sizeof rows[k].line);
    }
    return is_sound && (!(schedule->pieces.failed || schedule->lines.failed ||
                          schedule->unknowns.failed || schedule->text.failed) ||
                        parse_out_of_memory(listing->parse));
}
