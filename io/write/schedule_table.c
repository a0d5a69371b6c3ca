#include "write/schedule_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number_text.h"
#include "base/shop_time.h"

static const char *const TITLES[CONTENT_OTHER] = {"job",
                                                  "machine",
                                                  "start",
                                                  "end",
                                                  "start_date",
                                                  "end_date",
                                                  "piece",
                                                  "order",
                                                  "due",
                                                  "due_date",
                                                  "lateness",
                                                  "family",
                                                  "setup",
                                                  "setup_start",
                                                  "setup_end",
                                                  "setup_start_date",
                                                  "setup_end_date",
                                                  "time_unit"};

bool has_named_families(const SbInstance *instance) {
    for (int32_t job = 0; instance->family != NULL && job < instance->job_count; job++) {
        SbIdBuffer buffers[2];
        if (instance->family[job] >= 0 &&
            strcmp(sb_id(&instance->family_ids, instance->family[job], &buffers[0]),
                   sb_id(&instance->job_ids, job, &buffers[1])) != 0) {
            return true;
        }
    }
    return false;
}

static bool applies(const ScheduleTable *table, Content content) {
    const ShownRun *run = table->run;
    bool shows_setups = table->shop != NULL && has_setups(run->instance);
    switch (content) {
    case CONTENT_START_DATE:
    case CONTENT_END_DATE:
        return run->legend->has_origin;
    case CONTENT_PIECE:
        return table->has_pauses;
    case CONTENT_ORDER:
        return table->order_of != NULL;
    case CONTENT_DUE:
    case CONTENT_LATENESS:
        return has_due_dates(table);
    case CONTENT_DUE_DATE:
        return has_due_dates(table) && run->legend->has_origin;
    case CONTENT_FAMILY:
        return has_named_families(run->instance);
    case CONTENT_SETUP:
    case CONTENT_SETUP_START:
    case CONTENT_SETUP_END:
        return shows_setups;
    case CONTENT_SETUP_START_DATE:
    case CONTENT_SETUP_END_DATE:
        return shows_setups && run->legend->has_origin;
    case CONTENT_UNIT:
        return run->legend->unit != UNIT_UNSET;
    default:
        return true;
    }
}

static bool is_taken(const ScheduleTable *table, const char *title) {
    for (int32_t column = 0; column < table->column_count; column++) {
        if (strcasecmp(schedule_title(table, column), title) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_other_column(ScheduleTable *table, int32_t other) {
    enum { SUFFIX_SIZE = 24 };
    const char *given = legend_title(table->run->legend, other);
    size_t start = table->titles.size;
    size_t length = strlen(given);
    char *title = buffer_extend(&table->titles, length + SUFFIX_SIZE);
    if (title == NULL) {
        return false;
    }
    snprintf(title, length + SUFFIX_SIZE, "%s", given);
    if (length > 0 && is_taken(table, title)) {
        snprintf(title + length, SUFFIX_SIZE, " (input)");
    }
    for (int32_t number = other + 1; title[0] == '\0' || is_taken(table, title); number++) {
        snprintf(title + length, SUFFIX_SIZE, "%s(input %d)", length > 0 ? " " : "", number);
    }
    table->column_count++;
    return buffer_append(&table->title_starts, &start, sizeof start);
}

static void survey_pieces(ScheduleTable *table) {
    const ShownRun *run = table->run;
    for (int32_t job = 0; job < run->instance->job_count; job++) {
        table->completion[job] = NAN;
    }
    for (size_t k = 0; k < run->result->piece_count; k++) {
        const SbPiece *piece = &run->result->pieces[k];
        double length = piece->end - piece->start;
        table->completion[piece->job] = fmax(table->completion[piece->job], piece->end);
        if (length > 0 && (table->shortest == 0 || length < table->shortest)) {
            table->shortest = length;
        }
    }
}

/* The checker lets a setup lie anywhere since the job before. It is shown as late as it can be. */
static ShopRow row_with_setup(const SbInstance *instance, const SbPiece *before,
                              const SbPiece *piece) {
    double setup =
        sb_setup_time(instance, piece->machine, before != NULL ? before->job : -1, piece->job);
    if (setup == 0) {
        return (ShopRow){0, NAN, NAN, 0};
    }
    double start = fmax(before_open_time(instance, piece->machine, piece->start, setup),
                        before != NULL ? before->end : 0);
    Periods closed = closed_between(instance, piece->machine, start, piece->start);
    bool ends_at_closing = closed.count > 0 && closed.end[closed.count - 1] >= piece->start;
    return (ShopRow){setup, start, ends_at_closing ? closed.start[closed.count - 1] : piece->start,
                     0};
}

static bool survey_shop(ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    const SbResult *result = table->run->result;
    ShopRow *rows = table->shop = calloc(result->piece_count + 1, sizeof *rows);
    const SbPiece *before = NULL;
    for (size_t k = 0; rows != NULL && k < result->piece_count; k++) {
        const SbPiece *piece = &result->pieces[k];
        before = before != NULL && before->machine == piece->machine ? before : NULL;
        rows[k] = (ShopRow){0, NAN, NAN, 0};
        if (piece->end == piece->start && need_on(instance, piece->job, piece->machine).time == 0) {
            continue;
        }
        if (before != NULL && before->job == piece->job) {
            ShopRow *earlier = &rows[before - result->pieces];
            earlier->piece += earlier->piece == 0;
            rows[k].piece = earlier->piece + 1;
        } else {
            rows[k] = row_with_setup(instance, before, piece);
        }
        before = piece;
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        table->has_pauses = table->has_pauses || job_pauses(instance, job);
    }
    return rows != NULL;
}

static bool survey_orders(ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    const int64_t *first = instance->first_member;
    table->order_completion = calloc((size_t)instance->order_count, sizeof(double));
    table->order_of = malloc((size_t)instance->job_count * sizeof(int32_t));
    if (table->order_completion == NULL || table->order_of == NULL) {
        return false;
    }
    memset(table->order_of, -1, (size_t)instance->job_count * sizeof(int32_t));
    for (int32_t order = 0; order < instance->order_count; order++) {
        double *completion = &table->order_completion[order];
        *completion = NAN;
        for (int64_t k = first[order]; k < first[order + 1]; k++) {
            *completion = fmax(*completion, table->completion[instance->member_job[k]]);
        }
        double lateness = fmax(order_lateness(table, order), -INFINITY);
        for (int64_t k = first[order]; k < first[order + 1]; k++) {
            int32_t *own = &table->order_of[instance->member_job[k]];
            *own =
                *own < 0 || lateness > fmax(order_lateness(table, *own), -INFINITY) ? order : *own;
        }
    }
    return true;
}

static void choose_precision(ScheduleTable *table) {
    const ShownRun *run = table->run;
    for (size_t k = 0; k < run->result->piece_count; k++) {
        const SbPiece *piece = &run->result->pieces[k];
        double times[] = {piece->start, piece->end, job_due(table, piece->job),
                          table->shop != NULL ? table->shop[k].setup_start : NAN};
        for (size_t time = 0; time < sizeof times / sizeof times[0]; time++) {
            table->precision = precision_for_time(run->legend, table->precision, times[time]);
        }
    }
    table->precision = precision_for_length(run->legend, table->precision, table->shortest);
}

bool schedule_table_open(ScheduleTable *table, const ShownRun *run, Fault *fault) {
    const SbInstance *instance = run->instance;
    *table = (ScheduleTable){.run = run,
                             .completion = calloc((size_t)instance->job_count, sizeof(double))};
    if (table->completion == NULL) {
        return fault_out_of_memory(fault);
    }
    survey_pieces(table);
    bool is_general = run->request->algorithm->problem == SB_GENERAL;
    bool is_shop = is_general && (has_setups(instance) || instance->first_closed != NULL);
    bool shows_orders = instance->order_count > 0 && (is_general || instance->order_due != NULL);
    if ((is_shop && !survey_shop(table)) || (shows_orders && !survey_orders(table))) {
        return fault_out_of_memory(fault);
    }
    choose_precision(table);
    for (Content content = 0; content < CONTENT_OTHER; content++) {
        if (applies(table, content)) {
            table->contents[table->column_count++] = content;
        }
    }
    table->first_other = table->column_count;
    for (int32_t other = 0; other < run->legend->column_count; other++) {
        if (!add_other_column(table, other)) {
            return fault_out_of_memory(fault);
        }
    }
    return true;
}

void schedule_table_close(ScheduleTable *table) {
    free(table->completion);
    free(table->shop);
    free(table->order_completion);
    free(table->order_of);
    buffer_free(&table->titles);
    buffer_free(&table->title_starts);
}

Content schedule_content(const ScheduleTable *table, int32_t column) {
    return column < table->first_other ? table->contents[column] : CONTENT_OTHER;
}

const char *schedule_title(const ScheduleTable *table, int32_t column) {
    const size_t *starts = table->title_starts.data;
    return column < table->first_other
               ? TITLES[table->contents[column]]
               : (const char *)table->titles.data + starts[column - table->first_other];
}

static ScheduleCell id_cell(const SbIds *ids, int32_t index, SbIdBuffer *buffer) {
    return (ScheduleCell){.text = index >= 0 ? sb_id(ids, index, buffer) : ""};
}

ScheduleCell schedule_cell(const ScheduleTable *table, size_t row, int32_t column,
                           SbIdBuffer *buffer) {
    const ShownRun *run = table->run;
    const SbPiece *piece = &run->result->pieces[row];
    Content content = schedule_content(table, column);
    switch (content) {
    case CONTENT_JOB:
        return id_cell(&run->instance->job_ids, piece->job, buffer);
    case CONTENT_MACHINE:
        return id_cell(&run->instance->machine_ids, piece->machine, buffer);
    case CONTENT_START:
    case CONTENT_START_DATE:
        return (ScheduleCell){NULL, piece->start, content == CONTENT_START_DATE};
    case CONTENT_END:
    case CONTENT_END_DATE:
        return (ScheduleCell){NULL, piece->end, content == CONTENT_END_DATE};
    case CONTENT_DUE:
    case CONTENT_DUE_DATE:
        return (ScheduleCell){NULL, job_due(table, piece->job), content == CONTENT_DUE_DATE};
    case CONTENT_LATENESS:
        return (ScheduleCell){.time = job_lateness(table, piece->job)};
    case CONTENT_PIECE:
        return (ScheduleCell){.time = table->shop[row].piece > 0 ? (double)table->shop[row].piece
                                                                 : NAN};
    case CONTENT_ORDER:
        return id_cell(&run->instance->order_ids, table->order_of[piece->job], buffer);
    case CONTENT_FAMILY:
        return id_cell(&run->instance->family_ids, run->instance->family[piece->job], buffer);
    case CONTENT_SETUP:
        return (ScheduleCell){.time = table->shop[row].setup};
    case CONTENT_SETUP_START:
    case CONTENT_SETUP_START_DATE:
        return (ScheduleCell){NULL, table->shop[row].setup_start, content != CONTENT_SETUP_START};
    case CONTENT_SETUP_END:
    case CONTENT_SETUP_END_DATE:
        return (ScheduleCell){NULL, table->shop[row].setup_end, content != CONTENT_SETUP_END};
    case CONTENT_UNIT:
        return (ScheduleCell){.text = unit_symbol(run->legend->unit)};
    case CONTENT_OTHER:
        break;
    }
    return (ScheduleCell){.text =
                              legend_cell(run->legend, piece->job, column - table->first_other)};
}

double order_due(const ScheduleTable *table, int32_t order) {
    const double *due = table->run->instance->order_due;
    return due == NULL || order < 0 ? NAN : due[order];
}

double order_lateness(const ScheduleTable *table, int32_t order) {
    return order < 0 ? NAN
                     : decimal_difference(table->order_completion[order], order_due(table, order));
}

double job_due(const ScheduleTable *table, int32_t job) {
    const double *due = table->run->instance->due;
    return is_due_by_order(table) ? order_due(table, table->order_of[job])
           : due != NULL          ? due[job]
                                  : NAN;
}

double job_lateness(const ScheduleTable *table, int32_t job) {
    return is_due_by_order(table) ? order_lateness(table, table->order_of[job])
                                  : decimal_difference(table->completion[job], job_due(table, job));
}

LateJobs late_jobs(const ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    bool by_order = is_due_by_order(table);
    LateJobs late = {0};
    for (int32_t k = 0; k < (by_order ? instance->order_count : instance->job_count); k++) {
        double lateness = by_order ? order_lateness(table, k) : job_lateness(table, k);
        late.count += lateness > 0;
        late.most_lateness = fmax(late.most_lateness, lateness);
    }
    return late;
}

Setups setups_in(const ScheduleTable *table) {
    Setups setups = {0};
    for (size_t k = 0; table->shop != NULL && k < table->run->result->piece_count; k++) {
        setups.count += table->shop[k].setup > 0;
        setups.time = decimal_difference(setups.time, -table->shop[k].setup);
    }
    return setups;
}

double schedule_end(const ScheduleTable *table) {
    double end = 0;
    for (int32_t job = 0; job < table->run->instance->job_count; job++) {
        end = fmax(end, table->completion[job]);
    }
    return end;
}
