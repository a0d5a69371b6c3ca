#include "read/table/lookalikes.h"

/* Some systems write an accent as a character of its own, and most as part of its letter. */
static Span without_accents(char *text, size_t size) {
    static const char BASES[] =
        "aaaaaa?ceeeeiiii?nooooo?ouuuuy??"; /* of U+00C0, and U+00E0, onwards */
    size_t kept = 0;
    for (size_t k = 0; k < size; k++) {
        unsigned next = k + 1 < size ? (unsigned char)text[k + 1] : 0;
        if (text[k] == '\xCC') { /* U+0300 to U+033F */
            k++;
        } else if (text[k] == '\xC3' && BASES[next & 0x1FU] != '?') {
            text[kept++] = BASES[next & 0x1FU];
            k++;
        } else {
            text[kept++] = text[k];
        }
    }
    return (Span){text, kept};
}

/* Punctuation before a digit stays if a digit precedes it too: 1.11 is not 11.1. */
static Span folded(Span id, char *target) {
    id = without_accents(target, span_narrowed(id, target).size);
    if (id.size > 2 && span_is(span_after(id, id.size - 2), ".0")) {
        id.size -= 2; /* as pandas writes a column of whole numbers that has a gap */
    }
    size_t size = 0;
    bool has_gap = false;
    for (size_t k = 0; k < id.size; k++) {
        char letter = id.text[k];
        if (span_has(span_of(" .,;:_-"), letter)) {
            has_gap = true;
            continue;
        }
        if (has_gap && size > 0 && is_digit(letter) && is_digit(target[size - 1])) {
            target[size++] = '-';
        }
        target[size++] = lower_case(letter);
        has_gap = false;
    }
    return (Span){target, size};
}

void warn_of_lookalikes(const Parse *parse, const IdTable *ids, Field field) {
    IdTable seen = {0};
    for (int32_t index = 0; parse->listener != NULL && index < ids->count; index++) {
        char buffer[SB_MAX_ID_BYTES];
        Span id = id_table_at(ids, index);
        int32_t first = id_table_add(&seen, folded(id, buffer));
        if (first == index) {
            continue;
        }
        if (first >= 0) {
            parse_warn(parse, NULL,
                       "'%s' and '%s' are read as two %ss: if they are one, spell them alike",
                       id_table_at(ids, first).text, id.text, field_name(field));
        }
        break;
    }
    id_table_free(&seen);
}
