/* The zip archive of a workbook, whose parts are streamed through an XML parser. */
#ifndef IO_READ_WORKBOOK_ARCHIVE_H
#define IO_READ_WORKBOOK_ARCHIVE_H

#include "read/parse.h"

typedef struct Archive {
    const Parse *parse;
    struct zip *zip;
    const char *part; /* the one being read */
    size_t unpacked;  /* bytes so far, over all parts */
    bool has_failed;
} Archive;

/* Names come without their prefix: writers choose prefixes freely, and the strict and the
 * transitional standard differ in their namespaces. Either function may be NULL. */
typedef struct XmlVisitor {
    void (*enter)(void *context, const char *name, const char **attributes);
    /* The text since the last tag. */
    void (*leave)(void *context, const char *name, Span text);
    void *context;
} XmlVisitor;

/* Opens the bytes of parse->text. Call archive_close even after a failure. */
bool archive_open(Archive *archive, const Parse *parse);
void archive_close(Archive *archive);

bool archive_has(const Archive *archive, const char *part);
bool archive_visit(Archive *archive, const char *part, XmlVisitor visitor);

/* For a visitor: these end the visit, and return false. Only the first fault is kept. */
bool archive_fail(Archive *archive, const char *format, ...) PRINTF_LIKE(2, 3);
bool archive_damaged(Archive *archive, const char *cause);

/* The most bytes that a workbook of this size may unpack to. */
size_t archive_byte_limit(size_t packed_size);

/* "" if it is absent. */
const char *xml_attribute(const char **attributes, const char *name);
bool xml_is_set(const char **attributes, const char *name);
/* A whole number from 0 to INT32_MAX; else -1. */
int32_t xml_index(Span text);

static inline bool xml_is(const char *name, const char *expected) {
    return name[0] == expected[0] && strcmp(name, expected) == 0;
}

#endif
