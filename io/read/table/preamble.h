/* The lines above a table: titles and comments, but sometimes data. */
#ifndef IO_READ_TABLE_PREAMBLE_H
#define IO_READ_TABLE_PREAMBLE_H

#include "read/parse.h"

/* Warns of the first line above this place that states a number, unless --header-line is given. */
void preamble_warn(const Parse *parse, const char *table);

#endif
