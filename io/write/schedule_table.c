#include "write/schedule_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number_text.h"

static const char *const TITLES[CONTENT_OTHER] = {"job",        "machine",  "start", "end",
                                                  "start_date", "end_date", "due",   "due_date",
                                                  "lateness",   "time_unit"};

static bool applies(const ShownRun *run, Content content) {
    bool has_due = run->instance->due != NULL;
    switch (content) {
    case CONTENT_START_DATE:
    case CONTENT_END_DATE:
        return run->legend->has_origin;
    case CONTENT_DUE:
    case CONTENT_LATENESS:
        return has_due;
    case CONTENT_DUE_DATE:
        return has_due && run->legend->has_origin;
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
        double times[] = {piece->start, piece->end,
                          run->instance->due != NULL ? run->instance->due[piece->job] : NAN};
        for (int time = 0; time < 3; time++) {
            table->precision = precision_for_time(run->legend, table->precision, times[time]);
        }
    }
    table->precision = precision_for_length(run->legend, table->precision, table->shortest);
}

bool schedule_table_open(ScheduleTable *table, const ShownRun *run, Fault *fault) {
    *table = (ScheduleTable){
        .run = run, .completion = calloc((size_t)run->instance->job_count, sizeof(double))};
    if (table->completion == NULL) {
        return fault_out_of_memory(fault);
    }
    survey_pieces(table);
    for (Content content = 0; content < CONTENT_OTHER; content++) {
        if (applies(run, content)) {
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

ScheduleCell schedule_cell(const ScheduleTable *table, size_t row, int32_t column,
                           SbIdBuffer *buffer) {
    const ShownRun *run = table->run;
    const SbPiece *piece = &run->result->pieces[row];
    Content content = schedule_content(table, column);
    switch (content) {
    case CONTENT_JOB:
        return (ScheduleCell){.text = sb_id(&run->instance->job_ids, piece->job, buffer)};
    case CONTENT_MACHINE:
        return (ScheduleCell){.text = sb_id(&run->instance->machine_ids, piece->machine, buffer)};
    case CONTENT_START:
    case CONTENT_START_DATE:
        return (ScheduleCell){NULL, piece->start, content == CONTENT_START_DATE};
    case CONTENT_END:
    case CONTENT_END_DATE:
        return (ScheduleCell){NULL, piece->end, content == CONTENT_END_DATE};
    case CONTENT_DUE:
    case CONTENT_DUE_DATE:
        return (ScheduleCell){NULL, run->instance->due[piece->job], content == CONTENT_DUE_DATE};
    case CONTENT_LATENESS:
        return (ScheduleCell){.time = job_lateness(table, piece->job)};
    case CONTENT_UNIT:
        return (ScheduleCell){.text = unit_symbol(run->legend->unit)};
    case CONTENT_OTHER:
        break;
    }
    return (ScheduleCell){.text =
                              legend_cell(run->legend, piece->job, column - table->first_other)};
}

double job_lateness(const ScheduleTable *table, int32_t job) {
    const double *due = table->run->instance->due;
    return due == NULL ? NAN : decimal_difference(table->completion[job], due[job]);
}

LateJobs late_jobs(const ScheduleTable *table) {
    LateJobs late = {0};
    for (int32_t job = 0; job < table->run->instance->job_count; job++) {
        double lateness = job_lateness(table, job);
        late.count += lateness > 0;
        late.most_lateness = fmax(late.most_lateness, lateness);
    }
    return late;
}

double schedule_end(const ScheduleTable *table) {
    double end = 0;
    for (int32_t job = 0; job < table->run->instance->job_count; job++) {
        end = fmax(end, table->completion[job]);
    }
    return end;
}
