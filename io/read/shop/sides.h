/* The tables beside that of the jobs: from --setups and --machine-table, or a workbook's sheets. */
#ifndef IO_READ_SHOP_SIDES_H
#define IO_READ_SHOP_SIDES_H

#include "read/parse.h"
#include "read/text/source.h"

typedef struct Side {
    struct Side *next;
    SideKind kind;
    const Parse *parse;
    const char *sheet; /* its name; "" for a file of text */
} Side;

bool sides_have(const Parse *parse, SideKind kind);

/* The files that the options name, held whole. Starts as {0}. */
typedef struct SideFiles {
    Source sources[SIDE_KIND_COUNT];
    bool is_open[SIDE_KIND_COUNT];
} SideFiles;

/* Call side_files_close even after a failure. */
bool side_files_open(SideFiles *files, const ReadOptions *options, Fault *fault);
void side_files_close(SideFiles *files);

/* Joins their contents to the digest, which stays as it is if there are none. */
Digest side_files_digest(const SideFiles *files, Digest digest);

/* Runs a reader with the parse's side files as its sides. */
bool side_files_read_with(Parse *parse, bool (*read)(Parse *parse));

#endif
