#include "read/table/shop/setups.h"

#include <math.h>

#include "read/table/profile.h"
#include "read/table/shop/side_table.h"
#include "read/table/values.h"

typedef struct Reading {
    SideTable own;
    Families *families;
    const IdTable *jobs, *machines;
    Cursor cursor;
    int32_t machine; /* that the sheet's name gives; else -1 */
    bool is_matrix;
    bool is_turned; /* a row is the later family */
    double longest;
    Occurrences gaps; /* in a matrix, beside its diagonal */
    size_t row_count;
} Reading;

bool setups_gather_names(const Parse *parse, IdTable *names) {
    bool is_sound = true;
    for (const Side *side = parse->sides; is_sound && side != NULL; side = side->next) {
        SideTable own = {0};
        is_sound = side->kind != SIDE_SETUPS || side_table_open(&own, side);
        Rows rows =
            table_rows(&own.table, side->kind == SIDE_SETUPS ? side->parse->text : (Span){0});
        while (is_sound && side->kind == SIDE_SETUPS && rows_next_line(&rows) &&
               rows_split(&rows)) {
            for (size_t k = 0; is_sound && k < rows.count; k++) {
                is_sound = rows.cells[k].size == 0 || cell_holds_value(rows.cells[k]) ||
                           id_table_add(names, rows.cells[k]) >= 0 || parse_out_of_memory(parse);
            }
        }
        rows_free(&rows);
        table_close(&own.table);
    }
    return is_sound;
}

static bool find_family(Reading *reading, const char *place, Span id, bool is_from,
                        int32_t *family) {
    bool says_start =
        is_from && (cell_is_empty(id, FIELD_P) ||
                    span_among(span_of(plain_name(id).text), "start initial idle empty first"));
    if (says_start && id_table_find(&reading->families->ids, id) == ID_ABSENT &&
        id_table_find(reading->jobs, id) == ID_ABSENT) {
        *family = -1;
        return true;
    }
    return families_find(reading->own.table.parse, place, reading->families, reading->jobs, id,
                         family);
}

static bool find_machine(const Reading *reading, int32_t *machine) {
    const Parse *parse = reading->own.table.parse;
    Span id = side_cell(&reading->own, &reading->cursor, SIDE_MACHINE);
    *machine = id_table_find(reading->machines, id);
    if (*machine == ID_ABSENT && (cell_is_empty(id, FIELD_P) || span_among(id, "* any all"))) {
        *machine = reading->machine;
    } else if (*machine == ID_ABSENT) {
        *machine = INT32_MIN;
        return parse_ignores(parse, FIELD_UNKNOWN) ||
               parse_fail(parse, cursor_place(&reading->cursor, reading->own.of[SIDE_MACHINE]),
                          "this setup names the unknown machine '%.*s'%s (--ignore unknown passes "
                          "over such setups)",
                          SHOWN(id), id_table_hint(reading->machines, id).text);
    }
    return true;
}

static bool refuse_titles(const SideTable *own) {
    return parse_fail(own->table.parse, own->table.header.line.text,
                      "setups need the titles from, to and time, or a matrix of times whose first "
                      "row and first column name the families");
}

static bool read_cell(Reading *reading, const Column *column, int32_t machine) {
    const SideTable *own = &reading->own;
    const Parse *parse = own->table.parse;
    const Cursor *cursor = &reading->cursor;
    ListedSetup setup = {machine, .place = cursor_place(cursor, column)};
    Span from = side_cell(own, cursor, SIDE_FROM);
    Span to = reading->is_matrix ? column->title.text : side_cell(own, cursor, SIDE_TO);
    Span cell = cursor_cell(cursor, column);
    if (cell_is_empty(cell, FIELD_SETUP) || (span_equal(from, to) && span_among(cell, "x"))) {
        if (!span_equal(from, to)) {
            occurrences_add(&reading->gaps, setup.place);
        }
        return reading->is_matrix || parse_fail(parse, setup.place, "this setup has no time");
    }
    const char *to_place =
        reading->is_matrix ? own->table.header.line.text : cursor_place(cursor, own->of[SIDE_TO]);
    if (!value_read(&own->notation, cursor, column, &setup.time) ||
        !find_family(reading, to_place, to, reading->is_turned,
                     reading->is_turned ? &setup.from : &setup.to)) {
        return false;
    }
    reading->longest = fmax(reading->longest, setup.time);
    if (own->of[SIDE_FROM] == NULL) {
        return families_add_own_setup(parse, reading->families, setup);
    }
    return find_family(reading, cursor_place(cursor, own->of[SIDE_FROM]), from, !reading->is_turned,
                       reading->is_turned ? &setup.to : &setup.from) &&
           families_add_setup(parse, reading->families, setup);
}

static bool read_rows(Reading *reading) {
    const Columns *columns = &reading->own.table.columns;
    bool is_sound = true;
    reading->cursor = cursor_start(&reading->own.table);
    while (is_sound && cursor_next(&reading->cursor)) {
        int32_t machine = -1;
        reading->row_count++;
        is_sound = find_machine(reading, &machine);
        for (size_t k = 0; is_sound && machine >= -1 && k < columns->count; k++) {
            is_sound = columns->items[k].field != FIELD_SETUP ||
                       read_cell(reading, &columns->items[k], machine);
        }
    }
    return cursor_finish(&reading->cursor) && is_sound &&
           (reading->row_count > 0 ||
            parse_fail(reading->own.table.parse, reading->own.table.header.line.text,
                       "there are no setups below the header"));
}

/* Its titles are families, whatever else they might mean. Only a first column may be of machines.
 */
static bool take_as_matrix(Reading *reading) {
    SideTable *own = &reading->own;
    Columns *columns = &own->table.columns;
    bool has_machines = own->of[SIDE_MACHINE] == columns->items && columns->count > 2;
    Column *corner = &columns->items[has_machines];
    PlainName plain = plain_name(corner->title.name);
    memset(own->of, 0, sizeof own->of);
    own->of[SIDE_MACHINE] = has_machines ? columns->items : NULL;
    own->of[SIDE_FROM] = corner;
    reading->is_turned =
        span_starts(span_of(plain.text), "tofrom") || side_role(corner->title.text) == SIDE_TO;
    Profile *profiles = profiles_of_first_rows(&own->table);
    bool is_sound = profiles != NULL;
    for (Column *column = corner + 1; is_sound && column < columns->items + columns->count;
         column++) {
        const Profile *profile = &profiles[column - columns->items];
        bool is_text =
            profile_filled(profile) > 0 &&
            profile->counts[CONTENT_TEXT] == profile_filled(profile) &&
            !span_among(span_of(profile->texts.size > 0 ? profile->texts.data : ""), "x");
        is_sound = !is_text || column > corner + 1 || refuse_titles(own);
        column->field = column->title.text.size > 0 && !is_text ? FIELD_SETUP : FIELD_UNKNOWN;
        column->title =
            (Title){column->title.text, column->title.text,
                    .unit = unit_in_words(corner->title.text), .clock = corner->title.clock};
    }
    profiles_free(profiles, columns->count);
    return is_sound;
}

static bool assign_columns(Reading *reading) {
    SideTable *own = &reading->own;
    Columns *columns = &own->table.columns;
    bool is_by_family =
        columns->count == 2 && own->of[SIDE_FAMILY] != NULL && own->of[SIDE_TIME] != NULL;
    reading->is_matrix = !is_by_family && (own->of[SIDE_FROM] == NULL || own->of[SIDE_TO] == NULL);
    if (reading->is_matrix && !take_as_matrix(reading)) {
        return false;
    }
    if (own->of[SIDE_TIME] != NULL) {
        Title *title = &own->of[SIDE_TIME]->title;
        own->of[SIDE_TIME]->field = FIELD_SETUP;
        own->of[SIDE_TO] = own->of[is_by_family ? SIDE_FAMILY : SIDE_TO];
        title->unit = unit_in_words(title->text);
    }
    static const SideRole NAMING[] = {SIDE_FROM, SIDE_TO, SIDE_MACHINE};
    for (size_t k = 0; k < sizeof NAMING / sizeof NAMING[0]; k++) {
        if (own->of[NAMING[k]] != NULL) {
            own->of[NAMING[k]]->field = FIELD_FAMILY;
        }
    }
    TimeUnit unit = unit_in_words(own->caption);
    unit = unit != UNIT_UNSET ? unit : unit_in_words(span_of(own->side->sheet));
    bool has_times = false;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        has_times |= column->field == FIELD_SETUP;
        column->title.unit = column->title.unit != UNIT_UNSET ? column->title.unit : unit;
    }
    return (has_times && !cell_holds_value(columns->items[0].title.text)) || refuse_titles(own);
}

/* A bare number beside jobs in hours may as well be minutes. */
static void explain(const Reading *reading) {
    const SideTable *own = &reading->own;
    const Parse *parse = own->table.parse;
    const Columns *columns = &own->table.columns;
    bool has_bare = false;
    size_t width = 0;
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        width += column->field == FIELD_SETUP;
        has_bare |=
            column->field == FIELD_SETUP && column->has_numbers && column->title.unit == UNIT_UNSET;
    }
    if (reading->is_matrix && reading->row_count + reading->is_turned < width) {
        parse_warn(parse, own->table.header.line.text,
                   "the matrix has %zu columns of setups but only %zu row%s: those that it lacks "
                   "take no time",
                   width, reading->row_count, plural((int64_t)reading->row_count));
    }
    if (has_bare && own->notation.unit != UNIT_UNSET &&
        parse->options->chosen[CHOICE_TIME_UNIT] == UNIT_UNSET) {
        parse_warn(parse, own->table.header.line.text,
                   "the setups have no unit, and are read as %s like the jobs' times: name one in "
                   "the %s, as in '%s (min)'",
                   unit_plural(own->notation.unit), reading->is_matrix ? "corner" : "title",
                   reading->is_matrix ? "from\\to" : "time");
    }
    if (parse->options->chosen[CHOICE_EMPTY] == EMPTY_UNSET) {
        parse_warn_of(parse, reading->gaps, "empty cell", "in the matrix",
                      "the change is allowed, with the job's own setup or none (--empty default "
                      "confirms that)");
    }
    const char *sheet = own->side->sheet;
    parse_note(parse, "the setups%s%s%s%s%s%s", sheet[0] != '\0' ? " on the sheet '" : "", sheet,
               sheet[0] != '\0' ? "'" : "",
               !reading->is_matrix  ? " are listed in rows"
               : reading->is_turned ? " are a matrix, from each column's family to each row's"
                                    : " are a matrix, from each row's family to each column's",
               reading->machine >= 0 ? ", for the machine " : "",
               reading->machine >= 0 ? id_table_at(reading->machines, reading->machine).text : "");
}

/* "Setups Saw" and "Saw setups (min)" are for that machine alone. */
static int32_t machine_in_name(Span name, const IdTable *machines) {
    name = title_without_unit(name, &(TimeUnit){UNIT_UNSET});
    int32_t machine = id_table_find(machines, name);
    for (size_t cut = 1; machine == ID_ABSENT && cut + 1 < name.size; cut++) {
        if (span_has(span_of(" _-"), name.text[cut])) {
            machine = id_table_find(machines, span_after(name, cut + 1));
            machine =
                machine != ID_ABSENT ? machine : id_table_find(machines, (Span){name.text, cut});
        }
    }
    return machine;
}

bool setups_read(const Parse *parse, Families *families, const IdTable *jobs,
                 const IdTable *machines, bool has_own_setups, double *longest) {
    bool is_sound = true;
    bool has_matrix = false; /* or another table that is meant to have every family */
    if (!sides_have(parse, SIDE_SETUPS)) {
        return true;
    }
    for (const Side *side = parse->sides; is_sound && side != NULL; side = side->next) {
        if (side->kind != SIDE_SETUPS) {
            continue;
        }
        Reading reading = {.families = families,
                           .jobs = jobs,
                           .machines = machines,
                           .machine = machine_in_name(span_of(side->sheet), machines)};
        is_sound = side_table_open(&reading.own, side) && assign_columns(&reading) &&
                   side_table_survey(&reading.own, &parse->scale) && read_rows(&reading) &&
                   families_hand_over(side->parse, families, jobs);
        if (is_sound) {
            explain(&reading);
        }
        has_matrix |= (reading.is_matrix || reading.own.of[SIDE_FROM] == NULL) &&
                      reading.machine < 0 && reading.own.of[SIDE_MACHINE] == NULL;
        *longest = fmax(*longest, reading.longest);
        table_close(&reading.own.table);
    }
    return is_sound && (has_own_setups || families_are_listed(parse, families, jobs, has_matrix));
}
