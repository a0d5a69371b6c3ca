/* Tells encodings apart, and text from other files. */
#ifndef IO_READ_TEXT_ENCODING_H
#define IO_READ_TEXT_ENCODING_H

#include <iconv.h>

#include "read/text/span.h"

#define UTF8_MARK "\xEF\xBB\xBF"

/* Opens a converter from the encoding to UTF-8. */
bool encoding_open(const char *name, iconv_t *converter);

/* The encoding that a byte-order mark or the zero bytes of UTF-16 show; NULL if there is none. */
const char *encoding_shown_by(Span head);

/* Whether these first bytes are those of a zip archive, or of Office's older container. */
bool encoding_is_workbook(Span head);

/* What to tell the user if they belong to another kind of file that is not read. */
const char *encoding_foreign_file(Span head);

/* The first byte that is NUL or not valid UTF-8; NULL if there is none. */
const char *encoding_first_flaw(Span text);

/* Whether the text has a character that takes several bytes in UTF-8. */
bool encoding_has_utf8(Span text);

#endif
