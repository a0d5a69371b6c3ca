/* The input formats. Each has a row in formats.c. */
#ifndef IO_READ_FORMAT_H
#define IO_READ_FORMAT_H

typedef enum Format {
    FORMAT_DETECTED,
    FORMAT_JSON,
    FORMAT_JSON_LINES,
    FORMAT_CSV,
    FORMAT_SWF,
    FORMAT_MATRIX,
    FORMAT_PCMAX,
    FORMAT_OPEN_SHOP,
    FORMAT_COFLOW,
    FORMAT_ORLIB_WT,
    FORMAT_SIPS,
    FORMAT_ORLIB_SCH,
    FORMAT_COUNT
} Format;

#endif
