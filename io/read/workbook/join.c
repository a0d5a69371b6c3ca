#include "read/workbook/join.h"

#include <stdlib.h>

/* Ids stand among the first columns. */
enum { KEY_COLUMNS = 32, MOST_TRIALS = 16 };

static const char *sheet_name(const Grid *grid) {
    return grid->book->sheets[grid_column(grid, 0)->heading.sheet].name;
}

static Span key_at(const Grid *grid, const GridColumn *column, size_t row, CellText *room) {
    Span key = cell_text(grid->book, book_cell(grid->book, grid_address(column, row)),
                         (CellStyle){0}, room);
    /* Full-width digits match the number that they spell. */
    key = key.text != room->text && key.size <= sizeof room->text ? span_narrowed(key, room->text)
                                                                  : key;
    return key.size <= SB_MAX_ID_BYTES ? key : (Span){key.text, SB_MAX_ID_BYTES + 1};
}

static bool has_same_title(const GridColumn *a, const GridColumn *b) {
    PlainName title = plain_name(span_of(a->title));
    return title.text[0] != '\0' && strcmp(title.text, plain_name(span_of(b->title)).text) == 0;
}

/* A column's values, and the row of each. */
typedef struct Keys {
    IdTable ids;
    Buffer rows;     /* size_t */
    size_t repeated; /* the first row whose value an earlier one has; 0 if there is none */
} Keys;

static bool keys_gather(Keys *keys, const Grid *grid, const GridColumn *column) {
    *keys = (Keys){0};
    for (size_t row = 0; row < grid->height; row++) {
        CellText room;
        Span key = key_at(grid, column, row, &room);
        int32_t next = keys->ids.count;
        int32_t index = key.size > 0 ? id_table_add(&keys->ids, key) : ID_ABSENT;
        if (index == ID_NO_MEMORY ||
            (index == next && !buffer_append(&keys->rows, &row, sizeof row))) {
            return parse_out_of_memory(grid->book->parse);
        }
        keys->repeated = keys->repeated == 0 && index >= 0 && index < next ? row : keys->repeated;
    }
    return true;
}

static void keys_free(Keys *keys) {
    id_table_free(&keys->ids);
    buffer_free(&keys->rows);
}

static bool may_link(const GridColumn *a, const GridColumn *b, bool wants_jobs) {
    Field field = a->meaning.field;
    if (field != b->meaning.field || wants_jobs != (field == FIELD_JOB)) {
        return false;
    }
    return field_is_id(field) || (field == FIELD_UNKNOWN && has_same_title(a, b));
}

/* A repeated job id is the user's to hear of. Any other column with repeats is just no key. */
static bool try_link(const Grid *jobs, const Grid *other, Link *link) {
    const GridColumn *column = grid_column(other, link->other_column);
    Keys keys;
    bool is_sound = keys_gather(&keys, other, column);
    bool is_key = is_sound && (keys.repeated == 0 || column->meaning.field == FIELD_JOB);
    for (size_t row = 0; is_key && !link->is_found && row < jobs->height; row++) {
        CellText room;
        link->is_found = id_table_find(&keys.ids, key_at(jobs, grid_column(jobs, link->jobs_column),
                                                         row, &room)) >= 0;
    }
    link->has_key = true;
    link->has_repeats = keys.repeated > 0;
    keys_free(&keys);
    return is_sound;
}

bool link_find(const Grid *jobs, const Grid *other, Link *link) {
    *link = (Link){0};
    int trials = 0;
    for (int wants_jobs = 1; wants_jobs >= 0; wants_jobs--) {
        for (size_t a = 0; a < grid_width(jobs) && a < KEY_COLUMNS; a++) {
            for (size_t b = 0; b < grid_width(other) && b < KEY_COLUMNS; b++) {
                if (!may_link(grid_column(jobs, a), grid_column(other, b), wants_jobs) ||
                    trials++ >= MOST_TRIALS) {
                    continue;
                }
                link->jobs_column = a;
                link->other_column = b;
                bool is_sound = try_link(jobs, other, link);
                if (!is_sound || link->is_found) {
                    return is_sound;
                }
            }
        }
    }
    return true;
}

bool grids_share_other_title(const Grid *jobs, const Grid *other) {
    for (size_t a = 0; a < grid_width(jobs) && a < KEY_COLUMNS; a++) {
        for (size_t b = 0; b < grid_width(other) && b < KEY_COLUMNS; b++) {
            const GridColumn *column = grid_column(other, b);
            if (column->meaning.field == FIELD_UNKNOWN &&
                has_same_title(grid_column(jobs, a), column)) {
                return true;
            }
        }
    }
    return false;
}

bool sheet_names_jobs(const Sheet *sheet, const Grid *jobs) {
    const GridColumn *column = grid_find(jobs, FIELD_JOB);
    const Cell *cells = sheet->cells.data;
    Keys keys = {0};
    bool has_keys = column != NULL && keys_gather(&keys, jobs, column);
    int count = 0;
    for (size_t k = 0; has_keys && count < 2 && k < sheet_cell_count(sheet); k++) {
        CellText room;
        count +=
            id_table_find(&keys.ids, cell_text(jobs->book, &cells[k], (CellStyle){0}, &room)) >= 0;
    }
    keys_free(&keys);
    return count == 2;
}

static void report_unmatched(const Grid *grid, const GridColumn *column, size_t first,
                             int64_t count, const Grid *lacking, const char *effect) {
    if (count > 0) {
        CellText room;
        Span key = key_at(grid, column, first, &room);
        parse_warn(grid->book->parse, NULL, "%s: '%.*s'%s not on the sheet '%s'%s",
                   address_name(grid->book, grid_address(column, first)).text, SHOWN(key),
                   count > 1 ? " and more after it are" : " is", sheet_name(lacking), effect);
    }
}

/* Sets for each job the other's row, or SIZE_MAX. */
static bool match_rows(const Grid *jobs, const Grid *other, Link link, const Keys *keys,
                       size_t *rows) {
    const GridColumn *own = grid_column(jobs, link.jobs_column);
    const GridColumn *theirs = grid_column(other, link.other_column);
    const size_t *key_rows = keys->rows.data;
    CellText room;
    if (keys->repeated > 0) {
        Span key = key_at(other, theirs, keys->repeated, &room);
        return parse_fail(jobs->book->parse, NULL,
                          "%s: the job id '%.*s' is repeated, but this sheet adds to the jobs of "
                          "'%s' and needs one row for each; --sheet '%s,' reads that sheet alone",
                          address_name(jobs->book, grid_address(theirs, keys->repeated)).text,
                          SHOWN(key), sheet_name(jobs), sheet_name(jobs));
    }
    bool *is_used = calloc((size_t)keys->ids.count + 1, sizeof *is_used);
    if (is_used == NULL) {
        return parse_out_of_memory(jobs->book->parse);
    }
    size_t first = 0;
    int64_t count = 0;
    for (size_t row = 0; row < jobs->height; row++) {
        Span key = key_at(jobs, own, row, &room);
        int32_t index = id_table_find(&keys->ids, key);
        rows[row] = index >= 0 ? key_rows[index] : SIZE_MAX;
        is_used[index >= 0 ? index : keys->ids.count] = true;
        first = index < 0 && key.size > 0 && count++ == 0 ? row : first;
    }
    report_unmatched(jobs, own, first, count, other, "");
    count = 0;
    for (int32_t index = 0; theirs->meaning.field == FIELD_JOB && index < keys->ids.count;
         index++) {
        first = !is_used[index] && count++ == 0 ? key_rows[index] : first;
    }
    report_unmatched(other, theirs, first, count, jobs, ", and so left out");
    free(is_used);
    return true;
}

static bool copy_columns(Grid *jobs, const Grid *other, Link link, const size_t *rows) {
    FieldSet present = grid_fields(jobs);
    for (size_t k = 0; k < grid_width(other); k++) {
        const GridColumn *source = grid_column(other, k);
        Field field = source->meaning.field;
        if (link.is_found && k == link.other_column) {
            continue;
        }
        if (field_in(present, field)) {
            if (field != FIELD_JOB) {
                parse_warn(jobs->book->parse, NULL,
                           "%s: the column '%s' is not used, since the sheet '%s' has %s too",
                           address_name(jobs->book, source->heading).text, source->title,
                           sheet_name(jobs), field_name(field));
            }
            continue;
        }
        GridColumn *column = grid_add_column(jobs, source);
        if (column == NULL) {
            return false;
        }
        for (size_t row = 0; row < jobs->height; row++) {
            if (rows[row] != SIZE_MAX) {
                ((Address *)column->cells.data)[row] = grid_address(source, rows[row]);
            }
        }
    }
    return true;
}

static bool check_key(const Grid *grid, const GridColumn *column) {
    for (size_t row = 0; row < grid->height; row++) {
        if (cell_is_flawed(book_cell(grid->book, grid_address(column, row)))) {
            return refuse_flaw(grid->book, grid_address(column, row));
        }
    }
    return true;
}

bool grid_join(Grid *jobs, const Grid *other, Link link) {
    const Parse *parse = jobs->book->parse;
    size_t *rows = calloc(jobs->height + 1, sizeof *rows);
    if (rows == NULL) {
        return parse_out_of_memory(parse);
    }
    Keys keys = {0};
    bool is_sound = true;
    if (link.is_found) {
        const GridColumn *key = grid_column(other, link.other_column);
        parse_note(parse, "the sheet '%s' is joined to the jobs by '%s'", sheet_name(other),
                   key->title);
        is_sound = check_key(jobs, grid_column(jobs, link.jobs_column)) && check_key(other, key) &&
                   keys_gather(&keys, other, key) && match_rows(jobs, other, link, &keys, rows);
    }
    for (size_t row = 0; !link.is_found && row < jobs->height; row++) {
        rows[row] = row;
    }
    is_sound = is_sound && copy_columns(jobs, other, link, rows);
    keys_free(&keys);
    free(rows);
    return is_sound;
}

static bool is_same_column(const GridColumn *a, const GridColumn *b) {
    return has_same_title(a, b) ||
           (a->meaning.field == b->meaning.field && field_is_id(a->meaning.field));
}

bool grid_stack(Grid *jobs, const Grid *other) {
    size_t first = jobs->height;
    if (!grid_add_rows(jobs, other->height)) {
        return false;
    }
    for (size_t k = 0; k < grid_width(other); k++) {
        const GridColumn *source = grid_column(other, k);
        GridColumn *column = NULL;
        /* Most often the columns are in the same order. */
        for (size_t step = 0; column == NULL && step < grid_width(jobs); step++) {
            GridColumn *candidate = grid_column(jobs, (k + step) % grid_width(jobs));
            column = grid_address(candidate, first).row < 0 && is_same_column(candidate, source)
                         ? candidate
                         : NULL;
        }
        column = column != NULL ? column : grid_add_column(jobs, source);
        if (column == NULL) {
            return false;
        }
        memcpy((Address *)column->cells.data + first, source->cells.data, source->cells.size);
    }
    return true;
}
