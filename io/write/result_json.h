#ifndef IO_WRITE_RESULT_JSON_H
#define IO_WRITE_RESULT_JSON_H

#include "write/shown_run.h"

/* One object on one line. It is streamed: a schedule may have millions of pieces. */
bool write_result_json(FILE *stream, const ShownRun *run, Fault *fault);

#endif
