#include "read/table/numbers.h"

#include "read/text/decimal.h"

enum { LONGEST_NUMBER = 100 };

static size_t starting_size(Span text, const char *const *choices) {
    while (*choices != NULL && !span_starts(text, *choices)) {
        choices++;
    }
    return *choices != NULL ? strlen(*choices) : 0;
}

/* The bytes of the thousands separator that comes next; 0 if none does. */
static size_t separator_size(Span text, DecimalMark mark) {
    static const char *const ANYWHERE[] = {
        " ", "'", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99", NULL};
    return span_starts(text, mark == DECIMAL_POINT ? "," : ".") ? 1 : starting_size(text, ANYWHERE);
}

/* Copies the digits of the whole part. The last group has three; in India the others have two. */
static bool take_whole_part(Span *text, DecimalMark mark, char *plain, size_t *size) {
    bool has_leading_zero = span_starts(*text, "0");
    for (int group = 0;; group++) {
        size_t digits = 0;
        for (; text->size > 0 && is_digit(text->text[0]); digits++, *text = span_after(*text, 1)) {
            plain[(*size)++] = text->text[0];
        }
        size_t separator = separator_size(*text, mark);
        if (separator == 0) {
            return group == 0 || digits == 3;
        }
        if (has_leading_zero || digits > 3 || digits < (group == 0 ? 1U : 2U)) {
            return false;
        }
        *text = span_after(*text, separator);
    }
}

bool number_read(Span text, DecimalMark mark, double *value) {
    static const char *const MINUS_SIGNS[] = {"-", "\xE2\x88\x92", NULL};
    if (mark == DECIMAL_POINT ? decimal_read(text, value) : decimal_read_comma(text, value)) {
        return true;
    }
    if (text.size > LONGEST_NUMBER || span_has(text, ':')) { /* a clock, which logs are full of */
        return false;
    }
    char narrow[LONGEST_NUMBER];
    text = span_narrowed(text, narrow);
    char plain[LONGEST_NUMBER + 1];
    size_t minus = starting_size(text, MINUS_SIGNS);
    size_t size = 1;
    plain[0] = minus > 0 ? '-' : '+';
    text = span_after(text, minus > 0 ? minus : span_starts(text, "+"));
    if (!take_whole_part(&text, mark, plain, &size)) {
        return false;
    }
    for (size_t k = 0; k < text.size; k++) {
        bool is_mark = text.text[k] == (mark == DECIMAL_POINT ? '.' : ',');
        if (text.text[k] == '.' && !is_mark) {
            return false;
        }
        plain[size++] = (char)(is_mark ? '.' : text.text[k]);
    }
    return decimal_read((Span){plain, size}, value);
}

bool number_read_worth(Span text, DecimalMark mark, double *value) {
    static const char *const SIGNS[] = {"%", "$", "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5", NULL};
    if (number_read(text, mark, value)) {
        return true;
    }
    size_t leading = starting_size(text, SIGNS + 1);
    if (leading > 0) {
        return number_read(span_trimmed(span_after(text, leading)), mark, value);
    }
    for (size_t size = 1; size <= 3 && size < text.size; size++) {
        Span sign = span_after(text, text.size - size);
        if (starting_size(sign, SIGNS) == size &&
            number_read(span_trimmed(span_between(text.text, sign.text)), mark, value)) {
            *value /= span_is(sign, "%") ? 100 : 1;
            return true;
        }
    }
    return false;
}

/* A single letter may be a multiplier, as in "5 k". */
bool number_read_count(Span text, DecimalMark mark, double *value) {
    size_t size = text.size;
    while (size > 0 && !is_digit(text.text[size - 1])) {
        size--;
    }
    return span_trimmed(span_after(text, size)).size > 1 &&
           number_read((Span){text.text, size}, mark, value);
}
