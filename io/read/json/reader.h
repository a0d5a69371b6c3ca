#ifndef IO_READ_JSON_READER_H
#define IO_READ_JSON_READER_H

#include "read/parse.h"

bool json_read_instance(Parse *parse);
FieldSet json_scan_fields(Parse *parse);

#endif
