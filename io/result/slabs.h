/* The writer's cells: measured in the first pass, gathered into slabs in the second. */
#ifndef IO_RESULT_SLABS_H
#define IO_RESULT_SLABS_H

#include <math.h>
#include <string.h>

#include "result/hdf5_access.h"
#include "result/writer.h"

typedef struct Slab {
    char *cells; /* NULL while measuring, and for a column without storage */
    size_t cell_size;
    size_t used; /* bytes */
    size_t capacity;
    uint64_t first_row;
    hid_t dataset;
    hid_t type;
} Slab;

struct ResultWriter {
    ResultShape measured;
    uint64_t next_row[TABLE_COUNT];
    Slab slabs[COLUMN_COUNT];
    hid_t file;
    const char *path;
    int first_errno; /* of the first failed write, or 0 */
};

/* A column whose cells are all 0, NaN or empty takes no room in the file. */
static inline bool column_has_storage(Column column, const ResultShape *shape) {
    return shape->need[column] >= (column_spec(column)->type == CELL_TEXT ? 1 : NEEDS_STORAGE);
}

void slab_flush(ResultWriter *writer, Slab *slab);

/* Where the column's next cell goes, or NULL if it is not being written. */
static inline char *next_cell(ResultWriter *writer, Column column, uint64_t need) {
    Slab *slab = &writer->slabs[column];
    if (slab->cells == NULL) {
        if (need > writer->measured.need[column]) {
            writer->measured.need[column] = need;
        }
        return NULL;
    }
    if (slab->used == slab->capacity) {
        slab_flush(writer, slab);
    }
    slab->used += slab->cell_size;
    return slab->cells + slab->used - slab->cell_size;
}

static inline void put_integer(ResultWriter *writer, Column column, int64_t value) {
    char *cell = next_cell(writer, column, value != 0 ? NEEDS_STORAGE : NEEDS_NOTHING);
    if (cell != NULL && writer->slabs[column].cell_size == sizeof value) {
        memcpy(cell, &value, sizeof value);
    } else if (cell != NULL) {
        memcpy(cell, &(int32_t){(int32_t)value}, sizeof(int32_t));
    }
}

static inline void put_real(ResultWriter *writer, Column column, double value) {
    char *cell = next_cell(writer, column, isnan(value) ? NEEDS_NOTHING : NEEDS_STORAGE);
    if (cell != NULL) {
        memcpy(cell, &value, sizeof value);
    }
}

static inline void put_text(ResultWriter *writer, Column column, const char *text) {
    char *cell = next_cell(writer, column, strlen(text));
    if (cell != NULL) {
        strncpy(cell, text, writer->slabs[column].cell_size);
    }
}

#endif
