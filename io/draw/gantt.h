#ifndef IO_DRAW_GANTT_H
#define IO_DRAW_GANTT_H

#include "write/shown_run.h"

/* Draws a schedule as SVG: by machine, by job with releases, preemptions and due dates, and by
 * order. Beyond about `most_bars` bars, neighbouring ones are drawn as one, so that the picture
 * stays small however large the schedule is. */
bool draw_gantt(FILE *stream, const ShownRun *run, size_t most_bars, Fault *fault);

#endif
