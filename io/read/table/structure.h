/* Finds a table's separator from the shape of its rows. No title is looked at, so that it works in
 * every language, and a known word within a title cannot mislead it. */
#ifndef IO_READ_TABLE_STRUCTURE_H
#define IO_READ_TABLE_STRUCTURE_H

#include "read/parse.h"

typedef struct Structure {
    Separator separator; /* SEPARATOR_SPACE stands for every kind of white space, unless given */
    Span text;           /* from the table's first line; empty if there is no line */
    bool has_header;     /* that line holds no values, and those below it do */
    size_t width;
    /* From a line without values above rows such as "1,5" or "30 min", which may be one cell each;
     * else empty. */
    Span one_column;
} Structure;

/* The text starts where the search does. The separator may be given. */
Structure structure_find(const Parse *quiet, Span text, Separator given);

#endif
