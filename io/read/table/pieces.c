#include "read/table/pieces.h"

static bool take_half_of_day(Span *text, Clock *clock) {
    Span rest = span_trimmed(*text);
    Span word = take_letters(&rest);
    clock->is_time_of_day = span_among(word, "am pm");
    if (!clock->is_time_of_day) {
        return true;
    }
    int hour = clock->parts[0];
    clock->parts[0] = hour % 12 + (span_among(word, "pm") ? 12 : 0);
    *text = rest;
    return hour <= 12;
}

bool take_clock(Span *text, Clock *clock) {
    *clock = (Clock){.part_count = 1};
    if (take_integer(text, &clock->parts[0]) == 0) {
        return false;
    }
    while (clock->part_count < 3 && take_one_of(text, ":")) {
        int *part = &clock->parts[clock->part_count++];
        if (take_integer(text, part) != 2 || *part > 59) {
            return false;
        }
    }
    if (take_one_of(text, ".,")) {
        int digits = 0;
        double scale = 1;
        for (int count = take_integer(text, &digits); count > 0; count--) {
            scale *= 10;
        }
        clock->fraction = digits / scale;
    }
    return clock->part_count > 1 && take_half_of_day(text, clock);
}
