/* What a cell holds, judged by its text alone. */
#ifndef IO_READ_TABLE_CELLS_H
#define IO_READ_TABLE_CELLS_H

#include "read/fields.h"

typedef enum Content {
    CONTENT_EMPTY,
    CONTENT_NUMBER,
    CONTENT_DURATION,
    CONTENT_DATE,
    CONTENT_TEXT,
    CONTENT_COUNT
} Content;

/* Whether a cell has no value: nothing, or for a number "NA" and its like. */
bool cell_is_empty(Span cell, Field field);

/* Whether a cell starts as a number, a date or a duration may, and a title hardly does. */
bool starts_as_value(Span cell);

/* As the reader would take it, in some notation. */
Content cell_content(Span cell);

static inline bool cell_holds_value(Span cell) {
    Content kind = cell_content(cell);
    return kind != CONTENT_EMPTY && kind != CONTENT_TEXT;
}

/* Also sees values whose words the reader does not know, such as "12 Stück" and "14 mars 2025". */
Content cell_likeness(Span cell);

/* "3 2": two cells that were not cut apart, or else a number with thousands. */
bool cell_has_several_numbers(Span cell);

/* A word and a number, such as "M1", "CNC-2" or "Línea 3". */
typedef struct Code {
    Span stem;
    int number;
} Code;

bool cell_code(Span cell, Code *code);

/* "M1", "Machine 2", "Máquina 3". */
bool cell_names_machine(Span cell);

#endif
