/* A beam search through time, for schedules without preemption. Its work grows with the width times
 * the number of jobs, so it serves groups of any size. It proves nothing.
 *
 * Partial schedules that end in one stretch of the LP schedule compete, by their cost plus what
 * Z_LP's dual prices predict for the rest. That ignores that a running job blocks those that
 * arrive, which would favour putting long jobs off. So a job earns a credit by its length squared.
 */
#include "single/heuristics/partial.h"
#include "single/heuristics/sequence.h"
#include "single/papers/rank_queue.h"

enum {
    NO_SUCCESSOR = -1,
    MOST_WIDTH = 128, /* beyond, several beams gain more */
    MOST_CHOICES = 8, /* for the next job, by w/p */
    TURNS_AT_ONE_WIDTH = 4,
    WIDE_AFTER_LAST_RELEASE = 50 /* stretches; from then on only WSPT is left */
};

static const double UNITS_A_STRETCH = 1000; /* at width 1: a first guess */
static const double AIMED_PROGRESS =
    0.85; /* short of 1, since a beam that runs out finds nothing */
/* The optimum exceeds Z_LP by about this range of shares of what the incumbent does. */
static const double LEAST_EXCESS = 0.25;
static const double EXCESS_RANGE = 0.6;

typedef struct Candidate {
    double score;
    uint64_t hash;
    int32_t successor;
} Candidate;

typedef struct Beam {
    SbPartials partials;
    const SbGroup *group;
    double blocking; /* the credit for a job of length 1 */
    int32_t last_release_stretch;

    /* The jobs that wait in the LP schedule, and the first few of them. */
    int32_t arrived;
    SbRankQueue waiting;
    int32_t choice[MOST_CHOICES];
    int32_t choices;

    SbSuccessor *successor;
    int32_t successor_room;
    int32_t free_successor;
    int32_t *first_successor; /* by the stretch in which they end */

    Candidate candidate[MOST_WIDTH]; /* by rising score, one for each set of jobs */
    int32_t candidates;
    int32_t width;

    SbLink *best;
    double best_loss;
} Beam;

/* ---- Successors that wait for their stretch ---- */

static bool make_room(Beam *beam) {
    int32_t room = 2 * beam->successor_room + 256;
    SbSuccessor *successor =
        sb_resize(beam->partials.work, beam->successor, room, sizeof *successor);
    if (successor == NULL) {
        return false;
    }
    beam->successor = successor;
    for (; beam->successor_room < room; beam->successor_room++) {
        successor[beam->successor_room].next = beam->free_successor;
        beam->free_successor = beam->successor_room;
    }
    return true;
}

static double blocking_credit(const Beam *beam, const SbDualJob *job) {
    bool blocks = job->last_stretch < beam->last_release_stretch;
    return blocks ? beam->blocking * job->time * job->time : 0;
}

static void add_successor(Beam *beam, SbPartial *parent, int32_t job, double end,
                          double wait_limit) {
    if (beam->free_successor == NO_SUCCESSOR && !make_room(beam)) {
        return;
    }
    const SbLpDual *dual = &beam->partials.dual;
    int32_t at = sb_stretch_at(dual, parent->stretch, end);
    double loss = parent->loss + (sb_paid_until(dual, at, end) -
                                  sb_paid_until(dual, parent->stretch, parent->time));
    if (job != SB_NO_JOB) {
        const SbDualJob *added = &dual->job[job];
        loss +=
            added->weight * (end - added->time / 2) - added->lp_cost - blocking_credit(beam, added);
    }
    int32_t index = beam->free_successor;
    beam->free_successor = beam->successor[index].next;
    beam->successor[index] =
        (SbSuccessor){parent, end, loss, wait_limit, job, beam->first_successor[at]};
    beam->first_successor[at] = index;
    parent->owners++;
    beam->partials.units += 50;
}

static void drop_successor(Beam *beam, int32_t index) {
    sb_partial_drop(beam->partials.work, beam->successor[index].parent);
    beam->successor[index].next = beam->free_successor;
    beam->free_successor = index;
}

/* ---- One stretch's turn ---- */

static void enter(Beam *beam, int32_t index) {
    Candidate *candidate = beam->candidate;
    const SbSuccessor *successor = &beam->successor[index];
    bool is_full = beam->candidates == beam->width;
    double limit = is_full ? candidate[beam->candidates - 1].score : INFINITY;
    double score = sb_successor_score(&beam->partials, successor, limit);
    if (!(score < limit)) {
        drop_successor(beam, index);
        return;
    }
    uint64_t hash = sb_successor_hash(successor);
    int32_t place = 0;
    while (place < beam->candidates - is_full && candidate[place].hash != hash) {
        place++;
    }
    beam->partials.units += 20 + place;
    if (place == beam->candidates) {
        beam->candidates++;
    } else if (candidate[place].score <= score) {
        drop_successor(beam, index);
        return;
    } else {
        drop_successor(beam, candidate[place].successor);
    }
    for (; place > 0 && candidate[place - 1].score > score; place--) {
        candidate[place] = candidate[place - 1];
    }
    candidate[place] = (Candidate){score, hash, index};
}

static void list_choices(Beam *beam) {
    const SbLpDual *dual = &beam->partials.dual;
    int32_t at = beam->partials.at;
    for (; beam->arrived < beam->group->count &&
           beam->group->job[beam->arrived].release <= dual->start[at];
         beam->arrived++) {
        sb_rank_queue_add(&beam->waiting, dual->rank[beam->arrived]);
    }
    beam->choices = 0;
    while (beam->choices < MOST_CHOICES && !sb_rank_queue_is_empty(&beam->waiting)) {
        int32_t job = sb_rank_queue_take(&beam->waiting);
        beam->choice[beam->choices] = job;
        beam->choices += dual->job[job].last_stretch >= at;
    }
    for (int32_t k = 0; k < beam->choices; k++) {
        sb_rank_queue_add(&beam->waiting, beam->choice[k]);
    }
    beam->partials.units += 50 + 12.0 * beam->choices;
}

/* The overdue jobs and the choices that are left, by falling w/p. */
static int32_t list_available(Beam *beam, const SbPartial *partial, int32_t *available) {
    sb_mark_early(&beam->partials, partial);
    int32_t count = 0;
    for (int32_t late = 0, k = 0;
         count < MOST_CHOICES && (late < partial->overdue || k < beam->choices);) {
        bool takes_late =
            k == beam->choices || (late < partial->overdue && partial->job[late] < beam->choice[k]);
        available[count] = takes_late ? partial->job[late++] : beam->choice[k++];
        count += sb_is_undone(&beam->partials, available[count]);
    }
    beam->partials.units += 6.0 * count;
    return count;
}

/* Offers each job, and a wait for the next release, that costs the others at most the allowance.
 * A wait pays only for a job that has just arrived. The leader always goes on, so one survives. */
static void expand(Beam *beam, SbPartial *partial, double allowance, bool is_leader) {
    const SbLpDual *dual = &beam->partials.dual;
    int32_t available[MOST_CHOICES];
    int32_t count = list_available(beam, partial, available);
    if (count == 0) {
        add_successor(beam, partial, SB_NO_JOB, dual->start[partial->stretch + 1], INFINITY);
        return;
    }
    const SbDualJob *top = &dual->job[available[0]];
    bool has_waited = isfinite(partial->wait_limit);
    bool all_arrived = beam->arrived == beam->group->count;
    allowance += blocking_credit(beam, top);
    double weight = 0;
    double time = 0;
    for (int32_t k = 0; k < (all_arrived ? 1 : count); k++) {
        const SbDualJob *job = &dual->job[available[k]];
        if ((k == 0 && is_leader) || (weight * job->time - time * job->weight <= allowance &&
                                      (!has_waited || job->release >= partial->time))) {
            add_successor(beam, partial, available[k], partial->time + job->time, INFINITY);
        }
        weight += job->weight;
        time += job->time;
    }
    double release = all_arrived ? INFINITY : beam->group->job[beam->arrived].release;
    double wait_limit = sb_min(partial->wait_limit, partial->time + top->time);
    if (release < wait_limit &&
        (release - partial->time) * dual->stretch[partial->stretch].price <= 2 * allowance) {
        add_successor(beam, partial, SB_NO_JOB, release, wait_limit);
    }
}

static void note_complete(Beam *beam, const SbPartial *partial) {
    const SbLpDual *dual = &beam->partials.dual;
    double loss = partial->loss + (dual->stretch[dual->stretches - 1].paid_before -
                                   sb_paid_until(dual, partial->stretch, partial->time));
    if (beam->best == NULL || loss < beam->best_loss) {
        partial->last->owners++;
        sb_link_drop(beam->partials.work, beam->best);
        beam->best = partial->last;
        beam->best_loss = loss;
    }
}

/* Successors that end in the same stretch get another turn. */
static void play_turn(Beam *beam) {
    int32_t index = beam->first_successor[beam->partials.at];
    beam->first_successor[beam->partials.at] = NO_SUCCESSOR;
    beam->candidates = 0;
    while (index != NO_SUCCESSOR) {
        int32_t next = beam->successor[index].next;
        enter(beam, index);
        index = next;
    }
    for (int32_t k = 0; k < beam->candidates; k++) {
        const Candidate *candidate = &beam->candidate[k];
        double worst = beam->candidate[beam->candidates - 1].score;
        double allowance = beam->candidates < beam->width
                               ? INFINITY
                               : (worst - candidate->score) + (worst - beam->candidate->score);
        SbPartial *partial =
            sb_successor_realise(&beam->partials, &beam->successor[candidate->successor]);
        drop_successor(beam, candidate->successor);
        if (partial == NULL) {
            continue;
        }
        if (partial->done == beam->group->count) {
            note_complete(beam, partial);
        } else {
            expand(beam, partial, allowance, k == 0);
        }
        sb_partial_drop(beam->partials.work, partial);
    }
}

/* ---- The sweep ---- */

/* The width that would end the sweep on time. `widths` is the sum over the stretches so far; the
 * first guess at their cost counts for a tenth of the effort. */
static int32_t affordable_width(const Beam *beam, double progress, double widths, double units) {
    int32_t at = beam->partials.at;
    int32_t left = beam->partials.dual.stretches - at;
    int32_t wide = beam->last_release_stretch + WIDE_AFTER_LAST_RELEASE - at;
    wide = wide < left ? wide : left;
    if (wide <= 0) {
        return 1;
    }
    double widths_an_effort = (widths + 0.1 * units / UNITS_A_STRETCH) / (progress + 0.1);
    double width = ((AIMED_PROGRESS - progress) * widths_an_effort - (left - wide) / 2.0) / wide;
    /* A stretch can take many turns, so a few must never use up what is left. */
    width = sb_min(width, (1 - progress) * units / (4 * TURNS_AT_ONE_WIDTH * UNITS_A_STRETCH));
    return (int32_t)sb_max(1, sb_min(width, MOST_WIDTH));
}

static void sweep(Beam *beam, SbEffort *effort, double units) {
    SbPartials *partials = &beam->partials;
    bool goes_on = true;
    double widths = 0;
    for (int64_t turns = 0; partials->at < partials->dual.stretches; partials->at++) {
        const int32_t *first = &beam->first_successor[partials->at];
        if (goes_on && *first != NO_SUCCESSOR) {
            list_choices(beam);
        }
        while (goes_on && *first != NO_SUCCESSOR) {
            if (turns++ % TURNS_AT_ONE_WIDTH == 0) {
                beam->width = affordable_width(beam, sb_effort_progress(effort), widths, units);
            }
            play_turn(beam);
            goes_on =
                sb_spend(partials->work, effort, partials->units) && !sb_failed(partials->work);
            partials->units = 0;
        }
        widths += beam->width;
        for (int32_t index = *first; index != NO_SUCCESSOR; index = beam->successor[index].next) {
            sb_partial_drop(partials->work, beam->successor[index].parent);
        }
    }
}

/* The credits add up to a guess at the optimum's excess. None suits all instances, so each beam
 * draws its own. */
static void share_out_credits(Beam *beam, double cost, SbRandom *random) {
    const SbLpDual *dual = &beam->partials.dual;
    const SbGroup *group = beam->group;
    beam->last_release_stretch = sb_stretch_at(dual, 0, group->job[group->count - 1].release);
    beam->blocking = 1;
    double squares = 0;
    for (int32_t k = 0; k < group->count; k++) {
        squares += blocking_credit(beam, &dual->job[k]);
    }
    double excess =
        (LEAST_EXCESS + EXCESS_RANGE * sb_random_unit(random)) * sb_max(cost - dual->value, 0);
    beam->blocking = squares > 0 ? excess / squares : 0;
}

double sb_beam_search(SbWork *work, const SbGroup *group, int32_t *order, double cost,
                      SbEffort *effort, double units, SbRandom *random) {
    Beam beam = {.partials = {.work = work, .mark = SB_ZEROED(work, uint64_t, group->count)},
                 .group = group,
                 .waiting = sb_rank_queue(work, group->count),
                 .free_successor = NO_SUCCESSOR};
    SbLpDual *dual = &beam.partials.dual;
    sb_lp_dual_build(work, dual, group);
    beam.first_successor = SB_NEW(work, int32_t, dual->stretches);
    if (!sb_failed(work) && sb_spend(work, effort, 250.0 * group->count)) {
        share_out_credits(&beam, cost, random);
        memset(beam.first_successor, NO_SUCCESSOR, dual->stretches * sizeof(int32_t));
        SbPartial empty = {.time = group->job->release, .owners = 1};
        add_successor(&beam, &empty, SB_NO_JOB, empty.time, INFINITY);
        sweep(&beam, effort, units);
    }
    int32_t *found = SB_NEW(work, int32_t, group->count);
    int32_t position = group->count;
    for (const SbLink *link = beam.best; found != NULL && link != NULL; link = link->before) {
        found[--position] = dual->job[link->job].number;
    }
    sb_link_drop(work, beam.best);
    SB_RELEASE(work, dual->job, dual->rank, dual->stretch, dual->start, beam.waiting.level[0],
               beam.partials.mark, beam.successor, beam.first_successor);
    cost = position == 0 ? sb_cross_orders(work, group, order, cost, found) : cost;
    sb_release(work, found);
    return cost;
}
