#include "read/table/profile.h"

#include <stdlib.h>

enum { KEPT_TEXTS = 100, KEPT_BYTES = 4096, FIRST_ROWS = 1000 };

void profile_add(Profile *profile, Span cell) {
    Content kind = cell_likeness(cell);
    profile->counts[kind]++;
    if (kind == CONTENT_TEXT && !profile->has_several_words) {
        uint64_t word = digest_of(cell.text, cell.size).low;
        profile->first_word = profile->counts[kind] == 1 ? word : profile->first_word;
        profile->has_several_words = word != profile->first_word;
    }
    if (kind != CONTENT_EMPTY && profile->text_count < KEPT_TEXTS &&
        profile->texts.size + cell.size < KEPT_BYTES) {
        char *room = buffer_extend(&profile->texts, cell.size + 1);
        if (room != NULL) {
            memcpy(room, cell.text, cell.size);
            room[cell.size] = '\0';
            profile->text_count++;
        }
    }
}

int64_t profile_filled(const Profile *profile) {
    const int64_t *counts = profile->counts;
    return counts[CONTENT_NUMBER] + counts[CONTENT_DURATION] + counts[CONTENT_DATE] +
           counts[CONTENT_TEXT];
}

/* One word throughout, such as "none" in some language, may stand for an empty cell. */
Content profile_content(const Profile *profile) {
    Content commonest = CONTENT_NUMBER;
    for (Content kind = CONTENT_DURATION; kind <= CONTENT_DATE; kind++) {
        commonest = profile->counts[kind] > profile->counts[commonest] ? kind : commonest;
    }
    int64_t values = profile_filled(profile) - profile->counts[CONTENT_TEXT];
    if (values > 0 && (4 * values >= profile_filled(profile) || !profile->has_several_words)) {
        return commonest;
    }
    return profile->counts[CONTENT_TEXT] > 0 ? CONTENT_TEXT : CONTENT_EMPTY;
}

bool profile_next_text(const Profile *profile, Span *cell) {
    const char *first = profile->texts.data;
    size_t at = cell->size == 0 ? 0 : (size_t)(span_end(*cell) - first) + 1;
    if (at >= profile->texts.size) {
        return false;
    }
    *cell = span_of(first + at);
    return cell->size > 0;
}

/* A damaged row ends the sample. The reader meets it again. */
Profile *profiles_of_first_rows(const Table *table) {
    Profile *profiles = calloc(table->columns.count + 1, sizeof *profiles);
    if (profiles == NULL) {
        parse_out_of_memory(table->parse);
        return NULL;
    }
    Cursor cursor = cursor_start(table);
    for (int count = 0; count < FIRST_ROWS && cursor_next(&cursor); count++) {
        for (size_t k = 0; k < table->columns.count; k++) {
            Field field = table->columns.items[k].field;
            if (field == FIELD_UNKNOWN || field <= FIELD_MACHINES || field == FIELD_DUE ||
                field == FIELD_DEADLINE) {
                profile_add(&profiles[k], cursor.cells[k]);
            }
        }
    }
    cursor_finish(&cursor);
    return profiles;
}

void profiles_free(Profile *profiles, size_t count) {
    for (size_t k = 0; profiles != NULL && k < count; k++) {
        buffer_free(&profiles[k].texts);
    }
    free(profiles);
}
