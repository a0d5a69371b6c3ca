/* When each job can run if no order is more than `limit` late: its head and tail. A proof that no
 * schedule keeps to these windows refutes the limit. With an infinite limit only the real deadlines
 * are left, and that question suits every objective. */
#ifndef SB_VERIFY_GENERAL_MAXIMUM_WINDOWS_H
#define SB_VERIFY_GENERAL_MAXIMUM_WINDOWS_H

#include "verify/general/whole_shop.h"

typedef struct SbWindows {
    const SbShop *shop;
    double *ready;        /* by job: the earliest end of its predecessors */
    double *latest_start; /* -INFINITY if it fits nowhere */
    double *latest_end;
    double horizon;  /* the latest of those */
    double opening;  /* the earliest release */
    double shortest; /* of the times above 0 */
    double **closed; /* by class: the closed time before each of its periods, and in all */
} SbWindows;

/* Look at sb_failed afterwards. */
SbWindows sb_windows_new(SbWork *work, const SbShop *shop);
void sb_windows_set(SbWindows *windows, double limit);

/* The windows of a certificate whose first value is the limit. False if the run has failed. */
bool sb_stored_windows(SbWork *work, const double *values, size_t count, SbWindows *windows);

/* The bound, in the work's units, once this limit is refuted. */
static inline double sb_refuted_bound(const SbShop *shop, double limit) {
    return (limit + 1) / shop->scale;
}

/* Of work that must be done by `end`. */
double sb_latest_start(const SbCalendar *calendar, double end, double time, bool pauses);

/* The time that the class's machines are open between 0 and the moment. */
static inline double sb_open_time(const SbWindows *windows, int32_t machine_class, double moment) {
    if (!windows->shop->has_calendars) {
        return moment;
    }
    const SbCalendar *calendar = &windows->shop->calendar[machine_class];
    int32_t k = sb_closed_after(calendar, moment);
    return (k < calendar->count ? sb_min(moment, calendar->start[k]) : moment) -
           windows->closed[machine_class][k];
}

/* An option of a job, with its window in the open time of its class. */
typedef struct SbFit {
    double time;
    double first; /* start */
    double last;  /* end */
    int32_t machine_class;
} SbFit;

/* False if the option does not fit the job's window. */
static inline bool sb_fit(const SbWindows *windows, int32_t job, int32_t index, SbFit *fit) {
    SbShopOption option = sb_option_at(windows->shop, job, index);
    double start = sb_shop_start(windows->shop, job, option, windows->ready[job]);
    *fit = (SbFit){option.time, sb_open_time(windows, option.machine_class, start),
                   sb_open_time(windows, option.machine_class, windows->latest_end[job]),
                   option.machine_class};
    return start <= windows->latest_end[job] && fit->first + fit->time <= fit->last;
}

#endif
