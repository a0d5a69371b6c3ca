#include "study/quantities.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "schedbound.h"

/* Returns the rest of the text, or NULL if it does not start with a decimal. */
static const char *after_decimal(const char *text, double *value) {
    char *end = NULL;
    text += strspn(text, " ");
    *value = strtod(text, &end);
    bool is_decimal = end > text && end <= text + strspn(text, "+-.0123456789eE");
    return is_decimal && isfinite(*value) ? end + strspn(end, " ") : NULL;
}

bool parse_number(const char *text, double *value) {
    const char *rest = after_decimal(text, value);
    if (rest != NULL && *rest == '/') {
        double divisor = 0;
        rest = after_decimal(rest + 1, &divisor);
        *value /= divisor;
    }
    return rest != NULL && *rest == '\0' && isfinite(*value);
}

bool parse_count(const char *option, const char *text, uint64_t *count, Fault *fault) {
    double value = 0;
    if (!parse_number(text, &value) || value < 0 || value > 0x1p53 || value != floor(value)) {
        return fault_set(fault, "%s takes a whole number from 0 up, not '%s'", option, text);
    }
    *count = (uint64_t)value;
    return true;
}

bool parse_threads(const char *option, const char *text, int *threads, Fault *fault) {
    double value = 0;
    if (!parse_number(text, &value) || value < 1 || value > SB_MAX_TEAM_SIZE ||
        value != floor(value)) {
        return fault_set(fault, "%s takes a whole number from 1 to %d, not '%s'", option,
                         SB_MAX_TEAM_SIZE, text);
    }
    *threads = (int)value;
    return true;
}

bool parse_gap(const char *option, const char *text, double *gap, Fault *fault) {
    const char *rest = after_decimal(text, gap);
    bool is_percentage = rest != NULL && strcmp(rest, "%") == 0;
    bool is_number = is_percentage || parse_number(text, gap);
    *gap /= is_percentage ? 100 : 1;
    return (is_number && *gap >= 0 && *gap <= 1) ||
           fault_set(fault, "%s takes a share from 0 to 1, such as 0.01 or 1%%, not '%s'", option,
                     text);
}

static double seconds_in(const char *text) {
    double first = 0;
    const char *rest = after_decimal(text, &first);
    if (rest == NULL || first < 0) {
        return NAN;
    }
    if (*rest == ':') {
        double minutes = 0;
        double seconds = 0;
        rest = after_decimal(rest + 1, &minutes);
        rest = rest != NULL && *rest == ':' ? after_decimal(rest + 1, &seconds) : NULL;
        bool is_clock = rest != NULL && *rest == '\0' && minutes >= 0 && seconds >= 0;
        return is_clock ? 3600 * first + 60 * minutes + seconds : NAN;
    }
    if (strcmp(rest, "") == 0 || strcmp(rest, "s") == 0) {
        return first;
    }
    if (strcmp(rest, "m") == 0) {
        return 60 * first;
    }
    return strcmp(rest, "h") == 0 ? 3600 * first : NAN;
}

bool parse_duration(const char *option, const char *text, double *seconds, Fault *fault) {
    *seconds = seconds_in(text);
    return *seconds > 0 ||
           fault_set(fault, "%s takes a time above 0, such as 90, 15m, 2h or 1:30:00, not '%s'",
                     option, text);
}

bool parse_memory(const char *option, const char *text, size_t *bytes, Fault *fault) {
    static const char UNITS[] = "KMGT";
    double value = 0;
    const char *rest = after_decimal(text, &value);
    const char *unit = NULL;
    if (rest != NULL) {
        unit = strchr(UNITS, *rest == '\0' ? 'M' : toupper((unsigned char)*rest++));
    }
    if (unit == NULL || !(value > 0) ||
        (*rest != '\0' && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0)) {
        return fault_set(fault, "%s takes a size above 0, such as 500M or 2G, not '%s'", option,
                         text);
    }
    *bytes = (size_t)fmin(ceil(ldexp(value, 10 * (int)(unit - UNITS + 1))), 0x1p62);
    return true;
}
