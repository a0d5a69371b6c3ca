#include "read/text/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, LARGEST_READ = 1 << 30 };

typedef struct Unpacker {
    z_stream stream;
    bool is_between_members;
    bool is_damaged; /* reported once the bytes before the damage are handed out */
    uint64_t packed_count, unpacked_count;
    unsigned char packed[1 << 16];
} Unpacker;

static bool read_file(Bytes *bytes, void *target, size_t room, size_t *count, Fault *fault) {
    if (bytes->descriptor < 0) {
        size_t left = bytes->memory.size - bytes->memory_cursor;
        *count = room < left ? room : left;
        memcpy(target, bytes->memory.text + bytes->memory_cursor, *count);
        bytes->memory_cursor += *count;
        return true;
    }
    ssize_t got = 0;
    do {
        got = read(bytes->descriptor, target, room);
    } while (got < 0 && errno == EINTR);
    *count = got < 0 ? 0 : (size_t)got;
    return got >= 0 || fault_set_errno(fault, "cannot read the file");
}

static bool read_packed(Bytes *bytes, void *target, size_t room, size_t *count, Fault *fault) {
    size_t early = bytes->head_size;
    memcpy(target, bytes->head, early);
    bytes->head_size = 0;
    bool ok = read_file(bytes, (char *)target + early, room - early, count, fault);
    *count += early;
    return ok;
}

static bool open_file(Bytes *bytes, const char *path, Fault *fault) {
    *bytes = (Bytes){.descriptor = open(path, O_RDONLY | O_CLOEXEC)};
    struct stat status;
    if (bytes->descriptor < 0 || fstat(bytes->descriptor, &status) != 0) {
        return fault_set_errno(fault, "cannot open the file");
    }
    if (S_ISDIR(status.st_mode)) {
        return fault_set(fault, "this is a folder, not a file");
    }
    bytes->is_regular = S_ISREG(status.st_mode);
    bytes->file_size = bytes->is_regular ? (uint64_t)status.st_size : 0;
    return true;
}

bool bytes_open(Bytes *bytes, const char *path, const Span *memory, Fault *fault) {
    if (memory != NULL) {
        *bytes = (Bytes){
            .descriptor = -1, .memory = *memory, .is_regular = true, .file_size = memory->size};
    } else if (!open_file(bytes, path, fault)) {
        return false;
    }
    for (size_t count = 1; count > 0 && bytes->head_size < 2; bytes->head_size += count) {
        if (!read_file(bytes, bytes->head + bytes->head_size, 2 - bytes->head_size, &count,
                       fault)) {
            return false;
        }
    }
    if (bytes->head[0] != 0x1F || bytes->head[1] != 0x8B) {
        return true;
    }
    bytes->unpacker = calloc(1, sizeof *bytes->unpacker);
    return (bytes->unpacker != NULL &&
            inflateInit2(&bytes->unpacker->stream, GZIP_WINDOW) == Z_OK) ||
           fault_out_of_memory(fault);
}

void bytes_close(Bytes *bytes) {
    if (bytes->unpacker != NULL) {
        inflateEnd(&bytes->unpacker->stream);
        free(bytes->unpacker);
    }
    if (bytes->descriptor >= 0) {
        close(bytes->descriptor);
    }
}

static void unpack_some(Unpacker *unpacker) {
    z_stream *stream = &unpacker->stream;
    if (unpacker->is_between_members && *stream->next_in == 0) { /* padding, as on tapes */
        stream->next_in++;
        stream->avail_in--;
        return;
    }
    int code = inflate(stream, Z_NO_FLUSH);
    unpacker->is_between_members = code == Z_STREAM_END;
    unpacker->is_damaged = code != Z_OK && code != Z_STREAM_END;
    if (code == Z_STREAM_END) {
        inflateReset(stream);
    }
}

static bool unpack(Bytes *bytes, char *target, size_t room, size_t *count, Fault *fault) {
    Unpacker *unpacker = bytes->unpacker;
    z_stream *stream = &unpacker->stream;
    stream->next_out = (unsigned char *)target;
    stream->avail_out = (unsigned)room;
    while (stream->avail_out == room) {
        if (unpacker->is_damaged) {
            return fault_set(fault, "the gzip data is damaged (%s)",
                             stream->msg != NULL ? stream->msg : "no reason given");
        }
        if (stream->avail_in == 0) {
            size_t got = 0;
            if (!read_packed(bytes, unpacker->packed, sizeof unpacker->packed, &got, fault)) {
                return false;
            }
            if (got == 0) {
                return unpacker->is_between_members ||
                       fault_set(fault, "the gzip data ends early: the file is truncated");
            }
            stream->next_in = unpacker->packed;
            stream->avail_in = (unsigned)got;
            unpacker->packed_count += got;
        }
        unpack_some(unpacker);
    }
    *count = room - stream->avail_out;
    unpacker->unpacked_count += *count;
    return true;
}

bool bytes_read(Bytes *bytes, char *target, size_t room, size_t *count, Fault *fault) {
    *count = 0;
    room = room < LARGEST_READ ? room : LARGEST_READ;
    return bytes->unpacker != NULL ? unpack(bytes, target, room, count, fault)
                                   : read_packed(bytes, target, room, count, fault);
}

bool bytes_seek(Bytes *bytes, uint64_t offset, Fault *fault) {
    if (!bytes->is_regular) {
        return fault_set(fault, "a pipe can be read only once: save the input as a file");
    }
    bytes->head_size = 0;
    if (bytes->unpacker != NULL) {
        inflateReset(&bytes->unpacker->stream);
        bytes->unpacker->stream.avail_in = 0;
        bytes->unpacker->is_between_members = false;
        bytes->unpacker->is_damaged = false;
    }
    if (bytes->descriptor < 0) {
        bytes->memory_cursor = offset < bytes->memory.size ? (size_t)offset : bytes->memory.size;
        return true;
    }
    return lseek(bytes->descriptor, (off_t)offset, SEEK_SET) >= 0 ||
           fault_set_errno(fault, "cannot seek in the file");
}

double bytes_packing_ratio(const Bytes *bytes) {
    const Unpacker *unpacker = bytes->unpacker;
    if (unpacker == NULL) {
        return 1;
    }
    return (double)unpacker->unpacked_count /
           (double)(unpacker->packed_count - unpacker->stream.avail_in + 1);
}
