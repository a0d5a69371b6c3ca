/* Reads the cells of one worksheet (ECMA-376, part 1, 18.3). */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/text/decimal.h"
#include "read/workbook/loading.h"

enum {
    DAY_SECONDS = 86400,
    DAYS_1900_TO_1970 = 25569,
    DAYS_1904_TO_1970 = 24107,
    FALSE_LEAP_DAY = 60,  /* the count from 1900 has a 29 February in that year */
    LAST_DAY = 2957003,   /* in the year 9999 */
    LONGEST_CLOCK = 10000 /* days; a larger number that is shown as a time of day has a date too */
};

typedef struct Worksheet {
    Loading *loading;
    Sheet *sheet;
    /* How many ranges of hidden columns start here, less those that end; later their sums. */
    int32_t hiding[SHEET_COLUMNS + 1];
    bool hides_columns;
    bool is_in_data, has_had_data, is_in_cell, is_phonetic, has_value;
    Cell cell; /* the current one, or the last */
    char type[16];
    size_t text_start;
} Worksheet;

/* Takes "C5" or "$C$5" off the text. */
static bool take_reference(Span *text, int32_t *row, int32_t *column) {
    *row = *column = 0;
    *text = span_after(*text, span_starts(*text, "$"));
    for (; text->size > 0 && is_letter(text->text[0]) && *column <= SHEET_COLUMNS;
         *text = span_after(*text, 1)) {
        *column = 26 * *column + lower_case(text->text[0]) - 'a' + 1;
    }
    *text = span_after(*text, span_starts(*text, "$"));
    for (; text->size > 0 && is_digit(text->text[0]) && *row <= SHEET_ROWS;
         *text = span_after(*text, 1)) {
        *row = 10 * *row + text->text[0] - '0';
    }
    --*row;
    --*column;
    return *row >= 0 && *row < SHEET_ROWS && *column >= 0 && *column < SHEET_COLUMNS;
}

static bool take_range(Span *text, Range *range) {
    if (!take_reference(text, &range->top, &range->left) || !span_starts(*text, ":")) {
        return false;
    }
    *text = span_after(*text, 1);
    return take_reference(text, &range->bottom, &range->right);
}

/* SUM(C2:C9) in C10, or the SUBTOTAL that Excel writes into the last row of a table. */
static bool sums_cells_above(Span formula, const Cell *cell) {
    const char *bracket = memchr(formula.text, '(', formula.size);
    if (bracket == NULL ||
        !span_among(span_between(formula.text, bracket), "sum subtotal average")) {
        return false;
    }
    Span inside = span_between(bracket + 1, span_end(formula));
    if (span_starts(formula, "SUBTOTAL")) {
        span_take_listed(&inside);
        if (span_has(inside, '[') && !span_has(inside, '@') && !span_has(inside, '#')) {
            return true;
        }
    }
    Range range;
    return take_range(&inside, &range) && span_is(inside, ")") && range.left == cell->column &&
           range.right == cell->column && range.top < range.bottom && range.bottom < cell->row;
}

static void enter_row(Worksheet *reading, const char **attributes) {
    Span number = span_of(xml_attribute(attributes, "r"));
    reading->cell.row = number.size > 0 ? xml_index(number) - 1 : reading->cell.row + 1;
    reading->cell.column = -1;
    reading->cell.is_row_hidden = xml_is_set(attributes, "hidden");
    if (reading->cell.row < 0 || reading->cell.row >= SHEET_ROWS) {
        archive_damaged(&reading->loading->archive, "a row lies outside the sheet");
    }
}

static void enter_cell(Worksheet *reading, const char **attributes) {
    Loading *loading = reading->loading;
    Cell *cell = &reading->cell;
    *cell =
        (Cell){.row = cell->row, .column = cell->column + 1, .is_row_hidden = cell->is_row_hidden};
    Span reference = span_of(xml_attribute(attributes, "r"));
    if (reference.size > 0
            ? !take_reference(&reference, &cell->row, &cell->column) || reference.size > 0
            : cell->row < 0 || cell->column >= SHEET_COLUMNS) {
        archive_damaged(&loading->archive, "a cell lies outside the sheet");
        return;
    }
    int32_t style = xml_index(span_of(xml_attribute(attributes, "s")));
    style = style < 0 ? 0 : style;
    if ((size_t)style < BUFFER_COUNT(loading->styles, NumberFormat)) {
        cell->format = ((const NumberFormat *)loading->styles.data)[style];
    } else if (style > 0) {
        archive_damaged(&loading->archive, "a cell has a style that the workbook lacks");
    }
    cell->is_column_hidden = reading->hiding[cell->column] > 0;
    const char *type = xml_attribute(attributes, "t");
    size_t size = strnlen(type, sizeof reading->type - 1);
    memcpy(reading->type, type, size);
    reading->type[size] = '\0';
    reading->text_start = loading->book->text.size;
    reading->is_in_cell = true;
    reading->has_value = false;
}

static void hide_columns(Worksheet *reading, const char **attributes) {
    int32_t first = xml_index(span_of(xml_attribute(attributes, "min")));
    int32_t last = xml_index(span_of(xml_attribute(attributes, "max")));
    last = last < SHEET_COLUMNS ? last : SHEET_COLUMNS;
    if (xml_is_set(attributes, "hidden") && first >= 1 && first <= last) {
        reading->hiding[first - 1]++;
        reading->hiding[last]--;
        reading->hides_columns = true;
    }
}

static void enter_outside_data(Worksheet *reading, const char *name, const char **attributes) {
    Range range;
    Span reference = span_of(xml_attribute(attributes, "ref"));
    if (xml_is(name, "sheetData") && !reading->has_had_data) {
        reading->is_in_data = reading->has_had_data = true;
        for (int32_t column = 1; reading->hides_columns && column < SHEET_COLUMNS; column++) {
            reading->hiding[column] += reading->hiding[column - 1];
        }
    } else if (xml_is(name, "sheetData")) {
        archive_damaged(&reading->loading->archive, "it has two lists of rows");
    } else if (xml_is(name, "col")) {
        hide_columns(reading, attributes);
    } else if (xml_is(name, "mergeCell") && take_range(&reference, &range) &&
               !buffer_append(&reading->sheet->merged, &range, sizeof range)) {
        archive_fail(&reading->loading->archive, "out of memory");
    }
}

static void enter(void *context, const char *name, const char **attributes) {
    Worksheet *reading = context;
    if (reading->is_in_cell) {
        reading->is_phonetic |= xml_is(name, "rPh");
    } else if (!reading->is_in_data) {
        enter_outside_data(reading, name, attributes);
    } else if (xml_is(name, "c")) {
        enter_cell(reading, attributes);
    } else if (xml_is(name, "row")) {
        enter_row(reading, attributes);
    }
}

/* Days are rounded to milliseconds, which is all that a spreadsheet resolves. */
static void set_number(const Loading *loading, Cell *cell, double value) {
    NumberFormat format = cell->format;
    cell->kind = CELL_NUMBER;
    cell->number = value;
    if (!(format.has_date || format.has_day || format.has_clock) || fabs(value) > LAST_DAY) {
        return;
    }
    bool is_date = !format.is_elapsed && value >= (format.has_date ? 1 : LONGEST_CLOCK);
    cell->kind = is_date ? CELL_DATE : CELL_DURATION;
    cell->number = round(value * DAY_SECONDS * 1000) / 1000;
    if (is_date) {
        double days = loading->counts_from_1904 ? DAYS_1904_TO_1970
                                                : DAYS_1900_TO_1970 - (value < FALSE_LEAP_DAY);
        cell->number -= days * DAY_SECONDS;
    }
}

static bool read_value(Worksheet *reading, Span text) {
    Loading *loading = reading->loading;
    Cell *cell = &reading->cell;
    if (xml_is(reading->type, "s")) {
        int32_t index = xml_index(text);
        if (index < 0 || (size_t)index >= BUFFER_COUNT(loading->strings, BookText)) {
            return false;
        }
        cell->text = ((const BookText *)loading->strings.data)[index];
    } else if (xml_is(reading->type, "n") || reading->type[0] == '\0') {
        double value = 0;
        if (!decimal_read(text, &value) || !isfinite(value)) {
            return false;
        }
        set_number(loading, cell, value);
    } else {
        bool is_truth = xml_is(reading->type, "b");
        loading_add_text(loading,
                         !is_truth ? text : span_of(span_among(text, "1 true") ? "TRUE" : "FALSE"));
        cell->text = loading_text_since(loading, reading->text_start);
        cell->kind = xml_is(reading->type, "e") ? CELL_ERROR : CELL_TEXT;
    }
    return true;
}

static void leave_value(Worksheet *reading, Span text) {
    text = span_trimmed(text);
    reading->has_value = text.size > 0 || xml_is(reading->type, "str");
    if (text.size > 0 && !read_value(reading, text)) {
        archive_fail(&reading->loading->archive, "the workbook is damaged: %s has the value '%.*s'",
                     cell_name(reading->sheet, reading->cell.row, reading->cell.column).text,
                     SHOWN(text));
    }
}

static void leave_cell(Worksheet *reading) {
    Cell *cell = &reading->cell;
    reading->is_in_cell = false;
    if (cell->is_formula && !reading->has_value) {
        cell->kind = CELL_UNCALCULATED;
    }
    if ((cell->kind != CELL_TEXT || cell->text.size > 0) &&
        !book_add_cell(reading->loading->book, reading->sheet, *cell)) {
        reading->loading->archive.has_failed = true;
    }
}

static void leave(void *context, const char *name, Span text) {
    Worksheet *reading = context;
    if (!reading->is_in_cell) {
        reading->is_in_data &= !xml_is(name, "sheetData");
    } else if (xml_is(name, "c")) {
        leave_cell(reading);
    } else if (xml_is(name, "v") && !reading->has_value) {
        leave_value(reading, text);
    } else if (xml_is(name, "f")) {
        reading->cell.is_formula = true;
        reading->cell.is_total = sums_cells_above(text, &reading->cell);
    } else if (xml_is(name, "t") && !reading->is_phonetic) {
        loading_add_text(reading->loading, text);
        reading->cell.kind = CELL_TEXT;
        reading->cell.text = loading_text_since(reading->loading, reading->text_start);
        reading->has_value = true;
    } else {
        reading->is_phonetic &= !xml_is(name, "rPh");
    }
}

bool loading_read_sheet(Loading *loading, const char *part, Sheet *sheet) {
    Worksheet *reading = calloc(1, sizeof *reading);
    if (reading == NULL) {
        return archive_fail(&loading->archive, "out of memory");
    }
    reading->loading = loading;
    reading->sheet = sheet;
    reading->cell.row = reading->cell.column = -1;
    bool is_sound = archive_visit(&loading->archive, part, (XmlVisitor){enter, leave, reading});
    free(reading);
    return is_sound;
}
