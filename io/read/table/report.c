/* Tells the user what became of each column. */
#include <stdio.h>

#include "read/table/columns.h"
#include "read/table/picks.h"

typedef struct NameList {
    char text[400];
    size_t size;
    size_t unlisted;
} NameList;

static void list_column(NameList *list, const Column *column) {
    Span title = column->title.text;
    const char *field = column->field == FIELD_UNKNOWN ? "" : field_name(column->field);
    bool is_renamed = field[0] != '\0' && column->machine < 0 && !span_is(title, field);
    const char *quote = is_renamed || field[0] == '\0' ? "'" : "";
    if (title.size == 0 && column->field == FIELD_JOB) {
        title = span_of("the first column"); /* which holds the rows' names */
        quote = "";
    }
    if (list->size + 120 > sizeof list->text) {
        list->unlisted++;
        return;
    }
    list->size +=
        (size_t)snprintf(list->text + list->size, sizeof list->text - list->size, "%s%s%s%s%.*s%s",
                         list->size > 0 ? ", " : "", is_renamed ? field : "",
                         is_renamed ? " = " : "", quote, SHOWN(title), quote);
}

static const char *finished(NameList *list) {
    if (list->unlisted > 0) {
        snprintf(list->text + list->size, sizeof list->text - list->size, " and %zu more",
                 list->unlisted);
    }
    return list->text;
}

static void warn_if_mistyped(const Parse *parse, const Columns *columns, const Column *column) {
    if (column->is_picked || column->title.match.field != FIELD_UNKNOWN) {
        return;
    }
    Field meant = field_resembling(column->title.name);
    bool matters = meant == FIELD_R || meant == FIELD_W || meant == FIELD_DUE ||
                   meant == FIELD_DEADLINE || meant == FIELD_MACHINE;
    if (matters && columns->of[meant] == NULL && !parse_ignores(parse, meant)) {
        parse_warn(parse, NULL,
                   "the column '%.*s' is ignored: if it is %s, use --columns '%s=%.*s'",
                   SHOWN(column->title.text), field_name(meant), field_name(meant),
                   SHOWN(column->title.text));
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
            list_column(&used, column);
        } else if (!is_placeholder(column->title.text)) {
            list_column(&ignored, column);
            if (ignored.unlisted == 0) {
                warn_if_mistyped(parse, columns, column);
            }
        }
    }
    parse_note(parse, "columns used: %s%s%s", finished(&used),
               ignored.size > 0 ? "; ignored: " : "", finished(&ignored));
    const Column *weight = columns->of[FIELD_W];
    if (weight != NULL && !weight->is_picked && span_among(weight->title.name, "priority")) {
        parse_warn(parse, NULL,
                   "'%.*s' is taken as the weight, so a larger number counts for more; --ignore w "
                   "drops it",
                   SHOWN(weight->title.text));
    }
}
