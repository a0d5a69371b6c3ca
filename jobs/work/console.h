/* Messages and progress on standard error. */
#ifndef JOBS_WORK_CONSOLE_H
#define JOBS_WORK_CONSOLE_H

#include <stdint.h>

#include "base/fault.h"

typedef enum ProgressStyle { PROGRESS_BAR, PROGRESS_LINES, PROGRESS_NONE } ProgressStyle;

/* A bar if a person is watching: standard error is a terminal, or that of our mpirun is. */
ProgressStyle console_natural_style(void);
void console_use(ProgressStyle style);

/* One line, which starts with the program's name and does not run into the bar. */
void say(const char *format, ...) PRINTF_LIKE(1, 2);

typedef struct Progress {
    uint64_t total;
    uint64_t done_at_start;
    double started;
    double next_show;
} Progress;

Progress progress_start(uint64_t done, uint64_t total);
/* Shows done/total, the rate and the time left, if a report is due. */
void progress_update(Progress *progress, uint64_t done);
void progress_finish(const Progress *progress, uint64_t done);

#endif
