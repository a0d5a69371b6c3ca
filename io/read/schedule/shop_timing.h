/* Times a listing's rows where the instance has predecessors, setups or closed periods. */
#ifndef IO_READ_SCHEDULE_SHOP_TIMING_H
#define IO_READ_SCHEDULE_SHOP_TIMING_H

#include "read/schedule/listing.h"

/* A row's place in an order. */
typedef struct Turn {
    int32_t group;
    double key;
    size_t row;
} Turn;

/* In place of a row's job: it is a further piece of a paused job that another row covers. */
enum { COVERED_ROW = -1 };

/* Makes two rows meet that miss each other only by the rounding of the time that was worked out. */
void close_seam(RowTimes *before, RowTimes *after, bool moves_end);

/* For completed rows of which only the starts, or only the ends, were written. It closes the seams
 * with predecessors, and finds the covered rows. False if memory ran out. */
bool join_rows_in_shop(Listing *listing, bool has_starts);

/* Starts each row as early as it can, given the turns by machine. Where these contradict the
 * predecessors, a job goes ahead of its predecessor, for the checker to name. False if memory ran
 * out. */
bool start_early_in_shop(Listing *listing, const Turn *turns);

#endif
