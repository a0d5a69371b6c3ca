/* Cells of the tables that we write. */
#ifndef IO_WRITE_CSV_CELLS_H
#define IO_WRITE_CSV_CELLS_H

#include <stdio.h>

/* Quoted where need be. Text that a spreadsheet would take for a formula gets a ' in front. */
void write_text_cell(FILE *stream, const char *text, char after);

/* Empty for NaN. */
void write_number_cell(FILE *stream, double value, char after);

#endif
