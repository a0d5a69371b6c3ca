#ifndef IO_JOURNAL_WRITER_H
#define IO_JOURNAL_WRITER_H

#include "base/buffer.h"
#include "journal/format.h"
#include "store/stored.h"

typedef struct JournalWriter {
    int descriptor;
    char *path;
    uint64_t written; /* the bytes that the system has accepted */
    Buffer unwritten;
    double next_write_back;
} JournalWriter;

bool journal_create(JournalWriter *journal, const char *path, uint64_t attempt, int rank, int ranks,
                    Fault *fault);

/* These only collect, so that one write carries a result and the next start. The first two return
 * the record's offset. */
uint64_t journal_add_instance(JournalWriter *journal, const StoredInstance *instance);
uint64_t journal_add_run(JournalWriter *journal, const StoredRun *run);
void journal_add_start(JournalWriter *journal, Digest instance_key, const SbRequest *request);
void journal_add_idle(JournalWriter *journal);

/* After this the records survive any kill. */
bool journal_flush(JournalWriter *journal, Fault *fault);
/* Waits until they are on the disk, where other nodes see them. */
bool journal_sync(JournalWriter *journal, Fault *fault);
bool journal_close(JournalWriter *journal, Fault *fault);

/* Safe in a signal handler. */
void journal_note_ending(int descriptor, JournalEnding ending);

#endif
