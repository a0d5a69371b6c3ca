/* What the readers refuse, beside the limits of the model in schedbound.h. */
#ifndef IO_READ_INPUT_LIMITS_H
#define IO_READ_INPUT_LIMITS_H

#include <stddef.h>

#define MIB ((size_t)1 << 20U)

/* Unpacked: a whole file, or one line of JSON Lines. */
#define MAX_ITEM_BYTES (2048 * MIB)
/* A gzipped item may grow past this size only at a ratio that real data has. */
#define UNSUSPECTED_BYTES (64 * MIB)
#define MAX_ROW_BYTES (16 * MIB)
/* All the XML that is read of a workbook. The same ratio holds as for gzip. */
#define MAX_WORKBOOK_BYTES (1024 * MIB)

enum {
    MAX_WORKBOOK_CELLS = 20000000,
    MAX_SHEETS = 1000,
    MAX_XML_DEPTH = 64,
    MAX_PACKING_RATIO = 200,
    /* Pairs or entries that a few bytes call for, as with one time a job on many machines. */
    MAX_IMPLIED_PAIRS = 100000000,
    MAX_IMPLIED_CLOSED = 10000000, /* closed periods, as from shifts */
    MAX_JSON_DEPTH = 32,
    MAX_TABLE_COLUMNS = 1000000,
    MAX_TITLE_LINES = 100
};

#endif
