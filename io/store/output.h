/* A result file's place on disk: the file, and beside it the folder FILE.journal with the lock,
 * the journals and the next version in the making. The file itself is only ever replaced whole. */
#ifndef IO_STORE_OUTPUT_H
#define IO_STORE_OUTPUT_H

#include <limits.h>
#include <stdint.h>
#include <sys/stat.h>

#include "base/buffer.h"
#include "store/lock.h"

typedef struct Path {
    char text[PATH_MAX + 64];
} Path;

typedef struct Output {
    char path[PATH_MAX - 64]; /* where a symbolic link points, so that the link survives */
    char folder[PATH_MAX];
    uint64_t attempt; /* above that of every journal in the folder */
    bool exists;
    struct stat found; /* the file as it was when the lock was taken */
    Lock *lock;
} Output;

/* Only works out the names. */
bool output_locate(Output *output, const char *path, Fault *fault);

/* Takes the lock, and refuses an output that is unwritable or is not this program's. */
bool output_claim(Output *output, Fault *fault);
void output_release(Output *output);

Path output_journal(const Output *output, int rank);
Path output_draft(const Output *output);
Path output_probe(const Output *output); /* for a trial write; cleared away like a draft */

/* Appends the journals' paths, oldest first, each with its NUL. */
bool output_list_journals(const Output *output, Buffer *paths, Fault *fault);

/* False if something else has written the file since the lock was taken. */
bool output_is_undisturbed(const Output *output, Fault *fault);

/* Syncs the draft and renames it over the file. */
bool output_publish(Output *output, Fault *fault);

/* The same, but to a new name beside the file, such as results.replaced-1.h5. */
bool output_publish_aside(const Output *output, Path *aside, Fault *fault);

/* Gives the present file a second name, such as results.earlier-1.h5, before it is replaced. */
bool output_keep_earlier(const Output *output, Path *aside, Fault *fault);

void output_remove_journals(const Output *output);

/* What `status` needs to know about the latest attempt. */
typedef struct Outset {
    uint64_t attempt;
    uint64_t total;
    uint64_t done; /* before it began */
} Outset;

bool output_write_outset(const Output *output, Outset outset, Fault *fault);
bool output_read_outset(const Output *output, Outset *outset); /* false if there is none */

#endif
