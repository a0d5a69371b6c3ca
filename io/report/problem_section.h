#ifndef IO_REPORT_PROBLEM_SECTION_H
#define IO_REPORT_PROBLEM_SECTION_H

#include "report/figures.h"

/* The table and the charts of one problem; nothing if it has no runs. */
void write_problem_section(FILE *stream, const Figures *figures, SbProblem problem);

#endif
