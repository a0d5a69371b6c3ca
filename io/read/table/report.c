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

bool columns_refuse_timeless(const Parse *parse, const char *place, const Columns *columns) {
    NameList titles = {0};
    for (size_t k = 0; k < columns->count; k++) {
        list_column(&titles, &(Column){columns->items[k].title, .field = FIELD_UNKNOWN});
    }
    return parse_fail(parse, place,
                      "no column holds processing times (p, duration, ...) or entries (start, end "
                      "and cost): use --columns p=TITLE to pick one of %s",
                      finished(&titles));
}

/* A schedule that passes over such a column may be of no use on the floor. */
static const char *unmodelled_constraint(const Title *title) {
    PlainName name = plain_name(title->name);
    if (span_among(span_of(name.text), "setup setups setuptime changeover changeovertime")) {
        return "setup times";
    }
    bool is_precedence =
        span_among(span_of(name.text), "predecessor predecessors successor successors "
                                       "precedence dependency dependencies dependson");
    return is_precedence ? "precedence constraints" : NULL;
}

static void warn_if_needed(const Parse *parse, const Columns *columns, const Column *column) {
    const Title *title = &column->title;
    if (column->is_picked) {
        return;
    }
    const char *constraint = unmodelled_constraint(title);
    if (constraint != NULL) {
        parse_warn(parse, NULL, "the column '%.*s' is ignored: none of the problems has %s",
                   SHOWN(title->text), constraint);
        return;
    }
    Field meant =
        title->match.field == FIELD_UNKNOWN ? field_resembling(title->name) : FIELD_UNKNOWN;
    if (span_among(span_of(plain_name(title->name).text), "start startdate starttime")) {
        meant = columns->of[FIELD_START] == NULL ? FIELD_R : FIELD_UNKNOWN;
    }
    bool matters = meant == FIELD_R || meant == FIELD_W || meant == FIELD_DUE ||
                   meant == FIELD_DEADLINE || meant == FIELD_MACHINE;
    if (matters && columns->of[meant] == NULL && !parse_ignores(parse, meant)) {
        parse_warn(parse, NULL,
                   "the column '%.*s' is ignored: if it is %s, use --columns '%s=%.*s'",
                   SHOWN(title->text), field_name(meant), field_name(meant), SHOWN(title->text));
    }
}

/* A planner's "order" is often just a job, and due dates do not go with orders of several jobs. */
static void offer_orders_as_jobs(const Parse *parse, const Columns *columns) {
    const Column *order = columns->of[FIELD_ORDER];
    if (order != NULL && !order->is_picked && columns->of[FIELD_JOB] == NULL &&
        (columns->of[FIELD_DUE] != NULL || columns->of[FIELD_DEADLINE] != NULL)) {
        parse_note(parse, "if '%.*s' just names the jobs, use --columns 'job=%.*s'",
                   SHOWN(order->title.text), SHOWN(order->title.text));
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
                warn_if_needed(parse, columns, column);
            }
        }
    }
    parse_note(parse, "columns used: %s%s%s", finished(&used),
               ignored.size > 0 ? "; ignored: " : "", finished(&ignored));
    offer_orders_as_jobs(parse, columns);
    const Column *weight = columns->of[FIELD_W];
    if (weight != NULL && !weight->is_picked && span_among(weight->title.name, "priority")) {
        parse_warn(parse, NULL,
                   "'%.*s' is taken as the weight, so a larger number counts for more; --ignore w "
                   "drops it",
                   SHOWN(weight->title.text));
    }
}
