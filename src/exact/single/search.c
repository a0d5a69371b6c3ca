#include "exact/single/search.h"

#include <assert.h>
#include <float.h>

#include "exact/single/branching.h"

/* Weights in `units` are measured nanoseconds. Small sums wait, to keep the loop short. */
static const double LEAST_UNITS_TO_SPEND = 5e4;

static bool may_go_on(SbSearcher *searcher) {
    double units = searcher->units;
    if (units < LEAST_UNITS_TO_SPEND) {
        return !sb_failed(searcher->work);
    }
    searcher->units = 0;
    return sb_spend(searcher->work, searcher->effort, units) && !sb_failed(searcher->work);
}

/* States with bounds from `proved` on matter only for finding a schedule. So once the width has
 * cost something, most of them are dropped on a first estimate of their bounds. */
static bool fill_layer(SbSearcher *searcher, const SbLayer *from, SbLayer *to, double proved) {
    sb_layer_clear(searcher->work, to, 2 * from->count);
    searcher->layer_limit = searcher->limit;
    int32_t plenty = 2 * searcher->part->width + 4;
    bool goes_on = may_go_on(searcher);
    for (int32_t k = 0, too_many = 2 * plenty; goes_on && k < from->count; k++) {
        sb_expand_state(searcher, from, k, to);
        if (proved < searcher->limit && to->count > (k + 1 < from->count ? too_many : plenty)) {
            searcher->units += 30.0 * to->count;
            searcher->layer_limit =
                sb_min(searcher->layer_limit, sb_layer_thin(searcher->work, to, proved, plenty));
            too_many = 2 * (to->count > plenty ? to->count : plenty);
        }
        goes_on = may_go_on(searcher);
    }
    for (int32_t k = 0; goes_on && searcher->part->prices != NULL && k < to->count; k++) {
        if (isfinite(to->state[k].cost)) {
            sb_bound_state(searcher, &to->state[k], sb_layer_set(to, k));
        }
        goes_on = may_go_on(searcher);
    }
    searcher->units += 100 + 20.0 * to->count;
    return goes_on;
}

static void note_steps(SbSearcher *searcher, const SbLayer *layer, int32_t depth) {
    SbStep *step = searcher->trail[depth] = SB_NEW(searcher->work, SbStep, layer->count);
    for (int32_t k = 0; step != NULL && k < layer->count; k++) {
        step[k] = (SbStep){layer->state[k].parent, layer->state[k].job};
    }
}

/* Returns the least cost in the last layer. Writes its order if that is wanted and beats the
 * cutoff. */
static double finish(const SbSearcher *searcher, const SbLayer *last, double cutoff,
                     int32_t *order) {
    int32_t best = -1;
    double cost = cutoff;
    for (int32_t k = 0; k < last->count; k++) {
        if (last->state[k].cost < cost) {
            best = k;
            cost = last->state[k].cost;
        }
    }
    for (int32_t depth = searcher->count - 1; order != NULL && best >= 0 && depth >= 0; depth--) {
        order[depth] = searcher->trail[depth][best].job;
        best = searcher->trail[depth][best].parent;
    }
    return cost;
}

static SbSearchOutcome walk_layers(SbSearcher *searcher, double cutoff, int32_t *order) {
    const SbPart *part = searcher->part;
    SbLayer *layer = searcher->layer;
    uint64_t set[SB_SEARCH_MOST_WORDS] = {0};
    for (int32_t job = searcher->count; job < 64 * layer->words; job++) {
        set[job / 64] |= 1ULL << (job % 64);
    }
    sb_layer_clear(searcher->work, layer, 1);
    sb_layer_offer(searcher->work, layer, &(SbState){.time = searcher->job->release}, set, 0);
    SbSearchOutcome outcome = {cutoff, false, false};
    for (int32_t depth = 0; depth < searcher->count && layer->count > 0; depth++) {
        SbLayer *next = &searcher->layer[(depth + 1) % 2];
        if (!fill_layer(searcher, layer, next, outcome.bound)) {
            return (SbSearchOutcome){0};
        }
        layer = next;
        double lost = sb_layer_trim(searcher->work, layer, searcher->limit, part->width);
        if (isfinite(lost) && part->prices == NULL) {
            return (SbSearchOutcome){0};
        }
        outcome.bound = sb_min(outcome.bound, lost);
        if (searcher->trail != NULL) {
            note_steps(searcher, layer, depth);
        }
    }
    if (sb_failed(searcher->work)) {
        return (SbSearchOutcome){0};
    }
    double cost = finish(searcher, layer, cutoff, order);
    outcome.found = cost < cutoff;
    outcome.is_exhaustive = outcome.bound >= cost;
    outcome.bound = sb_max(sb_min(outcome.bound, cost), 0);
    return outcome;
}

static bool prepare(SbSearcher *searcher) {
    SbWork *work = searcher->work;
    searcher->by_ratio = SB_NEW(work, SbKeyed, searcher->count);
    searcher->dominating = SB_ZEROED(work, uint64_t, (searcher->count * searcher->layer->words));
    searcher->option = SB_NEW(work, SbNextJob, searcher->count);
    searcher->price_after_release = SB_NEW(work, double, searcher->count);
    if (!sb_cost_to_go_build(work, &searcher->to_go, searcher->part, searcher->effort)) {
        return false;
    }
    for (int32_t k = 0; k < searcher->count; k++) {
        const SbGroupJob *job = &searcher->job[k];
        searcher->by_ratio[k] = (SbKeyed){~sb_key_of(job->weight / job->time), k};
        searcher->price_after_release[k] = sb_price_after(&searcher->to_go, job->release);
    }
    sb_find_dominating(searcher);
    return sb_sort(work, searcher->by_ratio, searcher->count);
}

static void release(const SbSearcher *searcher) {
    SbWork *work = searcher->work;
    for (int32_t depth = 0; searcher->trail != NULL && depth < searcher->count; depth++) {
        sb_release(work, searcher->trail[depth]);
    }
    const SbCostToGo *to_go = &searcher->to_go;
    SB_RELEASE(work, searcher->trail, searcher->by_ratio, searcher->dominating, searcher->option,
               searcher->price_after_release, to_go->bucket, to_go->after, to_go->highest,
               to_go->value);
    for (const SbLayer *layer = searcher->layer; layer < searcher->layer + 2; layer++) {
        SB_RELEASE(work, layer->state, layer->sets, layer->bucket);
    }
}

SbSearchOutcome sb_search(SbWork *work, const SbPart *part, SbEffort *effort, int32_t *order) {
    const SbGroup *group = part->group;
    assert(part->width > 0 && part->width <= sb_widest_search(group->count));
    int32_t words = (group->count + 63) / 64;
    /* Whole costs below 2^53 are exact, and a better schedule is better by at least 1. */
    bool is_exact = group->is_whole && part->cutoff < SB_EXACT_LIMIT;
    double cutoff = is_exact ? floor(part->cutoff) : part->cutoff;
    double drift = 4 * DBL_EPSILON * (group->count + 4);
    SbSearcher searcher = {.work = work,
                           .effort = effort,
                           .part = part,
                           .job = group->job,
                           .count = group->count,
                           .limit = is_exact ? nextafter(cutoff - 1, INFINITY) : cutoff,
                           .tolerance = is_exact ? 0 : drift,
                           .units = 1000,
                           .layer = {{.words = words}, {.words = words}},
                           .trail = order != NULL ? SB_ZEROED(work, SbStep *, group->count) : NULL};
    SbSearchOutcome outcome =
        prepare(&searcher) ? walk_layers(&searcher, cutoff, order) : (SbSearchOutcome){0};
    if (outcome.bound > 0) {
        outcome.bound =
            is_exact ? ceil(outcome.bound) : sb_group_proved(group, outcome.bound * (1 - drift));
        outcome.bound = sb_max(outcome.bound, searcher.to_go.bound);
    }
    sb_spend(work, effort, searcher.units);
    release(&searcher);
    return outcome;
}
