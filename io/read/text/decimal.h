#ifndef IO_READ_TEXT_DECIMAL_H
#define IO_READ_TEXT_DECIMAL_H

#include "read/text/span.h"

/* Reads a whole span such as "12", "-.5" or "1.5e3", rounded as strtod does. A number too small
 * for a double stays above zero. */
bool decimal_read(Span text, double *value);

/* The same with a comma for the point. */
bool decimal_read_comma(Span text, double *value);

/* Why the number is no time, weight or cost, as in "is negative"; NULL if it is one. */
const char *decimal_flaw(double value);

#endif
