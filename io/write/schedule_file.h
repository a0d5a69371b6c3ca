#ifndef IO_WRITE_SCHEDULE_FILE_H
#define IO_WRITE_SCHEDULE_FILE_H

#include "write/shown_run.h"

typedef enum ScheduleForm { AS_CSV, AS_WORKBOOK, AS_GANTT_CHART } ScheduleForm;

/* A workbook for a name that ends in .xlsx, a chart for .svg, and otherwise CSV. */
ScheduleForm schedule_form_of(const char *path);

/* The file appears whole or not at all. The path - means standard output. */
bool write_schedule_file(const char *path, ScheduleForm form, const ShownRun *run, Fault *fault);

#endif
