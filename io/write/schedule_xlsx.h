#ifndef IO_WRITE_SCHEDULE_XLSX_H
#define IO_WRITE_SCHEDULE_XLSX_H

#include "write/schedule_table.h"

/* A workbook with the table, a summary, and the jobs that are left out, if any. Dates are date
 * cells, and the user's text is never a formula or a number. It needs room in $TMPDIR. */
bool write_schedule_xlsx(FILE *stream, const ScheduleTable *table, Fault *fault);

#endif
