/* The formats of published benchmark sets. */
#ifndef IO_READ_SETS_SETS_H
#define IO_READ_SETS_SETS_H

#include "read/formats.h"

bool matrix_read(Parse *parse);
bool pcmax_read(Parse *parse);
bool frangioni_read(Parse *parse);
/* Whether the text has the head and the machines' numbers where that format puts them. */
bool vallada_is_shown_by(const Parse *parse);
FieldSet vallada_scan_fields(Parse *parse);
bool vallada_read(Parse *parse);
bool wtsds_read(Parse *parse);
/* Whether the rows are numbered from 0 to n + 1, each as long as its count says. */
bool stg_is_shown_by(const Parse *parse);
bool stg_read(Parse *parse);
bool open_shop_read(Parse *parse);
bool coflow_read(Parse *parse);
bool sips_read(Parse *parse);
bool orlib_wt_split(const Parse *parse, Parts *parts);
bool orlib_wt_read(Parse *parse);
bool orlib_sch_split(const Parse *parse, Parts *parts);
bool orlib_sch_read(Parse *parse);

#endif
