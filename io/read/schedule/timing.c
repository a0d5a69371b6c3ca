#include "read/schedule/timing.h"

#include <stdlib.h>

#include "base/number_text.h"
#include "base/shop_time.h"
#include "read/schedule/shop_timing.h"

static Need need_of(const SbInstance *instance, const Listed *row) {
    return need_on(instance, row->job, row->machine);
}

static bool has_shop_rules(const SbInstance *instance) {
    return has_setups(instance) || instance->first_predecessor != NULL ||
           instance->first_closed != NULL;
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

/* The end of the row that was worked out moves past the periods for which the job pauses. If the
 * given end lies in one, or a duration counts them already, the row stays as it is. */
static void heed_closed_periods(const SbInstance *instance, Listed *row, bool has_start,
                                double length) {
    RowTimes *times = &row->times;
    Need need = need_of(instance, row);
    Periods closed = closed_between(instance, row->machine, times->start, times->end);
    if (closed.count == 0 || (has_start ? closed.start[0] <= times->start
                                        : closed.end[closed.count - 1] >= times->end)) {
        return;
    }
    if (!job_pauses(instance, row->job)) {
        times->end = has_start ? snapped(times->end, closed.start[0]) : times->end;
        times->start =
            has_start ? times->start : snapped(times->start, closed.end[closed.count - 1]);
    } else if (length <= need.time && has_start) {
        times->end = after_open_time(instance, row->machine, times->start, length);
    } else if (length <= need.time) {
        times->start = before_open_time(instance, row->machine, times->end, length);
    }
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
    bool has_start = isnan(times->end);
    if (has_start) {
        times->end = end_after(instance, row->job, times->start, length);
    } else {
        times->start = decimal_difference(times->end, length);
    }
    if (instance->first_closed != NULL) {
        heed_closed_periods(instance, row, has_start, length);
    }
    if (!has_start) {
        close_seam(&(RowTimes){.end = need.release}, times, false);
    }
    return true;
}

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
        if (row->times.end == row->times.start || row->job == COVERED_ROW) {
            continue;
        }
        if (last != NULL && last->machine == row->machine) {
            close_seam(&last->times, &row->times, moves_ends);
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
    listing->schedule->is_retimed = true;
    if (has_shop_rules(instance)) {
        sort_turns(listing, true, turns);
        return start_early_in_shop(listing, turns) || parse_out_of_memory(listing->parse);
    }
    JobState *jobs = calloc((size_t)instance->job_count, sizeof *jobs);
    double *machines = calloc((size_t)instance->machine_count, sizeof *machines);
    bool has_memory = jobs != NULL && machines != NULL;
    if (has_memory) {
        sort_turns(listing, false, turns);
        start_early(listing, turns, jobs, machines);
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

/* A workbook's cell holds 16 digits, which is one too few for 1/6 hour. This gives the fraction
 * that lies so near, by its continued fraction, if its denominator is too small for chance. */
static double restored_fraction(double time) {
    double tolerance = 1.5e-15 * time;
    double numerators[2] = {0, 1};
    double denominators[2] = {1, 0};
    for (double rest = time; tolerance > 0;) {
        double term = floor(rest);
        double numerator = term * numerators[1] + numerators[0];
        double denominator = term * denominators[1] + denominators[0];
        if (!(denominator * denominator * tolerance < 1e-5) || denominator > 1e6) {
            break;
        }
        if (fabs(numerator / denominator - time) <= tolerance) {
            return numerator / denominator;
        }
        numerators[0] = numerators[1];
        denominators[0] = denominators[1];
        numerators[1] = numerator;
        denominators[1] = denominator;
        rest = 1 / (rest - term);
    }
    return time;
}

static bool find_times(Listing *listing, Turn *turns) {
    Listed *rows = listing->rows.data;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    bool has_starts = false;
    bool has_ends = false;
    for (size_t k = 0; k < count; k++) {
        if (listing->schedule->sheet[0] != '\0') {
            rows[k].times.start = restored_fraction(rows[k].times.start);
            rows[k].times.end = restored_fraction(rows[k].times.end);
        }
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
        if (has_shop_rules(listing->reading->instance) && !join_rows_in_shop(listing, has_starts)) {
            return parse_out_of_memory(listing->parse);
        }
        sort_turns(listing, true, turns);
        close_seams(listing, turns, has_starts);
    }
    return true;
}

static void add_piece(GivenSchedule *schedule, const Listed *row, double start, double end) {
    SbPiece piece = {row->job, row->machine, start, end};
    buffer_append(&schedule->pieces, &piece, sizeof piece);
    buffer_append(&schedule->lines, &row->line, sizeof row->line);
}

/* A paused job's row is split at the closed periods within it. One that is just as long as the job
 * has overlooked them, and stays whole, so that the checker names them. */
static void add_row(const Listing *listing, const Listed *row) {
    const SbInstance *instance = listing->reading->instance;
    double start = row->times.start;
    double end = row->times.end;
    if (job_pauses(instance, row->job) &&
        decimal_difference(end, start) != need_of(instance, row).time) {
        Periods closed = closed_between(instance, row->machine, start, end);
        for (int64_t k = 0; k < closed.count; k++) {
            if (closed.start[k] > start && closed.end[k] < end) {
                add_piece(listing->schedule, row, start, closed.start[k]);
                start = closed.end[k];
            }
        }
    }
    add_piece(listing->schedule, row, start, end);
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
        if (rows[k].job != COVERED_ROW) {
            add_row(listing, &rows[k]);
        }
    }
    return is_sound && (!(schedule->pieces.failed || schedule->lines.failed ||
                          schedule->unknowns.failed || schedule->text.failed) ||
                        parse_out_of_memory(listing->parse));
}
