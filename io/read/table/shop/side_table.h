/* What the tables of setups and of machines share: their titles, and how they are opened. */
#ifndef IO_READ_TABLE_SHOP_SIDE_TABLE_H
#define IO_READ_TABLE_SHOP_SIDE_TABLE_H

#include "read/shop/sides.h"
#include "read/table/notation.h"

typedef enum SideRole {
    SIDE_FROM,
    SIDE_TO,
    SIDE_TIME,
    SIDE_FAMILY,
    SIDE_MACHINE,
    SIDE_SPEED,
    SIDE_CLOSED_FROM,
    SIDE_CLOSED_TO,
    SIDE_SHIFTS,
    SIDE_DAYS,
    SIDE_CORNER, /* "from\to" */
    SIDE_OTHER
} SideRole;

#define SIDE_BIT(role) (1U << (unsigned)(role))

SideRole side_role(Span title);

/* Whether a sheet's name is one such as "Downtime" or "Holidays". */
bool name_says_closed(Span name);

/* The unit that some word of the text names, as in "Setups in minutes"; else UNIT_UNSET. */
TimeUnit unit_in_words(Span text);

typedef struct SideTable {
    const Side *side;
    Table table;
    Span caption;           /* the text above the header */
    Column *of[SIDE_OTHER]; /* the first with each role */
    Notation notation;
} SideTable;

/* Finds the header. Call table_close even after a failure. */
bool side_table_open(SideTable *own, const Side *side);

/* Once the columns have their fields: warns of the others, and settles how values are written. They
 * come out in the unit and from the origin of the jobs. */
bool side_table_survey(SideTable *own, const Legend *scale);

/* "" if the table has no such column. */
static inline Span side_cell(const SideTable *own, const Cursor *cursor, SideRole role) {
    return own->of[role] != NULL ? cursor_cell(cursor, own->of[role]) : span_of("");
}

#endif
