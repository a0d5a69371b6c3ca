/* Numbers between white space. A word that starts with # opens a comment to the end of its line. */
#ifndef IO_READ_SETS_WORDS_H
#define IO_READ_SETS_WORDS_H

#include "read/parse.h"

/* The next word outside comments; empty if there is none. */
Span words_take(Span *text);
int64_t words_count(Span text);

typedef struct Words {
    const Parse *parse;
    Span rest;
    const char *whole; /* what ends when the words run out: "file" or "line" */
    Span last;         /* the word that was read last */
} Words;

Words words_of_file(const Parse *parse);

/* `what` names the value in a fault, as in "a time". */
bool words_amount(Words *words, const char *what, double *value);
bool words_whole(Words *words, const char *what, int32_t least, int32_t most, int32_t *value);

/* Reads these words, which single spaces separate. */
bool words_label(Words *words, const char *label);

/* Checks, before anything is allocated, that exactly this many words remain. */
bool words_expect(const Words *words, int64_t count);

/* Reads a word, or a part of one, that was taken already. */
bool word_amount(const Parse *parse, Span word, const char *what, double *value);

#endif
