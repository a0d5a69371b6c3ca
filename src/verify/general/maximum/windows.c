#include "verify/general/maximum/windows.h"

#include "verify/tree.h"

SbWindows sb_windows_new(SbWork *work, const SbShop *shop) {
    SbWindows windows = {.shop = shop,
                         .opening = INFINITY,
                         .shortest = INFINITY,
                         .ready = SB_NEW(work, double, shop->job_count),
                         .latest_start = SB_NEW(work, double, shop->job_count),
                         .latest_end = SB_NEW(work, double, shop->job_count),
                         .closed = SB_NEW(work, double *, shop->class_count)};
    double *closed = SB_ZEROED(work, double, sb_closed_count(shop->instance) + shop->class_count);
    for (int64_t pair = 0; pair < sb_pair_count(shop->instance); pair++) {
        double time = shop->instance->pair_time[pair];
        windows.opening = sb_min(windows.opening, shop->instance->pair_release[pair]);
        windows.shortest = time > 0 ? sb_min(windows.shortest, time) : windows.shortest;
    }
    for (int32_t k = 0; k < shop->class_count && !sb_failed(work); k++, closed++) {
        const SbCalendar *calendar = &shop->calendar[k];
        windows.closed[k] = closed;
        for (int32_t period = 0; period < calendar->count; period++, closed++) {
            closed[1] = closed[0] + (calendar->end[period] - calendar->start[period]);
        }
    }
    return windows;
}

double sb_latest_start(const SbCalendar *calendar, double end, double time, bool pauses) {
    int32_t k = sb_closed_after(calendar, end);
    k -= k == calendar->count || calendar->start[k] >= end;
    for (; k >= 0 && time > 0 && end - time < calendar->end[k]; k--) {
        time -= pauses ? sb_max(end - calendar->end[k], 0) : 0;
        end = calendar->start[k];
    }
    return end - time;
}

void sb_windows_set(SbWindows *windows, double limit) {
    const SbShop *shop = windows->shop;
    windows->horizon = 0;
    for (int32_t place = shop->job_count - 1; place >= 0; place--) {
        int32_t job = shop->topological[place];
        windows->ready[job] = 0;
        SB_EACH(before, shop->predecessors, job) {
            windows->ready[job] = sb_max(windows->ready[job], shop->earliest_end[*before]);
        }
        double end = sb_min(shop->deadline[job], shop->horizon);
        SB_EACH(order, shop->orders, job) {
            end = sb_min(end, shop->due[*order] + limit);
        }
        SB_EACH(next, shop->successors, job) {
            end = sb_min(end, windows->latest_start[*next]);
        }
        end = windows->latest_end[job] = sb_max(end, -1);
        windows->horizon = sb_max(windows->horizon, end);
        windows->latest_start[job] = -INFINITY;
        for (int32_t index = 0; index < sb_option_count(shop, job); index++) {
            SbShopOption option = sb_option_at(shop, job, index);
            double start = shop->has_calendars
                               ? sb_latest_start(&shop->calendar[option.machine_class], end,
                                                 option.time, sb_pauses(shop->instance, job))
                               : end - option.time;
            if (start >= sb_max(option.release, windows->ready[job])) {
                windows->latest_start[job] = sb_max(windows->latest_start[job], start);
            }
        }
    }
}

bool sb_stored_windows(SbWork *work, const double *values, size_t count, SbWindows *windows) {
    const SbShop *shop = sb_whole_shop(work);
    if (shop == NULL || count == 0 ||
        !(values[0] == INFINITY || (shop->form == SB_LARGEST_TARDINESS &&
                                    sb_is_whole_in(values[0], 0, SB_EXACT_LIMIT - 1)))) {
        sb_fail(work, SB_FAULT, "it does not start with a limit that suits the objective");
        return false;
    }
    *windows = sb_windows_new(work, shop);
    if (!sb_failed(work)) {
        sb_windows_set(windows, values[0]);
    }
    return !sb_failed(work);
}
