#include "read/sets/words.h"

#include "read/table/numbers.h"
#include "read/text/decimal.h"

Span words_take(Span *text) {
    Span word = span_take_word(text);
    while (span_starts(word, "#")) {
        span_take_line(text);
        word = span_take_word(text);
    }
    return word;
}

int64_t words_count(Span text) {
    int64_t count = 0;
    while (words_take(&text).size > 0) {
        count++;
    }
    return count;
}

Words words_of_file(const Parse *parse) {
    return (Words){parse, parse->text, "file", {parse->text.text, 0}};
}

bool word_amount(const Parse *parse, Span word, const char *what, double *value) {
    DecimalMark mark = parse->options->chosen[CHOICE_DECIMAL];
    if (mark == DECIMAL_UNSET ? !decimal_read(word, value) : !number_read(word, mark, value)) {
        bool has_comma = mark == DECIMAL_UNSET && span_has(word, ',') && is_digit(word.text[0]);
        return parse_fail(parse, word.text, "expected %s but found '%.*s'%s", what, SHOWN(word),
                          has_comma ? ": name the decimal mark with --decimal comma or --decimal "
                                      "point"
                                    : "");
    }
    const char *flaw = decimal_flaw(*value);
    return flaw == NULL || parse_fail(parse, word.text, "%s of %.*s %s", what, SHOWN(word), flaw);
}

bool words_amount(Words *words, const char *what, double *value) {
    Span word = words_take(&words->rest);
    if (word.size == 0) {
        return parse_fail(words->parse, words->last.text,
                          "the %s ends where %s should follow: it is truncated", words->whole,
                          what);
    }
    words->last = word;
    return word_amount(words->parse, word, what, value);
}

bool words_whole(Words *words, const char *what, int32_t least, int32_t most, int32_t *value) {
    double number = 0;
    if (!words_amount(words, what, &number)) {
        return false;
    }
    if (least == most && number != least) {
        return parse_fail(words->parse, words->last.text, "%s must be %d, not %.*s", what, least,
                          SHOWN(words->last));
    }
    if (number < least || number > most || number != (int32_t)number) {
        return parse_fail(words->parse, words->last.text,
                          "%s must be a whole number from %d to the limit of %d, not %.*s", what,
                          least, most, SHOWN(words->last));
    }
    *value = (int32_t)number;
    return true;
}

bool words_label(Words *words, const char *label) {
    for (Span rest = span_of(label), wanted; (wanted = span_take_word(&rest)).size > 0;) {
        Span word = words_take(&words->rest);
        if (word.size == 0) {
            return parse_fail(words->parse, words->last.text,
                              "the %s ends where '%s' should follow: it is truncated", words->whole,
                              label);
        }
        if (!span_equal(word, wanted)) {
            return parse_fail(words->parse, word.text, "expected '%s' but found '%.*s'", label,
                              SHOWN(word));
        }
        words->last = word;
    }
    return true;
}

bool words_expect(const Words *words, int64_t count) {
    Span rest = words->rest;
    Span last = words->last;
    for (int64_t found = 0;; found++) {
        Span word = words_take(&rest);
        if (found == count) {
            return word.size == 0 ||
                   parse_fail(words->parse, word.text,
                              "the %s goes on with '%.*s' after all that its counts call for",
                              words->whole, SHOWN(word));
        }
        if (word.size == 0) {
            return parse_fail(words->parse, last.text,
                              "the %s ends after %lld of the %lld numbers that its counts call "
                              "for: it is truncated, or in another format",
                              words->whole, (long long)found, (long long)count);
        }
        last = word;
    }
}
