#define _GNU_SOURCE /* NOLINT: the name is the C library's, for sync_file_range */
#include "journal/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "journal/codec.h"

enum { LARGEST_IDLE_BUFFER = 1 << 20 };
static const double SECONDS_BETWEEN_WRITE_BACKS = 1;

bool journal_create(JournalWriter *journal, const char *path, uint64_t attempt, int rank, int ranks,
                    Fault *fault) {
    *journal =
        (JournalWriter){.descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666),
                        .next_write_back = clock_seconds() + SECONDS_BETWEEN_WRITE_BACKS};
    if (journal->descriptor < 0) {
        return fault_set_errno(fault, "cannot create the journal %s", path);
    }
    journal->path = strdup(path);
    JournalHeader header = {.version = JOURNAL_VERSION,
                            .rank = (uint32_t)rank,
                            .ranks = (uint32_t)ranks,
                            .attempt = attempt};
    memcpy(header.magic, JOURNAL_MAGIC, sizeof header.magic);
    buffer_append(&journal->unwritten, &header, sizeof header);
    return journal->path != NULL ? journal_flush(journal, fault) : fault_out_of_memory(fault);
}

static size_t open_record(JournalWriter *journal) {
    size_t start = journal->unwritten.size;
    buffer_extend(&journal->unwritten, sizeof(RecordFrame));
    return start;
}

static uint64_t close_record(JournalWriter *journal, size_t start, RecordType type) {
    if (!journal->unwritten.failed) {
        RecordFrame *frame = (RecordFrame *)((char *)journal->unwritten.data + start);
        size_t size = journal->unwritten.size - start - sizeof *frame;
        frame->size_and_type = (uint64_t)size << 8U | type;
        frame->checksum = digest_of(&frame->size_and_type, sizeof(uint64_t) + size).low;
    }
    return journal->written + start;
}

uint64_t journal_add_instance(JournalWriter *journal, const StoredInstance *instance) {
    size_t start = open_record(journal);
    encode_instance(&journal->unwritten, instance);
    return close_record(journal, start, RECORD_INSTANCE);
}

uint64_t journal_add_run(JournalWriter *journal, const StoredRun *run) {
    size_t start = open_record(journal);
    encode_run(&journal->unwritten, run);
    return close_record(journal, start, RECORD_RUN);
}

void journal_add_start(JournalWriter *journal, Digest instance_key, const SbRequest *request) {
    size_t start = open_record(journal);
    encode_task(&journal->unwritten, instance_key, request);
    close_record(journal, start, RECORD_START);
}

void journal_add_idle(JournalWriter *journal) {
    close_record(journal, open_record(journal), RECORD_IDLE);
}

/* Left alone, the system holds data for half a minute, which a failing node would lose and which
 * `status` on another node would not see. This starts the transfer, and does not wait for it. */
static void write_back_now_and_then(JournalWriter *journal) {
    if (clock_seconds() >= journal->next_write_back) {
#ifdef SYNC_FILE_RANGE_WRITE
        sync_file_range(journal->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
        journal->next_write_back = clock_seconds() + SECONDS_BETWEEN_WRITE_BACKS;
    }
}

bool journal_flush(JournalWriter *journal, Fault *fault) {
    Buffer *unwritten = &journal->unwritten;
    if (unwritten->failed) {
        return fault_set(fault, "out of memory while writing the journal %s", journal->path);
    }
    for (size_t done = 0; done < unwritten->size;) {
        ssize_t count = pwrite(journal->descriptor, (char *)unwritten->data + done,
                               unwritten->size - done, (off_t)(journal->written + done));
        if (count < 0 && errno != EINTR) {
            return fault_set_errno(fault, "cannot write the journal %s", journal->path);
        }
        done += count < 0 ? 0 : (size_t)count;
    }
    journal->written += unwritten->size;
    unwritten->size = 0;
    write_back_now_and_then(journal);
    if (unwritten->capacity > LARGEST_IDLE_BUFFER) {
        buffer_free(unwritten);
    }
    return true;
}

bool journal_sync(JournalWriter *journal, Fault *fault) {
    return fdatasync(journal->descriptor) == 0 || errno == EINVAL ||
           fault_set_errno(fault, "cannot write the journal %s", journal->path);
}

bool journal_close(JournalWriter *journal, Fault *fault) {
    /* NFS reports a full disk only now. */
    bool closed = journal->descriptor < 0 || close(journal->descriptor) == 0 ||
                  fault_set_errno(fault, "cannot write the journal %s", journal->path);
    free(journal->path);
    buffer_free(&journal->unwritten);
    *journal = (JournalWriter){.descriptor = -1};
    return closed;
}

void journal_note_ending(int descriptor, JournalEnding ending) {
    uint32_t value = ending;
    ssize_t ignored = pwrite(descriptor, &value, sizeof value, offsetof(JournalHeader, ending));
    (void)ignored; /* a dying process has no better place to say so */
}
