#include "write/schedule_xlsx.h"

#include <math.h>
#include <string.h>

#include "base/number_text.h"
#include "write/sheet_cells.h"

enum { ROWS_MEASURED = 1000, WIDEST_COLUMN = 50, FILTER_BUTTON_WIDTH = 4 };

static size_t cell_width(const ScheduleTable *table, size_t row, int32_t column) {
    SbIdBuffer buffer;
    ScheduleCell cell = schedule_cell(table, row, column, &buffer);
    if (cell.text != NULL) {
        return strlen(cell.text);
    }
    return cell.is_date ? strlen(date_text_at(table->run->legend, cell.time, table->precision,
                                              DATE_FOR_PEOPLE)
                                     .text)
                        : strlen(rounded_text(cell.time, 6).text);
}

/* A number or date that is too wide for its column shows as ###. */
static void size_columns(Book *book, const ScheduleTable *table, size_t first, size_t end) {
    size_t stride = (end - first) / ROWS_MEASURED + 1;
    for (int32_t column = 0; column < table->column_count; column++) {
        size_t width = strlen(schedule_title(table, column)) + FILTER_BUTTON_WIDTH;
        for (size_t row = first; row < end; row += stride) {
            size_t needed = cell_width(table, row, column) + 2;
            width = needed > width ? needed : width;
        }
        worksheet_set_column(book->sheet, (lxw_col_t)column, (lxw_col_t)column,
                             fmin((double)width, WIDEST_COLUMN), NULL);
    }
}

static void put_row(Book *book, const ScheduleTable *table, size_t row) {
    for (int32_t column = 0; column < table->column_count; column++) {
        SbIdBuffer buffer;
        ScheduleCell cell = schedule_cell(table, row, column, &buffer);
        if (cell.text != NULL) {
            book_put_text(book, cell.text);
        } else if (cell.is_date) {
            book_put_date(book, cell.time);
        } else {
            book_put_number(book, cell.time,
                            schedule_content(table, column) == CONTENT_LATENESS && cell.time > 0);
        }
    }
    book_end_row(book);
}

static void put_pieces(Book *book, const ScheduleTable *table, size_t first, size_t end) {
    size_columns(book, table, first, end);
    worksheet_freeze_panes(book->sheet, 1, 1);
    worksheet_set_landscape(book->sheet);
    worksheet_fit_to_pages(book->sheet, 1, 0);
    worksheet_repeat_rows(book->sheet, 0, 0);
    worksheet_autofilter(book->sheet, 0, 0, (lxw_row_t)(end - first),
                         (lxw_col_t)(table->column_count - 1));
    worksheet_ignore_errors(book->sheet, LXW_IGNORE_NUMBER_STORED_AS_TEXT, "A1:XFD1048576");
    for (int32_t column = 0; column < table->column_count; column++) {
        book_put_title(book, schedule_title(table, column));
    }
    book_end_row(book);
    for (size_t row = first; row < end && book->error == LXW_NO_ERROR; row++) {
        put_row(book, table, row);
    }
}

/* Pieces beyond a sheet's last row go on in "Schedule 2". */
static void put_schedule(Book *book, const ScheduleTable *table) {
    size_t count = table->run->result->piece_count;
    for (size_t first = 0, number = 1; first < count || number == 1; number++) {
        char name[32] = "Schedule";
        if (number > 1) {
            snprintf(name, sizeof name, "Schedule %zu", number);
        }
        size_t end = count - first < SHEET_ROWS ? count : first + SHEET_ROWS - 1;
        if (book_add_sheet(book, name)) {
            put_pieces(book, table, first, end);
        }
        first = end;
    }
}

static void put_fact(Book *book, const char *name, const char *text) {
    if (text[0] != '\0') {
        book_put_title(book, name);
        book_put_text(book, text);
        book_end_row(book);
    }
}

static void put_figure(Book *book, const char *name, double value) {
    if (!isnan(value)) {
        book_put_title(book, name);
        book_put_number(book, value, false);
        book_end_row(book);
    }
}

static void put_summary(Book *book, const ScheduleTable *table) {
    const ShownRun *run = table->run;
    worksheet_set_column(book->sheet, 0, 0, 20, NULL);
    worksheet_set_column(book->sheet, 1, 1, WIDEST_COLUMN, NULL);
    put_fact(book, "instance", run->name);
    put_fact(book, "problem", problem_text(run).text);
    put_fact(book, "algorithm", run->request->algorithm->name);
    put_fact(book, "parameters", parameter_text(run->request).text);
    put_fact(book, "status", sb_status_name(run->result->status));
    put_fact(book, "proved", run->result->status == SB_FEASIBLE ? nearness_text(run).text : "");
    put_fact(book, "message", run->result->message);
    put_figure(book, "objective", run->result->objective);
    put_figure(book, "lower bound", run->result->lower_bound);
    put_fact(book, "times", time_scale_text(run->legend).text);
    if (run->legend->has_origin) {
        book_put_title(book, "ends");
        book_put_date(book, schedule_end(table));
        book_end_row(book);
    }
    if (has_due_dates(table)) {
        LateJobs late = late_jobs(table);
        put_figure(book, is_due_by_order(table) ? "late orders" : "late jobs", late.count);
        put_figure(book, "greatest lateness", late.count > 0 ? late.most_lateness : NAN);
    }
    Setups setups = setups_in(table);
    if (setups.count > 0) {
        put_figure(book, "setups", setups.count);
        put_figure(book, "time in setups", setups.time);
    }
}

static void put_moment(Book *book, double time) {
    if (book->legend->has_origin) {
        book_put_date(book, time);
    } else {
        book_put_number(book, time, false);
    }
}

static void put_orders(Book *book, const ScheduleTable *table) {
    static const char *const TITLES[] = {"order", "completion", "due", "lateness"};
    const SbInstance *instance = table->run->instance;
    worksheet_set_column(book->sheet, 0, 3, 20, NULL);
    for (int k = 0; k < (is_due_by_order(table) ? 4 : 2); k++) {
        book_put_title(book, TITLES[k]);
    }
    book_end_row(book);
    for (int32_t order = 0; order < instance->order_count; order++) {
        book_put_text(book, sb_id(&instance->order_ids, order, &(SbIdBuffer){{0}}));
        put_moment(book, table->order_completion[order]);
        put_moment(book, order_due(table, order));
        book_put_number(book, order_lateness(table, order), order_lateness(table, order) > 0);
        book_end_row(book);
    }
}

static void put_left_out(Book *book, const ScheduleTable *table) {
    const ShownRun *run = table->run;
    for (int32_t job = 0, count = 0; job < run->instance->job_count; job++) {
        if (!isnan(table->completion[job])) {
            continue;
        }
        if (count++ % (SHEET_ROWS - 1) == 0) {
            char name[32] = "Left out";
            if (count > 1) {
                snprintf(name, sizeof name, "Left out %d", count / (SHEET_ROWS - 1) + 1);
            }
            if (!book_add_sheet(book, name)) {
                return;
            }
            worksheet_set_column(book->sheet, 0, (lxw_col_t)run->legend->column_count, 20, NULL);
            book_put_title(book, schedule_title(table, CONTENT_JOB));
            for (int32_t column = table->first_other; column < table->column_count; column++) {
                book_put_title(book, schedule_title(table, column));
            }
            book_end_row(book);
        }
        book_put_text(book, sb_id(&run->instance->job_ids, job, &(SbIdBuffer){{0}}));
        for (int32_t column = 0; column < run->legend->column_count; column++) {
            book_put_text(book, legend_cell(run->legend, job, column));
        }
        book_end_row(book);
    }
}

bool write_schedule_xlsx(FILE *stream, const ScheduleTable *table, Fault *fault) {
    if (table->column_count > SHEET_COLUMNS) {
        return fault_set(fault, "the schedule has %d columns, and a workbook holds %d: write CSV",
                         table->column_count, SHEET_COLUMNS);
    }
    Book book;
    if (!book_open(&book, table->run->legend, table->precision, fault)) {
        return false;
    }
    put_schedule(&book, table);
    if (book_add_sheet(&book, "Summary")) {
        put_summary(&book, table);
    }
    if (table->order_of != NULL && table->run->instance->order_count < SHEET_ROWS &&
        book_add_sheet(&book, "Orders")) {
        put_orders(&book, table);
    }
    put_left_out(&book, table);
    return book_close(&book, stream, fault);
}
