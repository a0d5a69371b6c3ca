#include "result/windows.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { NARROWEST_BYTES = 1 << 10, WIDEST_BYTES = 128 << 10 };

void file_fail(ResultFile *file, const char *format, ...) {
    if (!file->failed) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(file->fault.text, sizeof file->fault.text, format, arguments);
        va_end(arguments);
        file->failed = true;
    }
}

bool file_verdict(ResultFile *file, Fault *fault) {
    bool failed = file->failed;
    file->failed = false;
    return !failed || fault_set(fault, "%s: %s", file->path, file->fault.text);
}

static bool move_window(ResultFile *file, Column column, uint64_t row) {
    Window *window = &file->windows[column];
    const ColumnSpec *spec = column_spec(column);
    uint64_t rows = file->rows[spec->table];
    bool in_order = row >= window->first_row && row - window->first_row <= 2 * window->row_count;
    uint64_t bytes = in_order ? 4 * window->row_count * window->cell_size : 0;
    bytes = bytes < NARROWEST_BYTES ? NARROWEST_BYTES : bytes;
    uint64_t count = (bytes > WIDEST_BYTES ? WIDEST_BYTES : bytes) / window->cell_size + 1;
    count = row < rows && count > rows - row ? rows - row : count;
    void *cells = row < rows ? buffer_reset(&window->cells, count, window->cell_size) : NULL;
    window->first_row = row;
    window->row_count = 0;
    if (cells == NULL ||
        !hdf5_transfer_rows(window->dataset, window->type, row, count, cells, FROM_FILE)) {
        file_fail(file, "cannot read row %" PRIu64 " of /%s", row, spec->path);
        return false;
    }
    window->row_count = count;
    return true;
}

static const char *get_cell(ResultFile *file, Column column, uint64_t row) {
    Window *window = &file->windows[column];
    if (file->failed || window->dataset <= 0 ||
        (row - window->first_row >= window->row_count && !move_window(file, column, row))) {
        return NULL;
    }
    return (const char *)window->cells.data + (row - window->first_row) * window->cell_size;
}

int64_t get_integer(ResultFile *file, Column column, uint64_t row) {
    const void *cell = get_cell(file, column, row);
    if (cell == NULL) {
        return 0;
    }
    return file->windows[column].cell_size == sizeof(int32_t) ? *(const int32_t *)cell
                                                              : *(const int64_t *)cell;
}

double get_real(ResultFile *file, Column column, uint64_t row) {
    const void *cell = get_cell(file, column, row);
    return cell == NULL ? NAN : *(const double *)cell;
}

char get_byte(ResultFile *file, Column column, uint64_t row) {
    const char *cell = get_cell(file, column, row);
    return *(cell == NULL ? "" : cell);
}

const char *get_text(ResultFile *file, Column column, uint64_t row) {
    Window *window = &file->windows[column];
    const char *cell = get_cell(file, column, row);
    size_t length = cell == NULL ? 0 : strnlen(cell, window->cell_size);
    if (length == 0) {
        return "";
    }
    char *text = buffer_reset(&window->text, length + 1, 1);
    if (text == NULL) {
        file_fail(file, "out of memory");
        return "";
    }
    memcpy(text, cell, length);
    text[length] = '\0';
    for (size_t at = 0; at < length;) {
        size_t size =
            (unsigned char)text[at] < 0x80 ? 1 : utf8_character_size(text + at, length - at);
        if (size == 0) {
            text[at] = '?';
        }
        at += size;
    }
    return text;
}

Slice get_slice(ResultFile *file, Column first_column, uint64_t row, Table table) {
    uint64_t first = (uint64_t)get_integer(file, first_column, row);
    uint64_t count = (uint64_t)get_integer(file, first_column + 1, row);
    if (first > file->rows[table] || count > file->rows[table] - first) {
        file_fail(file, "row %" PRIu64 " of /%s points outside its table", row,
                  column_spec(first_column)->path);
        return (Slice){0, 0};
    }
    return (Slice){first, first + count};
}
