#include "read/table/report.h"

#include <stdarg.h>
#include <stdio.h>

#include "read/table/picks.h"

enum { LONGEST_ITEM = 100, LONGEST_REFERENCE = 60 };

void name_list_add(NameList *list, const char *format, ...) {
    if (list->size + LONGEST_ITEM + 30 > sizeof list->text) {
        list->unlisted++;
        return;
    }
    char item[LONGEST_ITEM];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item, sizeof item, format, arguments);
    va_end(arguments);
    list->size += (size_t)snprintf(list->text + list->size, sizeof list->text - list->size, "%s%s",
                                   list->size > 0 ? ", " : "", item);
}

void name_list_add_title(NameList *list, const Columns *columns, const Column *column) {
    name_list_add(list, "%s", column_label(columns, column).text);
}

const char *name_list_text(NameList *list) {
    if (list->unlisted > 0) {
        snprintf(list->text + list->size, sizeof list->text - list->size, " and %zu more",
                 list->unlisted);
    }
    return list->text;
}

ColumnText column_label(const Columns *columns, const Column *column) {
    ColumnText label;
    if (column->title.text.size == 0 || columns->numerals != NULL) {
        snprintf(label.text, sizeof label.text, "column %td", column - columns->items + 1);
    } else {
        snprintf(label.text, sizeof label.text, "'%.*s'", SHOWN(column->title.text));
    }
    return label;
}

ColumnText column_reference(const Columns *columns, const Column *column) {
    Span title = column->title.text;
    bool is_usable = title.size > 0 && title.size <= LONGEST_REFERENCE;
    for (size_t k = 0; is_usable && k < title.size; k++) {
        is_usable = (unsigned char)title.text[k] >= ' ' && !span_has(span_of(",'"), title.text[k]);
    }
    for (size_t k = 0; is_usable && k < columns->count; k++) {
        is_usable =
            &columns->items[k] == column || !span_equal(columns->items[k].title.text, title);
    }
    ColumnText reference;
    if (is_usable) {
        snprintf(reference.text, sizeof reference.text, "%.*s", SHOWN(title));
    } else {
        snprintf(reference.text, sizeof reference.text, "%td", column - columns->items + 1);
    }
    return reference;
}

static void list_used(NameList *list, const Columns *columns, const Column *column) {
    Span title = column->title.text;
    const char *field = field_name(column->field);
    if (title.size == 0 && column == columns->items) { /* it holds the rows' names */
        name_list_add(list, "%s = the first column", field);
    } else if (span_is(title, field) || (column->machine >= 0 && columns->numerals == NULL)) {
        name_list_add(list, "%.*s", SHOWN(title));
    } else {
        name_list_add(list, "%s = %s", field, column_label(columns, column).text);
    }
}

/* A planner's "order" is often just a job, and only `general` has due dates with orders. */
static void offer_orders_as_jobs(const Parse *parse, const Columns *columns) {
    const Column *order = columns->of[FIELD_ORDER];
    const Column *job = columns->of[FIELD_JOB];
    if (order != NULL && !order->is_picked && !parse_takes_shop(parse) &&
        (job == NULL || job->title.match.field != FIELD_JOB) &&
        (columns->of[FIELD_DUE] != NULL || columns->of[FIELD_DEADLINE] != NULL)) {
        parse_note(parse, "if '%.*s' just names the jobs, use --columns 'job=%s'",
                   SHOWN(order->title.text), column_reference(columns, order).text);
    }
}

static void explain_times(const Parse *parse, const Columns *columns) {
    const Column *time = columns->of[FIELD_P];
    if (time != NULL && time->is_guessed) {
        parse_warn(parse, NULL,
                   "%s is taken as the processing time, which is a guess: --columns 'p=%s' "
                   "confirms it",
                   column_label(columns, time).text, column_reference(columns, time).text);
    }
    if (columns_have_spans(columns)) {
        parse_note(parse, "a job's processing time is from %s to %s; it need not start then",
                   column_label(columns, columns->of[FIELD_START]).text,
                   column_label(columns, columns->of[FIELD_END]).text);
    }
    if (columns->of[FIELD_QUANTITY] != NULL) {
        parse_note(parse, "each processing time is multiplied by %s",
                   column_label(columns, columns->of[FIELD_QUANTITY]).text);
    }
}

static void explain_weights(const Parse *parse, const Columns *columns) {
    const Column *weight = columns->of[FIELD_W];
    bool has_words = parse->options->weights[0] != '\0';
    if (weight != NULL && !weight->is_picked && span_among(weight->title.name, "priority") &&
        weight->has_numbers && !has_words) {
        parse_warn(parse, NULL,
                   "'%.*s' is taken as the weight, so a larger number counts for more: --columns "
                   "'w=%s' confirms that, --weights gives each priority another weight, and "
                   "--ignore w drops them",
                   SHOWN(weight->title.text), column_reference(columns, weight).text);
    }
    if (has_words && weight == NULL && columns->of[FIELD_ORDER_W] == NULL) {
        parse_warn(parse, NULL,
                   "--weights has no effect, since no column holds weights: pick one with "
                   "--columns w=TITLE");
    }
}

void columns_report(const Parse *parse, const Columns *columns) {
    if (parse->listener == NULL) {
        return;
    }
    NameList used = {0};
    NameList ignored = {0};
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        if (column->field != FIELD_UNKNOWN) {
            list_used(&used, columns, column);
        } else if (!is_placeholder(column->title.text)) {
            name_list_add_title(&ignored, columns, column);
        }
    }
    parse_note(parse, "columns used: %s%s%s", name_list_text(&used),
               ignored.size > 0 ? "; ignored: " : "", name_list_text(&ignored));
    offer_orders_as_jobs(parse, columns);
    explain_times(parse, columns);
    explain_weights(parse, columns);
}
