/* All that a table and its sides say for the problem `general`, gathered as its rows are read. */
#ifndef IO_READ_TABLE_SHOP_SHOP_H
#define IO_READ_TABLE_SHOP_SHOP_H

#include "read/shop/families.h"
#include "read/table/shop/machines.h"
#include "read/table/shop/steps.h"

typedef struct Shop {
    const Table *table;
    MachineTables machines;
    Speeds speeds;
    Families families;
    IdTable setup_names; /* only with steps */
    Steps steps;
    Buffer jobs;     /* what each job's first row gave */
    Buffer row_jobs; /* an int32_t for each row; -1 for one that is left out */
    double latest;   /* release date, or due date that a plan may wait for, in weeks */
} Shop;

/* Sets NULL if the table has nothing of the kind. Call shop_free even after a failure. */
bool shop_open(Shop **shop, const Table *table);
void shop_free(Shop *shop);

/* Whether the machines must be known by name while the rows are read. */
bool shop_needs_machines(const Shop *shop);

/* For each row in turn. The job is -1 if it is left out. Comes before the row's times. */
bool shop_add_row(Shop *shop, const Record *record, int32_t job);

/* Whether the job can run on this machine, which its shifts may be too short for. */
bool shop_admits(Shop *shop, int32_t job, Span machine, double time, double release);

bool shop_finish(Shop *shop, const IdTable *jobs, const IdTable *machines);

#endif
