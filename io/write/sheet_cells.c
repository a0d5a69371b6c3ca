#include "write/sheet_cells.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/utf8.h"

/* Spreadsheets count days from 1899-12-30, but disagree before March 1900. */
enum { DAYS_BEFORE_1970 = 25569, FIRST_AGREED_DAY = 61, MOST_CELL_CHARACTERS = 32767 };
enum { TITLE_FILL = 0xE4E7EB, ALARM_INK = 0xC00000 };

static void note(Book *book, lxw_error error) {
    book->error = book->error != LXW_NO_ERROR ? book->error : error;
}

static lxw_format *add_format(Book *book, const char *pattern) {
    lxw_format *format = workbook_add_format(book->workbook);
    if (format == NULL) {
        note(book, LXW_ERROR_MEMORY_MALLOC_FAILED);
    } else {
        format_set_num_format(format, pattern);
    }
    return format;
}

static void add_formats(Book *book) {
    book->text = add_format(book, "@"); /* so that it stays text when it is edited, too */
    book->title = add_format(book, "@");
    book->date = add_format(book, book->precision == TO_MINUTES   ? "yyyy-mm-dd hh:mm"
                                  : book->precision == TO_SECONDS ? "yyyy-mm-dd hh:mm:ss"
                                                                  : "yyyy-mm-dd hh:mm:ss.000");
    /* The General format would show a timestamp as 1.7E+12. */
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        for (int is_alarm = 0; is_alarm < 2; is_alarm++) {
            book->numbers[is_whole][is_alarm] = add_format(book, is_whole ? "0" : "0.0#####");
        }
    }
    if (book->error == LXW_NO_ERROR) {
        format_set_bold(book->title);
        format_set_bg_color(book->title, TITLE_FILL);
        format_set_font_color(book->numbers[0][1], ALARM_INK);
        format_set_font_color(book->numbers[1][1], ALARM_INK);
    }
}

bool book_open(Book *book, const Legend *legend, Precision precision, Fault *fault) {
    *book = (Book){.legend = legend, .precision = precision};
    char *folder = getenv("TMPDIR");
    folder = folder != NULL && folder[0] != '\0' ? folder : (char[]){"/tmp"};
    snprintf(book->path, sizeof book->path, "%s/schedbound-XXXXXX", folder);
    int descriptor = mkstemp(book->path);
    if (descriptor < 0) {
        return fault_set_errno(fault, "cannot make the workbook in %s, which TMPDIR names", folder);
    }
    close(descriptor);
    book->workbook = workbook_new_opt(
        book->path, &(lxw_workbook_options){.constant_memory = LXW_TRUE, .tmpdir = folder});
    if (book->workbook == NULL) {
        unlink(book->path);
        return fault_out_of_memory(fault);
    }
    add_formats(book);
    return true;
}

static bool copy_file(const char *path, FILE *stream, Fault *fault) {
    FILE *source = fopen(path, "rb");
    if (source == NULL) {
        return fault_set_errno(fault, "cannot read %s", path);
    }
    char chunk[1 << 14];
    while (!feof(source) && !ferror(source)) {
        fwrite(chunk, 1, fread(chunk, 1, sizeof chunk, source), stream);
    }
    bool is_read = !ferror(source) || fault_set_errno(fault, "cannot read %s", path);
    fclose(source);
    return is_read;
}

bool book_close(Book *book, FILE *stream, Fault *fault) {
    note(book, workbook_close(book->workbook));
    bool is_written = book->error == LXW_NO_ERROR
                          ? copy_file(book->path, stream, fault)
                          : fault_set(fault, "cannot make the workbook %s: %s", book->path,
                                      lxw_strerror(book->error));
    unlink(book->path);
    buffer_free(&book->escaped);
    return is_written;
}

bool book_add_sheet(Book *book, const char *name) {
    book->sheet = workbook_add_worksheet(book->workbook, name);
    book->row = 0;
    book->column = 0;
    note(book, book->sheet == NULL ? LXW_ERROR_CREATING_TMPFILE : LXW_NO_ERROR);
    return book->error == LXW_NO_ERROR;
}

void book_end_row(Book *book) {
    book->row++;
    book->column = 0;
    /* The library does not check its writes, and would pack a sheet that lacks its end. */
    note(book, ferror(book->sheet->optimize_tmpfile) ? LXW_ERROR_CREATING_TMPFILE : LXW_NO_ERROR);
}

static bool looks_like_escape(const char *text) {
    bool matches = text[0] == '_' && text[1] == 'x';
    for (int k = 2; matches && k < 6; k++) {
        matches = isxdigit((unsigned char)text[k]);
    }
    return matches && text[6] == '_';
}

/* The format writes a character as _xHHHH_ where XML cannot. The library does so for control
 * characters only. Text beyond a cell's limit is cut. */
static const char *escaped(Book *book, const char *text) {
    enum { ESCAPE_SIZE = 7 };
    Buffer *out = &book->escaped;
    out->size = 0;
    size_t left = strlen(text);
    for (size_t characters = 0; left > 0 && characters + ESCAPE_SIZE <= MOST_CELL_CHARACTERS;) {
        size_t size = utf8_character_size(text, left);
        const char *escape = NULL;
        if (size == 0 ||
            (size == 3 && memcmp(text, "\xEF\xBF", 2) == 0 && (unsigned char)text[2] >= 0xBE)) {
            escape = "\xEF\xBF\xBD";
        } else if (looks_like_escape(text)) {
            escape = "_x005F_";
        }
        buffer_append(out, escape != NULL ? escape : text, escape != NULL ? strlen(escape) : size);
        characters += escape != NULL ? ESCAPE_SIZE : 1 + (size == 4);
        text += size + (size == 0);
        left -= size + (size == 0);
    }
    buffer_append(out, "", 1);
    note(book, out->failed ? LXW_ERROR_MEMORY_MALLOC_FAILED : LXW_NO_ERROR);
    return out->failed ? "" : out->data;
}

static void put_string(Book *book, const char *text, lxw_format *format) {
    if (text[0] != '\0') {
        note(book, worksheet_write_string(book->sheet, book->row, book->column, escaped(book, text),
                                          format));
    }
    book->column++;
}

void book_put_title(Book *book, const char *text) {
    put_string(book, text, book->title);
}

void book_put_text(Book *book, const char *text) {
    put_string(book, text, book->text);
}

static void put_value(Book *book, double value, lxw_format *format) {
    if (isfinite(value)) {
        note(book, worksheet_write_number(book->sheet, book->row, book->column, value, format));
    }
    book->column++;
}

void book_put_number(Book *book, double value, bool is_alarm) {
    bool is_tiny = value != 0 && fabs(value) < 1e-4; /* the General format shows its digits */
    put_value(book, value, is_tiny ? NULL : book->numbers[value == floor(value)][is_alarm]);
}

void book_put_date(Book *book, double time) {
    Date date = date_at(book->legend, time, book->precision);
    double days = ((double)(date.seconds + (int64_t)DAYS_BEFORE_1970 * SECONDS_A_DAY) +
                   1e-9 * date.nanoseconds) /
                  SECONDS_A_DAY;
    if (date.exists && days >= FIRST_AGREED_DAY) {
        put_value(book, days, book->date);
    } else {
        book_put_text(book,
                      date_text_at(book->legend, time, book->precision, DATE_FOR_PEOPLE).text);
    }
}
