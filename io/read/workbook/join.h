/* Puts together what several sheets say about the same jobs. */
#ifndef IO_READ_WORKBOOK_JOIN_H
#define IO_READ_WORKBOOK_JOIN_H

#include "read/workbook/grid.h"

/* A column of each grid, with values in common. */
typedef struct Link {
    bool is_found;
    bool has_key;     /* the grids have columns to compare, whether or not a value is common */
    bool has_repeats; /* in the other's column, so that joining would fail */
    size_t jobs_column, other_column;
} Link;

/* Prefers the jobs' ids, and else takes any title that both have, such as an order or a product. */
bool link_find(const Grid *jobs, const Grid *other, Link *link);

/* Whether both have a column of no known field with one title. */
bool grids_share_other_title(const Grid *jobs, const Grid *other);

/* Whether several cells of the sheet hold ids of the jobs. */
bool sheet_names_jobs(const Sheet *sheet, const Grid *jobs);

/* Adds the other's columns to the jobs: by the link, or without one row by row. */
bool grid_join(Grid *jobs, const Grid *other, Link link);

/* Adds the other's rows to the jobs, matching the columns by their titles. */
bool grid_stack(Grid *jobs, const Grid *other);

#endif
