#include "single/heuristics/partial.h"

#include "toolkit/random.h"

void sb_link_drop(SbWork *work, SbLink *link) {
    while (link != NULL && --link->owners == 0) {
        SbLink *before = link->before;
        sb_release(work, link);
        link = before;
    }
}

void sb_partial_drop(SbWork *work, SbPartial *partial) {
    if (--partial->owners == 0) {
        sb_link_drop(work, partial->last);
        sb_release(work, partial);
    }
}

void sb_mark_early(SbPartials *partials, const SbPartial *partial) {
    partials->serial++;
    for (int32_t k = 0; k < partial->early; k++) {
        partials->mark[partial->job[partial->overdue + k]] = partials->serial;
    }
    partials->units += partial->early;
}

static void mark_successor(SbPartials *partials, const SbSuccessor *successor) {
    sb_mark_early(partials, successor->parent);
    if (successor->job != SB_NO_JOB) {
        partials->mark[successor->job] = partials->serial;
    }
}

uint64_t sb_successor_hash(const SbSuccessor *successor) {
    uint64_t hash = successor->parent->hash;
    return successor->job == SB_NO_JOB
               ? hash
               : hash ^ sb_random_bits(&(SbRandom){(uint64_t)successor->job});
}

double sb_successor_score(SbPartials *partials, const SbSuccessor *successor, double limit) {
    const SbLpDual *dual = &partials->dual;
    const SbPartial *parent = successor->parent;
    double sum = successor->loss;
    int32_t steps = 0;
    for (; steps < parent->overdue && sum < limit; steps++) {
        if (parent->job[steps] != successor->job) {
            sum += sb_overdue_cost(dual, parent->job[steps], partials->at, successor->time);
        }
    }
    if (sum < limit) {
        mark_successor(partials, successor);
    }
    for (int32_t at = parent->stretch; at < partials->at && sum < limit; at++, steps++) {
        int32_t finished = dual->stretch[at].finished;
        if (sb_is_undone(partials, finished)) {
            sum += sb_overdue_cost(dual, finished, partials->at, successor->time);
        }
    }
    partials->units += 5.0 * steps;
    return sum;
}

static void list_jobs(SbPartials *partials, SbPartial *partial, const SbSuccessor *successor) {
    const SbLpDual *dual = &partials->dual;
    const SbPartial *parent = successor->parent;
    int32_t *job = partial->job;
    int32_t count = 0;
    for (int32_t k = 0; k < parent->overdue; k++) {
        job[count] = parent->job[k];
        count += parent->job[k] != successor->job;
    }
    mark_successor(partials, successor);
    for (int32_t at = parent->stretch; at < partials->at; at++) {
        int32_t finished = dual->stretch[at].finished;
        if (sb_is_undone(partials, finished)) {
            int32_t place = count++;
            for (; place > 0 && job[place - 1] > finished; place--) {
                job[place] = job[place - 1];
            }
            job[place] = finished;
            partials->units += 4 + count - place;
        }
    }
    partial->overdue = count;
    for (int32_t k = 0; k <= parent->early; k++) {
        int32_t early = k < parent->early ? parent->job[parent->overdue + k] : successor->job;
        if (early != SB_NO_JOB && dual->job[early].last_stretch >= partials->at) {
            job[count++] = early;
        }
    }
    partial->early = count - partial->overdue;
    partials->units += 2.0 * count;
}

SbPartial *sb_successor_realise(SbPartials *partials, const SbSuccessor *successor) {
    SbWork *work = partials->work;
    const SbPartial *parent = successor->parent;
    bool adds_job = successor->job != SB_NO_JOB;
    size_t most = (size_t)parent->overdue + parent->early + (partials->at - parent->stretch) + 1;
    SbPartial *partial = sb_allocate(work, 1, sizeof *partial + most * sizeof(int32_t));
    SbLink *link = adds_job ? SB_NEW(work, SbLink, 1) : NULL;
    if (partial == NULL || (adds_job && link == NULL)) {
        SB_RELEASE(work, partial, link);
        return NULL;
    }
    if (adds_job) {
        *link = (SbLink){parent->last, successor->job, 1};
    }
    if (parent->last != NULL) {
        parent->last->owners++;
    }
    *partial = (SbPartial){.last = adds_job ? link : parent->last,
                           .time = successor->time,
                           .loss = successor->loss,
                           .wait_limit = successor->wait_limit,
                           .hash = sb_successor_hash(successor),
                           .stretch = partials->at,
                           .done = parent->done + adds_job,
                           .owners = 1};
    list_jobs(partials, partial, successor);
    partials->units += 100;
    return partial;
}
