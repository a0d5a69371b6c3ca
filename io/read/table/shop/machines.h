/* What the tables of machines and --shifts say: speeds, closed periods and shifts. */
#ifndef IO_READ_TABLE_SHOP_MACHINES_H
#define IO_READ_TABLE_SHOP_MACHINES_H

#include "base/buffer.h"
#include "read/shop/shifts.h"
#include "read/shop/speeds.h"

/* Starts as {0}. */
typedef struct MachineTables {
    IdTable ids;
    Buffer facts;   /* for each of them */
    IdTable roster; /* those from a table that lists every machine, and not only their breaks */
    Buffer closed;
    Week week;       /* of a machine without its own */
    Buffer weeks;    /* the machines' own */
    double last_end; /* of a closed period */
    bool has_speeds;
} MachineTables;

/* The parse is that of the jobs, with their scale. */
bool machine_tables_read(MachineTables *tables, const Parse *parse);
void machine_tables_free(MachineTables *tables);

static inline bool machine_tables_have_shifts(const MachineTables *tables) {
    return tables->week.count > 0 || tables->weeks.size > 0;
}

/* The machines that there are whether or not a job names them; NULL if no table says. Where the
 * jobs name none, closed periods may tell, unless they go by the numbers of --machines. */
const IdTable *machine_tables_roster(const MachineTables *tables, const Parse *parse,
                                     bool are_unnamed);

const Week *machine_week(const MachineTables *tables, Span id);

/* For these machines, which are in the builder. */
bool machine_tables_set_speeds(const MachineTables *tables, const Parse *parse,
                               const IdTable *machines, Speeds *speeds);

/* Refuses a machine that only a closed period names, and hands the builder the closed periods,
 * with shifts for so many weeks. */
bool machine_tables_finish(const MachineTables *tables, const Parse *parse, const IdTable *machines,
                           double weeks);

#endif
