#include "read/table/roles.h"

#include "read/shop/sides.h"
#include "read/table/durations.h"
#include "read/table/machine_lists.h"
#include "read/table/profile.h"
#include "read/table/report.h"
#include "read/table/weight_words.h"

enum { TRIED_NAME_COLUMNS = 3 };

/* How strongly a column of amounts suggests that they are the processing times. */
static int time_evidence(const Column *column, const Profile *profile) {
    const Title *title = &column->title;
    if (column_is_free(column) && title->hints_at_time &&
        profile_content(profile) != CONTENT_DATE) {
        return profile_has_amounts(profile) ? 4 : 2;
    }
    if (!column_is_free(column) || !profile_has_amounts(profile) ||
        title->match.field != FIELD_UNKNOWN) {
        return 0;
    }
    bool has_unit = title->unit != UNIT_UNSET || profile_content(profile) == CONTENT_DURATION ||
                    (title->name.size > 2 && unit_named(title->name) != UNIT_UNSET);
    return has_unit && !title_is_other_time(title->name) ? 3 : 1;
}

/* Two columns of dates, and none of amounts, are most likely a start and an end. */
static bool refuse_dated(const Table *table, const char *header, const Profile *profiles) {
    const Columns *columns = &table->columns;
    NameList titles = {0};
    ColumnText picks[2] = {{"TITLE"}, {"TITLE"}};
    size_t count = 0;
    for (size_t k = 0; k < columns->count; k++) {
        if (profile_content(&profiles[k]) == CONTENT_DATE && column_is_free(&columns->items[k])) {
            name_list_add_title(&titles, columns, &columns->items[k]);
            picks[count++ % 2] = column_reference(columns, &columns->items[k]);
        }
    }
    return count < 2 ||
           parse_fail(table->parse, header,
                      "no column holds processing times (p, duration, ...) by its title: if each "
                      "job's start and end are among %s, use --columns 'start=%s,end=%s'",
                      name_list_text(&titles), count == 2 ? picks[0].text : "TITLE",
                      count == 2 ? picks[1].text : "TITLE");
}

static bool refuse_timeless(const Table *table, const char *header, const Profile *profiles) {
    const Columns *columns = &table->columns;
    NameList titles = {0};
    const Column *only = NULL;
    size_t amounts = 0;
    for (size_t k = 0; k < columns->count; k++) {
        if (time_evidence(&columns->items[k], &profiles[k]) > 0) {
            name_list_add_title(&titles, columns, &columns->items[k]);
            only = &columns->items[k];
            amounts++;
        }
    }
    if (amounts == 1) {
        return parse_fail(table->parse, header,
                          "no column holds processing times (p, duration, ...) by its title: if %s "
                          "does, use --columns 'p=%s'",
                          name_list_text(&titles), column_reference(columns, only).text);
    }
    if (amounts == 0 && !refuse_dated(table, header, profiles)) {
        return false;
    }
    for (size_t k = 0; amounts == 0 && k < columns->count; k++) {
        name_list_add_title(&titles, columns, &columns->items[k]);
    }
    bool may_be_matrix = amounts > 1 && 2 * amounts >= columns->count && table->strip_count == 0;
    return parse_fail(table->parse, header,
                      "no column holds processing times (p, duration, ...) by its title: use "
                      "--columns p=TITLE to pick one of %s%s",
                      name_list_text(&titles),
                      may_be_matrix ? ". For times by job and machine, say what a row is: --rows "
                                      "jobs or --rows machines"
                                    : "");
}

bool roles_find_times(Table *table, const char *header) {
    Columns *columns = &table->columns;
    if (columns_have_times(columns)) {
        return true;
    }
    Profile *profiles = profiles_of_first_rows(table);
    Column *best = NULL;
    int most = 1;
    for (size_t k = 0; profiles != NULL && k < columns->count; k++) {
        int evidence = time_evidence(&columns->items[k], &profiles[k]);
        best = evidence > most ? &columns->items[k] : evidence == most ? NULL : best;
        most = evidence > most ? evidence : most;
    }
    if (best != NULL) {
        Title *title = &best->title;
        columns_give(columns, best, FIELD_P);
        best->is_guessed = !title->hints_at_time;
        title->unit = title->unit == UNIT_UNSET && title->name.size > 2 ? unit_named(title->name)
                                                                        : title->unit;
    }
    bool is_found = profiles != NULL && (best != NULL || refuse_timeless(table, header, profiles));
    profiles_free(profiles, columns->count);
    return is_found;
}

/* "Compatible Machines" needs no more than names below it, "Machine options" needs lists. */
static bool lists_machines(const Parse *parse, const Column *column, const Profile *profile) {
    Span last = {0};
    for (Span rest = column->title.name, word; (word = title_take_word(&rest)).size > 0;) {
        last = word;
    }
    bool has_text = profile_content(profile) == CONTENT_TEXT;
    if (span_among(last, "machines")) {
        return has_text || machine_lists_are_shown(profile) || sides_have(parse, SIDE_MACHINES);
    }
    /* "1,5" may be a number here, as a machine's hourly rate is. */
    return has_text && machine_lists_are_shown(profile);
}

static bool may_list_machines(const Table *table, const Column *column) {
    const ReadOptions *options = table->parse->options;
    bool is_on_one = options->problem == SB_SINGLE || options->problem == SB_SINGLE_PMTN ||
                     options->machines == 1;
    bool is_ignored =
        parse_ignores(table->parse, FIELD_MACHINES) || parse_ignores(table->parse, FIELD_MACHINE);
    return column->field == FIELD_MACHINE ||
           (column_is_free(column) && title_speaks_of_machines(column->title.name) && !is_on_one &&
            !is_ignored && table->columns.of[FIELD_MACHINE] == NULL);
}

bool roles_find_machine_lists(Table *table) {
    Columns *columns = &table->columns;
    Profile *profiles = NULL;
    for (size_t k = 0; k < columns->count && columns->of[FIELD_MACHINES] == NULL &&
                       !columns_have_entries(columns);
         k++) {
        Column *column = &columns->items[k];
        if (!may_list_machines(table, column)) {
            continue;
        }
        profiles = profiles != NULL ? profiles : profiles_of_first_rows(table);
        if (profiles == NULL) {
            return false;
        }
        if (column->field == FIELD_MACHINE ? machine_lists_are_evident(&profiles[k])
                                           : lists_machines(table->parse, column, &profiles[k])) {
            columns_give(columns, column, FIELD_MACHINES);
        }
    }
    profiles_free(profiles, columns->count);
    return true;
}

/* Names lead their rows. Further right, text with spaces is more often a remark. */
static bool may_be_name(Span cell, bool is_leading) {
    bool has_space = span_has(cell, ' ');
    return cell.size > 0 && cell.size <= SB_MAX_ID_BYTES && (is_leading || !has_space) &&
           !span_has(cell, '\n');
}

static bool has_names(const Table *table, size_t index, bool is_leading) {
    IdTable seen = {0};
    Cursor cursor = cursor_start(table);
    bool is_distinct = true;
    while (is_distinct && cursor_next(&cursor)) {
        int32_t next = seen.count;
        is_distinct = may_be_name(cursor.cells[index], is_leading) &&
                      id_table_add(&seen, cursor.cells[index]) == next;
    }
    is_distinct = cursor_finish(&cursor) && is_distinct && seen.count > !is_leading;
    id_table_free(&seen);
    return is_distinct;
}

/* The caller still has to see that the names are distinct. */
static bool looks_like_names(const Table *table, const Column *column, const Profile *profile) {
    Field titled = column->title.match.field;
    bool has_other_use = false;
    bool has_values = false;
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        has_other_use |= cell_names_machine(cell) || weight_word_rank(cell) > 0;
        has_values |=
            cell_likeness(cell) != CONTENT_TEXT &&
            (cell_holds_value(cell) || span_has(cell, ' ') || column > table->columns.items);
    }
    return column_is_free(column) && (titled == FIELD_UNKNOWN || titled == FIELD_JOB) &&
           profile_filled(profile) > 0 && !has_other_use && !has_values &&
           !title_speaks_of_machines(column->title.name) &&
           title_constraint(column->title.name) == FIELD_UNKNOWN;
}

bool roles_find_names(Table *table) {
    Columns *columns = &table->columns;
    bool has_free = false;
    for (size_t k = 0; k < columns->count; k++) {
        has_free |= column_is_free(&columns->items[k]);
    }
    if (!has_free || columns->of[FIELD_JOB] != NULL || parse_ignores(table->parse, FIELD_JOB)) {
        return true;
    }
    Profile *profiles = profiles_of_first_rows(table);
    bool is_leading = true;
    for (size_t k = 0, tried = 0;
         profiles != NULL && k < columns->count && tried < TRIED_NAME_COLUMNS; k++) {
        Column *column = &columns->items[k];
        is_leading &= column->field == FIELD_UNKNOWN || field_is_id(column->field);
        if (!looks_like_names(table, column, &profiles[k])) {
            continue;
        }
        tried++;
        if (has_names(table, k, is_leading)) {
            columns_give(columns, column, FIELD_JOB);
            break;
        }
    }
    bool has_memory = profiles != NULL;
    profiles_free(profiles, columns->count);
    return has_memory;
}
