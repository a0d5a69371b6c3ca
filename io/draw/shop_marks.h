/* The closed periods and setups of a Gantt chart. Those too narrow to see are left out, and of more
 * than `most_bars` only the wider ones are drawn. */
#ifndef IO_DRAW_SHOP_MARKS_H
#define IO_DRAW_SHOP_MARKS_H

#include "draw/lanes.h"

#define CLOSED_COLOUR "#d9dee4"
#define SETUP_COLOUR "#f0b429"

/* The times at which every machine is closed, across all rows. */
void draw_common_closed(FILE *stream, const Lanes *lanes, const Scale *time,
                        const ScheduleTable *table);

/* These two are for the lanes of the machines. */
void draw_own_closed(FILE *stream, const Lanes *lanes, const Scale *time,
                     const ScheduleTable *table, size_t most_bars);
void draw_setups(FILE *stream, const Lanes *lanes, const Scale *time, const ScheduleTable *table,
                 size_t most_bars);

#endif
