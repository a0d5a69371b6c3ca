/* The order by alpha-points changes only where alpha passes a share at which the LP schedule
 * preempts a job. These shares and 1 are the candidates; there are at most n.
 *
 * Goemans, Wein and Williamson 2000, section 3. */
#include <stdlib.h>

#include "single/papers/alpha_order.h"

typedef struct Share {
    double done;
    double time;
    int32_t piece;
} Share;

static Share share_at(const SbLpSchedule *lp, int32_t piece) {
    double time = lp->jobs->job[lp->turns.job[piece]].time;
    return (Share){time - lp->turns.left[piece], time, piece};
}

/* Exact: where the cross products round to one number, their rounding errors decide. */
static int compare_shares(const Share *a, const Share *b) {
    double left = a->done * b->time;
    double right = b->done * a->time;
    if (left == right && left >= SB_EXACT_LIMIT) {
        left = fma(a->done, b->time, -left);
        right = fma(b->done, a->time, -right);
    }
    return (left > right) - (left < right);
}

static int by_share_then_piece(const void *left, const void *right) {
    const Share *a = left;
    const Share *b = right;
    int order = compare_shares(a, b);
    return order != 0 ? order : (a->piece > b->piece) - (a->piece < b->piece);
}

/* Different fractions with large terms can round to one double. */
static void sort_ties_exactly(Share *share, const SbKeyed *keyed, int32_t count) {
    for (int32_t first = 0, end = 0; first < count; first = end) {
        bool differ = false;
        for (end = first + 1; end < count && keyed[end].key == keyed[first].key; end++) {
            differ = differ || compare_shares(&share[first], &share[end]) != 0;
        }
        if (differ) {
            qsort(share + first, (size_t)(end - first), sizeof *share, by_share_then_piece);
        }
    }
}

static Share *sorted_shares(SbWork *work, const SbLpSchedule *lp, int32_t count) {
    SbKeyed *keyed = SB_NEW(work, SbKeyed, count);
    for (int32_t piece = 0, k = 0; keyed != NULL && piece < lp->turns.count; piece++) {
        if (lp->turns.left[piece] > 0) {
            Share share = share_at(lp, piece);
            keyed[k++] = (SbKeyed){sb_key_of(share.done / share.time), piece};
        }
    }
    Share *share = sb_sort(work, keyed, count) ? SB_NEW(work, Share, count) : NULL;
    if (share != NULL) {
        for (int32_t k = 0; k < count; k++) {
            share[k] = share_at(lp, (int32_t)keyed[k].index);
        }
        sort_ties_exactly(share, keyed, count);
    }
    sb_release(work, keyed);
    return share;
}

static void list_candidates(SbWork *work, SbCandidates *candidates) {
    int32_t count = candidates->preemption_count;
    int32_t pieces = candidates->lp->turns.count;
    Share *share = sorted_shares(work, candidates->lp, count);
    int32_t *preemption = candidates->preemption = SB_NEW(work, int32_t, count);
    int32_t *rank = candidates->rank = SB_NEW(work, int32_t, pieces);
    double *alpha = candidates->alpha = SB_NEW(work, double, count + 1);
    int32_t *passed = candidates->passed = SB_NEW(work, int32_t, count + 1);
    if (sb_must_stop(work)) {
        return;
    }
    for (int32_t piece = 0; piece < pieces; piece++) {
        rank[piece] = count;
    }
    for (int32_t k = 0; k <= count; k++) {
        if (k == 0 || k == count || compare_shares(&share[k - 1], &share[k]) != 0) {
            alpha[candidates->count] = k == count ? 1 : share[k].done / share[k].time;
            passed[candidates->count++] = k;
        }
        if (k < count) {
            preemption[k] = share[k].piece;
            rank[share[k].piece] = k;
        }
    }
    sb_release(work, share);
}

static void link_pieces(SbWork *work, SbCandidates *candidates) {
    const SbTurns *turns = &candidates->lp->turns;
    int32_t *previous = candidates->previous = SB_NEW(work, int32_t, turns->count);
    int32_t *next = candidates->next = SB_NEW(work, int32_t, turns->count);
    if (sb_failed(work)) {
        return;
    }
    /* Until a preempted piece is resumed, its `next` holds the one below it on the stack. */
    for (int32_t piece = 0, top = -1; piece < turns->count; piece++) {
        previous[piece] = -1;
        next[piece] = -1;
        if (top >= 0 && turns->job[top] == turns->job[piece]) {
            previous[piece] = top;
            top = next[top];
            next[previous[piece]] = piece;
        }
        if (turns->left[piece] > 0) {
            next[piece] = top;
            top = piece;
        }
    }
}

/* Each member of the team fills a slice of the `count` values, and everyone gets all. */
static long double *fill_in_team(SbWork *work, const SbCandidates *candidates, int32_t count,
                                 SbFillSlice *fill) {
    int64_t slice = ((int64_t)count + work->team.size - 1) / work->team.size;
    int64_t first = slice * work->team.member;
    long double *mine = SB_ZEROED(work, long double, slice);
    if (!sb_failed(work) && first < count) {
        fill(work, candidates, (int32_t)first,
             first + slice < count ? (int32_t)(first + slice) : count, mine);
    }
    if (work->team.size == 1) {
        return mine;
    }
    long double *all = SB_NEW(work, long double, (slice * work->team.size));
    sb_team_gather(work, mine, all, (size_t)slice * sizeof *mine);
    sb_release(work, mine);
    return all;
}

static void *build_candidates(SbWork *work, double key) {
    (void)key;
    const SbLpSchedule *lp = sb_lp_schedule(work);
    SbCandidates *candidates = SB_NEW(work, SbCandidates, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    *candidates = (SbCandidates){.lp = lp, .preemption_count = lp->turns.count - lp->jobs->count};
    list_candidates(work, candidates);
    link_pieces(work, candidates);
    if (!sb_failed(work)) {
        candidates->cost =
            work->problem == SB_SINGLE_PMTN
                ? sb_preemptive_costs(
                      work, candidates,
                      fill_in_team(work, candidates, lp->turns.count, sb_fill_savings))
                : fill_in_team(work, candidates, candidates->count, sb_fill_nonpreemptive_costs);
    }
    return candidates;
}

const SbCandidates *sb_alpha_candidates(SbWork *work) {
    return sb_shared(work, build_candidates, 0);
}
