#ifndef IO_READ_TABLE_READER_H
#define IO_READ_TABLE_READER_H

#include "read/parse.h"

bool table_read_instance(Parse *parse);
FieldSet table_scan_fields(Parse *parse);

/* Whether the text has a header whose titles make sense, perhaps in a comment. */
bool table_has_header(const Parse *parse);

#endif
