#include "read/table/totals.h"

#include <math.h>

#include "read/table/values.h"

Totals totals_start(const Columns *columns) {
    Totals totals = {.summed = columns->of[FIELD_COST]};
    for (size_t k = columns->count; k > 0; k--) {
        const Column *column = &columns->items[k - 1];
        totals.summed = column->field == FIELD_P ? column : totals.summed;
    }
    return totals;
}

static Span label_of(const Cursor *cursor) {
    size_t k = 0;
    while (k + 1 < cursor->table->columns.count && cursor->cells[k].size == 0) {
        k++;
    }
    return cursor->cells[k];
}

static bool says_total(Span label) {
    return label.size > 0 && label.size <= 12 &&
           span_has(span_of("tsg"), lower_case(label.text[0])) &&
           span_among(span_of(plain_name(label).text), "total totals sum grandtotal");
}

static bool holds_sum(const Totals *totals, const Notation *notation, const Cursor *cursor,
                      double tolerance) {
    double value = 0;
    return !cell_is_empty(cursor_cell(cursor, totals->summed), FIELD_P) &&
           value_read(notation, cursor, totals->summed, &value) &&
           fabs(value - totals->sum) <= tolerance * totals->sum;
}

/* In any language: the last row holds the sum, and has a word or nothing where a job has its id. */
static bool may_be_totals(const Totals *totals, const Notation *notation, const Cursor *cursor) {
    const Column *ids = cursor->table->columns.of[FIELD_JOB];
    Span label = ids != NULL ? cursor_cell(cursor, ids) : label_of(cursor);
    bool has_digit = false;
    for (size_t k = 0; k < label.size; k++) {
        has_digit |= is_digit(label.text[k]);
    }
    return totals->row_count > 1 && totals->sum > 0 && !has_digit && label.size != 1 &&
           holds_sum(totals, notation, cursor, 1e-4);
}

bool totals_are_in_row(const Totals *totals, const Notation *notation, const Cursor *cursor) {
    const Parse *parse = cursor->table->parse;
    LastRow stated = parse->options->chosen[CHOICE_LAST_ROW];
    bool is_last = cursor_is_at_last_row(cursor);
    if (is_last && stated != LAST_ROW_UNSET) {
        return stated == LAST_ROW_TOTALS;
    }
    if (totals->row_count == 0 || totals->summed == NULL) {
        return false;
    }
    Span label = label_of(cursor);
    if (!says_total(label)) {
        if (is_last && may_be_totals(totals, notation, cursor)) {
            parse_warn(parse, cursor_place(cursor, NULL),
                       "this row is read as a job, but holds the sum of the times above: leave it "
                       "out with --last-row totals, or confirm it with --last-row job");
        }
        return false;
    }
    /* A row named "Total" is no job if it holds the sum of those above, or no time at all. */
    bool is_total = cell_is_empty(cursor_cell(cursor, totals->summed), FIELD_P) ||
                    holds_sum(totals, notation, cursor, 0.005);
    parse_warn(parse, cursor_place(cursor, NULL), "%s%s",
               is_total ? "left out this row of totals"
                        : "this row is read as a job, since it does not hold the sum of those "
                          "above; if it is none, ",
               is_total  ? ""
               : is_last ? "use --last-row totals"
                         : "delete it");
    return is_total;
}
