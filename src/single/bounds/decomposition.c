#include "single/bounds/decomposition.h"

#include <assert.h>

#include "exact/single/search.h"
#include "single/heuristics/sequence.h"

typedef struct SbJobBlock {
    int32_t first; /* job */
    int32_t count; /* of its part's jobs; 0 once a part for its whole group has replaced that */
    double bound;
    double *values; /* of its part; NULL for the plain bound */

    /* For the head of a group: where the next group starts, and the group's totals. */
    int32_t next_group; /* 0 in other blocks */
    bool is_solved;
    double group_cost;
    double group_bound;
} Block;

void sb_decompose(SbWork *work, SbDecomposition *groups) {
    const SbGroup *all = &groups->all;
    double *end_at = SB_NEW(work, double, all->count);
    Block *block = SB_NEW(work, Block, all->count + 1);
    sb_sequence_value(work, all, groups->order, end_at);
    int32_t blocks = 0;
    long double cost = 0;
    for (int32_t k = 0, first = 0, highest = 0; k < all->count && !sb_failed(work); k++) {
        highest = groups->order[k] > highest ? groups->order[k] : highest;
        cost += (long double)all->job[groups->order[k]].weight * end_at[k];
        if (highest == k && (k + 1 == all->count || end_at[k] <= all->job[k + 1].release)) {
            SbGroup group = sb_subgroup(*all, first, k + 1 - first);
            double bound = sb_group_plain_bound(work, &group);
            block[blocks] =
                (Block){first, group.count, bound, NULL, blocks + 1, false, (double)cost, bound};
            blocks++;
            first = k + 1;
            cost = 0;
        }
        sb_must_stop_at(work, k);
    }
    sb_release(work, end_at);
    groups->block = sb_failed(work) ? NULL : sb_resize(work, block, blocks + 1, sizeof *block);
    if (groups->block != NULL) {
        groups->block[blocks] = (Block){.first = all->count};
        groups->blocks = blocks;
    }
}

SbGroup sb_group_at(const SbDecomposition *groups, int32_t head) {
    const Block *block = &groups->block[head];
    assert(block->next_group > head);
    return sb_subgroup(groups->all, block->first,
                       groups->block[block->next_group].first - block->first);
}

/* Judges the group as an instance of its own, so that no other job's release date counts. Only the
 * search gives a whole bound that is free of rounding error, so a larger group is allowed that. */
static bool is_closed(const SbWork *work, const SbGroup *group, double bound, double cost) {
    bool rounds = group->is_whole && group->count > SB_SEARCH_MOST_JOBS;
    if (cost - bound <= (rounds ? 4 * group->error * cost : 0)) {
        return true;
    }
    SbWork alone = *work;
    alone.units.fixed_cost = 0;
    for (int32_t k = 0; k < group->count; k++) {
        alone.units.fixed_cost += group->job[k].weight * group->job[k].release;
    }
    return sb_proves_optimal(&alone, bound, cost);
}

bool sb_is_open(SbWork *work, const SbDecomposition *groups, int32_t head) {
    const Block *block = &groups->block[head];
    if (block->next_group == 0 || block->is_solved) {
        return false;
    }
    SbGroup group = sb_group_at(groups, head);
    return !is_closed(work, &group, block->group_bound, block->group_cost);
}

bool sb_attempt_is_final(const SbAttempt *attempt) {
    const SbIncumbent *best = &attempt->incumbent;
    return sb_failed(best->work) || attempt->is_solved ||
           is_closed(best->work, &attempt->group, best->bound, best->cost);
}

SbAttempt sb_attempt_begin(SbWork *work, const SbDecomposition *groups, int32_t head) {
    const Block *block = &groups->block[head];
    SbGroup group = sb_group_at(groups, head);
    int32_t *order = SB_NEW(work, int32_t, group.count);
    for (int32_t k = 0; order != NULL && k < group.count; k++) {
        order[k] = groups->order[block->first + k] - block->first;
    }
    SbIncumbent incumbent = {.work = work, .cost = block->group_cost, .bound = block->group_bound};
    return (SbAttempt){group, order, incumbent, false};
}

void sb_attempt_offer_bound(SbAttempt *attempt, double bound, const SbPart *part) {
    size_t cells = part->prices != NULL ? (size_t)part->prices->cells : 0;
    double head[SB_PART_HEAD] = {attempt->group.count, (double)cells, part->width, part->cutoff};
    double *values = sb_incumbent_raise(&attempt->incumbent, bound, NULL, sb_part_size(head));
    if (values != NULL) {
        memcpy(values, head, sizeof head);
    }
    if (values != NULL && cells > 0) {
        values += SB_PART_HEAD;
        memcpy(values, part->prices->edge, cells * sizeof *values);
        memcpy(values + cells, part->prices->price, cells * sizeof *values);
        memcpy(values + 2 * cells, part->cap, attempt->group.count * sizeof *values);
    }
}

/* Absorbs the groups that a schedule ending at `end` would delay. Returns what the delays cost. */
static double absorb_delayed(SbDecomposition *groups, Block *head, double end) {
    SbFront front = {end, 0};
    long double extra = 0;
    for (Block *next = &groups->block[head->next_group];
         next->first < groups->all.count && front.end > groups->all.job[next->first].release;
         next = &groups->block[head->next_group]) {
        for (int32_t k = next->first; k < groups->block[next->next_group].first; k++) {
            const SbGroupJob *job = &groups->all.job[groups->order[k]];
            sb_append_whole(&front, job);
            extra += (long double)job->weight * front.end;
        }
        extra -= next->group_cost;
        head->group_cost += next->group_cost;
        head->group_bound += next->group_bound;
        head->next_group = next->next_group;
        head->is_solved = false;
        next->next_group = 0;
    }
    return (double)extra;
}

typedef struct Gains {
    double cost;
    double bound;
    uint64_t value_count;
    int32_t jobs;
    int32_t is_solved;
} Gains;

void sb_attempt_send(const SbAttempt *attempt, SbMessage *message) {
    const SbIncumbent *best = &attempt->incumbent;
    Gains gains = {best->cost, best->bound, best->certificate.count, attempt->group.count,
                   attempt->is_solved};
    sb_message_write(best->work, message, &gains, sizeof gains);
    sb_message_write(best->work, message, attempt->order, (size_t)gains.jobs * sizeof(int32_t));
    sb_message_write(best->work, message, best->values, gains.value_count * sizeof(double));
}

SbAttempt sb_attempt_receive(SbWork *work, SbMessage *message) {
    const Gains *gains = sb_message_read(message, sizeof *gains);
    size_t count = gains->value_count;
    int32_t *order = sb_message_copy(work, message, (size_t)gains->jobs * sizeof *order);
    double *values = count > 0 ? sb_message_copy(work, message, count * sizeof *values) : NULL;
    SbIncumbent best = {work, gains->cost, gains->bound, {NULL, values, count}, .values = values};
    return (SbAttempt){{.count = gains->jobs}, order, best, gains->is_solved};
}

void sb_attempt_keep(SbDecomposition *groups, int32_t head, const SbAttempt *attempt,
                     bool is_last) {
    const SbIncumbent *best = &attempt->incumbent;
    SbWork *work = best->work;
    Block *block = &groups->block[head];
    SbGroup group = sb_group_at(groups, head);
    double *values =
        best->bound > block->group_bound ? SB_NEW(work, double, best->certificate.count) : NULL;
    if (values != NULL) {
        for (Block *replaced = block; replaced < &groups->block[block->next_group]; replaced++) {
            sb_release(work, replaced->values);
            replaced->values = NULL;
            replaced->count = 0;
        }
        block->count = group.count;
        block->values = memcpy(values, best->values, best->certificate.count * sizeof *values);
        block->bound = block->group_bound = best->bound;
    }
    block->is_solved = attempt->is_solved;
    double change = best->cost - block->group_cost;
    /* With preemption every order of a group ends at the same time, so none delays the next. */
    if (change < 0 && !group.is_preemptive) {
        double end = sb_sequence_value(work, &group, attempt->order, NULL).end;
        bool delays =
            block->first + group.count < groups->all.count && end > group.job[group.count].release;
        change +=
            sb_failed(work) || (delays && !is_last) ? INFINITY : absorb_delayed(groups, block, end);
    }
    if (change < 0) {
        block->group_cost += change;
        for (int32_t k = 0; k < group.count; k++) {
            groups->order[block->first + k] = block->first + attempt->order[k];
        }
    }
}

static bool is_lone_job(const Block *block) {
    return block->count == 1 && block->values == NULL;
}

/* A run of jobs that are alone makes one part, whose bound rounds in its own way. Returns the
 * number of values, which may be NULL. */
static size_t write_parts(SbWork *work, const SbDecomposition *groups, double *values,
                          SbSum *bound) {
    size_t count = 0;
    for (const Block *block = groups->block; block < groups->block + groups->blocks; block++) {
        SbGroup run = sb_subgroup(groups->all, block->first, block->count);
        for (; is_lone_job(block) && is_lone_job(block + 1); block++) {
            run.count++;
        }
        const double plain[SB_PART_HEAD] = {run.count};
        const double *part = block->values != NULL ? block->values : plain;
        if (run.count > 0 && values != NULL) {
            memcpy(values + count, part, sb_part_size(part) * sizeof *values);
        }
        if (run.count > 0 && bound != NULL) {
            sb_sum_add(bound,
                       run.count > block->count ? sb_group_plain_bound(work, &run) : block->bound);
        }
        count += run.count > 0 ? sb_part_size(part) : 0;
    }
    return count;
}

double sb_decomposition_bound(SbWork *work, const SbDecomposition *groups, double known) {
    const SbGroup *all = &groups->all;
    SbSum sum = {sb_group_proved_cost(all, all->instant_cost), 0};
    write_parts(work, groups, NULL, &sum);
    double bound = sb_sum_rounded_down(&sum);
    return bound > known * (1 + (all->is_whole ? 0 : 4 * all->error)) ? bound : known;
}

void sb_report_decomposition(SbWork *work, const SbDecomposition *groups, SbResult *result) {
    double bound = sb_decomposition_bound(work, groups, result->lower_bound);
    size_t count = write_parts(work, groups, NULL, NULL);
    double *values = SB_NEW(work, double, count);
    if (sb_failed(work) || bound == result->lower_bound) {
        return;
    }
    write_parts(work, groups, values, NULL);
    bool searches = false;
    bool has_prices = false;
    for (const double *head = values; head < values + count; head += sb_part_size(head)) {
        searches = searches || head[SB_PART_WIDTH] > 0;
        has_prices = has_prices || head[SB_PART_CELLS] > 0;
    }
    const char *checked = has_prices ? SB_SINGLE_PRICES_PROOF : SB_SINGLE_GROUPS_PROOF;
    result->certificate =
        (SbCertificate){searches ? SB_SINGLE_SEARCH_PROOF : checked, values, count};
    result->lower_bound = bound;
}
