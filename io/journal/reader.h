#ifndef IO_JOURNAL_READER_H
#define IO_JOURNAL_READER_H

#include "base/buffer.h"
#include "base/fault.h"
#include "journal/format.h"

typedef struct JournalReader {
    int descriptor;
    const char *path;
    uint64_t size;
    JournalHeader header; /* all zero if the rank died before it wrote one */
    Buffer window;
    uint64_t window_start;
    uint64_t fills; /* of the window; payloads last while this stays the same */
} JournalReader;

typedef struct Record {
    RecordType type;
    void *payload; /* lasts until the next read */
    size_t size;
    uint64_t next; /* the offset of the following record */
} Record;

typedef enum RecordStep {
    RECORD_FOUND,
    RECORD_ABSENT, /* the end, or a torn or damaged record */
    RECORD_UNREADABLE
} RecordStep;

enum { FIRST_RECORD = sizeof(JournalHeader) };

/* The path must outlive the reader. Close it whether or not this succeeds. */
bool journal_open(JournalReader *journal, const char *path, Fault *fault);
RecordStep journal_read(JournalReader *journal, uint64_t offset, Record *record, Fault *fault);
void journal_close_reader(JournalReader *journal);

#endif
