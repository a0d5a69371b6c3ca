#include "read/table/cells.h"

#include "read/table/dates.h"
#include "read/table/durations.h"
#include "read/table/numbers.h"
#include "read/table/pieces.h"

bool cell_is_empty(Span cell, Field field) {
    if (cell.size == 0 || is_digit(cell.text[0])) {
        return cell.size == 0;
    }
    if (field_is_id(field)) {
        return field != FIELD_JOB && span_is(cell, "-");
    }
    if (is_letter(cell.text[0]) && lower_case(cell.text[0]) != 'n' &&
        lower_case(cell.text[0]) != 'u') {
        return false;
    }
    return span_among(cell,
                      "- -- \xE2\x80\x93 \xE2\x80\x94 na n/a #n/a <na> nat null none unknown \\n");
}

bool starts_as_value(Span cell) {
    size_t skipped = cell.size > 1 && span_has(span_of("+-.,$"), cell.text[0]);
    return cell.size > skipped && is_digit(cell.text[skipped]);
}

Content cell_content(Span cell) {
    if (cell_is_empty(cell, FIELD_P)) {
        return CONTENT_EMPTY;
    }
    /* Only PT2H, a month and a weekday start with a letter. Most text is known here. */
    bool may_be_name =
        cell.size >= 8 && is_letter(cell.text[1]) && is_letter(cell.text[2]) &&
        (span_has(cell, ' ') || span_has(cell, '-') || span_has(cell, '/') || span_has(cell, '.'));
    if (is_letter(cell.text[0]) && cell.text[0] != 'P' && !may_be_name) {
        return CONTENT_TEXT;
    }
    double value = 0;
    Duration duration;
    Moment moment;
    for (DecimalMark mark = DECIMAL_POINT; mark <= DECIMAL_COMMA; mark++) {
        if (number_read_worth(cell, mark, &value)) {
            return CONTENT_NUMBER;
        }
        if (duration_read(cell, mark, CLOCK_H_MM, UNIT_SECOND, &duration)) {
            return CONTENT_DURATION;
        }
    }
    for (DateOrder order = DATES_DMY; order <= DATES_YMD; order++) {
        if (date_moment(cell, order, &moment)) {
            return CONTENT_DATE;
        }
    }
    return CONTENT_TEXT;
}

/* Beyond ASCII, every character is taken for a letter. */
static bool is_of_word(char byte) {
    return is_letter(byte) || (unsigned char)byte >= 0x80;
}

typedef struct Tokens {
    int numbers, words;
    int capital_words; /* such as EUR */
    bool has_year;
    bool has_long_word;
} Tokens;

static Tokens count_tokens(Span text) {
    Tokens tokens = {0};
    while (text.size > 0) {
        int number = 0;
        int digits = take_integer(&text, &number);
        size_t size = 0;
        size_t letters = 0;
        size_t capitals = 0;
        for (; digits == 0 && size < text.size && is_of_word(text.text[size]); size++) {
            letters += ((unsigned char)text.text[size] & 0xC0U) != 0x80;
            capitals += lower_case(text.text[size]) != text.text[size];
        }
        tokens.numbers += digits > 0;
        tokens.has_year |= digits == 4 && number >= 1970 && number < 2100;
        tokens.words += letters > 0;
        tokens.capital_words += letters == 3 && capitals == 3;
        tokens.has_long_word |= letters > 12;
        text = span_after(text, digits > 0 || size > 0 ? size : 1);
    }
    return tokens;
}

Content cell_likeness(Span cell) {
    Content kind = cell_content(cell);
    if (kind != CONTENT_TEXT) {
        return kind;
    }
    Tokens tokens = count_tokens(cell);
    if (tokens.numbers == 0 || tokens.has_long_word || span_has(cell, '"')) {
        return CONTENT_TEXT;
    }
    /* A code such as PO-2025-17 has neither a space nor a digit in front. */
    bool may_be_date = starts_as_value(cell) || span_has(cell, ' ');
    if (tokens.has_year && tokens.numbers >= 2 && tokens.words <= 5 && may_be_date) {
        return CONTENT_DATE;
    }
    bool is_money = tokens.words == 1 && tokens.capital_words == 1 && tokens.numbers == 2 &&
                    span_has(cell, ' ');
    bool is_rough = cell.size > 1 && span_has(span_of("~<>("), cell.text[0]) &&
                    starts_as_value(span_trimmed(span_after(cell, 1)));
    bool is_amount = (starts_as_value(cell) || is_rough) && tokens.words <= tokens.numbers;
    return is_amount || is_money ? CONTENT_NUMBER : CONTENT_TEXT;
}

bool cell_has_several_numbers(Span cell) {
    int count = 0;
    for (Span word; (word = span_take_word(&cell)).size > 0; count++) {
        if (cell_content(word) != CONTENT_NUMBER) {
            return false;
        }
    }
    return count > 1;
}

bool cell_code(Span cell, Code *code) {
    code->stem = (Span){cell.text, 0};
    while (code->stem.size < cell.size && is_of_word(cell.text[code->stem.size])) {
        code->stem.size++;
    }
    cell = span_after(cell, code->stem.size);
    take_one_of(&cell, " _-.#");
    return code->stem.size > 0 && take_integer(&cell, &code->number) > 0 && cell.size == 0;
}

bool cell_names_machine(Span cell) {
    Code code;
    return cell_code(cell, &code) && (span_among(code.stem, "m mc") || word_is_machine(code.stem));
}
