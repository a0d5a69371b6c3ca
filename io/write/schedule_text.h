#ifndef IO_WRITE_SCHEDULE_TEXT_H
#define IO_WRITE_SCHEDULE_TEXT_H

#include "write/schedule_table.h"

/* The first rows of the table in aligned columns, with as many of the input's own as fit. */
void write_schedule_text(FILE *stream, const ScheduleTable *table);

/* Writes text without control characters, which would act on a terminal. */
void write_printable(FILE *stream, const char *text);

#endif
