/* Finds a file's format from its content. */
#ifndef IO_READ_DETECT_H
#define IO_READ_DETECT_H

#include "read/parse.h"
#include "read/text/source.h"

/* From the first bytes. Fails if the format that was given is another. */
bool detect_workbook(const Source *source, Format *format, Fault *fault);

/* Looks at the first lines only. Leaves FORMAT_DETECTED unless they are some kind of JSON. */
bool detect_json(Source *source, const char *path, Format *format, Fault *fault);

typedef struct Detection {
    Format format;
    char guess[96]; /* what the text is taken for, if nothing but its counts of numbers says so */
    const char *as_table; /* with a guess: options that would read it as a table instead */
} Detection;

/* Finds the format from the whole text, or a more special one than it has. Fails if several could
 * be meant. */
bool detect_whole(const Parse *parse, Detection *found);

#endif
