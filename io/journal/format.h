/* A journal is a header and then checksummed records. One rank appends to it during one attempt,
 * and nothing is ever added later, so a torn tail can only be the end. */
#ifndef IO_JOURNAL_FORMAT_H
#define IO_JOURNAL_FORMAT_H

#include <stdint.h>

#define JOURNAL_MAGIC "SBJOURNL"
enum { JOURNAL_VERSION = 2 };

/* What a signal handler could note before the rank died. */
typedef enum JournalEnding {
    ENDING_UNKNOWN = 0,
    ENDING_STOPPED = 1,
    ENDING_CRASHED = 2
} JournalEnding;

typedef struct JournalHeader {
    char magic[8];
    uint32_t version;
    uint32_t ending;
    uint32_t rank;
    uint32_t ranks;
    uint64_t attempt; /* counts the starts of `run` on one output */
} JournalHeader;

typedef enum RecordType {
    RECORD_INSTANCE = 1,
    RECORD_RUN = 2,
    RECORD_START = 3, /* the rank is about to work on this task */
    RECORD_IDLE = 4   /* and has put it down without a result */
} RecordType;

typedef struct RecordFrame {
    uint64_t checksum;      /* of all that follows, to the end of the record */
    uint64_t size_and_type; /* the payload's size x 256 + the type */
} RecordFrame;

#endif
