/* Writes a cell's value as a table in a text file would have it. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/number_text.h"
#include "read/workbook/book.h"

static void write_number(const Cell *cell, CellStyle style, CellText *room) {
    char digits[sizeof(NumberText)];
    double value = cell->number + 0.0;
    if (value == floor(value) && fabs(value) <= SB_LARGEST_VALUE) {
        snprintf(digits, sizeof digits, "%0*.0f", (int)cell->format.digits, value);
    } else if (cell->is_formula) {
        /* As a spreadsheet shows it: 0.1 * 3 is 0.3, and 0.1 * 3 * 10 is whole. */
        snprintf(digits, sizeof digits, "%.15g", value);
    } else {
        snprintf(digits, sizeof digits, "%s", number_text(value).text);
    }
    char *point = strchr(digits, '.');
    if (point != NULL && style.has_decimal_comma) {
        *point = ',';
    }
    TimeUnit unit = cell->format.unit;
    snprintf(room->text, sizeof room->text, "%s%s%s", digits, unit != UNIT_UNSET ? " " : "",
             unit != UNIT_UNSET ? unit_symbol(unit) : "");
}

/* Appends the seconds of a time, if it has any or they are wanted. */
static void add_seconds(int64_t milliseconds, bool is_wanted, CellText *room) {
    size_t size = strlen(room->text);
    int seconds = (int)(milliseconds / 1000 % 60);
    if (milliseconds % 1000 != 0) {
        snprintf(room->text + size, sizeof room->text - size, ":%02d.%03d", seconds,
                 (int)(milliseconds % 1000));
    } else if (seconds != 0 || is_wanted) {
        snprintf(room->text + size, sizeof room->text - size, ":%02d", seconds);
    }
}

static void write_date(const Cell *cell, CellText *room) {
    time_t seconds = (time_t)floor(cell->number);
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    bool has_time = cell->format.has_clock || fmod(cell->number, 86400) != 0;
    strftime(room->text, sizeof room->text, has_time ? "%Y-%m-%d %H:%M" : "%Y-%m-%d", &parts);
    add_seconds(1000LL * parts.tm_sec + llround(1000 * (cell->number - (double)seconds)), false,
                room);
}

static void write_duration(const Cell *cell, CellStyle style, CellText *room) {
    long long milliseconds = llround(1000 * fabs(cell->number));
    snprintf(room->text, sizeof room->text, "%s%lld:%02lld", cell->number < 0 ? "-" : "",
             milliseconds / 3600000, milliseconds / 60000 % 60);
    add_seconds(milliseconds, cell->format.has_seconds || !style.may_omit_seconds, room);
}

/* A flaw starts with '=', so that it passes for no number, no empty cell and no comment. */
Span cell_text(const Book *book, const Cell *cell, CellStyle style, CellText *room) {
    if (cell == NULL || cell->kind == CELL_TEXT) {
        return cell == NULL ? span_of("") : book_text(book, cell->text);
    }
    if (cell->kind == CELL_NUMBER) {
        write_number(cell, style, room);
    } else if (cell->kind == CELL_DATE) {
        write_date(cell, room);
    } else if (cell->kind == CELL_DURATION) {
        write_duration(cell, style, room);
    } else {
        Span error = cell->kind == CELL_ERROR ? book_text(book, cell->text) : span_of("?");
        error = error.size + 2 <= sizeof room->text ? error : span_of("#ERROR!");
        snprintf(room->text, sizeof room->text, "=%.*s", (int)error.size, error.text);
    }
    return span_of(room->text);
}

CellFlaw cell_flaw(const Book *book, const Cell *cell) {
    CellFlaw flaw = {
        "the cell's formula has no stored value, since the program that wrote it does "
        "not calculate: open the workbook in Excel or LibreOffice, recalculate it and save it"};
    if (cell->kind == CELL_ERROR) {
        Span error = book_text(book, cell->text);
        snprintf(flaw.text, sizeof flaw.text,
                 "the cell shows the error %.*s: correct it in the workbook", SHOWN(error));
    }
    return flaw;
}
