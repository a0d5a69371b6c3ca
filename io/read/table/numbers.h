/* Numbers as spreadsheets show them: 1,234.5 or 1.234,5 or 1 234,5 or 1'234.5. */
#ifndef IO_READ_TABLE_NUMBERS_H
#define IO_READ_TABLE_NUMBERS_H

#include "read/options.h"

/* Thousands must be grouped properly, so "1,5" is no number with a decimal point. */
bool number_read(Span text, DecimalMark mark, double *value);

/* The same, with a currency sign or a per cent sign. */
bool number_read_worth(Span text, DecimalMark mark, double *value);

/* A number and the word for what it counts, as in "40 pcs". */
bool number_read_count(Span text, DecimalMark mark, double *value);

#endif
