/* The bytes of a file or pipe, unpacked if they are gzipped. Faults do not name the path. */
#ifndef IO_READ_TEXT_BYTES_H
#define IO_READ_TEXT_BYTES_H

#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"
#include "read/text/span.h"

typedef struct Bytes {
    int descriptor; /* -1 for bytes in memory */
    Span memory;
    size_t memory_cursor;
    bool is_regular;
    uint64_t file_size;    /* 0 for a pipe */
    unsigned char head[2]; /* read ahead, to recognise gzip */
    size_t head_size;
    struct Unpacker *unpacker; /* NULL unless gzipped */
} Bytes;

/* The memory, unless NULL, stands for the file's content. Call bytes_close even after a failure. */
bool bytes_open(Bytes *bytes, const char *path, const Span *memory, Fault *fault);
void bytes_close(Bytes *bytes);

/* Reads up to `room` bytes, at least 2 of room. A count of 0 means the end. */
bool bytes_read(Bytes *bytes, char *target, size_t room, size_t *count, Fault *fault);

/* A gzipped file can go only to offset 0. */
bool bytes_seek(Bytes *bytes, uint64_t offset, Fault *fault);

/* Unpacked over packed bytes so far; 1 without gzip. */
double bytes_packing_ratio(const Bytes *bytes);

#endif
