#include "read/workbook/number_format.h"

#include "read/table/durations.h"

enum { MOST_PADDING = 18 };

NumberFormat number_format_built_in(int32_t id) {
    /* From 27 on they are those of East Asian languages, and from 71 on those of Thai. */
    static const struct {
        int32_t first, last;
        const char *code;
    } BUILT_IN[] = {
        {14, 17, "ymd"},     {18, 18, "h:mm"},     {19, 19, "h:mm:ss"}, {20, 20, "h:mm"},
        {21, 21, "h:mm:ss"}, {22, 22, "ymd h:mm"}, {27, 31, "ymd"},     {32, 32, "h:mm"},
        {33, 33, "h:mm:ss"}, {34, 36, "ymd"},      {45, 45, "mm:ss"},   {46, 46, "[h]:mm:ss"},
        {47, 47, "mm:ss"},   {50, 58, "ymd"},      {71, 74, "ymd"},     {75, 75, "h:mm"},
        {76, 76, "h:mm:ss"}, {77, 77, "ymd h:mm"}, {78, 80, "h:mm:ss"}, {81, 81, "ymd"}};
    for (size_t k = 0; k < sizeof BUILT_IN / sizeof BUILT_IN[0]; k++) {
        if (id >= BUILT_IN[k].first && id <= BUILT_IN[k].last) {
            return number_format_read(span_of(BUILT_IN[k].code));
        }
    }
    return (NumberFormat){0};
}

typedef struct Scan {
    NumberFormat format;
    bool has_m;     /* minutes beside hours or seconds, else the month */
    bool has_digit; /* a placeholder for one */
    char literal[24];
    size_t literal_size;
} Scan;

static Span take_until(Span *code, char closer) {
    const char *end = code->size > 0 ? memchr(code->text, closer, code->size) : NULL;
    Span inside = end != NULL ? span_between(code->text, end) : *code;
    *code = span_after(*code, inside.size + (end != NULL));
    return inside;
}

static void add_literal(Scan *scan, Span text) {
    for (size_t k = 0; k < text.size && scan->literal_size < sizeof scan->literal; k++) {
        scan->literal[scan->literal_size++] = text.text[k];
    }
}

static void see_letter(Scan *scan, char letter) {
    NumberFormat *format = &scan->format;
    format->has_date |= letter == 'y';
    format->has_day |= letter == 'd';
    format->has_clock |= letter == 'h' || letter == 's';
    format->has_seconds |= letter == 's';
    scan->has_m |= letter == 'm';
    scan->has_digit |= letter == '0' || letter == '#' || letter == '?';
}

/* Other brackets hold a colour, a condition or a language. */
static void see_brackets(Scan *scan, Span inside) {
    if (span_among(inside, "h hh m mm s ss")) {
        scan->format.is_elapsed = scan->format.has_clock = true;
        see_letter(scan, lower_case(inside.text[0]));
    }
}

static uint8_t padding_of(Span code) {
    size_t zeros = 0;
    while (zeros < code.size && code.text[zeros] == '0') {
        zeros++;
    }
    return zeros == code.size && zeros <= MOST_PADDING ? (uint8_t)zeros : 0;
}

NumberFormat number_format_read(Span code) {
    Scan scan = {.format.digits = padding_of(code)};
    /* The sections after the first are for negative numbers, zero and text. */
    while (code.size > 0 && code.text[0] != ';') {
        char letter = lower_case(code.text[0]);
        code = span_after(code, 1);
        if (letter == '"') {
            add_literal(&scan, take_until(&code, '"'));
        } else if (letter == '[') {
            see_brackets(&scan, take_until(&code, ']'));
        } else if (span_has(span_of("\\_*"), letter) && code.size > 0) {
            add_literal(&scan, (Span){code.text, letter == '\\'});
            code = span_after(code, 1);
        } else {
            see_letter(&scan, letter);
        }
    }
    NumberFormat format = scan.format;
    if (scan.has_digit && !format.has_seconds) {
        Span literal = span_trimmed((Span){scan.literal, scan.literal_size});
        /* After a number, m is as likely metres or millions, and W watts. */
        TimeUnit unit = span_among(literal, "m w") ? UNIT_UNSET : unit_named(literal);
        return (NumberFormat){.unit = (uint8_t)unit, .digits = format.digits};
    }
    format.has_date |= scan.has_m && !format.has_clock;
    return format;
}
