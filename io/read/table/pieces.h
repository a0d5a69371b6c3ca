/* Takes the pieces of a date or a duration off the front of a cell. */
#ifndef IO_READ_TABLE_PIECES_H
#define IO_READ_TABLE_PIECES_H

#include "read/text/span.h"

/* Takes one of these bytes, if one comes next. */
static inline bool take_one_of(Span *text, const char *letters) {
    for (; text->size > 0 && *letters != '\0'; letters++) {
        if (text->text[0] == *letters) {
            *text = span_after(*text, 1);
            return true;
        }
    }
    return false;
}

/* Takes up to nine digits and returns their count. */
static inline int take_integer(Span *text, int *value) {
    size_t count = 0;
    int number = 0;
    for (; count < 9 && count < text->size && is_digit(text->text[count]); count++) {
        number = 10 * number + (text->text[count] - '0');
    }
    *value = number;
    *text = span_after(*text, count);
    return (int)count;
}

static inline Span take_letters(Span *text) {
    Span letters = {text->text, 0};
    while (letters.size < text->size && is_letter(text->text[letters.size])) {
        letters.size++;
    }
    *text = span_after(*text, letters.size);
    return letters;
}

typedef struct Clock {
    int parts[3];
    int part_count;      /* 2 or 3 */
    double fraction;     /* of the last part */
    bool is_time_of_day; /* it has AM or PM; parts[0] is then on the 24-hour clock */
} Clock;

/* "1:30", "100:05:00.25", "8:30 PM". */
bool take_clock(Span *text, Clock *clock);

#endif
