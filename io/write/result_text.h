#ifndef IO_WRITE_RESULT_TEXT_H
#define IO_WRITE_RESULT_TEXT_H

#include "write/shown_run.h"

/* A result for a person at a terminal, with the start of its schedule if asked. */
bool write_result_text(FILE *stream, const ShownRun *run, bool shows_schedule, Fault *fault);

#endif
