/* The formats of published benchmark sets and workload logs. */
#ifndef IO_READ_SETS_SETS_H
#define IO_READ_SETS_SETS_H

#include "read/formats.h"

bool swf_read(Parse *parse);
bool matrix_read(Parse *parse);
bool pcmax_read(Parse *parse);
bool open_shop_read(Parse *parse);
bool coflow_read(Parse *parse);
bool sips_read(Parse *parse);
bool orlib_wt_split(const Parse *parse, Parts *parts);
bool orlib_wt_read(Parse *parse);
bool orlib_sch_split(const Parse *parse, Parts *parts);
bool orlib_sch_read(Parse *parse);

#endif
