#include "read/text/span.h"

/* No-break space, narrow no-break space, zero-width space and byte-order mark. */
static const char *const WIDE_SPACES[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B",
                                          "\xEF\xBB\xBF"};

static size_t wide_space_size(Span span, bool at_end) {
    for (size_t k = 0; k < sizeof WIDE_SPACES / sizeof WIDE_SPACES[0]; k++) {
        size_t size = strlen(WIDE_SPACES[k]);
        if (span.size >= size &&
            span_starts(span_after(span, at_end ? span.size - size : 0), WIDE_SPACES[k])) {
            return size;
        }
    }
    return 0;
}

static size_t space_size(Span span, bool at_end) {
    if (span.size == 0) {
        return 0;
    }
    char letter = span.text[at_end ? span.size - 1 : 0];
    return (unsigned char)letter < 0x80 ? is_space(letter) : wide_space_size(span, at_end);
}

Span span_trimmed(Span span) {
    for (size_t size = 0; (size = space_size(span, false)) > 0;) {
        span = span_after(span, size);
    }
    for (size_t size = 0; (size = space_size(span, true)) > 0;) {
        span.size -= size;
    }
    return span;
}

Span span_narrowed(Span text, char *target) {
    size_t size = 0;
    while (text.size > 0) {
        uint32_t code = 0;
        if (text.size >= 3 && text.text[0] == '\xEF') {
            code = 0xF000U | ((unsigned char)text.text[1] & 0x3FU) << 6U |
                   ((unsigned char)text.text[2] & 0x3FU);
        }
        bool is_wide = code >= 0xFF01 && code <= 0xFF5E;
        target[size++] = (char)(is_wide ? (int)(code - 0xFF01 + '!') : text.text[0]);
        text = span_after(text, is_wide ? 3 : 1);
    }
    return (Span){target, size};
}

static bool ends_word(char letter) {
    return letter == ' ' || letter == '\0';
}

bool span_among(Span span, const char *words) {
    while (span.size > 0 && *words != '\0') {
        size_t same = 0;
        while (same < span.size && !ends_word(words[same]) &&
               lower_case(span.text[same]) == words[same]) {
            same++;
        }
        words += same;
        if (same == span.size && ends_word(*words)) {
            return true;
        }
        while (!ends_word(*words)) {
            words++;
        }
        words += *words == ' ';
    }
    return false;
}

/* Whether any of eight bytes is a control character up to CR. */
static bool may_have_line_end(const char *at) {
    uint64_t block = 0;
    memcpy(&block, at, sizeof block);
    return ((block - 0x0E0E0E0E0E0E0E0EU) & ~block & 0x8080808080808080U) != 0;
}

Span span_take_line(Span *text) {
    size_t size = 0;
    while (size + 8 <= text->size && !may_have_line_end(text->text + size)) {
        size += 8;
    }
    while (size < text->size && text->text[size] != '\n' && text->text[size] != '\r') {
        size++;
    }
    Span line = {text->text, size};
    *text = span_after(*text, size);
    *text = span_after(*text, span_starts(*text, "\r\n") ? 2 : text->size > 0);
    return line;
}

Span span_take_word(Span *text) {
    const char *at = text->text;
    const char *end = span_end(*text);
    while (at < end && is_space(*at)) {
        at++;
    }
    const char *start = at;
    while (at < end && !is_space(*at)) {
        at++;
    }
    *text = span_between(at, end);
    return span_between(start, at);
}

uint64_t span_line_breaks(Span span) {
    uint64_t count = 0;
    for (size_t k = 0; k < span.size; k++) {
        count +=
            span.text[k] == '\r' || (span.text[k] == '\n' && (k == 0 || span.text[k - 1] != '\r'));
    }
    return count;
}

Span span_take_listed(Span *list) {
    const char *comma = memchr(list->text, ',', list->size);
    Span item = comma == NULL ? *list : span_between(list->text, comma);
    *list = comma == NULL ? (Span){NULL, 0} : span_after(*list, item.size + 1);
    return span_trimmed(item);
}
