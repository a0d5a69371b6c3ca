/* The time axis of a Gantt chart: round dates if the input had dates, and else round numbers. */
#ifndef IO_DRAW_TIME_AXIS_H
#define IO_DRAW_TIME_AXIS_H

#include "base/legend.h"
#include "draw/svg.h"

typedef struct TimeTicks {
    Ticks ticks;
    char periods[MOST_TICKS][32]; /* the day or year, under the first tick within it; else "" */
} TimeTicks;

TimeTicks time_ticks(const Scale *scale, const Legend *legend);

#endif
