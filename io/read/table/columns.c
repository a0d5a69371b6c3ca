#include "read/table/columns.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "read/table/durations.h"
#include "read/table/picks.h"
#include "read/table/report.h"

typedef struct Choosing {
    const Parse *parse;
    const char *place;
    Columns *columns;
    FieldSet picked;
} Choosing;

static bool allocate(const Parse *parse, Columns *columns, size_t count) {
    columns->items = calloc(count + 1, sizeof *columns->items);
    columns->count = columns->items != NULL ? count : 0;
    return columns->items != NULL || parse_out_of_memory(parse);
}

static Column column_titled(Span text) {
    return (Column){title_read(text), FIELD_UNKNOWN, .machine = -1};
}

static bool refuse_pick(const Choosing *choosing, const Pick *pick) {
    enum { OFFERED = 60 };
    char names[OFFERED + 1][64];
    snprintf(names[OFFERED], sizeof names[0], "%.*s", SHOWN(pick->title));
    Suggestion suggestion = suggestion_for(names[OFFERED]);
    for (size_t k = 0; k < choosing->columns->count && k < OFFERED; k++) {
        snprintf(names[k], sizeof names[0], "%.*s", SHOWN(choosing->columns->items[k].title.text));
        suggestion_offer(&suggestion, names[k]);
    }
    Fault fault;
    fault_unknown(&fault, "column", &suggestion);
    return parse_fail(choosing->parse, choosing->place, "--columns picks the %s", fault.text);
}

/* The column takes the meaning of the pick's left side, and keeps its own unit. */
static void give_meaning(Column *column, const Title *name) {
    Title *title = &column->title;
    title->match = (FieldMatch){name->match.field, LIKE_USUAL};
    title->by_machine = (FieldMatch){name->by_machine.field, LIKE_USUAL};
    title->machine = name->machine;
    title->hints_at_time = false;
    title->is_unit_in_name = name->is_unit_in_name;
    if (name->unit != UNIT_UNSET) {
        title->unit = name->unit;
        title->remark.size = 0;
    } else if (title->unit == UNIT_UNSET && title->name.size > 2 &&
               field_is_time(named_field(name))) {
        title->unit = unit_named(title->name); /* p=Hours */
    }
    if (title->unit == UNIT_UNSET && name->match.field == FIELD_SETUP) {
        title_without_unit(title->text, &title->unit);
    }
    column->is_picked = true;
}

static bool apply_pick(Choosing *choosing, const Pick *pick) {
    Columns *columns = choosing->columns;
    Column *best = NULL;
    int best_fit = 0;
    bool is_tied = false;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        int fit = pick_fit(pick, &column->title);
        is_tied = fit == best_fit || (is_tied && fit < best_fit);
        best = fit > best_fit ? column : best;
        best_fit = fit > best_fit ? fit : best_fit;
    }
    size_t number = pick_number(pick);
    if (number > 0 && best_fit < 2) { /* a title that is this number comes first */
        if (number > columns->count) {
            return parse_fail(choosing->parse, choosing->place,
                              "--columns picks column %zu, but the table has only %zu", number,
                              columns->count);
        }
        best = &columns->items[number - 1];
        is_tied = false;
    } else if (best_fit == 0) {
        return refuse_pick(choosing, pick);
    }
    if (is_tied) {
        return parse_fail(choosing->parse, choosing->place,
                          "two columns have the title '%.*s': pick one by its number, as in "
                          "--columns '%.*s=%td'",
                          SHOWN(pick->title), SHOWN(pick->field.text), best - columns->items + 1);
    }
    if (best->is_picked) {
        return parse_fail(choosing->parse, choosing->place, "--columns picks '%.*s' twice",
                          SHOWN(pick->title));
    }
    give_meaning(best, &pick->field);
    choosing->picked |= FIELD_BIT(named_field(&pick->field));
    return true;
}

static bool is_candidate(const Choosing *choosing, const Column *column, Field field) {
    return field != FIELD_UNKNOWN &&
           !parse_ignores(choosing->parse, field == FIELD_BEFORE ? FIELD_AFTER : field) &&
           (column->is_picked || !field_in(choosing->picked, field));
}

static bool refuse_rivals(const Choosing *choosing, const Column *a, const Column *b, Field field) {
    const Columns *columns = choosing->columns;
    const char *name = field_name(field);
    if (a->is_picked && b->is_picked) {
        return parse_fail(choosing->parse, choosing->place, "--columns names %s twice", name);
    }
    bool is_wide = b->title.by_machine.field == field && b->title.match.field != field;
    return parse_fail(choosing->parse, choosing->place,
                      "the columns %s and %s could both be %s: pick one with --columns '%s=%s' or "
                      "--columns '%s=%s'",
                      column_label(columns, a).text, column_label(columns, b).text, name, name,
                      column_reference(columns, a).text, is_wide ? "skip" : name,
                      column_reference(columns, is_wide ? a : b).text);
}

/* A table is wide if it has columns such as p_M1, unless a plain `p` makes one of them a stray. */
static bool decide_wide(const Choosing *choosing, bool *is_wide) {
    const Columns *columns = choosing->columns;
    const Column *plain = NULL;
    const Column *wide = NULL;
    size_t wide_count = 0;
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        const Title *title = &column->title;
        if (!is_candidate(choosing, column, FIELD_P)) {
            continue;
        }
        if (title->by_machine.field == FIELD_P) {
            wide = column;
            wide_count++;
        } else if (title->match.field == FIELD_P && title->match.likeness == LIKE_USUAL) {
            plain = column;
        }
    }
    *is_wide =
        wide != NULL && plain == NULL && (wide_count > 1 || wide->title.match.field != FIELD_P);
    return plain == NULL || wide_count < 2 || wide->title.by_machine.likeness == LIKE_LOOSE ||
           refuse_rivals(choosing, plain, wide, FIELD_P);
}

static bool assign_by_machine(const Choosing *choosing, Field field) {
    Columns *columns = choosing->columns;
    IdTable seen = {0};
    bool is_sound = true;
    for (size_t k = 0; is_sound && k < columns->count; k++) {
        Column *column = &columns->items[k];
        Title *title = &column->title;
        if (title->by_machine.field != field || !is_candidate(choosing, column, field)) {
            continue;
        }
        int32_t next = seen.count;
        int32_t index =
            parse_add_id(choosing->parse, choosing->place, &seen, FIELD_MACHINE, title->machine);
        column->machine =
            field == FIELD_P ? index : id_table_find(&columns->machines, title->machine);
        if (index != next || (column->machine < 0 && title->match.field != field)) {
            is_sound =
                index >= 0 && parse_fail(choosing->parse, choosing->place, "the column '%.*s' %s",
                                         SHOWN(title->text),
                                         index != next ? "names its machine a second time"
                                                       : "names a machine that has no times");
        } else if (column->machine >= 0) {
            column->field = field;
            title->unit = title->is_unit_in_name ? UNIT_UNSET : title->unit;
        }
    }
    if (field == FIELD_P) {
        columns->machines = seen;
    } else {
        id_table_free(&seen);
    }
    return is_sound;
}

static bool assign_plain(const Choosing *choosing, Field field) {
    Columns *columns = choosing->columns;
    Column *best = NULL;
    Column *rival = NULL;
    for (Column *column = columns->items; column < columns->items + columns->count; column++) {
        if (column->field != FIELD_UNKNOWN || column->title.match.field != field ||
            !is_candidate(choosing, column, field)) {
            continue;
        }
        if (best == NULL || column->title.match.likeness > best->title.match.likeness) {
            best = column;
            rival = NULL;
        } else if (column->title.match.likeness == best->title.match.likeness) {
            rival = column;
        }
    }
    if (rival != NULL && (field != FIELD_JOB || rival->is_picked)) {
        return refuse_rivals(choosing, best, rival, field);
    }
    if (best != NULL) {
        best->field = field;
    }
    columns->of[field] = best;
    return true;
}

/* Beside processing times, `start` and `end` are a log's record of what happened. */
static bool assign_start_and_end(Choosing *choosing) {
    Columns *columns = choosing->columns;
    bool is_asked =
        field_in(choosing->picked, FIELD_START) || field_in(choosing->picked, FIELD_END);
    if (columns_have_times(columns) && !is_asked) {
        return true;
    }
    if (!assign_plain(choosing, FIELD_START) || !assign_plain(choosing, FIELD_END) ||
        !assign_plain(choosing, FIELD_COST)) {
        return false;
    }
    if (columns->of[FIELD_START] == NULL || columns->of[FIELD_END] == NULL) {
        columns_drop(columns, columns->of[FIELD_START]);
        columns_drop(columns, columns->of[FIELD_END]);
        columns_drop(columns, columns->of[FIELD_COST]);
        return !is_asked || parse_fail(choosing->parse, choosing->place,
                                       "--columns needs both start and end, or neither: a job's "
                                       "earliest start is r, and its latest end is deadline");
    }
    const Column *extra = field_in(choosing->picked, FIELD_P) ? columns->of[FIELD_P] : NULL;
    static const Field NOT_WITH_COSTS[] = {FIELD_R, FIELD_MACHINES, FIELD_QUANTITY};
    for (size_t k = 0; k < 3 && extra == NULL && columns_have_entries(columns); k++) {
        extra = columns->of[NOT_WITH_COSTS[k]];
    }
    if (extra != NULL || columns->machines.count > 0) {
        const Column *cost = extra != NULL && !extra->is_picked ? columns->of[FIELD_COST] : NULL;
        return cost == NULL
                   ? parse_fail(choosing->parse, choosing->place,
                                "start and end fix a job's times, so it can have no other column "
                                "of %s",
                                extra != NULL ? field_name(extra->field) : "p")
                   : parse_fail(choosing->parse, choosing->place,
                                "with costs, each row fixes when its job runs, so it can have no "
                                "%s: use --columns 'skip=%s', or --columns 'skip=%s' for jobs that "
                                "may run at any time",
                                field_name(extra->field), column_reference(columns, extra).text,
                                column_reference(columns, cost).text);
    }
    columns_drop(columns, columns->of[FIELD_P]);
    return true;
}

/* In "Processing time (p), Due date (d)" the d is a symbol, and does not mean days. */
static void spare_due_symbol(Columns *columns) {
    Column *due = columns->of[FIELD_DUE];
    const Column *time = columns->of[FIELD_P];
    if (due != NULL && time != NULL && due->title.unit == UNIT_DAY &&
        time->title.unit == UNIT_UNSET && time->title.name.size < time->title.text.size &&
        time->title.remark.size == 0) {
        due->title.unit = UNIT_UNSET;
    }
}

static bool assign(Choosing *choosing) {
    Columns *columns = choosing->columns;
    bool is_wide = false;
    if (!decide_wide(choosing, &is_wide) || (is_wide && !(assign_by_machine(choosing, FIELD_P) &&
                                                          assign_by_machine(choosing, FIELD_R)))) {
        return false;
    }
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        bool is_of_entry = field == FIELD_START || field == FIELD_END || field == FIELD_COST;
        bool is_ruled_out = (is_wide && (field == FIELD_P || field == FIELD_MACHINE)) ||
                            (field == FIELD_ORDER_W && columns->of[FIELD_ORDER] == NULL);
        if (!is_of_entry && !is_ruled_out && !assign_plain(choosing, field)) {
            return false;
        }
    }
    spare_due_symbol(columns);
    if (columns->of[FIELD_MACHINES] != NULL && columns->of[FIELD_MACHINE] != NULL) {
        if (columns->of[FIELD_MACHINE]->is_picked) {
            return parse_fail(choosing->parse, choosing->place,
                              "--columns can name machine or machines, but not both");
        }
        columns_drop(columns, columns->of[FIELD_MACHINE]);
    }
    return assign_start_and_end(choosing);
}

/* Among machines A, B and C, the title D is no due date. */
static bool names_machine_of_matrix(const Title *title, bool has_letters) {
    Field field = title->match.field;
    bool is_other_field = field != FIELD_UNKNOWN && field != FIELD_P && !field_is_id(field) &&
                          !(has_letters && title->name.size == 1);
    return title->name.size > 0 && !is_other_field && field != FIELD_ORDER &&
           title->by_machine.field == FIELD_UNKNOWN &&
           !span_among(title->name, "total totals sum") &&
           title_constraint(title->name) == FIELD_UNKNOWN;
}

/* The first column holds the ids. Its title is the corner, which may give the unit of all times. */
static void title_matrix(Columns *columns) {
    Title *corner = &columns->items[0].title;
    bool has_letters = false;
    for (size_t k = 1; k < columns->count; k++) {
        const Title *title = &columns->items[k].title;
        has_letters |= title->name.size == 1 && is_letter(title->name.text[0]) &&
                       title->match.field == FIELD_UNKNOWN;
    }
    for (size_t k = 1; k < columns->count; k++) {
        Title *title = &columns->items[k].title;
        if (names_machine_of_matrix(title, has_letters)) {
            title->match = (FieldMatch){FIELD_UNKNOWN, LIKE_NONE};
            title->by_machine = (FieldMatch){FIELD_P, LIKE_USUAL};
            title->machine = title->unit != UNIT_UNSET ? title->name : title->text;
            title->remark.size = 0;
        }
        if (title->by_machine.field == FIELD_P && title->unit == UNIT_UNSET) {
            title->unit = corner->unit;
        }
    }
    corner->match = (FieldMatch){FIELD_JOB, LIKE_USUAL};
    corner->by_machine = (FieldMatch){FIELD_UNKNOWN, LIKE_NONE};
}

static bool pick_and_assign(const Parse *parse, const char *place, Columns *columns) {
    Choosing choosing = {parse, place, columns, 0};
    for (Span rest = picks_of(parse->options); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        if (!apply_pick(&choosing, &pick)) {
            return false;
        }
    }
    return assign(&choosing);
}

bool columns_from_titles(const Parse *parse, const Span *titles, size_t count, Columns *columns) {
    if (!allocate(parse, columns, count)) {
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        columns->items[k] = column_titled(titles[k]);
    }
    return true;
}

bool columns_assign(const Parse *parse, const char *place, bool is_matrix, Columns *columns) {
    if (is_matrix) {
        title_matrix(columns);
    }
    return pick_and_assign(parse, place, columns);
}

bool columns_from_numbers(const Parse *parse, size_t count, Columns *columns) {
    enum { NUMERAL_SIZE = 24 };
    columns->numerals = calloc(count + 1, NUMERAL_SIZE);
    if (columns->numerals == NULL || !allocate(parse, columns, count)) {
        return parse_out_of_memory(parse);
    }
    for (size_t k = 0; k < count; k++) {
        char *numeral = columns->numerals + k * NUMERAL_SIZE;
        snprintf(numeral, NUMERAL_SIZE, "%zu", k + 1);
        columns->items[k] = column_titled(span_of(numeral));
    }
    return true;
}

bool columns_from_list(const Parse *parse, Columns *columns) {
    size_t count = 0;
    for (Span rest = span_of(parse->options->columns); rest.text != NULL; count++) {
        span_take_listed(&rest);
    }
    if (!allocate(parse, columns, count)) {
        return false;
    }
    Span rest = span_of(parse->options->columns);
    Choosing choosing = {parse, NULL, columns, 0};
    for (size_t k = 0; k < count; k++) {
        columns->items[k] = column_titled(span_take_listed(&rest));
        Title name = pick_name_read(columns->items[k].title.text);
        give_meaning(&columns->items[k], &name);
        choosing.picked |= FIELD_BIT(named_field(&name));
    }
    return assign(&choosing);
}

static Field meaning_of(const ReadOptions *options, const Title *title) {
    Field field = title->hints_at_time ? FIELD_P : named_field(title);
    for (Span rest = picks_of(options); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        field = pick_number(&pick) == 0 && pick_fit(&pick, title) > 0 ? named_field(&pick.field)
                                                                      : field;
    }
    return field;
}

Field columns_meaning(const ReadOptions *options, Span title) {
    Title read = title_read(title);
    return meaning_of(options, &read);
}

HeaderScore columns_score(const ReadOptions *options, const Span *titles, size_t count) {
    FieldSet fields = 0;
    HeaderScore score = {0};
    for (size_t k = 0; k < count; k++) {
        Title title = title_read(titles[k]);
        Field field = meaning_of(options, &title);
        score.known += field != FIELD_UNKNOWN;
        score.repeated +=
            field != FIELD_UNKNOWN && field_in(fields, field) && title.machine.size == 0;
        fields |= FIELD_BIT(field);
        bool is_telling =
            field != FIELD_UNKNOWN && (field != FIELD_JOB || title.match.likeness != LIKE_LOOSE);
        score.fields |= is_telling ? FIELD_BIT(field) : 0;
    }
    bool has_entries = field_in(fields, FIELD_START) && field_in(fields, FIELD_END);
    return field_in(fields, FIELD_P) || has_entries ? score : (HeaderScore){0};
}

void columns_drop(Columns *columns, Column *column) {
    if (column != NULL && column->field != FIELD_UNKNOWN) {
        columns->of[column->field] =
            columns->of[column->field] == column ? NULL : columns->of[column->field];
        column->field = FIELD_UNKNOWN;
    }
}

void columns_give(Columns *columns, Column *column, Field field) {
    columns_drop(columns, column);
    column->field = field;
    columns->of[field] = column;
}

void columns_free(Columns *columns) {
    free(columns->items);
    free(columns->numerals);
    id_table_free(&columns->machines);
    *columns = (Columns){0};
}
