#ifndef IO_WRITE_RESULT_TEXT_H
#define IO_WRITE_RESULT_TEXT_H

#include "write/shown_run.h"

/* A result for a person at a terminal, with the start of its schedule if asked. */
bool write_result_text(FILE *stream, const ShownRun *run, bool shows_schedule, Fault *fault);

/* The lines on the instance and the problem, which need no result. */
void write_problem_heading(FILE *stream, const ShownRun *run);

/* A line, unless the value is NaN. `apart` is as for readable_text. */
void write_figure(FILE *stream, const char *label, double value, double apart);

#endif
