/* The table of formats. A new format is its reader and one row in formats.c. */
#ifndef IO_READ_FORMATS_H
#define IO_READ_FORMATS_H

#include "read/parse.h"

/* One instance's share of a file that holds several. */
typedef struct Part {
    Span text;
    uint64_t line;
    int variant;
} Part;

typedef struct Parts {
    Part *items;
    size_t count, capacity;
} Parts;

typedef struct FormatReader {
    InputFormatInfo info;
    /* Fills the builder. */
    bool (*read)(Parse *parse);
    /* Finds the deciding_fields beyond `fields`, as far as the text is sound; may be NULL. FIELD_R
     * and the SHOP_FIELDS need only be likely, since the instance is built where they decide. */
    FieldSet (*scan)(Parse *parse);
    FieldSet fields;
    bool is_for_makespan;
    bool takes_columns; /* the option --columns */
    bool takes_sides;   /* --setups, --machine-table and --shifts */
    bool is_binary;     /* it gets the file's bytes, not decoded text */
    /* NULL if a file is one instance. */
    bool (*split)(const Parse *parse, Parts *parts);
} FormatReader;

const FormatReader *format_reader(Format format);

/* The instance as the text has it, before any option adjusts it. NULL after a fault. */
SbInstance *format_build(const FormatReader *reader, Parse *parse);

SbProblem format_default_problem(Format format, Parse *parse);

/* Adds a part that starts no earlier than the last one. */
bool parts_add(const Parse *parse, Parts *parts, Span text, int variant);

#endif
