/* A stretch of text that need not end in NUL. */
#ifndef IO_READ_TEXT_SPAN_H
#define IO_READ_TEXT_SPAN_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct Span {
    const char *text;
    size_t size;
} Span;

/* The arguments for "%.*s", cut to a length that suits a message. */
#define SHOWN(span) (int)((span).size < 60 ? (span).size : 60), (span).text

static inline Span span_of(const char *text) {
    return (Span){text, strlen(text)};
}

static inline Span span_between(const char *start, const char *end) {
    return (Span){start, (size_t)(end - start)};
}

/* An empty span's text may be NULL, to which C forbids adding even 0. */
static inline const char *span_end(Span span) {
    return span.size == 0 ? span.text : span.text + span.size;
}

static inline Span span_after(Span span, size_t skipped) {
    return (Span){span_end((Span){span.text, skipped}), span.size - skipped};
}

static inline bool span_equal(Span a, Span b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.text, b.text, a.size) == 0);
}

static inline bool span_is(Span span, const char *text) {
    return span_equal(span, span_of(text));
}

static inline bool span_starts(Span span, const char *prefix) {
    size_t size = strlen(prefix);
    return span.size >= size && memcmp(span.text, prefix, size) == 0;
}

static inline bool span_has(Span span, char letter) {
    return span.size > 0 && memchr(span.text, letter, span.size) != NULL;
}

static inline bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static inline char lower_case(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static inline bool is_letter(char letter) {
    return lower_case(letter) >= 'a' && lower_case(letter) <= 'z';
}

static inline bool is_space(char letter) {
    return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

/* Without white space at either end; no-break spaces and byte-order marks count as such. */
Span span_trimmed(Span span);

/* Copies the text with ASCII for the full-width forms that East Asian keyboards type. The target
 * needs as many bytes as the text. */
Span span_narrowed(Span text, char *target);

/* Whether the span is one of the space-separated lower-case words, in any case. */
bool span_among(Span span, const char *words);

/* Takes the first line off the text. LF, CRLF and CR all end a line. */
Span span_take_line(Span *text);

/* Takes the first word off the text. It is empty if there is none. */
Span span_take_word(Span *text);

/* Takes the first item, trimmed, off a list with commas. After the last, the text is NULL. */
Span span_take_listed(Span *list);

uint64_t span_line_breaks(Span span);

#endif
