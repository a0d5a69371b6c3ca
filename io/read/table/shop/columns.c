#include "read/table/shop/columns.h"

#include "base/buffer.h"
#include "read/table/profile.h"
#include "read/table/report.h"
#include "read/table/shop/setups.h"

static bool is_open(const Table *table, Field field) {
    Field ignored = field == FIELD_BEFORE ? FIELD_AFTER : field;
    return table->columns.of[field] == NULL && !parse_ignores(table->parse, ignored);
}

/* The free column with this field's title, or NULL. Two of them are refused. */
static bool find_titled(Table *table, Field field, Column **found) {
    Columns *columns = &table->columns;
    *found = NULL;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (!column_is_free(column) || title_shop_field(column->title.text) != field) {
            continue;
        }
        if (*found != NULL && field != FIELD_STEP) {
            const char *name = field_name(field);
            return parse_fail(table->parse, table->header.line.text,
                              "the columns %s and %s could both be %s: pick one with --columns "
                              "'%s=%s' or --columns '%s=%s'",
                              column_label(columns, *found).text,
                              column_label(columns, column).text, name, name,
                              column_reference(columns, *found).text, name,
                              column_reference(columns, column).text);
        }
        *found = *found == NULL ? column : *found;
    }
    return true;
}

/* Whether two rows have one key and, if a column is given, different cells in it. An empty key is
 * the one above. */
static bool has_repeats(const Table *table, const Column *key, const Column *column) {
    IdTable keys = {0};
    Buffer digests = {0};
    bool has = false;
    int32_t index = -1;
    Cursor cursor = cursor_start(table);
    while (!has && cursor_next(&cursor)) {
        Span cell = column != NULL ? cursor_cell(&cursor, column) : span_of("");
        Digest digest = digest_of(cell.text, cell.size);
        int32_t next = keys.count;
        index = cursor_cell(&cursor, key).size > 0 ? id_table_add(&keys, cursor_cell(&cursor, key))
                                                   : index;
        if (index == next) {
            buffer_append(&digests, &digest, sizeof digest);
        } else if (index >= 0 && !digests.failed) {
            has = column == NULL ||
                  (cell.size > 0 && !digest_equal(digest, ((Digest *)digests.data)[index]));
        }
    }
    cursor_finish(&cursor);
    id_table_free(&keys);
    buffer_free(&digests);
    return has;
}

/* The orders are what others call jobs. */
static void take_orders_as_jobs(Columns *columns) {
    Column *weight = columns->of[FIELD_ORDER_W];
    columns_give(columns, columns->of[FIELD_ORDER], FIELD_JOB);
    if (weight != NULL) {
        columns_drop(columns, columns->of[FIELD_W]);
        columns_give(columns, weight, FIELD_W);
    }
}

/* "Operation" often just describes a job, so it counts only where a job has several. Of two such
 * columns, the one with numbers gives the order. Beside orders alone, "Seq" may number their lines.
 */
static bool find_steps(Table *table, const Profile *profiles) {
    Columns *columns = &table->columns;
    const Column *key = columns->of[columns->of[FIELD_JOB] != NULL ? FIELD_JOB : FIELD_ORDER];
    Column *step = NULL;
    for (size_t k = 0;
         is_open(table, FIELD_STEP) && parse_takes_shop(table->parse) && k < columns->count; k++) {
        Column *column = &columns->items[k];
        bool is_numbered = profile_content(&profiles[k]) == CONTENT_NUMBER;
        if (column_is_free(column) && title_shop_field(column->title.text) == FIELD_STEP &&
            (step == NULL || (is_numbered && profile_content(&profiles[step - columns->items]) !=
                                                 CONTENT_NUMBER)) &&
            key != NULL &&
            (key->field == FIELD_JOB || !span_among(column->title.name, "seq sequence")) &&
            has_repeats(table, key, column)) {
            step = column;
        }
    }
    if (step != NULL) {
        columns_give(columns, step, FIELD_STEP);
    }
    if (columns->of[FIELD_STEP] == NULL || columns->of[FIELD_JOB] != NULL) {
        return true;
    }
    if (key == NULL) {
        return parse_fail(table->parse, NULL,
                          "steps need a column of jobs: pick it with --columns job=TITLE");
    }
    take_orders_as_jobs(columns);
    return true;
}

static int count_among(const Profile *profile, const IdTable *names) {
    int count = 0;
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        count += id_table_find(names, cell) != ID_ABSENT;
    }
    return count;
}

/* The column whose cells the setups name most, such as "Colour", unless that is the jobs' own. */
static bool guess_families(Table *table, const Profile *profiles) {
    Columns *columns = &table->columns;
    IdTable names = {0};
    bool is_sound = setups_gather_names(table->parse, &names);
    Column *best = columns->of[FIELD_JOB];
    int most = best != NULL ? count_among(&profiles[best - columns->items], &names) : 0;
    for (size_t k = 0; k < columns->count; k++) {
        int count = column_is_free(&columns->items[k]) ? count_among(&profiles[k], &names) : 0;
        best = count > most ? &columns->items[k] : best;
        most = count > most ? count : most;
    }
    if (is_sound && best != NULL && column_is_free(best)) {
        columns_give(columns, best, FIELD_FAMILY);
    }
    id_table_free(&names);
    return is_sound;
}

/* Whether the column has cells of the field's kind, and the field something to act on. */
static bool counts(const Table *table, Field field, const Profile *profile) {
    const Parse *parse = table->parse;
    Content content = profile_content(profile);
    switch (field) {
    case FIELD_SETUP:
        return parse_takes_shop(parse) && content != CONTENT_DATE &&
               (content != CONTENT_TEXT ||
                profile->counts[CONTENT_TEXT] < profile_filled(profile) ||
                profile_filled(profile) == 0);
    case FIELD_FAMILY:
        return table->columns.of[FIELD_SETUP] != NULL || sides_have(parse, SIDE_SETUPS);
    case FIELD_PAUSE:
        return parse->options->shifts[0] != '\0' || sides_have(parse, SIDE_MACHINES);
    default:
        return parse_takes_shop(parse);
    }
}

static bool has_filled(const Table *table, const Profile *profiles, Field field) {
    const Column *column = table->columns.of[field];
    return column != NULL && profile_filled(&profiles[column - table->columns.items]) > 0;
}

/* Orders of one job each are jobs, for which there are more special problems than `general`. */
static bool settle_orders(Table *table, const Profile *profiles) {
    Columns *columns = &table->columns;
    Column *order = columns->of[FIELD_ORDER];
    Column *due = NULL;
    if (order == NULL || !parse_takes_shop(table->parse)) {
        return true;
    }
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        due = column_is_free(column) && title_shop_field(column->title.text) == FIELD_DUE ? column
                                                                                          : due;
    }
    if (due != NULL && !parse_ignores(table->parse, FIELD_DUE) &&
        (columns->of[FIELD_DUE] == NULL || !columns->of[FIELD_DUE]->is_picked)) {
        columns_drop(columns, columns->of[FIELD_DUE]);
        columns_give(columns, due, FIELD_DUE);
        title_without_unit(due->title.text, &due->title.unit);
    }
    const Column *job = columns->of[FIELD_JOB];
    if ((has_filled(table, profiles, FIELD_DUE) || has_filled(table, profiles, FIELD_DEADLINE)) &&
        !order->is_picked && columns->of[FIELD_ORDER_W] == NULL &&
        !has_repeats(table, order, NULL) && (job == NULL || !has_repeats(table, job, NULL))) {
        columns_drop(columns, order);
        order->is_picked = job != NULL; /* it needs no warning */
        if (job == NULL) {
            columns_give(columns, order, FIELD_JOB);
        }
    }
    return true;
}

static bool find_columns(Table *table, const Profile *profiles) {
    static const Field PLAIN[] = {FIELD_AFTER, FIELD_BEFORE, FIELD_SETUP, FIELD_FAMILY,
                                  FIELD_PAUSE};
    Columns *columns = &table->columns;
    for (size_t k = 0; k < sizeof PLAIN / sizeof PLAIN[0]; k++) {
        Column *column = NULL;
        if (is_open(table, PLAIN[k]) && counts(table, PLAIN[k], &(Profile){0}) &&
            !find_titled(table, PLAIN[k], &column)) {
            return false;
        }
        const Profile *profile = column != NULL ? &profiles[column - columns->items] : NULL;
        /* "After" above dates is a release date. */
        if (column != NULL && counts(table, PLAIN[k], profile) &&
            profile->counts[CONTENT_DATE] * 2 <= profile_filled(profile)) {
            columns_give(columns, column, PLAIN[k]);
            title_without_unit(column->title.text, &column->title.unit);
        }
    }
    return find_steps(table, profiles) && settle_orders(table, profiles) &&
           (!is_open(table, FIELD_FAMILY) || !sides_have(table->parse, SIDE_SETUPS) ||
            guess_families(table, profiles));
}

bool shop_columns_find(Table *table) {
    const Columns *columns = &table->columns;
    bool may_have = table->parse->sides != NULL || columns->of[FIELD_STEP] != NULL ||
                    (columns->of[FIELD_ORDER] != NULL &&
                     (columns->of[FIELD_DUE] != NULL || columns->of[FIELD_DEADLINE] != NULL));
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        may_have = may_have || (column_is_free(column) &&
                                title_shop_field(column->title.text) != FIELD_UNKNOWN);
    }
    if (!may_have || columns_have_entries(columns)) {
        return true;
    }
    Profile *profiles = profiles_of_first_rows(table);
    bool is_sound = profiles != NULL && find_columns(table, profiles);
    profiles_free(profiles, columns->count);
    return is_sound;
}

FieldSet shop_columns_fields(const Table *table) {
    const Parse *parse = table->parse;
    FieldSet fields =
        parse->sides != NULL || parse->options->shifts[0] != '\0' ? FIELD_BIT(FIELD_CLOSED) : 0;
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        fields |= table->columns.of[field] != NULL ? FIELD_BIT(field) & SHOP_FIELDS : 0;
    }
    return fields;
}
