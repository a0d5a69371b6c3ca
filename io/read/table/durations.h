#ifndef IO_READ_TABLE_DURATIONS_H
#define IO_READ_TABLE_DURATIONS_H

#include "read/options.h"

/* "h", "hrs", "Hours" and so on; else UNIT_UNSET. */
TimeUnit unit_named(Span word);

typedef struct Duration {
    double value;     /* in the unit that was asked for */
    TimeUnit finest;  /* of the units that the text uses */
    bool is_clock;    /* written with colons */
    bool needs_style; /* such as 1:30 without a style; it is then read as h:mm */
} Duration;

/* "1:30:00", "2-01:30:00" (Slurm), "2 days 01:30:00" (pandas), "1.5 h", "1h 30m", "PT1H30M". */
bool duration_read(Span text, DecimalMark mark, ClockStyle style, TimeUnit unit,
                   Duration *duration);

#endif
