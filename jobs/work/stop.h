/* The process's wish to stop early, and the signals that set it. */
#ifndef JOBS_WORK_STOP_H
#define JOBS_WORK_STOP_H

#include <stdbool.h>

enum { EXIT_RUN_FAILED = 1, EXIT_BAD_USAGE = 2, EXIT_STOPPED = 75 };

/* SIGUSR1, SIGTERM, SIGHUP and Ctrl-C ask for a stop. A second Ctrl-C exits at once. */
void stop_on_signals(void);

/* From now on a stop or a crash is noted in this journal; -1 for none. */
void stop_notes_in(int journal_descriptor);

/* Stops once the monotonic clock passes this. */
void stop_at(double deadline);

void stop_request(void);
bool stop_is_requested(void);

#endif
