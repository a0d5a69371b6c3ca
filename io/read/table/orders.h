/* The orders that a table's rows name. */
#ifndef IO_READ_TABLE_ORDERS_H
#define IO_READ_TABLE_ORDERS_H

#include "read/table/record.h"

/* Two indices as an id, in a byte order that keeps rising pairs rising. */
typedef struct PairKey {
    unsigned char bytes[8];
} PairKey;

static inline Span pair_key(PairKey *key, int32_t first, int32_t second) {
    for (unsigned k = 0; k < 4; k++) {
        key->bytes[k] = (unsigned char)((uint32_t)first >> (24 - 8 * k));
        key->bytes[4 + k] = (unsigned char)((uint32_t)second >> (24 - 8 * k));
    }
    return (Span){(const char *)key->bytes, sizeof key->bytes};
}

typedef struct Membership {
    int32_t order, job;
} Membership;

typedef struct OrderValues {
    double weight, due; /* NaN until a row gives one */
} OrderValues;

/* Starts as {0}, but for the table. */
typedef struct TableOrders {
    const Table *table;
    IdTable ids;
    bool has_dues; /* the rows' due dates are those of their orders */
    OrderValues *values;
    size_t value_capacity;
    IdTable member_keys;
    Membership *members;
    size_t member_capacity;
} TableOrders;

/* Whether the row's order has this job already. */
bool orders_have(const TableOrders *orders, const Record *record, int32_t job);

/* A row without an order makes its job an order of its own. */
bool orders_add(TableOrders *orders, const Record *record, int32_t job);

void orders_finish(const TableOrders *orders, int32_t job_count);
void orders_free(TableOrders *orders);

#endif
