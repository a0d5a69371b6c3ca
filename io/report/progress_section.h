#ifndef IO_REPORT_PROGRESS_SECTION_H
#define IO_REPORT_PROGRESS_SECTION_H

#include <stdio.h>

#include "report/figures.h"

/* Objective and bound against time, for the figures' traced runs. Writes nothing without any. */
bool write_progress_section(FILE *stream, ResultFile *file, const Figures *figures, Fault *fault);

#endif
