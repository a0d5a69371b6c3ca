#include "read/schedule/roles.h"

#include "read/table/picks.h"
#include "read/table/report.h"

enum { RANK_WORD = 1, RANK_LOOSE, RANK_USUAL, RANK_EXACT, SAMPLED_ROWS = 200 };

static const struct {
    const char *name;
    Field field;
    const char *titles; /* beyond the field's own */
    const char *words;  /* in a longer title */
} ROLES[ROLE_NONE] = {
    [ROLE_JOB] = {"job", FIELD_JOB, "", ""},
    [ROLE_MACHINE] = {"machine", FIELD_MACHINE, "machines m mc", ""},
    [ROLE_START] = {"start", FIELD_START,
                    "s sj si startzeit beginn anfang debut d\xC3\xA9"
                    "but inicio inizio",
                    "start begin"},
    [ROLE_END] = {"end", FIELD_END, "c cj ci completion completiontime ende endzeit fin fine fim",
                  "end finish completion"},
    [ROLE_LENGTH] = {"duration", FIELD_P, "", ""},
    [ROLE_POSITION] = {"position", FIELD_W, "position pos sequence seq sequenceno rank reihenfolge",
                       ""},
    [ROLE_START_DATE] = {"start_date", FIELD_START, "startdate date day datum", ""},
    [ROLE_END_DATE] = {"end_date", FIELD_END, "enddate finishdate", ""},
    [ROLE_UNIT] = {"time_unit", FIELD_UNKNOWN, "timeunit", ""}};

RoleMatch role_titled(Span text) {
    Title title = title_read(text);
    PlainName plain = plain_name(title.name);
    /* `solve` marks the input's own columns so, where their titles are taken. */
    if (span_starts(title.remark, "input") || text.size == 0) {
        return (RoleMatch){ROLE_NONE, 0};
    }
    for (Role role = 0; role < ROLE_NONE && !title_has_word(text, SETUP_WORDS); role++) {
        if (span_is(text, ROLES[role].name)) {
            return (RoleMatch){role, RANK_EXACT};
        }
        if (span_among(span_of(plain.text), ROLES[role].titles) ||
            (role == ROLE_MACHINE && word_is_machine(title.name))) {
            return (RoleMatch){role, RANK_LOOSE};
        }
    }
    bool is_limit = title_has_word(title.name, "earliest latest due " SETUP_WORDS);
    for (Role role = 0; role <= ROLE_LENGTH && title.by_machine.field == FIELD_UNKNOWN; role++) {
        if (title.match.field == ROLES[role].field) {
            return (RoleMatch){role, title.match.likeness == LIKE_USUAL ? RANK_USUAL : RANK_LOOSE};
        }
        if (title.match.field == FIELD_UNKNOWN && !is_limit &&
            title_has_word(title.name, ROLES[role].words)) {
            return (RoleMatch){role, RANK_WORD};
        }
    }
    return (RoleMatch){ROLE_NONE, 0};
}

static bool apply_pick(Table *table, Pick pick, Roles *roles) {
    Role role = role_titled(pick.field.name).role;
    if (role == ROLE_NONE && !span_is(pick.field.name, "skip")) {
        return parse_fail(table->parse, NULL,
                          "--schedule-columns cannot name '%.*s': write ROLE=TITLE, where ROLE is "
                          "job, machine, start, end, duration, position or skip",
                          SHOWN(pick.field.text));
    }
    Columns *columns = &table->columns;
    size_t number = pick_number(&pick);
    Column *best = number > 0 && number <= columns->count ? &columns->items[number - 1] : NULL;
    int best_fit = best != NULL;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (pick_fit(&pick, &column->title) > best_fit) {
            best = column;
            best_fit = pick_fit(&pick, &column->title);
        }
    }
    if (best == NULL || best->is_picked) {
        return parse_fail(table->parse, NULL, "--schedule-columns picks '%.*s'%s",
                          SHOWN(pick.title), best == NULL ? ", which is no column" : " twice");
    }
    best->is_picked = true;
    best->title.unit = pick.field.unit != UNIT_UNSET ? pick.field.unit : best->title.unit;
    if (role != ROLE_NONE) {
        roles->of[role] = best;
    }
    return true;
}

static bool assign_by_title(Table *table, Role role, Roles *roles) {
    Columns *columns = &table->columns;
    const Column *rival = NULL;
    int best = 0;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        RoleMatch match = role_titled(column->title.text);
        if (column->is_picked || match.role != role || match.rank < best) {
            continue;
        }
        rival = match.rank == best ? column : NULL;
        roles->of[role] = match.rank > best ? column : roles->of[role];
        best = match.rank;
    }
    return rival == NULL || (role != ROLE_START && role != ROLE_END) ||
           parse_fail(table->parse, table->header.line.text,
                      "the columns %s and %s could both be the %s: pick one, as in "
                      "--schedule-columns '%s=%s'",
                      column_label(columns, roles->of[role]).text,
                      column_label(columns, rival).text, ROLES[role].name, ROLES[role].name,
                      column_reference(columns, rival).text);
}

static bool has_role(const Roles *roles, const Column *column) {
    for (Role role = 0; role < ROLE_NONE; role++) {
        if (roles->of[role] == column) {
            return true;
        }
    }
    return column->is_picked;
}

/* What a column's first cells hold. */
typedef struct Census {
    int filled, values, known, different;
} Census;

static Census census_of(const Table *table, const Column *column, const Names *names) {
    Census census = {0};
    IdTable seen = {0};
    Cursor cursor = cursor_start(table);
    for (int row = 0; row < SAMPLED_ROWS && cursor_next(&cursor); row++) {
        Span cell = cursor_cell(&cursor, column);
        census.filled += !cell_is_empty(cell, FIELD_START);
        census.values += cell_holds_value(cell);
        if (names_find(names, cell) != ID_ABSENT) {
            census.known++;
            id_table_add(&seen, cell);
        }
    }
    cursor_finish(&cursor); /* a fault comes again when the rows are read */
    census.different = seen.count;
    id_table_free(&seen);
    return census;
}

/* The titled column stays if it holds ids; else the one with the most different ids takes over. */
static void assign_by_ids(Table *table, Role role, const Names *names, Roles *roles) {
    Columns *columns = &table->columns;
    Column *titled = roles->of[role];
    if (titled != NULL && (titled->is_picked || role == ROLE_MACHINE ||
                           (role_titled(titled->title.text).rank >= RANK_USUAL &&
                            census_of(table, titled, names).known > 0))) {
        return;
    }
    int most = titled != NULL ? census_of(table, titled, names).different : 0;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        Field field = column->title.match.field;
        bool may_be = !has_role(roles, column) && (field == FIELD_UNKNOWN || field_is_id(field));
        bool is_index = titled != NULL && column->title.text.size == 0;
        Census census = may_be && !is_index ? census_of(table, column, names) : (Census){0};
        bool is_better =
            census.different > most || (census.different == most && most > 0 &&
                                        roles->of[role] == titled && field == FIELD_JOB);
        if (2 * census.known > census.filled && is_better) {
            most = census.different;
            roles->of[role] = column;
        }
    }
    if (roles->of[role] != titled) {
        roles->of[role]->is_guessed = true;
    }
}

static bool is_of_input(const Legend *legend, const Column *column) {
    for (int32_t k = 0; k < legend->column_count; k++) {
        if (span_is(column->title.text, legend_title(legend, k))) {
            return true;
        }
    }
    return false;
}

/* By its title, a column that does not say when the jobs run. */
static bool holds_other_values(const Legend *legend, const Column *column) {
    return is_of_input(legend, column) ||
           title_has_word(column->title.text, "piece " SETUP_WORDS) ||
           column->title.match.field != FIELD_UNKNOWN || column->title.text.size == 0 ||
           column->title.by_machine.field != FIELD_UNKNOWN;
}

static bool refuse_open_times(const Table *table, const Column *column) {
    return parse_fail(table->parse, table->header.line.text,
                      "no title says when the jobs run, but %s holds values: say what they are "
                      "with --schedule-columns 'start=%s' (or end, position, skip)",
                      column_label(&table->columns, column).text,
                      column_reference(&table->columns, column).text);
}

/* Times under unknown titles must not be passed over, or a mere order would be judged. */
static bool assign_times_by_cells(const Listing *listing, Table *table, Roles *roles) {
    Columns *columns = &table->columns;
    Column *found[2] = {NULL, NULL};
    size_t count = 0;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (has_role(roles, column) || holds_other_values(listing->reading->legend, column)) {
            continue;
        }
        Census census = census_of(table, column, &listing->jobs);
        if (2 * census.values > census.filled && count++ < 2) {
            found[count - 1] = column;
        }
    }
    if (count == 2) {
        roles->of[ROLE_START] = found[0];
        roles->of[ROLE_END] = found[1];
        found[0]->is_guessed = found[1]->is_guessed = true;
    }
    return count == 0 || count == 2 || refuse_open_times(table, found[0]);
}

/* Without orders in the instance, "order" is that of the jobs. */
static void adopt_order(const Listing *listing, Table *table, Roles *roles) {
    Columns *columns = &table->columns;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (roles->of[ROLE_POSITION] == NULL && listing->reading->instance->order_count == 0 &&
            !has_role(roles, column) && span_among(column->title.name, "order")) {
            Census census = census_of(table, column, &listing->jobs);
            roles->of[ROLE_POSITION] = census.values == census.filled ? column : NULL;
        }
    }
}

/* Drops what the times do not need, so that its cells can cause no fault. */
static bool settle_times(const Listing *listing, Table *table, Roles *roles) {
    Column **of = roles->of;
    if (of[ROLE_START] == NULL && of[ROLE_START_DATE] != NULL) {
        of[ROLE_START] = of[ROLE_START_DATE];
        of[ROLE_START_DATE] = NULL;
    }
    if (of[ROLE_END] == NULL && of[ROLE_END_DATE] != NULL) {
        of[ROLE_END] = of[ROLE_END_DATE];
        of[ROLE_END_DATE] = NULL;
    }
    if (!listing->reading->legend->has_origin) {
        of[ROLE_START_DATE] = of[ROLE_END_DATE] = NULL;
    }
    const Column *length = of[ROLE_LENGTH];
    if (of[ROLE_START] == NULL && of[ROLE_END] == NULL && length != NULL &&
        span_among(length->title.name, "time")) {
        return refuse_open_times(table, length);
    }
    if (of[ROLE_START] == NULL && of[ROLE_END] == NULL &&
        !assign_times_by_cells(listing, table, roles)) {
        return false;
    }
    int known = (of[ROLE_START] != NULL) + (of[ROLE_END] != NULL);
    adopt_order(listing, table, roles);
    of[ROLE_POSITION] = known == 0 ? of[ROLE_POSITION] : NULL;
    of[ROLE_LENGTH] = known == 1 ? of[ROLE_LENGTH] : NULL;
    return true;
}

static void report(const Table *table, const Roles *roles) {
    NameList used = {0};
    bool is_guessed = false;
    for (Role role = 0; role < ROLE_UNIT; role++) {
        const Column *column = roles->of[role];
        if (column != NULL) {
            bool is_plain = span_is(column->title.text, ROLES[role].name);
            name_list_add(&used, "%s%s%s", ROLES[role].name, is_plain ? "" : " = ",
                          is_plain ? "" : column_label(&table->columns, column).text);
            is_guessed |= column->is_guessed;
        }
    }
    if (is_guessed) {
        parse_warn(table->parse, NULL,
                   "columns used, in part by a guess from their cells: %s (--schedule-columns "
                   "names them)",
                   name_list_text(&used));
    } else {
        parse_note(table->parse, "columns used: %s", name_list_text(&used));
    }
}

bool schedule_roles_find(const Listing *listing, Table *table, Roles *roles) {
    const char *picks = listing->reading->columns;
    *roles = (Roles){.kind = NULL};
    for (Span rest = picks != NULL ? span_of(picks) : (Span){0}; rest.text != NULL;) {
        if (!apply_pick(table, pick_take(&rest), roles)) {
            return false;
        }
    }
    for (Role role = 0; role < ROLE_NONE; role++) {
        if (roles->of[role] == NULL && !assign_by_title(table, role, roles)) {
            return false;
        }
    }
    assign_by_ids(table, ROLE_JOB, &listing->jobs, roles);
    if (listing->machines.count > 1 || table->columns.numerals != NULL) {
        assign_by_ids(table, ROLE_MACHINE, &listing->machines, roles);
    }
    if (roles->of[ROLE_JOB] == NULL) {
        return parse_fail(table->parse, table->header.line.text,
                          "no column holds ids of the instance's jobs, such as '%s': name one with "
                          "--schedule-columns job=TITLE",
                          id_table_at(&listing->jobs.exact, 0).text);
    }
    if (!settle_times(listing, table, roles)) {
        return false;
    }
    for (Role role = 0; role < ROLE_NONE; role++) {
        if (roles->of[role] != NULL) {
            roles->of[role]->field = ROLES[role].field;
        }
    }
    const Columns *columns = &table->columns;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (titles_kind_of_row(column->title.name) && !has_role(roles, column) &&
            !is_of_input(listing->reading->legend, column)) {
            roles->kind = column;
        }
    }
    report(table, roles);
    return true;
}
