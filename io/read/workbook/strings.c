/* The text of cells, and the table of strings that they share. */
#include <stdlib.h>

#include "read/workbook/loading.h"

enum { ESCAPE_SIZE = 7 };

/* The character of an escape such as _x000D_, if it is ASCII: no other needs one. Else -1. */
static int escaped(Span text) {
    if (text.size < ESCAPE_SIZE || !span_starts(text, "_x00") || text.text[6] != '_') {
        return -1;
    }
    char digits[] = {text.text[4], text.text[5], '\0'};
    return is_digit(digits[0]) && digits[0] < '8' && strspn(digits, "0123456789abcdefABCDEF") == 2
               ? (int)strtol(digits, NULL, 16)
               : -1;
}

void loading_add_text(Loading *loading, Span text) {
    Buffer *all = &loading->book->text;
    if (text.size == 0) {
        return;
    }
    char *to = buffer_extend(all, text.size);
    if (to == NULL) {
        archive_fail(&loading->archive, "out of memory");
        return;
    }
    bool follows_break = false;
    while (text.size > 0) {
        int code = text.text[0] == '_' ? escaped(text) : -1;
        int letter = code >= 0 ? code : (unsigned char)text.text[0];
        text = span_after(text, code >= 0 ? ESCAPE_SIZE : 1);
        if (letter >= ' ' || !follows_break) {
            *to++ = (char)(letter < ' ' ? ' ' : letter);
        }
        follows_break = letter < ' ';
    }
    all->size = (size_t)(to - (char *)all->data);
}

BookText loading_text_since(const Loading *loading, size_t start) {
    const Book *book = loading->book;
    Span text = book_text(book, (BookText){(uint32_t)start, (uint32_t)(book->text.size - start)});
    Span trimmed = span_trimmed(text);
    return (BookText){(uint32_t)(start + (size_t)(trimmed.text - text.text)),
                      (uint32_t)trimmed.size};
}

typedef struct Strings {
    Loading *loading;
    size_t start;
    bool is_phonetic; /* within a reading aid above East Asian text */
} Strings;

static void enter(void *context, const char *name, const char **attributes) {
    (void)attributes;
    Strings *strings = context;
    strings->start = xml_is(name, "si") ? strings->loading->book->text.size : strings->start;
    strings->is_phonetic |= xml_is(name, "rPh");
}

/* Rich text has a `t` for each run of one font. */
static void leave(void *context, const char *name, Span text) {
    Strings *strings = context;
    Loading *loading = strings->loading;
    strings->is_phonetic &= !xml_is(name, "rPh");
    if (xml_is(name, "t") && !strings->is_phonetic) {
        loading_add_text(loading, text);
    } else if (xml_is(name, "si")) {
        BookText whole = loading_text_since(loading, strings->start);
        if (!buffer_append(&loading->strings, &whole, sizeof whole)) {
            archive_fail(&loading->archive, "out of memory");
        }
    }
}

bool loading_read_strings(Loading *loading, const char *part) {
    Strings strings = {.loading = loading};
    return archive_visit(&loading->archive, part, (XmlVisitor){enter, leave, &strings});
}
