#include "read/table/durations.h"

#include "read/table/numbers.h"
#include "read/table/pieces.h"

static const char *const UNIT_NAMES[UNIT_COUNT] = {
    [UNIT_NANOSECOND] = "ns nanosecond nanoseconds",
    [UNIT_MICROSECOND] = "us \xC2\xB5s usec microsecond microseconds",
    [UNIT_MILLISECOND] = "ms msec millis millisecond milliseconds",
    [UNIT_SECOND] = "s sec secs second seconds sek sekunden secondes seg segundos secondi сек 秒",
    [UNIT_MINUTE] = "m min mins minute minutes minuten minutos minuti мин 分 分钟",
    [UNIT_HOUR] =
        "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren ч 小时 時間",
    [UNIT_DAY] = "d day days tage jours días dias giorni dagen дни",
    [UNIT_WEEK] = "w wk wks week weeks wochen semaines semanas",
};

TimeUnit unit_named(Span word) {
    word.size -= word.size > 0 && word.text[word.size - 1] == '.';
    for (TimeUnit unit = UNIT_UNSET + 1; word.size > 0 && unit < UNIT_COUNT; unit++) {
        if (span_among(word, UNIT_NAMES[unit])) {
            return unit;
        }
    }
    return UNIT_UNSET;
}

static bool read_clock(Span text, ClockStyle style, TimeUnit unit, Duration *duration) {
    Span after_days = text;
    int days = 0;
    bool has_days = take_integer(&after_days, &days) > 0 && take_one_of(&after_days, "-");
    text = has_days ? after_days : text;
    Clock clock;
    if (!take_clock(&text, &clock) || text.size > 0) {
        return false;
    }
    if (has_days || clock.is_time_of_day || duration->finest != UNIT_UNSET) {
        style = CLOCK_H_MM;
    }
    bool ends_in_minutes = clock.part_count == 2 && style != CLOCK_M_SS;
    double count = clock.parts[0] + (has_days ? 24.0 * days : 0);
    for (int part = 1; part < clock.part_count; part++) {
        count = 60 * count + clock.parts[part];
    }
    duration->finest = ends_in_minutes ? UNIT_MINUTE : UNIT_SECOND;
    duration->value += unit_converted(count + clock.fraction, duration->finest, unit);
    duration->is_clock = true;
    duration->needs_style = clock.part_count == 2 && style == CLOCK_UNSET;
    return true;
}

/* One number with its unit, which must be finer than those before it. */
static bool take_term(Span *text, DecimalMark mark, TimeUnit unit, bool *is_iso_date,
                      Duration *duration) {
    Span number = {text->text, 0};
    while (number.size < text->size && !is_letter(text->text[number.size])) {
        number.size++;
    }
    if (number.size == 0 || number.size == text->size) {
        return false;
    }
    *text = span_after(*text, number.size);
    Span word = take_letters(text);
    bool is_month = *is_iso_date && span_is(word, "M");
    if (*is_iso_date && span_is(word, "DT")) {
        word.size = 1;
        *is_iso_date = false;
    }
    TimeUnit named = unit_named(word);
    double value = 0;
    if (named == UNIT_UNSET || is_month || !number_read(span_trimmed(number), mark, &value) ||
        (duration->finest != UNIT_UNSET && (named >= duration->finest || value < 0))) {
        return false;
    }
    duration->finest = named;
    duration->value += unit_converted(value, named, unit);
    take_one_of(text, ".,");
    *text = span_trimmed(*text);
    return true;
}

static bool starts_with_clock(Span text) {
    size_t size = 0;
    while (size < text.size && text.text[size] != ':' && !is_space(text.text[size])) {
        size++;
    }
    return size < text.size && text.text[size] == ':';
}

bool duration_read(Span text, DecimalMark mark, ClockStyle style, TimeUnit unit,
                   Duration *duration) {
    *duration = (Duration){0};
    bool is_negative = take_one_of(&text, "-");
    bool is_iso_date = take_one_of(&text, "P") && !take_one_of(&text, "T");
    bool is_sound = text.size > 0;
    while (is_sound && text.size > 0 && !starts_with_clock(text)) {
        is_sound = take_term(&text, mark, unit, &is_iso_date, duration);
    }
    is_sound = is_sound && (text.size == 0 || read_clock(text, style, unit, duration));
    duration->value = is_negative && duration->value > 0 ? -duration->value : duration->value;
    return is_sound;
}
