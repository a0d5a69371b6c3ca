/* In ticks a profile is read at whole times only, so its segments meet at whole times too. */
#include "exact/mincost/profile.h"

enum { MOST_SEGMENTS = 1 << 24 };

bool sb_reserve_segments(SbWork *work, SbSegments *segments, int64_t count) {
    if (count <= segments->capacity) {
        return true;
    }
    if (count > MOST_SEGMENTS) {
        return sb_fail(work, SB_NO_MEMORY, "the exact search needs too many segments");
    }
    SbSegment *items = sb_resize(work, segments->items, (size_t)(2 * count), sizeof *items);
    if (items == NULL) {
        return false;
    }
    *segments = (SbSegments){items, segments->count, (int32_t)(2 * count)};
    return true;
}

static double value_at(const SbSegment *segment, double time) {
    return segment->value + segment->slope * (time - segment->from);
}

/* Continues the profile with the line, from the time on. */
static void follow(SbSegments *profile, const SbSegment *line, double time) {
    profile->count -= profile->count > 0 && profile->items[profile->count - 1].from >= time;
    profile->items[profile->count++] =
        (SbSegment){time, value_at(line, time), line->slope, line->option, line->parent};
}

/* The first time at which a gap that shrinks at this rate is closed. */
static double crossing(const SbCostModel *model, double from, double to, double gap, double rate) {
    double time = from + (model->in_ticks ? ceil(gap / rate) : gap / rate);
    return sb_min(time, to);
}

/* Takes in the cost of ending at a time from the line's `from` to `to`: the profile is the least
 * so far. */
static void take_least(const SbCostModel *model, SbSegments *profile, SbSegment line, double to) {
    double least = profile->count > 0 ? profile->items[profile->count - 1].value : INFINITY;
    double at = line.slope < 0 ? to : line.from;
    SbSegment flat = {at, value_at(&line, at), 0, line.option, line.parent};
    if (flat.value >= least) {
        return;
    }
    if (at > line.from) {
        double gap = sb_max(0, line.value - least);
        follow(profile, &line, crossing(model, line.from, to, gap, -line.slope));
    }
    follow(profile, &flat, at);
}

static void append_window(const SbCostModel *model, const SbSegment *store, int32_t from,
                          int32_t to, int32_t index, SbSegments *result) {
    const SbOption *option = &model->options[index];
    double length = sb_max(0, option->length - sb_time_noise(model));
    double step = model->in_ticks ? 1 : 0;
    for (int32_t k = from; k < to; k++) {
        double first = sb_max(store[k].from, option->release) + length;
        double last = k + 1 < to ? store[k + 1].from - step + length : INFINITY;
        last = sb_min(last, option->deadline);
        while (first <= last) {
            bool is_early = first < option->due;
            double until = is_early ? sb_min(last, option->due) : last;
            SbSegment line = {
                first, value_at(&store[k], first - length) + sb_option_cost(option, first),
                store[k].slope + (is_early ? -option->early : option->late), index, k};
            take_least(model, result, line, until);
            first = until < last ? until : INFINITY;
        }
    }
}

bool sb_append_to_profile(SbWork *work, const SbCostModel *model, const SbSegment *store,
                          int32_t from, int32_t to, const int32_t *options, int32_t option_count,
                          SbSegments *result) {
    result->count = 0;
    if (!sb_reserve_segments(work, result, 2 * (int64_t)(to - from) + 2 + option_count)) {
        return false;
    }
    for (int32_t k = 0, at = from; k < option_count; k++) {
        const SbOption *option = &model->options[options[k]];
        double start = option->release + sb_time_noise(model);
        if (!option->is_fixed) {
            append_window(model, store, from, to, options[k], result);
        } else if (start >= store[from].from) {
            while (store[at].from > start) {
                at--;
            }
            while (at + 1 < to && store[at + 1].from <= start) {
                at++;
            }
            double value = value_at(&store[at], start) + sb_option_cost(option, option->deadline);
            take_least(model, result, (SbSegment){option->deadline, value, 0, options[k], at},
                       option->deadline);
        }
    }
    return true;
}

/* A walk along a profile. Before its first segment the cost is infinite. */
typedef struct Walk {
    const SbSegment *here;
    const SbSegment *next;
    const SbSegment *end;
} Walk;

static double next_time(const Walk *walk) {
    return walk->next < walk->end ? walk->next->from : INFINITY;
}

bool sb_lower_envelope(SbWork *work, const SbCostModel *model, const SbSegments *one,
                       const SbSegments *other, SbSegments *result) {
    static const SbSegment NOTHING = {.value = INFINITY};
    result->count = 0;
    if (!sb_reserve_segments(work, result, 2 * ((int64_t)one->count + other->count))) {
        return false;
    }
    Walk a = {&NOTHING, one->items, one->items + one->count};
    Walk b = {&NOTHING, other->items, other->items + other->count};
    const SbSegment *followed = NULL;
    for (double time = sb_min(next_time(&a), next_time(&b)); isfinite(time);) {
        a.here = next_time(&a) == time ? a.next++ : a.here;
        b.here = next_time(&b) == time ? b.next++ : b.here;
        double next = sb_min(next_time(&a), next_time(&b));
        double last = isinf(next) ? time : next - (model->in_ticks ? 1 : 0);
        bool a_leads = value_at(a.here, time) <= value_at(b.here, time);
        const SbSegment *low = a_leads ? a.here : b.here;
        const SbSegment *high = a_leads ? b.here : a.here;
        if (low != followed) {
            follow(result, low, time);
            followed = low;
        }
        if (high->slope < low->slope && value_at(high, last) < value_at(low, last)) {
            double gap = value_at(high, time) - value_at(low, time);
            follow(result, high, crossing(model, time, last, gap, low->slope - high->slope));
            followed = high;
        }
        time = next;
    }
    return true;
}
