#include "write/schedule_csv.h"

#include <string.h>

#include "write/csv_cells.h"

/* Such a cell starts like a formula, but is none. */
static bool is_negative_number(const char *text) {
    size_t digits = text[0] == '-' ? strspn(text + 1, "0123456789.") : 0;
    return digits > 0 && text[1 + digits] == '\0';
}

static void put_cell(FILE *stream, const ScheduleTable *table, size_t row, int32_t column,
                     char after) {
    SbIdBuffer buffer;
    ScheduleCell cell = schedule_cell(table, row, column, &buffer);
    if (cell.is_date) {
        fprintf(stream, "%s%c",
                date_text_at(table->run->legend, cell.time, table->precision, DATE_FOR_TABLES).text,
                after);
    } else if (cell.text == NULL) {
        write_number_cell(stream, cell.time, after);
    } else if (column >= table->first_other && is_negative_number(cell.text)) {
        fprintf(stream, "%s%c", cell.text, after);
    } else {
        write_text_cell(stream, cell.text, after);
    }
}

void write_schedule_csv(FILE *stream, const ScheduleTable *table) {
    int32_t last = table->column_count - 1;
    for (int32_t column = 0; column <= last; column++) {
        write_text_cell(stream, schedule_title(table, column), column < last ? ',' : '\n');
    }
    for (size_t row = 0; row < table->run->result->piece_count; row++) {
        for (int32_t column = 0; column <= last; column++) {
            put_cell(stream, table, row, column, column < last ? ',' : '\n');
        }
    }
}
