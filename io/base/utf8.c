#include "base/utf8.h"

#include <stdint.h>
#include <string.h>

size_t utf8_character_size(const char *text, size_t size) {
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (size == 0 || bytes[0] < 0x80) {
        return size > 0;
    }
    size_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size) {
        return 0;
    }
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t k = 1; k < length; k++) {
        if ((bytes[k] & 0xC0U) != 0x80) {
            return 0;
        }
        code = code << 6U | (bytes[k] & 0x3FU);
    }
    return code < SMALLEST[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)
               ? 0
               : length;
}

void utf8_make_printable(char *text) {
    for (size_t left = strlen(text); left > 0;) {
        size_t size = utf8_character_size(text, left);
        unsigned char first = (unsigned char)text[0];
        if (size == 0 || first < 0x20 || first == 0x7F ||
            (first == 0xC2 && (unsigned char)text[1] < 0xA0)) {
            *text = '?';
            size = 1;
        }
        text += size;
        left -= size;
    }
}
