#include "read/text/encoding.h"

#include "base/utf8.h"

typedef struct Signature {
    Span bytes;
    const char *meaning;
} Signature;

#define BYTES(literal)                                                                             \
    { literal, sizeof(literal) - 1 }

static const Signature MARKS[] = {
    {BYTES("\xFF\xFE\0\0"), "UTF-32LE"}, {BYTES("\0\0\xFE\xFF"), "UTF-32BE"},
    {BYTES("\xFF\xFE"), "UTF-16LE"},     {BYTES("\xFE\xFF"), "UTF-16BE"},
    {BYTES(UTF8_MARK), "UTF-8"},         {{0}, NULL}};

static const Signature FOREIGN_FILES[] = {
    {BYTES("\x89HDF"), "this is an HDF5 file, not an instance: `schedbound export FILE --instance "
                       "I` writes one from a result file"},
    {BYTES("\xFD\x37zXZ"), "this file is packed with xz: unpack it, or pack it with gzip"},
    {BYTES("\x28\xB5\x2F\xFD"), "this file is packed with zstd: unpack it, or pack it with gzip"},
    {BYTES("BZh91AY"), "this file is packed with bzip2: unpack it, or pack it with gzip"},
    {BYTES("PAR1\x15"), "this is a Parquet file: save the table as CSV"},
    {BYTES("%PDF-"), "this is a PDF document: save the table as CSV"},
    {BYTES("{\\rtf"), "this is a rich-text document: save it as plain text"},
    {BYTES("<?xml"), "this is an XML document: save the table as CSV"},
    {BYTES("<!DOCTYPE"), "this is a web page: save the table as CSV"},
    {BYTES("version https://git-lfs"), "this is a Git LFS pointer: fetch it with `git lfs pull`"},
    {{0}, NULL}};

static const char *meaning_of(Span head, const Signature *signature) {
    for (; signature->meaning != NULL; signature++) {
        if (head.size >= signature->bytes.size &&
            memcmp(head.text, signature->bytes.text, signature->bytes.size) == 0) {
            break;
        }
    }
    return signature->meaning;
}

bool encoding_open(const char *name, iconv_t *converter) {
    iconv_t opened = iconv_open("UTF-8", name);
    *converter = (intptr_t)opened == -1 ? NULL : opened;
    return *converter != NULL;
}

const char *encoding_shown_by(Span head) {
    const char *marked = meaning_of(head, MARKS);
    if (marked != NULL || head.size < 4) {
        return marked;
    }
    const char *at = head.text;
    if ((at[0] == 0) == (at[1] == 0) || (at[0] == 0) != (at[2] == 0) ||
        (at[1] == 0) != (at[3] == 0)) {
        return NULL;
    }
    return at[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

bool encoding_is_workbook(Span head) {
    return span_starts(head, "PK\3\4") || span_starts(head, "\xD0\xCF\x11\xE0");
}

const char *encoding_foreign_file(Span head) {
    return meaning_of(head, FOREIGN_FILES);
}

/* Whether all of eight bytes lie in 1..127. */
static bool is_plain_block(const char *at) {
    uint64_t block = 0;
    memcpy(&block, at, sizeof block);
    return ((block | (block - 0x0101010101010101U)) & 0x8080808080808080U) == 0;
}

const char *encoding_first_flaw(Span text) {
    while (text.size > 0) {
        size_t size = text.size >= 8 && is_plain_block(text.text)
                          ? 8
                          : utf8_character_size(text.text, text.size);
        if (size == 0 || text.text[0] == '\0') {
            return text.text;
        }
        text = span_after(text, size);
    }
    return NULL;
}

bool encoding_has_utf8(Span text) {
    for (size_t k = 0; k < text.size; k++) {
        if (utf8_character_size(text.text + k, text.size - k) > 1) {
            return true;
        }
    }
    return false;
}
