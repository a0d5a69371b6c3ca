#include "read/json/scanner.h"

#include <stdarg.h>
#include <stdio.h>

#include "read/input_limits.h"

void json_start(Json *json, const Parse *parse, Span text) {
    json->parse = parse;
    json->at = text.text;
    json->end = span_end(text);
    json->has_failed = false;
}

bool json_fail(Json *json, const char *place, const char *format, ...) {
    if (!json->has_failed && json->parse != NULL) {
        Fault cause;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(cause.text, sizeof cause.text, format, arguments);
        va_end(arguments);
        parse_fail(json->parse, place, "%s", cause.text);
    }
    json->has_failed = true;
    json->at = json->end;
    return false;
}

static bool unexpected(Json *json, const char *expected) {
    if (json->at == json->end) {
        return json_fail(json, json->at, "the JSON ends where %s should follow: it is truncated",
                         expected);
    }
    Span found = {json->at, 1};
    while (span_end(found) < json->end && !span_has(span_of(",:]} \t\r\n"), *span_end(found))) {
        found.size++;
    }
    const char *advice = "";
    if (*json->at == '/' || *json->at == '#') {
        advice = " (JSON has no comments)";
    } else if (*json->at == '\'' || span_starts(found, "\xE2\x80")) {
        advice = " (JSON needs straight double quotes)";
    } else if (span_among(found, "nan inf infinity -inf -infinity")) {
        advice = " (numbers must be finite; null stands for none)";
    }
    return json_fail(json, json->at, "expected %s but found '%.*s'%s", expected, SHOWN(found),
                     advice);
}

bool json_enter(Json *json) {
    if (json->has_failed) {
        return false;
    }
    char closer = *json->at++ == '[' ? ']' : '}';
    bool is_empty = json_peek(json) == closer;
    json->at += is_empty;
    return !is_empty;
}

bool json_more(Json *json, char closer) {
    char next = json_peek(json);
    if (next != ',' && next != closer) {
        return unexpected(json, closer == ']' ? "',' or ']'" : "',' or '}'");
    }
    const char *comma = json->at++;
    if (next == ',' && json_peek(json) == closer) {
        return json_fail(json, comma, "JSON allows no comma before '%c'", closer);
    }
    return next == ',';
}

/* The value of an escape "\uXXXX" that comes next, or -1. */
static int32_t take_code_unit(Json *json) {
    static const char DIGITS[] = "0123456789abcdef";
    if (json->end - json->at < 6 || json->at[0] != '\\' || json->at[1] != 'u') {
        return -1;
    }
    int32_t unit = 0;
    for (int k = 2; k < 6; k++) {
        const char *digit = memchr(DIGITS, lower_case(json->at[k]), sizeof DIGITS - 1);
        if (digit == NULL) {
            return -1;
        }
        unit = 16 * unit + (int32_t)(digit - DIGITS);
    }
    json->at += 6;
    return unit;
}

/* The character that the escape stands for; not above 0 if it is invalid or NUL. */
static int32_t take_escape(Json *json) {
    static const char LETTERS[] = "\"\\/bfnrt";
    const char *letter =
        json->end - json->at < 2 ? NULL : memchr(LETTERS, json->at[1], sizeof LETTERS - 1);
    if (letter != NULL) {
        json->at += 2;
        return "\"\\/\b\f\n\r\t"[letter - LETTERS];
    }
    int32_t high = take_code_unit(json);
    if (high < 0xD800 || high > 0xDFFF) {
        return high;
    }
    int32_t low = take_code_unit(json);
    bool is_pair = high < 0xDC00 && low >= 0xDC00 && low <= 0xDFFF;
    return is_pair ? 0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00) : -1;
}

static size_t put_utf8(char *target, uint32_t code) {
    static const unsigned LEADS[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t size = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t k = size - 1; k > 0; k--, code >>= 6U) {
        target[k] = (char)(0x80U | (code & 0x3FU));
    }
    target[0] = (char)(LEADS[size] | code);
    return size;
}

static bool unescape(Json *json, Span *text) {
    const char *quote = json->at++;
    size_t size = 0;
    while (json->at < json->end && *json->at != '"') {
        const char *place = json->at;
        size = size <= SB_MAX_ID_BYTES ? size : SB_MAX_ID_BYTES + 1;
        if ((unsigned char)*place < ' ') {
            return json_fail(json, place,
                             "a string has a line break or control character: "
                             "close it, or write \\n or \\t");
        }
        if (*place != '\\') {
            json->unescaped[size++] = *json->at++;
            continue;
        }
        int32_t code = take_escape(json);
        if (code <= 0) {
            return json_fail(json, place,
                             "a string has an escape that is invalid or stands for "
                             "NUL (a backslash is written \\\\)");
        }
        size += put_utf8(json->unescaped + size, (uint32_t)code);
    }
    if (json->at == json->end) {
        return json_fail(json, quote, "this string never ends: the JSON is truncated");
    }
    json->at++;
    *text = (Span){json->unescaped, size};
    return true;
}

bool json_take_string(Json *json, Span *text) {
    *text = (Span){"", 0};
    if (json_peek(json) != '"') {
        return unexpected(json, "a name in double quotes");
    }
    const char *at = json->at + 1;
    while (at < json->end && *at != '"' && *at != '\\' && (unsigned char)*at >= ' ') {
        at++;
    }
    if (at == json->end || *at != '"') {
        return unescape(json, text);
    }
    *text = span_between(json->at + 1, at);
    json->at = at + 1;
    return true;
}

bool json_take_key(Json *json, Span *key) {
    if (!json_take_string(json, key)) {
        return false;
    }
    if (json_peek(json) != ':') {
        return unexpected(json, "':'");
    }
    json->at++;
    return true;
}

/* NULL unless there is a digit. */
static const char *after_digits(const char *start, const char *end) {
    const char *at = start;
    while (at < end && is_digit(*at)) {
        at++;
    }
    return at > start ? at : NULL;
}

bool json_take_number(Json *json, Span *text) {
    const char *end = json->end;
    const char *digits = json_peek(json) == '-' ? json->at + 1 : json->at;
    const char *at = after_digits(digits, end);
    if (at != NULL && *digits == '0' && at > digits + 1) {
        at = NULL;
    }
    if (at != NULL && at < end && *at == '.') {
        at = after_digits(at + 1, end);
    }
    if (at != NULL && at < end && (*at == 'e' || *at == 'E')) {
        at = after_digits(at + 1 + (at + 1 < end && (at[1] == '+' || at[1] == '-')), end);
    }
    *text = span_between(json->at, at != NULL ? at : json->at);
    json->at = span_end(*text);
    return at != NULL || unexpected(json, "a value");
}

static bool take_word(Json *json, const char *word) {
    bool is_next =
        json_peek(json) == word[0] && span_starts(span_between(json->at, json->end), word);
    json->at += is_next ? strlen(word) : 0;
    return is_next;
}

bool json_take_null(Json *json) {
    return take_word(json, "null");
}

bool json_skip(Json *json, int depth) {
    char first = json_peek(json);
    Span text;
    if (first == '"') {
        return json_take_string(json, &text);
    }
    if (first != '[' && first != '{') {
        return (first >= 'a' &&
                (json_take_null(json) || take_word(json, "true") || take_word(json, "false"))) ||
               json_take_number(json, &text);
    }
    if (depth >= MAX_JSON_DEPTH) {
        return json_fail(json, json->at, "the JSON is nested deeper than the limit of %d levels",
                         MAX_JSON_DEPTH);
    }
    for (bool more = json_enter(json); more; more = json_more(json, first == '[' ? ']' : '}')) {
        if (first == '[' || json_take_key(json, &text)) {
            json_skip(json, depth + 1);
        }
    }
    return !json->has_failed;
}

const char *json_kind(Json *json) {
    switch (json_peek(json)) {
    case '{':
        return "an object";
    case '[':
        return "a list";
    case '"':
        return "a string";
    case 'n':
        return "null";
    case 't':
    case 'f':
        return "true or false";
    default:
        return "a number";
    }
}

bool json_is_one_value(Span text) {
    Json json;
    json_start(&json, NULL, text);
    return json_skip(&json, 0) && json.at == json.end;
}
