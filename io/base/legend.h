/* What an input said beyond its instance, and what output needs to give the plan back in the
 * user's terms: the unit of time, the date of time 0, and the columns that were not used. */
#ifndef IO_BASE_LEGEND_H
#define IO_BASE_LEGEND_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/time_unit.h"

/* The date and time of time 0. */
typedef struct Origin {
    int64_t seconds;     /* since 1970; in UTC if it has a zone, else by the clock on the wall */
    double fraction;     /* of a second */
    int32_t zone_offset; /* seconds east of UTC; added to `seconds`, it gives the user's clock */
    bool has_zone;
} Origin;

/* Starts as {0}, which says nothing. */
typedef struct Legend {
    TimeUnit unit;   /* of the instance's times; UNIT_UNSET if the input has none */
    bool has_origin; /* only with a unit */
    Origin origin;
    /* The other columns. Set their count, then add their titles, then each job's cells in turn. */
    int32_t column_count;
    Buffer text;   /* the titles and cells, each with its NUL */
    Buffer starts; /* a size_t for each of them */
} Legend;

/* The text is UTF-8 without NUL. False if memory ran out, now or before. */
bool legend_add_text(Legend *legend, const char *text, size_t size);

const char *legend_title(const Legend *legend, int32_t column);

/* From the job's first row; "" for a job that the legend does not have. */
const char *legend_cell(const Legend *legend, int32_t job, int32_t column);

/* Whether it says nothing, and so need not be stored. */
bool legend_is_empty(const Legend *legend);

/* Appends the legend, as bytes that mean the same on every machine. */
bool legend_pack(const Legend *legend, Buffer *bytes);

/* False, with an empty legend, if the bytes are damaged or memory ran out. No bytes at all stand
 * for an empty legend. */
bool legend_unpack(Legend *legend, const void *bytes, size_t size);

/* Leaves it empty. */
void legend_free(Legend *legend);

#endif
