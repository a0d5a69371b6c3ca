#include "write/schedule_text.h"

#include <math.h>
#include <string.h>

#include "base/number_text.h"
#include "base/utf8.h"

enum { MOST_PIECES_SHOWN = 50, MOST_OTHER_COLUMNS = 4 };
/* In characters. A longer id overflows its column, and a longer cell of the input is cut. */
enum { WIDEST_ID_COLUMN = 40, WIDEST_OTHER_COLUMN = 24, PLAIN_TIME_WIDTH = 11 };

typedef struct Printable {
    char text[SB_MESSAGE_SIZE];
    int characters;
} Printable;

static Printable printable(const char *text, int most_characters) {
    Printable shown = {.characters = 0};
    snprintf(shown.text, sizeof shown.text, "%s", text);
    utf8_make_printable(shown.text);
    char *cut = NULL;
    for (char *at = shown.text; *at != '\0'; at++) {
        if (((unsigned char)*at & 0xC0U) != 0x80U && ++shown.characters == most_characters - 2) {
            cut = at;
        }
    }
    if (cut != NULL && shown.characters > most_characters) {
        memcpy(cut, "...", sizeof "...");
        shown.characters = most_characters;
    }
    return shown;
}

void write_printable(FILE *stream, const char *text) {
    fputs(printable(text, SB_MESSAGE_SIZE).text, stream);
}

/* Row 0 holds the titles. */
static Printable cell_text(const ScheduleTable *table, size_t row, int32_t column) {
    int room = column < table->first_other ? SB_MESSAGE_SIZE : WIDEST_OTHER_COLUMN;
    if (row == 0) {
        return printable(schedule_title(table, column), room);
    }
    const Legend *legend = table->run->legend;
    SbIdBuffer buffer;
    ScheduleCell cell = schedule_cell(table, row - 1, column, &buffer);
    if (cell.text != NULL || isnan(cell.time)) {
        return printable(cell.text != NULL ? cell.text : "-", room);
    }
    if (cell.is_date) {
        return printable(moment_text(legend, cell.time, table->precision, table->shortest).text,
                         room);
    }
    Content content = schedule_content(table, column);
    if (content == CONTENT_SETUP && cell.time == 0) {
        return printable("-", room);
    }
    if (content == CONTENT_LATENESS || content == CONTENT_SETUP) {
        return printable(length_text(legend, cell.time, 0).text, room);
    }
    return printable(readable_text(cell.time, table->shortest).text, room);
}

typedef struct ShownColumn {
    int32_t column;
    int width;
    bool is_number;
} ShownColumn;

static ShownColumn measure(const ScheduleTable *table, int32_t column, size_t rows) {
    Content content = schedule_content(table, column);
    bool is_time = content == CONTENT_START || content == CONTENT_END;
    ShownColumn shown = {column, is_time && !table->run->legend->has_origin ? PLAIN_TIME_WIDTH : 0,
                         is_time || content == CONTENT_PIECE || content == CONTENT_DUE ||
                             content == CONTENT_LATENESS || content == CONTENT_SETUP ||
                             content == CONTENT_SETUP_START};
    for (size_t row = 0; row <= rows; row++) {
        int needed = cell_text(table, row, column).characters;
        shown.width = needed > shown.width && needed <= WIDEST_ID_COLUMN ? needed : shown.width;
    }
    return shown;
}

static void put_row(FILE *stream, const ScheduleTable *table, size_t row,
                    const ShownColumn *columns, int count) {
    int owed = 0; /* spaces, which the end of a line does not get */
    for (const ShownColumn *shown = columns; shown < columns + count; shown++) {
        Printable cell = cell_text(table, row, shown->column);
        int spare = shown->width > cell.characters ? shown->width - cell.characters : 0;
        owed += shown->is_number ? spare : 0;
        if (cell.characters > 0) {
            fprintf(stream, "%*s%s", owed, "", cell.text);
            owed = 0;
        }
        owed += 2 + (shown->is_number ? 0 : spare);
    }
    fputc('\n', stream);
}

/* A terminal is narrow. A dated shop has so many columns that it also loses its plain times. */
static bool is_printed(const ScheduleTable *table, Content content) {
    bool is_dated = table->run->legend->has_origin;
    switch (content) {
    case CONTENT_START:
    case CONTENT_END:
        return !is_dated || table->shop == NULL;
    case CONTENT_DUE:
    case CONTENT_SETUP_START:
        return !is_dated;
    default:
        return content != CONTENT_UNIT && content != CONTENT_SETUP_END &&
               content != CONTENT_SETUP_END_DATE;
    }
}

void write_schedule_text(FILE *stream, const ScheduleTable *table) {
    size_t pieces = table->run->result->piece_count;
    size_t rows = pieces < MOST_PIECES_SHOWN ? pieces : MOST_PIECES_SHOWN;
    int32_t others = table->column_count - table->first_other;
    int32_t hidden = others > MOST_OTHER_COLUMNS ? others - MOST_OTHER_COLUMNS : 0;
    ShownColumn columns[CONTENT_OTHER + MOST_OTHER_COLUMNS];
    int count = 0;
    for (int32_t column = 0; column < table->column_count - hidden; column++) {
        if (is_printed(table, schedule_content(table, column))) {
            columns[count++] = measure(table, column, rows);
        }
    }
    fputc('\n', stream);
    for (size_t row = 0; row <= rows; row++) {
        put_row(stream, table, row, columns, count);
    }
    if (rows < pieces) {
        fprintf(stream, "... and %zu more: --schedule FILE.csv writes them all\n", pieces - rows);
    } else if (hidden > 0) {
        fprintf(stream, "... and %d more column%s: --schedule FILE.csv writes them all\n", hidden,
                hidden == 1 ? "" : "s");
    }
}
