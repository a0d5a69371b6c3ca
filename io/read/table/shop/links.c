#include "read/table/shop/links.h"

#include <stdio.h>

#include "read/table/machine_lists.h"

enum { ID_AMBIGUOUS = -3 };

typedef struct Linking {
    const Table *table;
    const IdTable *jobs;
    const Steps *steps;
    Precedence *precedence;
    Occurrences zeros;
    /* The cell at hand: */
    int32_t job;
    bool is_after;
    const char *place;
} Linking;

/* A job's id; among steps also a whole job, or a step of the row's own job. */
static int32_t find_exactly(const Linking *linking, Span id) {
    int32_t found = id_table_find(linking->jobs, id);
    if (found != ID_ABSENT || linking->steps->jobs.count == 0 || id.size > SB_MAX_ID_BYTES) {
        return found;
    }
    char own[sizeof linking->steps->id];
    snprintf(own, sizeof own, "%s.%.*s", steps_job_of(linking->steps, linking->job).text,
             (int)id.size, id.text);
    int32_t step = id_table_find(linking->jobs, span_of(own));
    int32_t end = steps_find_end(linking->steps, id, linking->is_after);
    return step == ID_ABSENT ? end : end == ID_ABSENT ? step : ID_AMBIGUOUS;
}

/* pandas writes 3.0 in a column with gaps. */
static int32_t find(const Linking *linking, Span id) {
    int32_t found = find_exactly(linking, id);
    bool has_point =
        id.size > 2 && is_digit(id.text[0]) && span_is(span_after(id, id.size - 2), ".0");
    return found == ID_ABSENT && has_point ? find_exactly(linking, (Span){id.text, id.size - 2})
                                           : found;
}

static bool add_link(const Linking *linking, Span id, Span item) {
    const Parse *parse = linking->table->parse;
    int32_t other = find(linking, id);
    if (other == ID_AMBIGUOUS) {
        return parse_fail(parse, linking->place,
                          "'%.*s' may be a job, or a step of this one: write JOB.STEP", SHOWN(id));
    }
    if (other == ID_ABSENT) {
        char within[80] = "";
        if (item.size > id.size) {
            snprintf(within, sizeof within, " in '%.*s'", SHOWN(item));
        }
        return parse_fail(
            parse, linking->place,
            "job '%s' comes %s the unknown job '%.*s'%s%s (--ignore after drops the column)",
            id_table_at(linking->jobs, linking->job).text, linking->is_after ? "after" : "before",
            SHOWN(id), within, id_table_hint(linking->jobs, item).text);
    }
    return precedence_add(parse, linking->precedence,
                          linking->is_after ? (Arc){linking->job, other, linking->place}
                                            : (Arc){other, linking->job, linking->place});
}

/* Takes the most words that make an id, so that ids may hold spaces; else the first word. */
static Span take_id(const Linking *linking, Span *item) {
    Span rest = *item;
    Span first = span_take_word(&rest);
    Span id = first;
    *item = rest;
    for (Span word; (word = span_take_word(&rest)).size > 0 &&
                    span_end(word) - first.text <= SB_MAX_ID_BYTES;) {
        if (find(linking, span_between(first.text, span_end(word))) != ID_ABSENT) {
            id = span_between(first.text, span_end(word));
            *item = rest;
        }
    }
    return id;
}

static bool read_item(const Linking *linking, Span item) {
    if (find(linking, item) != ID_ABSENT) {
        return add_link(linking, item, item);
    }
    item = list_item_unwrapped(item);
    bool is_sound = true;
    for (Span rest = item; is_sound && rest.size > 0;) {
        Span id = take_id(linking, &rest);
        is_sound = id.size == 0 || add_link(linking, id, item);
    }
    return is_sound;
}

static bool read_cell(Linking *linking, Span cell) {
    if (cell.size > 0 && find(linking, cell) != ID_ABSENT) {
        return add_link(linking, cell, cell);
    }
    /* Where the jobs are only counted, a 0 more likely shows that the file counts from there. */
    if (span_is(cell, "0") && linking->table->columns.of[FIELD_JOB] != NULL) {
        occurrences_add(&linking->zeros, linking->place);
        return true;
    }
    bool is_sound = true;
    for (Span rest = cell_is_empty(cell, FIELD_P) || span_among(cell, "nan") ? (Span){0} : cell;
         is_sound && rest.size > 0;) {
        size_t size = 0;
        while (size < rest.size && !span_has(span_of(",;|\n"), rest.text[size])) {
            size++;
        }
        is_sound = read_item(linking, span_trimmed((Span){rest.text, size}));
        rest = span_after(rest, size + (size < rest.size));
    }
    return is_sound;
}

bool links_read(const Table *table, const int32_t *row_jobs, const IdTable *jobs,
                const Steps *steps, Precedence *precedence) {
    Linking linking = {table, jobs, steps, precedence, .job = -1};
    Cursor cursor = cursor_start(table);
    bool is_sound = true;
    while (is_sound && cursor_next(&cursor)) {
        linking.job = *row_jobs++;
        for (Field field = FIELD_AFTER; is_sound && linking.job >= 0 && field <= FIELD_BEFORE;
             field++) {
            const Column *column = table->columns.of[field];
            linking.is_after = field == FIELD_AFTER;
            linking.place = cursor_place(&cursor, column);
            is_sound = column == NULL || read_cell(&linking, cursor_cell(&cursor, column));
        }
    }
    if (is_sound) {
        parse_warn_of(table->parse, linking.zeros, "list", "of jobs with just a 0",
                      "read as empty, since no job has that id");
    }
    return cursor_finish(&cursor) && is_sound;
}
