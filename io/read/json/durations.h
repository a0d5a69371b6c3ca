/* Names with their times, as tools that split test suites store them: {"name": 1.5, ...}, or
 * [["name", 1.5], ...]. */
#ifndef IO_READ_JSON_DURATIONS_H
#define IO_READ_JSON_DURATIONS_H

#include "read/parse.h"

/* Whether the text has this form, and is no attempt at an instance or a job. */
bool durations_are_shown_by(Span text);
bool durations_read(Parse *parse);

#endif
