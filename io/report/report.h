#ifndef IO_REPORT_REPORT_H
#define IO_REPORT_REPORT_H

#include <stdio.h>

#include "result/reader.h"

/* One HTML page without scripts or outside files. Its size does not grow with the runs. */
bool write_report(FILE *stream, ResultFile *file, const char *title, Fault *fault);

#endif
