#include "read/table/columns.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "read/table/durations.h"
#include "read/table/picks.h"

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
    title->is_unit_in_name = name->is_unit_in_name;
    if (name->unit != UNIT_UNSET) {
        title->unit = name->unit;
        title->remark.size = 0;
    } else if (title->unit == UNIT_UNSET && title->name.size > 2 &&
               field_is_time(named_field(name))) {
        title->unit = unit_named(title->name); /* p=Hours */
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
    if (best == NULL) {
        return refuse_pick(choosing, pick);
    }
    if (is_tied || best->is_picked) {
        return parse_fail(choosing->parse, choosing->place,
                          "%s '%.*s': name all columns in turn, as in --columns job,p,skip,w",
                          is_tied ? "two columns have the title" : "--columns picks twice",
                          SHOWN(pick->title));
    }
    give_meaning(best, &pick->field);
    choosing->picked |= FIELD_BIT(named_field(&pick->field));
    return true;
}

static bool is_candidate(const Choosing *choosing, const Column *column, Field field) {
    return field != FIELD_UNKNOWN && !parse_ignores(choosing->parse, field) &&
           (column->is_picked || !field_in(choosing->picked, field));
}

static bool refuse_rivals(const Choosing *choosing, const Column *a, const Column *b, Field field) {
    return parse_fail(choosing->parse, choosing->place,
                      "the columns '%.*s' and '%.*s' could both be %s: pick one, as in --columns "
                      "'%s=%.*s'",
                      SHOWN(a->title.text), SHOWN(b->title.text), field_name(field),
                      field_name(field), SHOWN(a->title.text));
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

static bool has_times(const Columns *columns) {
    return columns->of[FIELD_P] != NULL || columns->machines.count > 0;
}

/* Beside processing times, `start` and `end` are a log's record of what happened. */
static bool assign_entries(Choosing *choosing) {
    Columns *columns = choosing->columns;
    bool is_asked =
        field_in(choosing->picked, FIELD_START) || field_in(choosing->picked, FIELD_END);
    if (has_times(columns) && !is_asked) {
        return true;
    }
    if (!assign_plain(choosing, FIELD_START) || !assign_plain(choosing, FIELD_END) ||
        !assign_plain(choosing, FIELD_COST)) {
        return false;
    }
    if (columns->of[FIELD_START] == NULL || columns->of[FIELD_END] == NULL ||
        columns->of[FIELD_COST] == NULL) {
        return columns_refuse_timeless(choosing->parse, choosing->place, columns);
    }
    if (columns->machines.count > 0 || field_in(choosing->picked, FIELD_P) ||
        columns->of[FIELD_R] != NULL) {
        return parse_fail(choosing->parse, choosing->place,
                          "a table of entries can have no p and no r: drop such a column with "
                          "--columns skip=TITLE");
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
    return assign_entries(choosing);
}

bool columns_from_header(const Parse *parse, const char *place, const Span *titles, size_t count,
                         Columns *columns) {
    if (!allocate(parse, columns, count)) {
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        columns->items[k] = column_titled(titles[k]);
    }
    Choosing choosing = {parse, place, columns, 0};
    for (Span rest = picks_of(parse->options); rest.text != NULL;) {
        Pick pick = pick_take(&rest);
        if (!apply_pick(&choosing, &pick)) {
            return false;
        }
    }
    return assign(&choosing);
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
        Title name = columns->items[k].title;
        give_meaning(&columns->items[k], &name);
        choosing.picked |= FIELD_BIT(named_field(&name));
    }
    return assign(&choosing);
}

HeaderScore columns_score(const ReadOptions *options, const Span *titles, size_t count) {
    FieldSet fields = 0;
    HeaderScore score = {0};
    for (size_t k = 0; k < count; k++) {
        Title title = title_read(titles[k]);
        Field field = named_field(&title);
        for (Span rest = picks_of(options); rest.text != NULL;) {
            Pick pick = pick_take(&rest);
            field = pick_fit(&pick, &title) > 0 ? named_field(&pick.field) : field;
        }
        score.known += field != FIELD_UNKNOWN;
        score.repeated +=
            field != FIELD_UNKNOWN && field_in(fields, field) && title.machine.size == 0;
        fields |= FIELD_BIT(field);
    }
    bool has_entries = field_in(fields, FIELD_START) && field_in(fields, FIELD_END);
    return field_in(fields, FIELD_P) || has_entries ? score : (HeaderScore){0};
}

void columns_drop(Columns *columns, Column *column) {
    if (column != NULL) {
        columns->of[column->field] =
            columns->of[column->field] == column ? NULL : columns->of[column->field];
        column->field = FIELD_UNKNOWN;
    }
}

void columns_free(Columns *columns) {
    free(columns->items);
    id_table_free(&columns->machines);
    *columns = (Columns){0};
}
