#ifndef IO_WRITE_INSTANCE_JSON_H
#define IO_WRITE_INSTANCE_JSON_H

#include <stdio.h>

#include "schedbound.h"

/* One line of JSON that reads back as the same instance. The caller checks the stream for errors.
 */
void write_instance_json(FILE *stream, const SbInstance *instance);

/* A JSON string, with its quotes. */
void write_json_string(FILE *stream, const char *text);

#endif
