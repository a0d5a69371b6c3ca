#include "read/table/legend.h"

#include "read/table/picks.h"
#include "read/table/report.h"

/* The instance has no trace of a quantity but the product. */
static bool is_kept(const Column *column) {
    Span title = column->title.text;
    return column->field == FIELD_QUANTITY || (column->field == FIELD_UNKNOWN && title.size > 0 &&
                                               !(column->is_picked && is_placeholder(title)));
}

Legend table_scale(const Table *table, const Notation *notation) {
    TimeUnit chosen = table->parse->options->chosen[CHOICE_TIME_UNIT];
    Legend scale = {.unit = notation->unit != UNIT_UNSET ? notation->unit : chosen};
    scale.has_origin = notation->has_origin && scale.unit != UNIT_UNSET;
    if (scale.has_origin) {
        Moment origin = notation->origin;
        scale.origin =
            (Origin){origin.seconds, origin.fraction, origin.zone_offset, origin.has_zone};
    }
    return scale;
}

bool table_legend_start(const Table *table) {
    const Columns *columns = &table->columns;
    Legend *legend = table->parse->legend;
    if (legend == NULL) {
        return true;
    }
    *legend = table->parse->scale;
    for (const Column *column = columns->items; column < columns->items + columns->count;
         column++) {
        if (!is_kept(column)) {
            continue;
        }
        ColumnText label = column_label(columns, column);
        Span title = columns->numerals != NULL ? span_of(label.text) : column->title.text;
        legend->column_count++;
        if (!legend_add_text(legend, title.text, title.size)) {
            return parse_out_of_memory(table->parse);
        }
    }
    return true;
}

bool table_legend_add_job(const Cursor *cursor) {
    const Columns *columns = &cursor->table->columns;
    Legend *legend = cursor->table->parse->legend;
    for (size_t k = 0; legend != NULL && legend->column_count > 0 && k < columns->count; k++) {
        if (is_kept(&columns->items[k]) &&
            !legend_add_text(legend, cursor->cells[k].text, cursor->cells[k].size)) {
            return parse_out_of_memory(cursor->table->parse);
        }
    }
    return true;
}
