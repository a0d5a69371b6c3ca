#ifndef IO_WRITE_RESULT_JSON_H
#define IO_WRITE_RESULT_JSON_H

#include "write/shown_run.h"

/* One object on one line. It is streamed: a schedule may have millions of pieces. */
bool write_result_json(FILE *stream, const ShownRun *run, Fault *fault);

/* Both write `before` as it is, and null for NaN or NULL. */
void write_json_number(FILE *stream, const char *before, double value);
void write_json_text(FILE *stream, const char *before, const char *text);

#endif
