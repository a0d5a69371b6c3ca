/* Finds a file's format from its content. */
#ifndef IO_READ_DETECT_H
#define IO_READ_DETECT_H

#include "read/parse.h"
#include "read/text/source.h"

/* Looks at the first lines only. Leaves FORMAT_DETECTED unless they are JSON or JSON Lines. */
bool detect_json(Source *source, const char *path, Format *format, Fault *fault);

/* Any other format, from the whole text. Fails if several could be meant. */
bool detect_other(const Parse *parse, Format *format);

#endif
