/* A workbook stores dates and durations as numbers of days. Only a cell's number format tells them
 * from plain numbers (ECMA-376, part 1, 18.8.30 and 18.8.31). */
#ifndef IO_READ_WORKBOOK_NUMBER_FORMAT_H
#define IO_READ_WORKBOOK_NUMBER_FORMAT_H

#include "read/options.h"

typedef struct NumberFormat {
    bool has_date : 1; /* a year or a month */
    bool has_day : 1;
    bool has_clock : 1;
    bool has_seconds : 1;
    bool is_elapsed : 1; /* as [h]:mm, which goes past 24 */
    uint8_t unit;        /* the TimeUnit that it writes after the number, as in 0 "min" */
    uint8_t digits;      /* to which it pads a whole number, as 000 does */
} NumberFormat;

NumberFormat number_format_built_in(int32_t id);
NumberFormat number_format_read(Span code);

#endif
