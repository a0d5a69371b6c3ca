/* A moving window on a file's text: unpacked, and converted to UTF-8 if the file or the user names
 * another encoding. Faults do not name the path. */
#ifndef IO_READ_TEXT_SOURCE_H
#define IO_READ_TEXT_SOURCE_H

#include <iconv.h>

#include "read/text/bytes.h"
#include "read/text/span.h"

typedef struct Source {
    Bytes bytes;
    const char *encoding; /* NULL if nothing names one */
    iconv_t converter;    /* NULL if the bytes pass unchanged */
    char *encoded;        /* bytes that wait for the converter */
    size_t encoded_size;
    char line_end;    /* CR only in a file without LF */
    bool is_workbook; /* and so no text: its bytes pass unchanged */
    bool has_ended;
    char *window;
    size_t capacity, size, cursor;
    uint64_t window_offset;
} Source;

/* The encoding may be empty. Call source_close even after a failure. */
bool source_open(Source *source, const char *path, const char *encoding, Fault *fault);
/* The same, but the memory, unless NULL, stands for the file's content. */
bool source_open_memory(Source *source, const char *path, const Span *memory, const char *encoding,
                        Fault *fault);
void source_close(Source *source);

/* What has been read beyond the cursor. Any call below may move it in memory. */
static inline Span source_ahead(const Source *source) {
    return (Span){source->window + source->cursor, source->size - source->cursor};
}

static inline uint64_t source_offset(const Source *source) {
    return source->window_offset + source->cursor;
}

/* Reads on until the text from `skipped` bytes beyond the cursor has a whole line. The line
 * includes its end, so it is empty only at the end of the file. The cursor stays. */
bool source_peek_line(Source *source, size_t skipped, Span *line, Fault *fault);

/* Reads on until at least this many bytes lie ahead, or all that the file has. */
bool source_peek(Source *source, size_t size, Fault *fault);

bool source_peek_all(Source *source, Fault *fault);
bool source_seek(Source *source, uint64_t offset, Fault *fault);

#endif
