#include "read/table/orders.h"

#include <math.h>
#include <stdio.h>

#include "read/room.h"

typedef struct OwnOrder {
    char id[24];
} OwnOrder;

static Span order_id(const Record *record, int32_t job, OwnOrder *own) {
    if (record->ids[FIELD_ORDER].size > 0) {
        return record->ids[FIELD_ORDER];
    }
    snprintf(own->id, sizeof own->id, "(job %d)", job + 1);
    return span_of(own->id);
}

bool orders_have(const TableOrders *orders, const Record *record, int32_t job) {
    OwnOrder own;
    PairKey key;
    int32_t order = id_table_find(&orders->ids, order_id(record, job, &own));
    return order >= 0 && id_table_find(&orders->member_keys, pair_key(&key, job, order)) >= 0;
}

static bool weigh(TableOrders *orders, const Record *record, int32_t order, bool is_new_member) {
    const Parse *parse = orders->table->parse;
    bool has_own_column = orders->table->columns.of[FIELD_ORDER_W] != NULL;
    OrderWeight rule = has_own_column ? 0 : parse->options->chosen[CHOICE_ORDER_WEIGHT];
    double given = record->values[has_own_column ? FIELD_ORDER_W : FIELD_W];
    double *weight = &orders->values[order].weight;
    if (rule != ORDER_WEIGHT_UNSET) {
        given = !is_new_member || record->is_later_step ? 0 : isnan(given) ? 1 : given;
        *weight = rule == ORDER_WEIGHT_MAX ? fmax(*weight, given) : fmax(*weight, 0) + given;
    } else if (isnan(*weight)) {
        *weight = given;
    } else if (!isnan(given) && given != *weight) {
        return parse_fail(parse, record->place, "order '%s' has the weights %g and %g%s",
                          id_table_at(&orders->ids, order).text, *weight, given,
                          has_own_column ? ""
                                         : ": combine them with --order-weight sum or "
                                           "--order-weight max, or add a column order_w");
    }
    return true;
}

static bool set_due(TableOrders *orders, const Record *record, int32_t order) {
    double given = record->values[FIELD_DUE];
    double *due = &orders->values[order].due;
    *due = isnan(*due) ? given : *due;
    return isnan(given) || given == *due ||
           parse_fail(
               orders->table->parse, record->place,
               "order '%s' has another due date here than in an earlier row: give it one, in "
               "a column order_due, or count each job's own with --ignore orders",
               id_table_at(&orders->ids, order).text);
}

bool orders_add(TableOrders *orders, const Record *record, int32_t job) {
    const Parse *parse = orders->table->parse;
    OwnOrder own;
    PairKey key;
    int32_t next = orders->ids.count;
    int32_t order =
        parse_add_id(parse, record->place, &orders->ids, FIELD_ORDER, order_id(record, job, &own));
    if (order < 0) {
        return false;
    }
    int32_t next_member = orders->member_keys.count;
    int32_t member = id_table_add(&orders->member_keys, pair_key(&key, job, order));
    OrderValues *values =
        with_room(orders->values, &orders->value_capacity, (size_t)next + 1, sizeof *values);
    orders->values = values != NULL ? values : orders->values;
    Membership *members = with_room(orders->members, &orders->member_capacity,
                                    (size_t)next_member + 1, sizeof *members);
    orders->members = members != NULL ? members : orders->members;
    if (member < 0 || values == NULL || members == NULL) {
        return parse_out_of_memory(parse);
    }
    values[next] = (OrderValues){NAN, NAN};
    members[member] = (Membership){order, job};
    return weigh(orders, record, order, member == next_member) &&
           (!orders->has_dues || set_due(orders, record, order));
}

void orders_finish(const TableOrders *orders, int32_t job_count) {
    const Parse *parse = orders->table->parse;
    const Columns *columns = &orders->table->columns;
    for (int32_t order = 0; order < orders->ids.count; order++) {
        double weight = orders->values[order].weight;
        sb_builder_add_order(parse->builder, id_table_at(&orders->ids, order).text,
                             isnan(weight) ? 1 : weight);
        sb_builder_set_order_due(parse->builder, order, orders->values[order].due);
    }
    for (int32_t k = 0; k < orders->member_keys.count; k++) {
        sb_builder_add_member(parse->builder, orders->members[k].order, orders->members[k].job);
    }
    if (orders->member_keys.count > job_count) {
        parse_note(parse, "a job id that stands in several orders is one job, which they share");
    }
    if (orders->ids.count > 0 && columns->of[FIELD_W] != NULL && !columns->of[FIELD_ORDER_W] &&
        parse->options->chosen[CHOICE_ORDER_WEIGHT] == ORDER_WEIGHT_UNSET) {
        parse_note(parse, "an order's weight is the w of its rows, counted once; --order-weight "
                          "sum adds them up");
    }
}

void orders_free(TableOrders *orders) {
    id_table_free(&orders->ids);
    id_table_free(&orders->member_keys);
    free(orders->values);
    free(orders->members);
}
