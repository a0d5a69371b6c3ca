#include "read/table/table.h"

#include "read/room.h"
#include "read/table/durations.h"
#include "read/table/layout.h"
#include "read/table/picks.h"
#include "read/table/preamble.h"
#include "read/table/roles.h"
#include "read/table/shop/columns.h"

enum { MAX_STRIPS = 10000 };

/* The body's first line that is neither empty nor like a comment; its text is NULL if none is. */
static Span first_plain_line(const Table *table) {
    Rows rows = {table->parse, .rest = table->body};
    while (rows_next_line(&rows)) {
        if (!starts_as_comment(rows.line, table->separator)) {
            return rows.line;
        }
    }
    return (Span){0};
}

/* In "# p w" the # is a comment's mark if the rows are one cell narrower, and else a title. */
static bool starts_with_mark(const Table *table) {
    const Rows *header = &table->header;
    Span line = first_plain_line(table);
    if (header->count < 2 || header->cells[0].size > 2 || line.text == NULL ||
        separator_letter(table->separator) != ' ' ||
        !starts_as_comment(header->cells[0], table->separator)) {
        return false;
    }
    Rows first = table_rows(table, line);
    bool is_narrower = rows_next_line(&first) && rows_split(&first) && first.count < header->count;
    rows_free(&first);
    return is_narrower;
}

static TimeUnit unit_in_cell(Span cell) {
    Span inside = title_take_brackets(&cell);
    return unit_named(inside.size > 0 ? inside : cell);
}

void table_take_units_row(Table *table) {
    Rows row = table_rows(table, table->body);
    Column *columns = table->columns.items;
    bool has_unit = false;
    bool is_units = table->header.count > 0 && rows_next_line(&row) && rows_split(&row) &&
                    row.count == table->columns.count;
    for (size_t k = 0; is_units && k < row.count; k++) {
        if (field_is_time(columns[k].field)) {
            TimeUnit unit = unit_in_cell(row.cells[k]);
            has_unit = has_unit || unit != UNIT_UNSET;
            is_units = unit == UNIT_UNSET ? !starts_as_value(row.cells[k])
                                          : !columns[k].title.unit || unit == columns[k].title.unit;
        }
    }
    for (size_t k = 0; is_units && has_unit && k < row.count; k++) {
        TimeUnit unit = unit_in_cell(row.cells[k]);
        columns[k].title.unit = unit != UNIT_UNSET ? unit : columns[k].title.unit;
        table->body = row.rest;
    }
    rows_free(&row);
}

static bool open_below_header(Table *table, const Layout *layout) {
    Span text = layout->text;
    Rows *header = &table->header;
    *header = table_rows(table, text);
    if (!rows_next_line(header) || !rows_split(header)) {
        return false;
    }
    table->body = header->rest;
    table->has_only_marked_rows = first_plain_line(table).text == NULL;
    size_t skipped = starts_with_mark(table);
    return columns_from_titles(table->parse, header->cells + skipped, header->count - skipped,
                               &table->columns);
}

static bool open_transposed(Table *table, const Layout *layout) {
    const Parse *parse = table->parse;
    Rows lines = table_rows(table, layout->text);
    while (rows_next_line(&lines)) {
        if (starts_as_comment(lines.line, table->separator)) {
            continue;
        }
        if (table->strip_count == MAX_STRIPS) {
            return parse_fail(parse, lines.line.text,
                              "a transposed table has more lines than the limit of %d", MAX_STRIPS);
        }
        Rows *strips = with_room(table->strips, &table->strip_capacity, table->strip_count + 1,
                                 sizeof *strips);
        if (strips == NULL) {
            return parse_out_of_memory(parse);
        }
        table->strips = strips;
        Rows *strip = &strips[table->strip_count++];
        *strip = lines;
        if (!rows_split(strip)) {
            return false;
        }
        lines.rest = strip->rest;
    }
    table->strip_titles = calloc(table->strip_count + 1, sizeof *table->strip_titles);
    if (lines.has_failed || table->strip_titles == NULL) {
        return !lines.has_failed && parse_out_of_memory(parse);
    }
    for (size_t k = 0; k < table->strip_count; k++) {
        table->strip_titles[k] = table->strips[k].cells[0];
    }
    const char *kind = layout->is_matrix ? "machine" : "field";
    if (layout->is_guessed) {
        parse_warn(parse, layout->text.text,
                   "the table is read as transposed, with a line for each %s and a column for each "
                   "job, which is a guess: confirm it with --rows %ss, or use --rows jobs",
                   kind, kind);
    } else {
        parse_note(parse, "the table is transposed: each line is a %s, and each column a job",
                   kind);
    }
    return columns_from_titles(parse, table->strip_titles, table->strip_count, &table->columns);
}

static bool open_headerless(Table *table, const Layout *layout) {
    Rows first = table_rows(table, layout->text);
    bool is_sound = rows_next_line(&first) && rows_split(&first);
    size_t count = first.count;
    rows_free(&first);
    table->body = layout->text;
    table->has_only_marked_rows = first_plain_line(table).text == NULL;
    return is_sound && columns_from_numbers(table->parse, count, &table->columns);
}

static bool refuse_headerless(const Table *table) {
    Rows first = table_rows(table, table->body);
    size_t count = table->columns.count;
    bool may_be_matrix = rows_next_line(&first) && rows_split(&first) && count > 2 &&
                         !starts_as_value(first.cells[0]) && span_is(first.cells[1], "1") &&
                         span_is(first.cells[2], "2");
    rows_free(&first);
    return parse_fail(table->parse, table->body.text,
                      "the table has no header: name its %zu column%s in turn, as in --columns "
                      "p,w,due, or pick some by number, as in --columns job=1,p=2 (or give the "
                      "file's --format)%s",
                      count, plural((int64_t)count),
                      may_be_matrix ? ". For times by job and machine, say what a row is: "
                                      "--rows jobs or --rows machines"
                                    : "");
}

static bool take_layout(Table *table, const Layout *layout) {
    table->separator = layout->separator;
    table->cuts = layout->cuts;
    return layout->separator != SEPARATOR_ALIGNED || layout->cuts.count > 0 ||
           parse_fail(table->parse, layout->text.text,
                      "--separator aligned finds no columns: no position is blank in every line");
}

static bool open_listed(Table *table) {
    const Parse *parse = table->parse;
    if (!columns_from_list(parse, &table->columns)) {
        return false;
    }
    if (!columns_have_times(&table->columns)) {
        return parse_fail(parse, NULL,
                          "--columns %s names no processing times: one column must be p",
                          parse->options->columns);
    }
    Layout layout = layout_find_listed(parse, &table->columns);
    if (layout.kind == LAYOUT_NONE) {
        return parse_fail(parse, NULL, "no row has a number where --columns %s puts one",
                          parse->options->columns);
    }
    if (!take_layout(table, &layout)) {
        return false;
    }
    table->body = span_between(parse->text.text, layout.text.text);
    Span skipped = first_plain_line(table);
    if (skipped.text != NULL && parse->options->header_line == 0) {
        parse_warn(parse, skipped.text,
                   "skipped '%.*s': the rows start on line %llu (--header-line %llu confirms that)",
                   SHOWN(skipped), parse_line(parse, layout.text.text),
                   parse_line(parse, layout.text.text));
    } else {
        preamble_warn(parse, layout.text.text);
    }
    table->body = layout.text;
    return true;
}

/* pandas and R write the rows' names in a first column without a title. */
static void adopt_row_names(Table *table) {
    Columns *columns = &table->columns;
    Column *first = &columns->items[0];
    if (columns->of[FIELD_JOB] != NULL || first->title.text.size > 0 || first->is_picked ||
        parse_ignores(table->parse, FIELD_JOB)) {
        return;
    }
    Cursor cursor = cursor_start(table);
    bool has_name = cursor_next(&cursor) && cursor.cells[0].size > 0;
    cursor_finish(&cursor);
    if (has_name) {
        first->field = FIELD_JOB;
        columns->of[FIELD_JOB] = first;
    }
}

bool table_open_titles(Table *table, const Parse *parse, const Layout *layout) {
    *table = (Table){.parse = parse};
    return take_layout(table, layout) &&
           (layout->kind == LAYOUT_HEADERLESS   ? open_headerless(table, layout)
            : layout->kind == LAYOUT_TRANSPOSED ? open_transposed(table, layout)
                                                : open_below_header(table, layout));
}

bool table_open(Table *table, const Parse *parse) {
    *table = (Table){.parse = parse};
    if (columns_are_listed(parse->options)) {
        return open_listed(table) && roles_find_machine_lists(table) && shop_columns_find(table);
    }
    Layout layout = layout_find(parse);
    if (layout.kind == LAYOUT_NONE) {
        return parse_fail(parse, NULL, "the file has no rows");
    }
    if (!table_open_titles(table, parse, &layout)) {
        return false;
    }
    if (layout.kind == LAYOUT_HEADERLESS && !picks_have_numbers(parse->options)) {
        return refuse_headerless(table);
    }
    if (!columns_assign(parse, layout.text.text, layout.is_matrix, &table->columns) ||
        !roles_find_times(table, layout.text.text)) {
        return false;
    }
    table_take_units_row(table);
    preamble_warn(parse, layout.text.text);
    adopt_row_names(table);
    return roles_find_machine_lists(table) && shop_columns_find(table);
}

void table_close(Table *table) {
    for (size_t k = 0; k < table->strip_count; k++) {
        rows_free(&table->strips[k]);
    }
    free(table->strips);
    free(table->strip_titles);
    rows_free(&table->header);
    columns_free(&table->columns);
}
