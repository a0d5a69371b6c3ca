#include "read/table/cuts.h"

#include "base/utf8.h"

/* The main ranges of Unicode's East Asian Width (UAX #11), and the combining accents. wcwidth would
 * depend on the locale. */
static size_t terminal_width(uint32_t code) {
    static const uint32_t WIDE[][2] = {{0x1100, 0x115F},   {0x2E80, 0xA4CF},  {0xAC00, 0xD7A3},
                                       {0xF900, 0xFAFF},   {0xFF00, 0xFF60},  {0xFFE0, 0xFFE6},
                                       {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};
    for (size_t k = 0; k < sizeof WIDE / sizeof WIDE[0]; k++) {
        if (code >= WIDE[k][0] && code <= WIDE[k][1]) {
            return 2;
        }
    }
    return code < 0x300 || code > 0x36F;
}

size_t take_wide_character(Span *text, Measure measure) {
    size_t size = utf8_character_size(text->text, text->size);
    size = size > 0 ? size : 1;
    uint32_t code = (unsigned char)text->text[0] & (0x7FU >> size);
    for (size_t k = 1; k < size; k++) {
        code = code << 6U | ((unsigned char)text->text[k] & 0x3FU);
    }
    *text = span_after(*text, size);
    return measure == BY_BYTES ? size : measure == BY_WIDTH ? terminal_width(code) : 1;
}

size_t measured(Span text, Measure measure) {
    size_t width = 0;
    while (text.size > 0) {
        width += take_character(&text, measure);
    }
    return width;
}
