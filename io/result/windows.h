/* The reader's cells. Each column keeps a window of rows, which widens while reading is in order.
 */
#ifndef IO_RESULT_WINDOWS_H
#define IO_RESULT_WINDOWS_H

#include "base/buffer.h"
#include "result/hdf5_access.h"
#include "result/reader.h"

typedef struct Window {
    hid_t dataset; /* 0 for a column that the file lacks */
    hid_t type;
    size_t cell_size;
    uint64_t first_row;
    uint64_t row_count;
    Buffer cells;
    Buffer text; /* the cell last read, with a NUL */
} Window;

struct ResultFile {
    const char *path;
    hid_t file;
    int64_t version;
    ResultLabel label;
    uint64_t rows[TABLE_COUNT];
    Window windows[COLUMN_COUNT];
    Buffer pieces, values, trace;
    Legend legend;
    bool failed; /* sticks until file_verdict */
    Fault fault;
};

/* After a failure these return 0, NaN and "". */
int64_t get_integer(ResultFile *file, Column column, uint64_t row);
double get_real(ResultFile *file, Column column, uint64_t row);
char get_byte(ResultFile *file, Column column, uint64_t row);
const char *get_text(ResultFile *file, Column column, uint64_t row);

typedef struct Slice {
    uint64_t first;
    uint64_t end;
} Slice;

/* The rows of `table` that this row owns; none if they lie outside it. */
Slice get_slice(ResultFile *file, Column first_column, uint64_t row, Table table);

/* Valid, or NULL after a failure. */
SbInstance *get_instance_data(ResultFile *file, uint64_t row, const char *name);

void file_fail(ResultFile *file, const char *format, ...) PRINTF_LIKE(2, 3);

/* Reports and clears the first failure since the last call. */
bool file_verdict(ResultFile *file, Fault *fault);

#endif
