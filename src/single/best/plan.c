#include "single/best/plan.h"

#include <math.h>

#include "toolkit/sort.h"

static bool is_cut(const SbPlan *plan, int32_t position, int32_t highest_job, double end) {
    return highest_job == position &&
           (position + 1 == plan->all.count || end <= plan->all.job[position + 1].release);
}

static void add_part(SbWork *work, SbPlan *plan, int32_t first, int32_t end, double cost) {
    SbGroup group = sb_subgroup(&plan->all, first, end - first);
    double bound = sb_group_plain_bound(work, &group);
    plan->part[plan->parts] =
        (SbPart){first, end - first, bound, {0}, plan->parts + 1, cost, bound};
    plan->parts++;
}

bool sb_plan_cut(SbWork *work, SbPlan *plan) {
    int32_t count = plan->all.count;
    double *end_at = SB_NEW(work, double, count);
    plan->part = SB_NEW(work, SbPart, count + 1);
    sb_sequence_value(work, &plan->all, plan->order, end_at);
    long double cost = 0;
    for (int32_t k = 0, first = 0, highest = 0; k < count && !sb_failed(work); k++) {
        highest = plan->order[k] > highest ? plan->order[k] : highest;
        cost += (long double)plan->all.job[plan->order[k]].weight * end_at[k];
        if (is_cut(plan, k, highest, end_at[k])) {
            add_part(work, plan, first, k + 1, (double)cost);
            first = k + 1;
            cost = 0;
        }
        if (k % 16384 == 16383) {
            sb_must_stop(work);
        }
    }
    sb_release(work, end_at);
    if (sb_failed(work)) {
        plan->parts = 0;
        return false;
    }
    plan->part[plan->parts] = (SbPart){.first = count};
    SbPart *fitted = sb_resize(work, plan->part, plan->parts + 1, sizeof *fitted);
    plan->part = fitted != NULL ? fitted : plan->part;
    return fitted != NULL;
}

static SbGroup group_at(const SbPlan *plan, int32_t head) {
    const SbPart *part = &plan->part[head];
    return sb_subgroup(&plan->all, part->first, plan->part[part->next_group].first - part->first);
}

static bool is_open(const SbPlan *plan, int32_t head) {
    const SbPart *part = &plan->part[head];
    return part->next_group > 0 &&
           !sb_gap_is_closed(&plan->all, part->group_cost, part->group_bound);
}

static void take_proof(SbWork *work, SbPlan *plan, int32_t head, const SbAttempt *attempt) {
    for (SbPart *part = &plan->part[head]; part < &plan->part[plan->part[head].next_group];
         part++) {
        sb_release(work, part->proof.body);
        part->proof = (SbPartProof){0};
        part->count = 0;
        part->bound = 0;
    }
    SbPart *part = &plan->part[head];
    part->count = attempt->group.count;
    part->proof = attempt->proof;
    part->bound = part->group_bound = attempt->bound;
}

/* Absorbs the groups that a schedule ending at `end` would delay. Returns what the delays cost. */
static double absorb_delayed(SbPlan *plan, SbPart *head, double end) {
    SbFront front = {end, 0};
    long double extra = 0;
    for (SbPart *next = &plan->part[head->next_group];
         next->first < plan->all.count && front.end > plan->all.job[next->first].release;
         next = &plan->part[head->next_group]) {
        for (int32_t k = next->first; k < plan->part[next->next_group].first; k++) {
            const SbGroupJob *job = &plan->all.job[plan->order[k]];
            sb_append_whole(&front, job);
            extra += (long double)job->weight * front.end;
        }
        extra -= next->group_cost;
        head->group_cost += next->group_cost;
        head->group_bound += next->group_bound;
        head->next_group = next->next_group;
        next->next_group = 0;
    }
    return (double)extra;
}

/* With preemption every order of a group ends at the same time, so none delays the next. */
static void take_order(SbWork *work, SbPlan *plan, SbPart *head, const SbAttempt *attempt) {
    double change = attempt->cost - head->group_cost;
    if (!plan->all.is_preemptive) {
        double end = sb_sequence_value(work, &attempt->group, attempt->order, NULL).end;
        change += sb_failed(work) ? INFINITY : absorb_delayed(plan, head, end);
    }
    if (change < 0) {
        head->group_cost += change;
        for (int32_t k = 0; k < attempt->group.count; k++) {
            plan->order[head->first + k] = head->first + attempt->order[k];
        }
    }
}

/* Without `random`, tries only the plain search. */
static void visit(SbWork *work, SbPlan *plan, int32_t head, SbEffort *effort, SbRandom *random) {
    SbPart *part = &plan->part[head];
    SbGroup group = group_at(plan, head);
    SbAttempt attempt = {
        group, SB_NEW(work, int32_t, group.count), part->group_cost, part->group_bound, {0}};
    if (attempt.order == NULL) {
        return;
    }
    for (int32_t k = 0; k < group.count; k++) {
        attempt.order[k] = plan->order[part->first + k] - part->first;
    }
    if (random == NULL) {
        sb_try_plain_search(work, &attempt, effort);
    } else {
        sb_improve(work, &attempt, effort, random);
    }
    if (attempt.bound > part->group_bound) {
        take_proof(work, plan, head, &attempt);
    }
    if (attempt.cost < part->group_cost) {
        take_order(work, plan, part, &attempt);
    }
    sb_release(work, attempt.order);
    sb_spend(work, effort, 200 + 5.0 * group.count);
}

/* Searches again for as long as the group grows. */
static void settle(SbWork *work, SbPlan *plan, int32_t head, SbEffort *effort) {
    for (int32_t next = 0;
         is_open(plan, head) && next != plan->part[head].next_group && !effort->is_over;) {
        next = plan->part[head].next_group;
        visit(work, plan, head, effort, NULL);
    }
}

/* Small groups go first, so that what they leave of their shares goes to the large ones. Returns
 * whether any group was open. */
static bool visit_open_groups(SbWork *work, SbPlan *plan, SbEffort *effort, SbRandom *random) {
    SbKeyed *by_size = SB_NEW(work, SbKeyed, plan->parts);
    int32_t count = 0;
    double jobs_left = 0;
    for (int32_t head = 0; by_size != NULL && head < plan->parts;
         head = plan->part[head].next_group) {
        if (is_open(plan, head)) {
            by_size[count] = (SbKeyed){(uint64_t)group_at(plan, head).count, head};
            jobs_left += (double)by_size[count++].key;
        }
    }
    sb_sort(work, by_size, count);
    for (int32_t k = 0; k < count && sb_spend(work, effort, 100) && !sb_failed(work); k++) {
        int32_t head = (int32_t)by_size[k].index;
        int32_t next = plan->part[head].next_group;
        if (is_open(plan, head)) {
            SbEffort share = sb_effort_part(effort, (double)by_size[k].key / jobs_left);
            visit(work, plan, head, &share, random);
            sb_effort_join(work, effort, &share);
        }
        if (next != plan->part[head].next_group) {
            settle(work, plan, head, effort);
        }
        jobs_left -= (double)by_size[k].key;
    }
    sb_release(work, by_size);
    return count > 0;
}

void sb_plan_improve(SbWork *work, SbPlan *plan, SbEffort *effort, SbRandom *random) {
    for (int32_t head = 0; head < plan->parts && !sb_failed(work);
         head = plan->part[head].next_group) {
        settle(work, plan, head, effort);
    }
    while (sb_spend(work, effort, 10.0 * plan->parts) && !sb_failed(work) &&
           visit_open_groups(work, plan, effort, random)) {
    }
}
