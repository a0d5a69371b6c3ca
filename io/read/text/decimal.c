#include "read/text/decimal.h"

#include <float.h>
#include <stdlib.h>

#include "schedbound.h"

enum { LONGEST_NUMBER = 400, EXACT_DIGITS = 15 };

static const char *take_digits(const char *at, const char *end, uint64_t *digits) {
    for (; at < end && is_digit(*at); at++) {
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    }
    return at;
}

static bool is_exponent(const char *at, const char *end) {
    if (lower_case(*at++) != 'e') {
        return false;
    }
    at += at < end && (*at == '+' || *at == '-');
    uint64_t unused = 0;
    return at < end && take_digits(at, end, &unused) == end;
}

static double read_by_library(Span text, char mark) {
    char copy[LONGEST_NUMBER + 1];
    memcpy(copy, text.text, text.size);
    copy[text.size] = '\0';
    char *point = strchr(copy, mark);
    if (point != NULL) {
        *point = '.';
    }
    double value = strtod(copy, NULL);
    bool has_underflowed = value == 0 && strcspn(copy, "123456789") < strcspn(copy, "eE");
    return has_underflowed ? DBL_MIN : value;
}

static inline bool read_with_mark(Span text, char mark, double *value) {
    static const double POWERS[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (text.size == 0 || text.size > LONGEST_NUMBER) {
        return false;
    }
    const char *end = span_end(text);
    const char *start = text.text + (text.text[0] == '-' || text.text[0] == '+');
    uint64_t digits = 0;
    const char *at = take_digits(start, end, &digits);
    size_t whole_digits = (size_t)(at - start);
    size_t decimals = 0;
    if (at < end && *at == mark) {
        const char *fraction = at + 1;
        at = take_digits(fraction, end, &digits);
        decimals = (size_t)(at - fraction);
    }
    if (whole_digits + decimals == 0 || (at < end && !is_exponent(at, end))) {
        return false;
    }
    if (at < end || whole_digits + decimals > EXACT_DIGITS) {
        *value = read_by_library(span_between(start, end), mark);
    } else {
        /* Both operands are exact, so the quotient is rounded correctly. */
        *value = decimals == 0 ? (double)(int64_t)digits : (double)digits / POWERS[decimals];
    }
    if (text.text[0] == '-' && *value != 0) {
        *value = -*value;
    }
    return true;
}

bool decimal_read(Span text, double *value) {
    return read_with_mark(text, '.', value);
}

bool decimal_read_comma(Span text, double *value) {
    return read_with_mark(text, ',', value);
}

const char *decimal_flaw(double value) {
    if (value == 0 || (value >= SB_SMALLEST_VALUE && value <= SB_LARGEST_VALUE)) {
        return NULL;
    }
    if (value < 0) {
        return "is negative";
    }
    return value < SB_SMALLEST_VALUE ? "is too small: the least above 0 is 1e-30"
                                     : "is too large: the limit is 1e18";
}
