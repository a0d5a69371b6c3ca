#ifndef IO_WRITE_SCHEDULE_CSV_H
#define IO_WRITE_SCHEDULE_CSV_H

#include "write/schedule_table.h"

void write_schedule_csv(FILE *stream, const ScheduleTable *table);

#endif
