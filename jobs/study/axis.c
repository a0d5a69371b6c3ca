#include "study/axis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "study/quantities.h"

/* Value k is (low + k step) / scale. The scale makes both whole where it can, so that 0.1:0.9:0.1
 * gives the very double that "0.3" does, and stored results are found again. */
typedef struct Span {
    double low;
    double step;
    double scale;
    double high;
    uint64_t first; /* its first index in the axis */
} Span;

static bool is_whole_at(double value, double scale) {
    return round(value * scale) / scale == value && fabs(value * scale) <= 0x1p53;
}

static double fill_range(Span *span, double low, double high, double step) {
    for (int64_t power = 1; power <= 1000000000000000; power *= 10) {
        double scale = (double)power;
        if (is_whole_at(low, scale) && is_whole_at(step, scale) && is_whole_at(high, scale)) {
            *span = (Span){round(low * scale), round(step * scale), scale, high, 0};
            return floor((round(high * scale) - span->low) / span->step) + 1;
        }
    }
    *span = (Span){low, step, 1, high, 0};
    return floor((high - low) / step + 1e-9) + 1;
}

static bool add_span(Axis *axis, const char *start, size_t length, Fault *fault) {
    double numbers[3] = {0};
    int count = 0;
    bool is_sound = true;
    for (const char *at = start; is_sound && at <= start + length; count++) {
        char part[80];
        size_t size = strcspn(at, ":,");
        snprintf(part, sizeof part, "%.*s", (int)size, at);
        is_sound = count < 3 && size < sizeof part && parse_number(part, &numbers[count]);
        at += size + 1;
    }
    if (!is_sound || count == 2) {
        return fault_set(fault, "%s: '%.*s' is neither a number nor LOW:HIGH:STEP", axis->name,
                         (int)length, start);
    }
    if (count == 3 && (!(numbers[2] > 0) || numbers[1] < numbers[0])) {
        return fault_set(fault, "%s: the range '%.*s' needs LOW <= HIGH and a STEP above 0",
                         axis->name, (int)length, start);
    }
    Span span = {numbers[0], 0, 1, numbers[0], 0};
    double values = count == 1 ? 1 : fill_range(&span, numbers[0], numbers[1], numbers[2]);
    if (!(values + (double)axis->count <= MAX_RUNS)) {
        return fault_set(fault, "%s: the grid has %.3g points, and the limit is %d", axis->name,
                         values + (double)axis->count, MAX_RUNS);
    }
    span.first = axis->count;
    axis->count += (uint64_t)values;
    return buffer_append(&axis->spans, &span, sizeof span) || fault_out_of_memory(fault);
}

bool axis_parse(Axis *axis, const char *text, Fault *fault) {
    *axis = (Axis){0};
    size_t length = strcspn(text, "=");
    if (text[length] != '=' || length == 0) {
        return fault_set(fault, "a parameter is written NAME=VALUE, not '%s'", text);
    }
    snprintf(axis->name, sizeof axis->name, "%.*s", (int)length, text);
    for (const char *at = text + length; *at != '\0'; at += length) {
        length = strcspn(++at, ",");
        if (!add_span(axis, at, length, fault)) {
            return false;
        }
    }
    return true;
}

void axis_free(Axis *axis) {
    buffer_free(&axis->spans);
}

double axis_value(const Axis *axis, uint64_t index) {
    const Span *spans = axis->spans.data;
    size_t low = 0;
    for (size_t high = BUFFER_COUNT(axis->spans, Span); high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(spans[middle].first <= index ? &low : &high) = middle;
    }
    const Span *span = &spans[low];
    return fmin((span->low + (double)(index - span->first) * span->step) / span->scale, span->high);
}

bool axis_suits(const Axis *axis, const SbParameter *parameter, SbError *error) {
    const Span *spans = axis->spans.data;
    size_t count = BUFFER_COUNT(axis->spans, Span);
    for (size_t k = 0; k < count; k++) {
        uint64_t last = (k + 1 < count ? spans[k + 1].first : axis->count) - 1;
        /* The ends show the range, and the second value whether the step is whole. */
        uint64_t probes[] = {spans[k].first, spans[k].first + (spans[k].first < last), last};
        for (int probe = 0; probe < 3; probe++) {
            if (sb_parameter_accepts(parameter, axis_value(axis, probes[probe]), error) != SB_OK) {
                return false;
            }
        }
    }
    return true;
}
