#include "base/number_text.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Beyond this, JSON parsers refuse a number that looks like an integer. */
static const double LARGEST_INTEGER = 9e18;
enum { READABLE_DIGITS = 10, READABLE_DECIMALS = 6, MOST_DECIMALS = 24 };

NumberText number_text(double value) {
    NumberText number;
    if (fabs(value) < LARGEST_INTEGER && value == (double)(long long)value) {
        snprintf(number.text, sizeof number.text, "%lld", (long long)value);
        return number;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}

/* The power of ten of the first digit. */
static int magnitude(double value) {
    return (int)floor(log10(fabs(value)));
}

NumberText rounded_text(double value, int decimals) {
    if (!(fabs(value) < LARGEST_INTEGER) || decimals > MOST_DECIMALS) {
        return number_text(value);
    }
    NumberText number;
    int length = snprintf(number.text, sizeof number.text, "%.*f", decimals, value);
    while (decimals > 0 && number.text[length - 1] == '0') {
        length--;
    }
    number.text[length - (number.text[length - 1] == '.')] = '\0';
    NumberText exact = number_text(value);
    bool is_exact_shorter = strlen(exact.text) < strlen(number.text) && !strchr(exact.text, 'e');
    if (is_exact_shorter) {
        return exact;
    }
    return strcmp(number.text, "-0") == 0 ? (NumberText){"0"} : number;
}

NumberText readable_text(double value, double apart) {
    if (!isfinite(value) || value == floor(value)) {
        return number_text(value);
    }
    int decimals = READABLE_DIGITS - 1 - magnitude(value);
    decimals = decimals > READABLE_DECIMALS ? decimals : READABLE_DECIMALS;
    if (isfinite(apart) && apart != 0 && 1 - magnitude(apart) > decimals) {
        decimals = 1 - magnitude(apart);
    }
    return rounded_text(value, decimals);
}

NumberText percent_text(double share, int decimals) {
    NumberText number;
    double least = pow(10, -decimals);
    bool is_tiny = share > 0 && 100 * share < least;
    snprintf(number.text, sizeof number.text, "%s%.*f%%", is_tiny ? "<" : "", decimals,
             is_tiny ? least : 100 * share);
    return number;
}

double decimal_difference(double a, double b) {
    double difference = a - b;
    if (!isfinite(difference) || difference == floor(difference)) {
        return difference;
    }
    double error = fmax(DBL_EPSILON * fmax(fabs(a), fabs(b)), DBL_MIN);
    /* The multiple of the smallest power of ten above the error, if one lies that near. */
    double scale = pow(10, -magnitude(2 * error) - 1);
    double rounded = round(difference * scale) / scale + 0.0;
    return scale >= 10 && fabs(rounded - difference) <= error ? rounded : difference;
}
