#include "journal/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/digest.h"

enum { WINDOW_BYTES = 128 << 10, LOOK_BEHIND = 4 << 10 };

/* Brings the bytes into the window. It reaches back a little, where a run's instance lies. */
static RecordStep fetch(JournalReader *journal, uint64_t offset, uint64_t size, char **bytes,
                        Fault *fault) {
    if (offset > journal->size || size > journal->size - offset) {
        return RECORD_ABSENT;
    }
    if (offset < journal->window_start ||
        offset + size > journal->window_start + journal->window.size) {
        uint64_t start = offset > LOOK_BEHIND ? offset - LOOK_BEHIND : 0;
        uint64_t end = offset + (size > WINDOW_BYTES ? size : WINDOW_BYTES);
        size_t wanted = (end < journal->size ? end : journal->size) - start;
        journal->fills++;
        char *room = buffer_reset(&journal->window, wanted, 1);
        if (room == NULL) {
            fault_out_of_memory(fault);
            return RECORD_UNREADABLE;
        }
        journal->window_start = start;
        for (size_t done = 0; done < wanted;) {
            ssize_t count =
                pread(journal->descriptor, room + done, wanted - done, (off_t)(start + done));
            if (count == 0 || (count < 0 && errno != EINTR)) {
                journal->window.size = 0;
                fault_set_errno(fault, "cannot read the journal %s", journal->path);
                return count == 0 ? RECORD_ABSENT : RECORD_UNREADABLE;
            }
            done += count < 0 ? 0 : (size_t)count;
        }
    }
    *bytes = (char *)journal->window.data + (offset - journal->window_start);
    return RECORD_FOUND;
}

bool journal_open(JournalReader *journal, const char *path, Fault *fault) {
    *journal = (JournalReader){.descriptor = open(path, O_RDONLY | O_CLOEXEC), .path = path};
    struct stat status;
    if (journal->descriptor < 0 || fstat(journal->descriptor, &status) != 0) {
        return fault_set_errno(fault, "cannot read the journal %s", path);
    }
    journal->size = (uint64_t)status.st_size;
    char *bytes = NULL;
    RecordStep step = fetch(journal, 0, sizeof journal->header, &bytes, fault);
    if (step == RECORD_FOUND && memcmp(bytes, JOURNAL_MAGIC, sizeof journal->header.magic) == 0) {
        memcpy(&journal->header, bytes, sizeof journal->header);
    }
    if (journal->header.version > JOURNAL_VERSION) {
        return fault_set(fault, "the journal %s has format %u, from a later version of schedbound",
                         path, journal->header.version);
    }
    return step != RECORD_UNREADABLE;
}

RecordStep journal_read(JournalReader *journal, uint64_t offset, Record *record, Fault *fault) {
    char *bytes = NULL;
    RecordFrame frame;
    RecordStep step =
        offset % 8 != 0 ? RECORD_ABSENT : fetch(journal, offset, sizeof frame, &bytes, fault);
    if (step != RECORD_FOUND) {
        return step;
    }
    memcpy(&frame, bytes, sizeof frame);
    size_t size = frame.size_and_type >> 8U;
    step = fetch(journal, offset, sizeof frame + size, &bytes, fault);
    if (step != RECORD_FOUND) {
        return step;
    }
    size_t skipped = sizeof frame.checksum;
    if (digest_of(bytes + skipped, sizeof frame - skipped + size).low != frame.checksum) {
        return RECORD_ABSENT;
    }
    *record = (Record){(RecordType)(frame.size_and_type & 0xFFU), bytes + sizeof frame, size,
                       offset + sizeof frame + size};
    return RECORD_FOUND;
}

void journal_close_reader(JournalReader *journal) {
    if (journal->path != NULL && journal->descriptor >= 0) {
        close(journal->descriptor);
    }
    buffer_free(&journal->window);
    *journal = (JournalReader){0};
}
