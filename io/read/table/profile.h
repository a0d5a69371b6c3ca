/* What a column holds, judged by a sample of its cells. */
#ifndef IO_READ_TABLE_PROFILE_H
#define IO_READ_TABLE_PROFILE_H

#include "base/buffer.h"
#include "read/table/table.h"

/* Starts as {0}. */
typedef struct Profile {
    int64_t counts[CONTENT_COUNT]; /* by cell_likeness */
    int text_count;
    Buffer texts;           /* the first cells that are not empty, each with a NUL */
    bool has_several_words; /* its cells of text are not all the same */
    uint64_t first_word;    /* the digest of the first */
} Profile;

void profile_add(Profile *profile, Span cell);

int64_t profile_filled(const Profile *profile);

/* The commonest kind of value, if there are enough of them to matter; else text, or empty. */
Content profile_content(const Profile *profile);

static inline bool profile_has_amounts(const Profile *profile) {
    return profile_content(profile) == CONTENT_NUMBER ||
           profile_content(profile) == CONTENT_DURATION;
}

/* Takes the kept cells in turn. The first call has `cell` empty. */
bool profile_next_text(const Profile *profile, Span *cell);

/* One for each column, from the table's first rows. NULL after a fault. */
Profile *profiles_of_first_rows(const Table *table);

void profiles_free(Profile *profiles, size_t count);

#endif
