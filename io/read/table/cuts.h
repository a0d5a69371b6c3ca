/* The positions at which the lines of an aligned table are cut into cells. */
#ifndef IO_READ_TABLE_CUTS_H
#define IO_READ_TABLE_CUTS_H

#include "read/text/span.h"

enum { MAX_CUTS = 511, MAX_ALIGNED_WIDTH = 8192 };

/* Programs pad a cell by its characters, by its bytes, or by its width on a terminal. */
typedef enum Measure { BY_CHARACTERS, BY_BYTES, BY_WIDTH, MEASURE_COUNT } Measure;

typedef struct Cuts {
    Measure measure;
    size_t count;          /* one less than the columns */
    uint16_t at[MAX_CUTS]; /* rising; each is blank in every line */
} Cuts;

size_t take_wide_character(Span *text, Measure measure);

/* Takes one character off a text that has one, and returns the positions that it fills. */
static inline size_t take_character(Span *text, Measure measure) {
    if ((unsigned char)text->text[0] >= 0x80) {
        return take_wide_character(text, measure);
    }
    *text = (Span){text->text + 1, text->size - 1};
    return 1;
}

size_t measured(Span text, Measure measure);

#endif
