#include "orders/heuristics/branches.h"

#include "toolkit/sort.h"

enum { WINDOW = 32, TRIED_ORDERS = 20 };

/* Sorts by falling size first, so that the later sorts and lists keep that order. */
static void rank_jobs(SbWork *work, const SbOrdersModel *model, const int32_t *rank,
                      const double *size, SbRanking *ranking) {
    SbKeyed *keyed = SB_NEW(work, SbKeyed, model->counted_jobs);
    int32_t *place = SB_NEW(work, int32_t, model->instance->job_count);
    int32_t *by_size = SB_NEW(work, int32_t, model->counted_jobs);
    size_t count = 0;
    for (int32_t job = 0; job < model->instance->job_count && !sb_failed(work); job++) {
        if (sb_job_counts(model, job)) {
            keyed[count++] = (SbKeyed){~sb_key_of(size[job]), job};
        }
    }
    for (size_t k = sb_sort(work, keyed, count) ? 0 : count; k < count; k++) {
        int32_t job = by_size[k] = (int32_t)keyed[k].index;
        keyed[k].key = UINT64_MAX;
        for (int64_t link = model->first_link[job]; link < model->first_link[job + 1]; link++) {
            uint64_t own = (uint64_t)rank[model->link_order[link]];
            keyed[k].key = own < keyed[k].key ? own : keyed[k].key;
        }
    }
    for (size_t k = sb_sort(work, keyed, count) ? 0 : count; k < count; k++) {
        int32_t job = (int32_t)keyed[k].index;
        ranking->jobs[k] = (SbRankedJob){job, (int32_t)keyed[k].key, 0, size[job]};
        place[job] = (int32_t)k;
    }
    /* Each order's first member counts down from its end. */
    for (size_t k = sb_failed(work) ? 0 : count; k-- > 0;) {
        int32_t job = by_size[k];
        SbRankedJob *own = &ranking->jobs[place[job]];
        for (int64_t link = model->first_link[job]; link < model->first_link[job + 1]; link++) {
            int32_t later = rank[model->link_order[link]] - own->rank;
            own->orders |= later < WINDOW ? 1U << (unsigned)later : 0;
            ranking->members[--ranking->orders[own->rank + later].first_member] = place[job];
        }
    }
    SB_RELEASE(work, keyed, place, by_size);
}

SbRanking sb_rank_orders(SbWork *work, const SbOrdersModel *model, const double *key,
                         const double *size) {
    int32_t count = model->order_count;
    SbRanking ranking = {count, SB_NEW(work, SbRankedJob, model->counted_jobs),
                         SB_ZEROED(work, SbRankedOrder, count + 1),
                         SB_NEW(work, int32_t, model->member_count)};
    SbKeyed *keyed = SB_NEW(work, SbKeyed, count);
    int32_t *rank = SB_NEW(work, int32_t, count);
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        keyed[order] = (SbKeyed){sb_key_of(key[order]), order};
    }
    if (sb_sort(work, keyed, (size_t)count)) {
        int64_t members = 0;
        for (int32_t k = 0; k < count; k++) {
            rank[keyed[k].index] = k;
            members += sb_order_size(model, (int32_t)keyed[k].index);
            ranking.orders[k].first_member = members;
        }
        ranking.orders[count] = (SbRankedOrder){model->counted_jobs, members, 0, 0};
        rank_jobs(work, model, rank, size, &ranking);
    }
    for (int32_t k = count - 1; k >= 0 && !sb_failed(work); k--) {
        SbRankedOrder *own = &ranking.orders[k];
        *own = (SbRankedOrder){own[1].first_job, own->first_member,
                               own[1].waiting + model->weight[keyed[k].index], own[1].cost};
        while (own->first_job > 0 && ranking.jobs[own->first_job - 1].rank == k) {
            own->cost += own->waiting * ranking.jobs[--own->first_job].size;
        }
    }
    SB_RELEASE(work, keyed, rank);
    return ranking;
}

void sb_ranking_free(SbWork *work, const SbRanking *ranking) {
    SB_RELEASE(work, ranking->jobs, ranking->orders, ranking->members);
}

/* The job's orders within the window, or none if it has run. */
static inline uint32_t waiting_for(const SbRankedJob *job, int32_t first, uint32_t done) {
    uint32_t orders = job->rank < first ? 0 : job->orders << (unsigned)(job->rank - first);
    return (orders & done) == 0 ? orders : 0;
}

/* With the orders that need no further job as complete. */
static SbOrdersDone with_done(const SbRanking *ranking, int32_t first, uint32_t done) {
    const SbRankedOrder *orders = ranking->orders;
    int32_t end = first + WINDOW < ranking->order_count ? first + WINDOW : ranking->order_count;
    uint32_t open = 0;
    for (int32_t job = orders[first].first_job; job < orders[end].first_job; job++) {
        open |= waiting_for(&ranking->jobs[job], first, done);
    }
    double waiting[WINDOW + 1];
    waiting[end - first] = orders[end].waiting;
    for (int32_t k = end - first - 1; k >= 0; k--) {
        double weight = orders[first + k].waiting - orders[first + k + 1].waiting;
        waiting[k] = waiting[k + 1] + (open >> (unsigned)k & 1U) * weight;
    }
    double cost = orders[end].cost;
    for (int32_t job = orders[first].first_job; job < orders[end].first_job; job++) {
        const SbRankedJob *own = &ranking->jobs[job];
        cost += (waiting_for(own, first, done) != 0) * own->size * waiting[own->rank - first];
    }
    if (open == 0) {
        return end < ranking->order_count ? with_done(ranking, end, 0)
                                          : (SbOrdersDone){.first = end};
    }
    unsigned passed = (unsigned)__builtin_ctz(open);
    uint32_t within = (uint32_t)((1ULL << (unsigned)(end - first)) - 1);
    return (SbOrdersDone){first + (int32_t)passed, (~open & within) >> passed, waiting[0], cost};
}

/* From this member on, the first whose job has not run; -1 if there is none. */
static int64_t open_member(const SbRanking *ranking, const SbOrderBranch *branch, int64_t member) {
    for (; member < ranking->orders[branch->rank + 1].first_member; member++) {
        if (waiting_for(&ranking->jobs[ranking->members[member]], branch->from.first,
                        branch->from.done) != 0) {
            return member;
        }
    }
    return -1;
}

static SbOrderBranch with_next_job(const SbRanking *ranking, SbOrderBranch branch) {
    branch.job = ranking->members[branch.member];
    branch.member = open_member(ranking, &branch, branch.member + 1);
    branch.rest -= ranking->jobs[branch.job].size;
    return branch;
}

int sb_order_branches(const SbRanking *ranking, const SbOrderBranch *last, SbOrderBranch *next,
                      double *units) {
    if (last != NULL && last->member >= 0) {
        *next = with_next_job(ranking, *last);
        return 1;
    }
    SbOrdersDone from = last != NULL ? last->to : with_done(ranking, 0, 0);
    int32_t end = (int32_t)sb_min(from.first + WINDOW, ranking->order_count);
    double costs[SB_MOST_ORDER_BRANCHES];
    int count = 0;
    for (int32_t rank = from.first; rank < end && rank < from.first + TRIED_ORDERS; rank++) {
        SbOrderBranch own = {.from = from, .rank = rank};
        own.member = open_member(ranking, &own, ranking->orders[rank].first_member);
        if (own.member < 0) {
            continue;
        }
        for (int64_t k = own.member; k >= 0; k = open_member(ranking, &own, k + 1)) {
            own.rest += ranking->jobs[ranking->members[k]].size;
        }
        own.to = with_done(ranking, from.first, from.done | 1U << (unsigned)(rank - from.first));
        *units +=
            150 + 5 * (ranking->orders[end].first_job - ranking->orders[from.first].first_job);
        double cost = own.to.cost + from.waiting * own.rest;
        int place = count;
        while (place > 0 && costs[place - 1] > cost) {
            place--;
        }
        bool is_twin = place > 0 && next[place - 1].to.first == own.to.first &&
                       next[place - 1].to.done == own.to.done;
        if (place < SB_MOST_ORDER_BRANCHES && !is_twin) {
            count += count < SB_MOST_ORDER_BRANCHES;
            memmove(next + place + 1, next + place, (size_t)(count - 1 - place) * sizeof *next);
            memmove(costs + place + 1, costs + place, (size_t)(count - 1 - place) * sizeof *costs);
            next[place] = with_next_job(ranking, own);
            costs[place] = cost;
        }
    }
    return count;
}
