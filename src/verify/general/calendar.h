/* When a machine is open. All comparisons are exact, and so are the sums of whole times. */
#ifndef SB_VERIFY_GENERAL_CALENDAR_H
#define SB_VERIFY_GENERAL_CALENDAR_H

#include <stdint.h>

typedef struct SbCalendar {
    const double *start; /* of each closed period */
    const double *end;
    int32_t count;
} SbCalendar;

/* The first closed period that ends after this moment, or their count. */
static inline int32_t sb_closed_after(const SbCalendar *calendar, double moment) {
    int32_t low = 0;
    int32_t size = calendar->count;
    while (size > 1) {
        int32_t half = size / 2;
        low += calendar->end[low + half - 1] <= moment ? half : 0;
        size -= half;
    }
    return low + (size == 1 && calendar->end[low] <= moment);
}

/* When this much open time has passed since the moment. */
static inline double sb_after_work(const SbCalendar *calendar, double moment, double amount) {
    for (int32_t k = amount > 0 ? sb_closed_after(calendar, moment) : calendar->count;
         k < calendar->count && moment + amount > calendar->start[k]; k++) {
        amount -= moment < calendar->start[k] ? calendar->start[k] - moment : 0;
        moment = calendar->end[k];
    }
    return moment + amount;
}

/* The first open moment from this one on that stays open for the length. */
static inline double sb_first_fit(const SbCalendar *calendar, double moment, double length) {
    for (int32_t k = sb_closed_after(calendar, moment);
         k < calendar->count &&
         (moment >= calendar->start[k] || moment + length > calendar->start[k]);
         k++) {
        moment = calendar->end[k];
    }
    return moment;
}

#endif
