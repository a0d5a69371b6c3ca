#ifndef IO_BASE_UTF8_H
#define IO_BASE_UTF8_H

#include <stddef.h>

/* The bytes in the character at `text`, or 0 if it is not valid UTF-8 within `size` bytes. */
size_t utf8_character_size(const char *text, size_t size);

/* Puts '?' in place of invalid bytes and control characters, which would act on a terminal. */
void utf8_make_printable(char *text);

#endif
