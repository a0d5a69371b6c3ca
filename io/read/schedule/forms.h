/* The forms of a schedule. Each adds the listing's text to its rows. */
#ifndef IO_READ_SCHEDULE_FORMS_H
#define IO_READ_SCHEDULE_FORMS_H

#include "read/schedule/listing.h"
#include "read/table/layout.h"

/* Any text but JSON. */
bool schedule_read_text(Listing *listing);

/* How many roles of a schedule's columns the text's titles name. */
int schedule_title_score(const Parse *parse);

/* A row for each piece. */
bool schedule_read_table(Listing *listing, const Layout *layout);

/* A line or a column of jobs for each machine. Sets `is_such` false, and reads nothing, if the text
 * is something else. Below a header, each line is known to start with its machine. */
bool schedule_read_lists(Listing *listing, Span text, bool is_below_header, bool *is_such);

bool schedule_read_json(Listing *listing);
bool schedule_read_workbook(Listing *listing);

#endif
