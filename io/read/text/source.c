#include "read/text/source.h"

#include <errno.h>
#include <stdlib.h>

#include "read/input_limits.h"
#include "read/text/encoding.h"

/* LEAST_ROOM holds any one converted character, and the bytes that were read ahead. */
enum { CHUNK = 1 << 16, LEAST_ROOM = 32, SIGNATURE_SIZE = 32 };

static bool is_plain_file(const Source *source) {
    return source->bytes.is_regular && source->bytes.unpacker == NULL && source->converter == NULL;
}

static bool too_large(Fault *fault) {
    return fault_set(fault, "one instance takes more than the limit of %zu MiB of text",
                     MAX_ITEM_BYTES / MIB);
}

static bool resize(Source *source, size_t capacity, Fault *fault) {
    char *window = realloc(source->window, capacity);
    if (window == NULL) {
        return fault_out_of_memory(fault);
    }
    source->window = window;
    source->capacity = capacity;
    return true;
}

static bool make_room(Source *source, Fault *fault) {
    if (source->cursor > 0) {
        source->size -= source->cursor;
        memmove(source->window, source->window + source->cursor, source->size);
        source->window_offset += source->cursor;
        source->cursor = 0;
    }
    if (source->size > MAX_ITEM_BYTES) {
        return too_large(fault);
    }
    if (source->capacity - source->size >= LEAST_ROOM) {
        return true;
    }
    if (source->capacity >= UNSUSPECTED_BYTES &&
        bytes_packing_ratio(&source->bytes) > MAX_PACKING_RATIO) {
        return fault_set(fault,
                         "one instance unpacks to more than %zu MiB and %d times its gzipped size, "
                         "which is the limit: if that is meant, gunzip the file first",
                         UNSUSPECTED_BYTES / MIB, MAX_PACKING_RATIO);
    }
    size_t doubled = source->capacity < CHUNK ? CHUNK : 2 * source->capacity;
    return resize(source, doubled < MAX_ITEM_BYTES ? doubled : MAX_ITEM_BYTES + CHUNK, fault);
}

/* Converts until there is some text, or the file ends. */
static bool convert(Source *source, char *target, size_t room, size_t *count, Fault *fault) {
    for (;;) {
        char *from = source->encoded;
        char *to = target;
        bool is_invalid =
            iconv(source->converter, &from, &source->encoded_size, &to, &room) == (size_t)-1 &&
            errno != EINVAL;
        memmove(source->encoded, from, source->encoded_size);
        *count = (size_t)(to - target);
        if (*count > 0) {
            return true;
        }
        if (is_invalid) {
            return fault_set(fault, "the text is not valid %s: name its encoding with --encoding",
                             source->encoding);
        }
        size_t got = 0;
        if (!bytes_read(&source->bytes, source->encoded + source->encoded_size,
                        CHUNK - source->encoded_size, &got, fault)) {
            return false;
        }
        if (got == 0) {
            /* A converter may hold back a letter, in case an accent follows. */
            iconv(source->converter, NULL, NULL, &to, &room);
            *count = (size_t)(to - target);
            return source->encoded_size == 0 ||
                   fault_set(fault, "the %s text ends within a character: the file is truncated",
                             source->encoding);
        }
        source->encoded_size += got;
    }
}

static bool read_more(Source *source, Fault *fault) {
    if (!make_room(source, fault)) {
        return false;
    }
    char *target = source->window + source->size;
    size_t room = source->capacity - source->size;
    size_t count = 0;
    if (source->converter != NULL ? !convert(source, target, room, &count, fault)
                                  : !bytes_read(&source->bytes, target, room, &count, fault)) {
        return false;
    }
    source->size += count;
    source->has_ended = count == 0;
    return true;
}

bool source_peek(Source *source, size_t size, Fault *fault) {
    while (!source->has_ended && source_ahead(source).size < size) {
        if (!read_more(source, fault)) {
            return false;
        }
    }
    return true;
}

/* What has been read so far becomes the converter's first input. */
static bool start_converting(Source *source, Fault *fault) {
    if (!encoding_open(source->encoding, &source->converter)) {
        return fault_set(fault, "this system cannot convert from %s", source->encoding);
    }
    source->encoded = malloc(CHUNK);
    if (source->encoded == NULL) {
        return fault_out_of_memory(fault);
    }
    memcpy(source->encoded, source->window, source->size);
    source->encoded_size = source->size;
    source->size = 0;
    source->has_ended = false;
    return source_peek(source, SIGNATURE_SIZE, fault);
}

bool source_open(Source *source, const char *path, const char *encoding, Fault *fault) {
    return source_open_memory(source, path, NULL, encoding, fault);
}

bool source_open_memory(Source *source, const char *path, const Span *memory, const char *encoding,
                        Fault *fault) {
    *source = (Source){0};
    if (!bytes_open(&source->bytes, path, memory, fault)) {
        return false;
    }
    uint64_t snug = source->bytes.file_size + SIGNATURE_SIZE + LEAST_ROOM;
    if (!resize(source, is_plain_file(source) && snug < CHUNK ? snug : CHUNK, fault) ||
        !source_peek(source, SIGNATURE_SIZE, fault)) {
        return false;
    }
    source->is_workbook = encoding_is_workbook(source_ahead(source));
    if (source->is_workbook) {
        return true;
    }
    const char *foreign = encoding_foreign_file(source_ahead(source));
    if (foreign != NULL) {
        return fault_set(fault, "%s", foreign);
    }
    source->encoding = encoding_shown_by(source_ahead(source));
    if (source->encoding == NULL && encoding[0] != '\0') {
        source->encoding = encoding;
    }
    if (source->encoding != NULL && !span_among(span_of(source->encoding), "utf-8 utf8") &&
        !start_converting(source, fault)) {
        return false;
    }
    Span head = source_ahead(source);
    if (head.size > 0 && head.text[0] == '\0') {
        return fault_set(fault, "the file starts with a NUL byte: it is damaged, or is not text");
    }
    source->cursor = span_starts(head, UTF8_MARK) ? strlen(UTF8_MARK) : 0;
    source->line_end = !span_has(head, '\n') && span_has(head, '\r') ? '\r' : '\n';
    return true;
}

void source_close(Source *source) {
    bytes_close(&source->bytes);
    if (source->converter != NULL) {
        iconv_close(source->converter);
    }
    free(source->encoded);
    free(source->window);
}

bool source_peek_line(Source *source, size_t skipped, Span *line, Fault *fault) {
    for (size_t searched = skipped;;) {
        Span ahead = source_ahead(source);
        const char *end = memchr(ahead.text + searched, source->line_end, ahead.size - searched);
        if (end != NULL || source->has_ended) {
            *line = span_between(ahead.text + skipped, end != NULL ? end + 1 : span_end(ahead));
            return true;
        }
        searched = ahead.size;
        if (!read_more(source, fault)) {
            return false;
        }
    }
}

bool source_peek_all(Source *source, Fault *fault) {
    if (source->bytes.unpacker == NULL && source->bytes.file_size > MAX_ITEM_BYTES) {
        return too_large(fault);
    }
    size_t needed = (size_t)source->bytes.file_size + LEAST_ROOM;
    if (is_plain_file(source) && needed > source->capacity && !resize(source, needed, fault)) {
        return false;
    }
    return source_peek(source, SIZE_MAX, fault);
}

static bool restart_at(Source *source, uint64_t offset, Fault *fault) {
    if (!bytes_seek(&source->bytes, offset, fault)) {
        return false;
    }
    if (source->converter != NULL) {
        iconv(source->converter, NULL, NULL, NULL, NULL);
    }
    source->encoded_size = source->size = source->cursor = 0;
    source->window_offset = offset;
    source->has_ended = false;
    return true;
}

bool source_seek(Source *source, uint64_t offset, Fault *fault) {
    bool is_behind = offset < source->window_offset;
    bool is_beyond = offset > source->window_offset + source->size;
    if (is_plain_file(source) && (is_behind || is_beyond)) {
        return restart_at(source, offset, fault);
    }
    if (is_behind && !restart_at(source, 0, fault)) {
        return false;
    }
    while (offset > source->window_offset + source->size) {
        source->cursor = source->size;
        if (source->has_ended) {
            return fault_set(fault, "the file has become shorter since it was first read");
        }
        if (!read_more(source, fault)) {
            return false;
        }
    }
    source->cursor = (size_t)(offset - source->window_offset);
    return true;
}
