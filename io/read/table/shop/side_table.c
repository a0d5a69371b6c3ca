#include "read/table/shop/side_table.h"

#include "read/input_limits.h"
#include "read/table/durations.h"
#include "read/table/pieces.h"
#include "read/table/profile.h"
#include "read/table/report.h"
#include "read/table/spacing.h"
#include "read/table/structure.h"

static const char *const TITLES[SIDE_OTHER] = {
    [SIDE_FROM] =
        "from fromfamily fromjob fromproduct fromtype previous prev old start begin date von",
    [SIDE_TO] = "to tofamily tojob toproduct totype next new end finish until nach bis",
    [SIDE_TIME] = "time duration minutes hours seconds min",
    [SIDE_FAMILY] = "family job product",
    [SIDE_MACHINE] =
        "machine machines machineid machinename machineno resource workcenter workcentre",
    [SIDE_SPEED] = "speed speeds speedfactor relativespeed",
    [SIDE_CLOSED_FROM] =
        ("closedfrom closedstart downfrom downtimefrom downtimestart unavailablefrom "
         "maintenancefrom maintenancestart"),
    [SIDE_CLOSED_TO] = ("closedto closedend closeduntil downto downuntil downtimeto downtimeend "
                        "unavailableto unavailableuntil maintenanceto maintenanceend"),
    [SIDE_SHIFTS] = "shifts workinghours openinghours",
    [SIDE_DAYS] = "day days weekday weekdays",
    [SIDE_CORNER] = "fromto tofrom"};

SideRole side_role(Span title) {
    Span name = title_without_unit(title, &(TimeUnit){UNIT_UNSET});
    PlainName plain = plain_name(name);
    SideRole role = 0;
    while (role < SIDE_OTHER &&
           (plain.text[0] == '\0' || !span_among(span_of(plain.text), TITLES[role]))) {
        role++;
    }
    Span rest = name;
    Span first = title_take_word(&rest);
    if (role == SIDE_OTHER && span_among(first, "from to") && take_one_of(&rest, " _")) {
        return first.size > 2 ? SIDE_FROM : SIDE_TO; /* "From colour" */
    }
    Field field = role == SIDE_OTHER ? shop_field_named(name) : FIELD_UNKNOWN;
    return field == FIELD_SETUP                          ? SIDE_TIME
           : field == FIELD_FAMILY                       ? SIDE_FAMILY
           : role == SIDE_OTHER && word_is_machine(name) ? SIDE_MACHINE
                                                         : role;
}

bool name_says_closed(Span name) {
    return title_has_word(name, "closed closures downtime downtimes maintenance holiday holidays "
                                "unavailable outages");
}

TimeUnit unit_in_words(Span text) {
    TimeUnit unit = UNIT_UNSET;
    title_without_unit(span_trimmed(text), &unit);
    /* "Week 12" and "Day shift" name no unit. */
    for (Span word; unit == UNIT_UNSET && (word = title_take_word(&text)).size > 0;) {
        word = span_take_word(&word);
        unit = word.size > 2 && unit_named(word) <= UNIT_HOUR ? unit_named(word) : UNIT_UNSET;
    }
    return unit;
}

static size_t count_filled(const Rows *rows, bool *has_value) {
    size_t count = 0;
    for (size_t k = 0; k < rows->count; k++) {
        count += rows->cells[k].size > 0;
        *has_value |= starts_as_value(rows->cells[k]);
    }
    return count;
}

/* No title can tell the header, since those of a matrix are names. It is the first line that is no
 * caption. */
static Span from_header(const Parse *quiet, const Structure *structure) {
    Rows rows = {quiet, structure->separator, .rest = quiet->text};
    Span found = {0};
    size_t widest = 0;
    bool is_caption = true;
    for (int line = 0; is_caption && line < MAX_TITLE_LINES && rows_next_line(&rows); line++) {
        Span text = span_between(rows.line.text, span_end(quiet->text));
        if (starts_as_comment(rows.line, structure->separator) || !rows_split(&rows)) {
            continue;
        }
        bool has_value = false;
        is_caption = count_filled(&rows, &has_value) < 2 ||
                     (!has_value && text.text < structure->text.text &&
                      rows.count + (structure->separator == SEPARATOR_SPACE) != structure->width &&
                      side_role(rows.cells[1]) == SIDE_OTHER && rows.cells[0].size > 0);
        if (rows_filled_count(&rows) > widest || (!is_caption && !has_value)) {
            widest = rows_filled_count(&rows);
            found = text;
        }
    }
    rows_free(&rows);
    return found;
}

/* Shifts and dates hold spaces and commas, so known titles tell the separator better than the rows.
 */
static Separator separator_of_titles(const Parse *quiet) {
    Separator found = quiet->options->chosen[CHOICE_SEPARATOR];
    for (Separator trial = SEPARATOR_TAB; found == SEPARATOR_UNSET && trial < SEPARATOR_SPACE;
         trial++) {
        Rows rows = {quiet, trial, .rest = quiet->text};
        size_t known = 0;
        bool is_split = rows_next_plain_line(&rows, (Span){0}) && rows_split(&rows);
        for (size_t k = 0; is_split && k < rows.count; k++) {
            known += side_role(rows.cells[k]) != SIDE_OTHER;
        }
        bool is_alone =
            is_split && span_among(span_trimmed(rows.line), "machine machines shifts date");
        found = known > 1 || is_alone ? trial : found;
        rows_free(&rows);
    }
    return found;
}

bool side_table_open(SideTable *own, const Side *side) {
    const Parse *parse = side->parse;
    *own = (SideTable){side, .table.parse = parse};
    Fault unheard;
    Parse quiet = *parse;
    quiet.fault = &unheard;
    Structure structure = structure_find(&quiet, parse->text, separator_of_titles(&quiet));
    Layout layout = {LAYOUT_HEADER, structure.separator, from_header(&quiet, &structure),
                     .is_matrix = false};
    if (layout.text.size == 0) {
        return parse_fail(parse, NULL, "the file has no rows");
    }
    if (layout.separator == SEPARATOR_SPACE) {
        layout.separator = spacing_find(&quiet, layout.text, true, 0, &layout.cuts);
    }
    own->caption = span_between(parse->text.text, layout.text.text);
    if (!table_open_titles(&own->table, parse, &layout)) {
        return false;
    }
    Columns *columns = &own->table.columns;
    for (size_t k = columns->count; k-- > 0;) {
        SideRole role = side_role(columns->items[k].title.text);
        if (role != SIDE_OTHER) {
            own->of[role] = &columns->items[k];
        }
    }
    return true;
}

static void warn_of_unused(const Table *table) {
    const Columns *columns = &table->columns;
    Profile *profiles = profiles_of_first_rows(table);
    for (size_t k = 0; profiles != NULL && k < columns->count; k++) {
        const Column *column = &columns->items[k];
        if (column->field == FIELD_UNKNOWN && !column->is_picked &&
            profile_filled(&profiles[k]) > 0 &&
            (profile_content(&profiles[k]) != CONTENT_TEXT ||
             title_speaks_of_machines(column->title.name) ||
             title_has_word(column->title.name, "shift line calendar status available"))) {
            parse_warn(table->parse, table->header.line.text,
                       "the column %s is ignored, but could change the answer (--ignore unknown "
                       "confirms that)",
                       column_label(columns, column).text);
        }
    }
    profiles_free(profiles, columns->count);
}

bool side_table_survey(SideTable *own, const Legend *scale) {
    Table *table = &own->table;
    const Parse *parse = table->parse;
    if (parse->listener != NULL && !parse_ignores(parse, FIELD_UNKNOWN)) {
        warn_of_unused(table);
    }
    table_take_units_row(table);
    for (size_t k = 0; k < table->columns.count; k++) {
        const Column *column = &table->columns.items[k];
        if (field_is_time(column->field) && column->title.unit != UNIT_UNSET &&
            scale->unit == UNIT_UNSET) {
            return parse_fail(parse, table->header.line.text,
                              "these times are in %s, but the jobs' times have no unit: name it "
                              "with --time-unit (s, min, h, d)",
                              unit_plural(column->title.unit));
        }
    }
    Origin origin = scale->origin;
    own->notation = (Notation){.unit = scale->unit,
                               .has_origin = scale->has_origin,
                               .origin = {origin.seconds, origin.fraction, origin.zone_offset,
                                          .has_zone = origin.has_zone}};
    return notation_survey_within(table, &own->notation);
}
