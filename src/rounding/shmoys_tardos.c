/* Shmoys and Tardos (1993). Each machine pours its fractional jobs, longest first, into slots that
 * hold one job's worth each. The fractions are then a fractional matching of jobs to slots, so a
 * whole matching exists that costs no more. A slot's job is no longer than the mean of the slot
 * before, which bounds the load. Whole jobs stay where they are.
 *
 * The matching grows by shortest augmenting paths: O(F E log E) at worst for F fractional jobs with
 * E shares. An LP's vertex has few of them. */
#include "rounding/shmoys_tardos.h"

#include "rounding/queue.h"
#include "toolkit/sort.h"

enum { NONE = -1, JOBS_BETWEEN_LOOKS = 64 };

/* Rounding noise does not open a slot. Overfilling by this little keeps Hall's condition. */
static const double SLOT_NOISE = 1e-12;

/* A share of a fractional job. It lies in one slot, or in two that follow each other. */
typedef struct Poured {
    int64_t share;
    int64_t first_slot;
    int64_t last_slot;
    int64_t next; /* of the same job */
} Poured;

typedef struct Slot {
    double price;
    double distance;
    int64_t holder;     /* a poured share */
    int64_t reached_by; /* a poured share */
    int64_t search;     /* the last one that came here */
    bool is_settled;
} Slot;

typedef struct Job {
    double total; /* of its fractions */
    int64_t share_count;
    int64_t first_poured;
    int64_t slot;
} Job;

typedef struct Rounding {
    SbWork *work;
    const SbShare *shares;
    Job *jobs;
    Poured *poured;
    Slot *slots;
    int64_t *settled;
    int64_t slot_count;
    int64_t search;
    SbQueue queue;
} Rounding;

/* The fractional jobs' shares by machine, and within one by falling time. */
static SbKeyed *sort_shares(const Rounding *rounding, size_t count, size_t fractional) {
    const SbShare *shares = rounding->shares;
    SbKeyed *order = SB_NEW(rounding->work, SbKeyed, fractional);
    for (size_t k = 0, place = 0; order != NULL && k < count; k++) {
        if (shares[k].fraction > 0 && rounding->jobs[shares[k].job].share_count > 1) {
            order[place++] = (SbKeyed){~sb_key_of(shares[k].time), (int64_t)k};
        }
    }
    if (order != NULL && sb_sort(rounding->work, order, fractional)) {
        for (size_t k = 0; k < fractional; k++) {
            order[k].key = (uint64_t)shares[order[k].index].machine;
        }
        sb_sort(rounding->work, order, fractional);
    }
    return order;
}

static int64_t open_slot(Rounding *rounding) {
    rounding->slots[rounding->slot_count] = (Slot){.holder = NONE};
    return rounding->slot_count++;
}

static void pour(Rounding *rounding, const SbKeyed *order, size_t count) {
    int64_t slot = NONE;
    double level = 0;
    for (size_t k = 0; k < count; k++) {
        const SbShare *share = &rounding->shares[order[k].index];
        Job *job = &rounding->jobs[share->job];
        if (k == 0 || order[k].key != order[k - 1].key || level >= 1 - SLOT_NOISE) {
            slot = open_slot(rounding);
            level = 0;
        }
        int64_t first_slot = slot;
        level += share->fraction / job->total;
        if (level > 1 + SLOT_NOISE) {
            slot = open_slot(rounding);
            level -= 1;
        }
        rounding->poured[k] = (Poured){order[k].index, first_slot, slot, job->first_poured};
        job->first_poured = (int64_t)k;
    }
}

static const SbShare *share_of(const Rounding *rounding, int64_t poured) {
    return &rounding->shares[rounding->poured[poured].share];
}

/* Among slots at one distance a free one comes first, which ends the search. */
static void reach_slots_of(Rounding *rounding, int32_t job, double base) {
    for (int64_t k = rounding->jobs[job].first_poured; k != NONE; k = rounding->poured[k].next) {
        const Poured *poured = &rounding->poured[k];
        for (int64_t index = poured->first_slot; index <= poured->last_slot; index++) {
            Slot *slot = &rounding->slots[index];
            double distance = base + share_of(rounding, k)->cost + slot->price;
            if (slot->search != rounding->search ||
                (!slot->is_settled && distance < slot->distance)) {
                *slot = (Slot){slot->price, distance, slot->holder, k, rounding->search, false};
                SbWide key = 2 * (SbWide)sb_key_of(distance) + (slot->holder != NONE);
                sb_queue_push(rounding->work, &rounding->queue, (SbQueued){key, index, 0});
            }
        }
    }
}

static void augment(Rounding *rounding, int64_t free_slot, int64_t settled_count) {
    Slot *slots = rounding->slots;
    for (int64_t k = 0; k < settled_count; k++) {
        Slot *slot = &slots[rounding->settled[k]];
        slot->price += slots[free_slot].distance - slot->distance;
    }
    for (int64_t index = free_slot; index != NONE;) {
        slots[index].holder = slots[index].reached_by;
        Job *job = &rounding->jobs[share_of(rounding, slots[index].holder)->job];
        int64_t vacated = job->slot;
        job->slot = index;
        index = vacated;
    }
}

/* Dijkstra's method on costs plus prices, under which each matched job has its cheapest slot. */
static void match_job(Rounding *rounding, int32_t job) {
    rounding->search++;
    rounding->queue.heap.count = 0;
    reach_slots_of(rounding, job, 0);
    int64_t settled_count = 0;
    while (rounding->queue.heap.count > 0) {
        int64_t index = sb_wide_heap_pop(&rounding->queue.heap).item;
        Slot *slot = &rounding->slots[index];
        if (slot->holder == NONE) {
            augment(rounding, index, settled_count);
            return;
        }
        if (!slot->is_settled) {
            slot->is_settled = true;
            rounding->settled[settled_count++] = index;
            const SbShare *held = share_of(rounding, slot->holder);
            reach_slots_of(rounding, held->job, slot->distance - held->cost - slot->price);
        }
    }
    sb_fail(rounding->work, SB_FAULT, "the rounding found no slot for a job");
}

static void round_fractional_jobs(Rounding *rounding, size_t count, size_t fractional,
                                  int32_t job_count, int64_t *chosen) {
    SbWork *work = rounding->work;
    SbKeyed *order = sort_shares(rounding, count, fractional);
    rounding->poured = SB_NEW(work, Poured, fractional);
    rounding->slots = SB_NEW(work, Slot, 2 * fractional);
    rounding->settled = SB_NEW(work, int64_t, 2 * fractional);
    if (!sb_failed(work)) {
        pour(rounding, order, fractional);
    }
    for (int32_t job = 0; job < job_count && !sb_failed(work); job++) {
        if (rounding->jobs[job].share_count > 1) {
            match_job(rounding, job);
            if (rounding->search % JOBS_BETWEEN_LOOKS == 0) {
                sb_must_stop(work);
            }
        }
    }
    for (int64_t slot = 0; slot < rounding->slot_count; slot++) {
        int64_t holder = rounding->slots[slot].holder;
        if (holder != NONE) {
            chosen[share_of(rounding, holder)->job] = rounding->poured[holder].share;
        }
    }
    sb_release(work, order);
    sb_release(work, rounding->poured);
    sb_release(work, rounding->slots);
    sb_release(work, rounding->settled);
    sb_release(work, rounding->queue.heap.items);
}

bool sb_shmoys_tardos(SbWork *work, const SbShare *shares, size_t count, int32_t job_count,
                      int64_t *chosen) {
    Rounding rounding = {.work = work, .shares = shares, .jobs = SB_NEW(work, Job, job_count)};
    if (rounding.jobs == NULL) {
        return false;
    }
    for (int32_t job = 0; job < job_count; job++) {
        rounding.jobs[job] = (Job){.first_poured = NONE, .slot = NONE};
        chosen[job] = NONE;
    }
    size_t fractional = 0;
    for (size_t k = 0; k < count; k++) {
        if (shares[k].fraction > 0) {
            Job *job = &rounding.jobs[shares[k].job];
            job->total += shares[k].fraction;
            job->share_count++;
            fractional += (job->share_count > 1) + (job->share_count == 2);
            chosen[shares[k].job] = (int64_t)k;
        }
    }
    if (fractional > 0) {
        round_fractional_jobs(&rounding, count, fractional, job_count, chosen);
    }
    sb_release(work, rounding.jobs);
    return !sb_failed(work);
}
