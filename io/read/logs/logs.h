/* The logs of clusters. */
#ifndef IO_READ_LOGS_LOGS_H
#define IO_READ_LOGS_LOGS_H

#include "read/parse.h"

bool swf_read(Parse *parse);

/* Whether a table is the output of Slurm's sacct, by its titles or by the ids of its job steps. */
bool sacct_is_shown_by(Span text);
bool sacct_read(Parse *parse);
FieldSet sacct_scan_fields(Parse *parse);

#endif
