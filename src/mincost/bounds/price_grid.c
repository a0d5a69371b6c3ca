/* A constant rate lets all jobs crowd at one end of its segment, which costs the bound about the
 * width times the change in the rate. A flat rate may hide a queue as well: the schedule's delays,
 * the edges of tight windows and the jobs' cheapest places show where. */
#include "mincost/bounds/price_grid.h"

enum { SLOPE, DELAY, EDGES, CROWD, SIGNS };
static const double SHARES[SIGNS] = {1, 0.3, 0.3, 0.02};
static const double SCORE_TO_SPLIT = 0.4;     /* times the mean */
static const double SHORTEST_SEGMENT = 1e-12; /* as a share of its time, where there are no ticks */
enum { MOST_ARC_RATES = 1 << 19, INTERPOLATIONS = 3 };

typedef struct Segment {
    double signs[SIGNS];
    double score;
    double split;
    double off_centre; /* of the split, if that is a window's edge */
} Segment;

static SbPrices prices_new(SbWork *work, int32_t curves, double points) {
    return (SbPrices){.curve_count = curves,
                      .first_point = SB_ZEROED(work, int32_t, curves + 1),
                      .points = SB_ZEROED(work, SbPricePoint, points)};
}

void sb_prices_free(SbWork *work, SbPrices *prices) {
    SB_RELEASE(work, prices->first_point, prices->points);
    *prices = (SbPrices){.arcs = prices->arcs};
}

/* Unless the run has failed. */
static void replace_curves(SbWork *work, SbPrices *prices, SbPrices other) {
    other.arcs = prices->arcs;
    sb_prices_free(work, sb_failed(work) ? &other : prices);
    *prices = sb_failed(work) ? *prices : other;
}

SbPrices sb_first_grid(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                       int32_t curves) {
    double last = 0;
    for (int32_t k = 0; k < schedule->count; k++) {
        last = sb_max(last, floor(schedule->slots[k].end));
    }
    int32_t each = last > 0 && 2 * last < model->horizon && sb_tight_windows(model) < 1 ? 3 : 2;
    SbPrices prices = prices_new(work, curves, (double)each * curves);
    for (int32_t curve = 0; !sb_failed(work) && curve < curves; curve++) {
        prices.first_point[curve + 1] = each * (curve + 1);
        prices.points[each * curve + 1].time = last;
        prices.points[each * curve + each - 1].time = model->horizon;
    }
    return prices;
}

void sb_separate_curves(SbWork *work, const SbCostModel *model, SbPrices *prices) {
    int32_t count = sb_point_count(prices);
    SbPrices copies = prices_new(work, model->class_count, (double)count * model->class_count);
    for (int32_t k = 0; !sb_failed(work) && k < count * model->class_count; k++) {
        copies.points[k] = prices->points[k % count];
        copies.first_point[k / count + 1] = k + 1;
    }
    replace_curves(work, prices, copies);
}

static int32_t segment_at(const SbPrices *prices, const SbOption *option, double time) {
    const int32_t *first = &prices->first_point[sb_curve_of(prices, option->machine)];
    return first[0] + sb_point_before(prices->points + first[0], first[1] - first[0], time);
}

static bool is_tight(const SbCostModel *model, const SbOption *option) {
    double last = model->horizon;
    if (model->rules != NULL) {
        last = model->rules->classes[option->machine].last_end;
    }
    return option->length > 0 && (option->is_fixed || option->deadline < last);
}

static void note_edge(const SbPrices *prices, const SbOption *option, double time, bool counts,
                      Segment *segments) {
    int32_t k = segment_at(prices, option, time);
    double past = time - prices->points[k].time;
    double off_centre = fabs(past - sb_segment_width(prices, k) / 2);
    segments[k].signs[EDGES] += counts && (past > 0 || !option->is_fixed);
    if (past > 0 && off_centre < segments[k].off_centre) {
        segments[k].off_centre = off_centre;
        segments[k].split = time;
    }
}

static void note_delay(const SbCostModel *model, const SbPrices *prices, const SbSlot *slot,
                       Segment *segments) {
    const SbOption *option = &model->options[slot->option];
    double cheapest = sb_cheapest_end(option, sb_first_end(option), option->deadline);
    double delay = sb_option_cost(option, slot->end) - sb_option_cost(option, cheapest);
    double slope = slot->end > option->due ? option->late : option->early;
    int32_t k = segment_at(prices, option, slot->start);
    segments[k].signs[DELAY] += sb_min(delay, slope * sb_segment_width(prices, k));
}

/* The changes in the rate before and after a segment, a tick. */
static void find_slopes(const SbPrices *prices, int32_t k, double slopes[2]) {
    const SbPricePoint *at = &prices->points[k];
    double width = sb_segment_width(prices, k);
    slopes[1] = 2 * (at[1].rate - at->rate) / (width + sb_segment_width(prices, k + 1));
    slopes[0] =
        at->time > 0 ? 2 * (at->rate - at[-1].rate) / (at[1].time - at[-1].time) : slopes[1];
}

/* The horizon may lie far beyond all work, so only the beginning of the last segment counts. */
static double used_width(const SbPrices *prices, int32_t k) {
    double width = sb_segment_width(prices, k);
    bool is_last = width > 0 && sb_segment_width(prices, k + 1) == 0;
    return is_last && prices->points[k].time > 4 ? sb_min(width, prices->points[k].time / 2)
                                                 : width;
}

static double middle_of(const SbCostModel *model, const SbPrices *prices, int32_t k) {
    double middle = prices->points[k].time + used_width(prices, k) / 2;
    return model->in_ticks ? floor(middle) : middle;
}

static void find_signs(const SbCostModel *model, SbGridGuide guide, const SbPrices *prices,
                       Segment *segments) {
    int32_t count = sb_point_count(prices);
    for (int32_t k = 0; k < count; k++) {
        double width = used_width(prices, k);
        double slopes[2] = {0};
        if (width > 0) {
            find_slopes(prices, k, slopes);
        }
        segments[k] = (Segment){.signs = {width * width * (fabs(slopes[0]) + fabs(slopes[1]))},
                                .split = middle_of(model, prices, k),
                                .off_centre = model->has_windows ? width / 4 : INFINITY};
    }
    for (const SbOption *at = model->options; at < model->options + model->option_count; at++) {
        if (guide.values != NULL && at->base > guide.values[at->job]) {
            continue; /* an entry that its job would not take for free */
        }
        if (is_tight(model, at)) {
            note_edge(prices, at, at->release, true, segments);
            note_edge(prices, at, at->deadline, true, segments);
        } else if (at->release > 0 && model->class_count == 1) {
            note_edge(prices, at, at->release, false, segments);
        }
    }
    for (int32_t k = 0; model->rules != NULL && k < prices->curve_count; k++) {
        const SbMachineClass *machines = &model->rules->classes[k];
        for (int32_t at = 0; at < machines->closure_count; at++) {
            note_edge(prices, &(SbOption){.machine = k}, machines->closures[at].at, false,
                      segments);
        }
    }
    for (int32_t k = 0; k < model->option_count; k += 1 + model->option_count / 4096) {
        const SbOption *option = &model->options[k];
        double end = sb_cheapest_end(option, sb_first_end(option), option->deadline);
        int32_t segment = segment_at(prices, option, sb_option_start(option, end));
        segments[segment].signs[CROWD] += option->is_fixed ? 0 : sb_segment_width(prices, segment);
    }
    for (int32_t k = 0; k < guide.schedule->count; k++) {
        note_delay(model, prices, &guide.schedule->slots[k], segments);
    }
}

/* Returns the mean score of the segments that can be split. */
static double score_segments(const SbCostModel *model, const SbPrices *prices, Segment *segments) {
    int32_t count = sb_point_count(prices);
    double totals[SIGNS] = {0};
    double open = 0;
    for (int32_t k = 0; k < count; k++) {
        double time = prices->points[k].time;
        bool is_open = segments[k].split - time > (model->in_ticks ? 0 : SHORTEST_SEGMENT * time) &&
                       isfinite(segments[k].off_centre);
        open += is_open;
        for (int sign = 0; sign < SIGNS; sign++) {
            segments[k].signs[sign] = is_open ? sb_max(segments[k].signs[sign], 0) : 0;
            totals[sign] += segments[k].signs[sign];
        }
    }
    double total = 0;
    for (int32_t k = 0; k < count; k++) {
        for (int sign = 0; sign < SIGNS; sign++) {
            segments[k].score += SHARES[sign] * segments[k].signs[sign] / (totals[sign] + DBL_MIN);
        }
        total += segments[k].score;
    }
    return total / sb_max(open, 1);
}

/* The halves follow the lesser of the two slopes and keep the segment's price (the minmod rule). */
static void split_segment(const SbPrices *prices, int32_t k, double time, SbPricePoint *halves) {
    const SbPricePoint *at = &prices->points[k];
    double slopes[2];
    find_slopes(prices, k, slopes);
    double slope = sb_max(sb_min(slopes[0], slopes[1]), sb_min(sb_max(slopes[0], slopes[1]), 0));
    halves[0].rate = sb_max(at->rate - slope * (at[1].time - time) / 2, 0);
    halves[1] = (SbPricePoint){time, sb_max(at->rate + slope * (time - at->time) / 2, 0), 0, 0};
}

/* Splits those with a higher score. Without scores, it halves all that are wider and have a slope.
 */
static SbPrices split_grid(SbWork *work, const SbCostModel *model, const SbPrices *prices,
                           const Segment *segments, double least) {
    SbPrices finer = prices_new(work, prices->curve_count, 2.0 * sb_point_count(prices));
    for (int32_t curve = 0, k = 0, made = 0; !sb_failed(work) && curve < finer.curve_count;
         curve++) {
        for (; k < prices->first_point[curve + 1]; k++) {
            finer.points[made++] = prices->points[k];
            double split = segments != NULL ? segments[k].split : middle_of(model, prices, k);
            if ((segments != NULL ? segments[k].score : sb_segment_width(prices, k)) > least &&
                split > prices->points[k].time && split < prices->points[k + 1].time) {
                SbPricePoint *halves = &finer.points[made - 1];
                split_segment(prices, k, split, halves);
                made += segments != NULL || halves[0].rate != halves[1].rate;
            }
        }
        finer.first_point[curve + 1] = made;
    }
    return finer;
}

SbPrices sb_interpolated(SbWork *work, const SbCostModel *model, const SbPrices *prices,
                         double least_width) {
    SbPrices finer = split_grid(work, model, prices, NULL, least_width);
    finer.arcs = prices->arcs;
    for (int halvings = 1; halvings < INTERPOLATIONS && !sb_failed(work); halvings++) {
        replace_curves(work, &finer, split_grid(work, model, &finer, NULL, least_width));
    }
    return finer;
}

static bool refine_once(SbWork *work, const SbCostModel *model, SbGridGuide guide,
                        SbPrices *prices) {
    int32_t count = sb_point_count(prices);
    Segment *segments = SB_NEW(work, Segment, count);
    if (segments != NULL) {
        find_signs(model, guide, prices, segments);
        double least = SCORE_TO_SPLIT * score_segments(model, prices, segments);
        replace_curves(work, prices, split_grid(work, model, prices, segments, least));
    }
    sb_release(work, segments);
    return sb_point_count(prices) > count;
}

bool sb_refine_grid(SbWork *work, const SbCostModel *model, SbGridGuide guide, double wanted,
                    SbPrices *prices, double *units) {
    int32_t before = sb_point_count(prices);
    for (bool grows = true; grows && sb_point_count(prices) < wanted && !sb_time_is_up(work);) {
        *units +=
            80.0 * (guide.schedule->count + sb_point_count(prices)) + 20.0 * model->option_count;
        grows = refine_once(work, model, guide, prices);
    }
    return sb_point_count(prices) > before;
}

double sb_tight_windows(const SbCostModel *model) {
    double size = (double)model->machine_count / model->class_count;
    double windows = 0; /* in a row */
    for (int32_t job = 0; job < model->job_count; job++) {
        const SbOption *option = &model->options[model->first_option[job]];
        if (model->first_option[job] < model->first_option[job + 1] && is_tight(model, option)) {
            windows += option->length / (option->deadline - option->release) / size;
        }
    }
    return windows;
}

static void guess_arcs(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                       SbArcPrices *prices) {
    const SbShopRules *rules = model->rules;
    double delay = 0;
    double last_ready = 0;
    for (const SbSlot *slot = schedule->slots; slot < schedule->slots + schedule->count; slot++) {
        const SbShopJob *job = &rules->jobs[model->options[slot->option].job];
        double end = sb_real_time(model, slot->option, slot->end, SB_AT_END);
        delay = sb_max(delay, job->has_arcs ? end - job->ready : 0);
        last_ready = sb_max(last_ready, sb_min(job->ready, end));
    }
    double width = (delay + sb_min(last_ready, delay / 3)) / SB_FEWEST_CELLS;
    double halvings = (double)SB_MOST_CELLS / SB_FEWEST_CELLS;
    while (halvings > 1 && width < 8 * halvings) {
        halvings /= 2;
    }
    width = (floor(width / halvings) + 1) * halvings;
    *prices = sb_arc_prices(work, model, SB_FEWEST_CELLS, width);
    for (int32_t k = 0; k < rules->arc_count && !sb_failed(work); k++) {
        const SbShopJob *head = &rules->jobs[rules->arcs[k].head];
        double on_time = (head->due - sb_cells_origin(prices, head)) / width;
        for (int32_t cell = 0; cell < SB_FEWEST_CELLS; cell++) {
            prices->rates[k * SB_FEWEST_CELLS + cell] =
                rules->arcs[k].guess * sb_max(sb_min(cell + 1 - on_time, 1), 0);
        }
    }
}

bool sb_refine_arcs(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                    SbArcPrices *prices) {
    size_t count = sb_rate_count(model, prices);
    if (model->rules == NULL || model->rules->arc_count == 0 || fmod(prices->width, 2) != 0 ||
        prices->cells == SB_MOST_CELLS || count > MOST_ARC_RATES / 2) {
        return false;
    }
    if (count == 0) {
        guess_arcs(work, model, schedule, prices);
        return true;
    }
    SbArcPrices finer = sb_arc_prices(work, model, 2 * prices->cells, prices->width / 2);
    for (size_t k = 0; k < 2 * count && !sb_failed(work); k++) {
        finer.rates[k] = prices->rates[k / 2];
    }
    SB_RELEASE(work, prices->rates, prices->sums);
    *prices = finer;
    return true;
}

/* Adds the slot's part of its class's rate. */
static void add_rate(const SbCostModel *model, const SbSlot *slot, double rate, SbPrices *prices) {
    const SbOption *option = &model->options[slot->option];
    for (int32_t k = segment_at(prices, option, slot->start);
         sb_segment_width(prices, k) > 0 && prices->points[k].time < slot->end; k++) {
        SbPricePoint *at = &prices->points[k];
        double overlap = sb_min(slot->end, at[1].time) - sb_max(slot->start, at->time);
        at->rate += rate * overlap /
                    (sb_curve_size(model, prices, option->machine) * sb_segment_width(prices, k));
    }
}

void sb_guess_rates(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                    SbPrices *prices) {
    SbSlots sorted = sb_slots_new(work, model);
    if (sb_failed(work)) {
        return;
    }
    sb_slots_copy(&sorted, schedule);
    double behind = 0;
    double gap = model->rules != NULL ? model->rules->usual_gap : 0;
    const SbSlot *next = NULL;
    for (int32_t k = sb_slots_sort(work, model, &sorted) ? sorted.count - 1 : -1; k >= 0; k--) {
        const SbSlot *slot = &sorted.slots[k];
        const SbOption *option = &model->options[slot->option];
        if (!option->is_fixed) {
            bool touches = next != NULL && next->start <= slot->end + gap &&
                           sb_slot_machine(model, next) == sb_slot_machine(model, slot);
            double after = touches ? behind : 0;
            behind = sb_max(0, after + (slot->end > option->due ? option->late : -option->early));
            add_rate(model, slot, (after + behind) / 2, prices);
            next = slot;
        }
    }
    sb_release(work, sorted.slots);
}
