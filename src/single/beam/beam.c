/* Partial schedules that end in one stretch of the LP schedule compete, by their cost plus the
 * forecast for the rest. The forecast ignores that a running job blocks those that arrive, which
 * would favour putting long jobs off. So a job earns a credit that grows with its length squared.
 */
#include "single/beam/beam.h"

#include <string.h>

#include "single/beam/partial.h"
#include "single/rank_queue.h"

enum {
    NO_SEQUEL = -1,
    MOST_WIDTH = 128,
    MOST_CHOICES = 8,
    TURNS_AT_ONE_WIDTH = 4,
    WIDE_AFTER_LAST_RELEASE = 50 /* stretches; from then on only Smith's order is left */
};

static const double UNITS_A_STRETCH = 1000; /* at width 1: a first guess */
static const double AIMED_PROGRESS = 0.85;

typedef struct Entrant {
    double score;
    uint64_t hash;
    int32_t sequel;
} Entrant;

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

    SbSequel *sequel;
    int32_t sequel_room;
    int32_t free_sequel;
    int32_t *first_sequel; /* by the stretch in which they end */

    Entrant entrant[MOST_WIDTH]; /* by rising score, one for each set of jobs */
    int32_t entrants;
    int32_t width;

    SbLink *best;
    double best_loss;
} Beam;

/* ---- Sequels that wait for their stretch ---- */

static bool make_room(Beam *beam) {
    int32_t room = 2 * beam->sequel_room + 256;
    SbSequel *sequel = sb_resize(beam->partials.work, beam->sequel, room, sizeof *sequel);
    if (sequel == NULL) {
        return false;
    }
    beam->sequel = sequel;
    for (; beam->sequel_room < room; beam->sequel_room++) {
        sequel[beam->sequel_room].next = beam->free_sequel;
        beam->free_sequel = beam->sequel_room;
    }
    return true;
}

static double blocking_credit(const Beam *beam, const SbForecastJob *job) {
    bool blocks = job->last_stretch < beam->last_release_stretch;
    return blocks ? beam->blocking * job->time * job->time : 0;
}

static void add_sequel(Beam *beam, SbPartial *parent, int32_t job, double end, double wait_limit) {
    if (beam->free_sequel == NO_SEQUEL && !make_room(beam)) {
        return;
    }
    const SbForecast *forecast = &beam->partials.forecast;
    int32_t at = sb_stretch_at(forecast, parent->stretch, end);
    double loss = parent->loss + (sb_paid_until(forecast, at, end) -
                                  sb_paid_until(forecast, parent->stretch, parent->time));
    if (job != SB_NO_JOB) {
        const SbForecastJob *added = &forecast->job[job];
        loss +=
            added->weight * (end - added->time / 2) - added->lp_cost - blocking_credit(beam, added);
    }
    int32_t index = beam->free_sequel;
    beam->free_sequel = beam->sequel[index].next;
    beam->sequel[index] = (SbSequel){parent, end, loss, wait_limit, job, beam->first_sequel[at]};
    beam->first_sequel[at] = index;
    parent->owners++;
    beam->partials.units += 50;
}

static void drop_sequel(Beam *beam, int32_t index) {
    sb_partial_drop(beam->partials.work, beam->sequel[index].parent);
    beam->sequel[index].next = beam->free_sequel;
    beam->free_sequel = index;
}

/* ---- One stretch's turn ---- */

static void enter(Beam *beam, int32_t index) {
    Entrant *entrant = beam->entrant;
    const SbSequel *sequel = &beam->sequel[index];
    bool is_full = beam->entrants == beam->width;
    double limit = is_full ? entrant[beam->entrants - 1].score : INFINITY;
    double score = sb_sequel_score(&beam->partials, sequel, limit);
    if (!(score < limit)) {
        drop_sequel(beam, index);
        return;
    }
    uint64_t hash = sb_sequel_hash(sequel);
    int32_t place = 0;
    while (place < beam->entrants - is_full && entrant[place].hash != hash) {
        place++;
    }
    beam->partials.units += 20 + place;
    if (place == beam->entrants) {
        beam->entrants++;
    } else if (entrant[place].score <= score) {
        drop_sequel(beam, index);
        return;
    } else {
        drop_sequel(beam, entrant[place].sequel);
    }
    for (; place > 0 && entrant[place - 1].score > score; place--) {
        entrant[place] = entrant[place - 1];
    }
    entrant[place] = (Entrant){score, hash, index};
}

static void list_choices(Beam *beam) {
    const SbForecast *forecast = &beam->partials.forecast;
    int32_t at = beam->partials.at;
    for (; beam->arrived < beam->group->count &&
           beam->group->job[beam->arrived].release <= forecast->start[at];
         beam->arrived++) {
        sb_rank_queue_add(&beam->waiting, forecast->rank[beam->arrived]);
    }
    beam->choices = 0;
    while (beam->choices < MOST_CHOICES && !sb_rank_queue_is_empty(&beam->waiting)) {
        int32_t job = sb_rank_queue_take(&beam->waiting);
        beam->choice[beam->choices] = job;
        beam->choices += forecast->job[job].last_stretch >= at;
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
    const SbForecast *forecast = &beam->partials.forecast;
    int32_t available[MOST_CHOICES];
    int32_t count = list_available(beam, partial, available);
    if (count == 0) {
        add_sequel(beam, partial, SB_NO_JOB, forecast->start[partial->stretch + 1], INFINITY);
        return;
    }
    const SbForecastJob *top = &forecast->job[available[0]];
    bool has_waited = isfinite(partial->wait_limit);
    bool all_arrived = beam->arrived == beam->group->count;
    allowance += blocking_credit(beam, top);
    double weight = 0;
    double time = 0;
    for (int32_t k = 0; k < (all_arrived ? 1 : count); k++) {
        const SbForecastJob *job = &forecast->job[available[k]];
        if ((k == 0 && is_leader) || (weight * job->time - time * job->weight <= allowance &&
                                      (!has_waited || job->release >= partial->time))) {
            add_sequel(beam, partial, available[k], partial->time + job->time, INFINITY);
        }
        weight += job->weight;
        time += job->time;
    }
    double release = all_arrived ? INFINITY : beam->group->job[beam->arrived].release;
    double wait_limit = sb_earlier(partial->wait_limit, partial->time + top->time);
    if (release < wait_limit &&
        (release - partial->time) * forecast->stretch[partial->stretch].price <= 2 * allowance) {
        add_sequel(beam, partial, SB_NO_JOB, release, wait_limit);
    }
}

static void note_complete(Beam *beam, const SbPartial *partial) {
    const SbForecast *forecast = &beam->partials.forecast;
    double loss = partial->loss + (forecast->stretch[forecast->stretches - 1].paid_before -
                                   sb_paid_until(forecast, partial->stretch, partial->time));
    if (beam->best == NULL || loss < beam->best_loss) {
        partial->last->owners++;
        sb_link_drop(beam->partials.work, beam->best);
        beam->best = partial->last;
        beam->best_loss = loss;
    }
}

/* Sequels that end in the same stretch get another turn. */
static void play_turn(Beam *beam) {
    int32_t index = beam->first_sequel[beam->partials.at];
    beam->first_sequel[beam->partials.at] = NO_SEQUEL;
    beam->entrants = 0;
    while (index != NO_SEQUEL) {
        int32_t next = beam->sequel[index].next;
        enter(beam, index);
        index = next;
    }
    for (int32_t k = 0; k < beam->entrants; k++) {
        const Entrant *entrant = &beam->entrant[k];
        double worst = beam->entrant[beam->entrants - 1].score;
        double allowance = beam->entrants < beam->width
                               ? INFINITY
                               : (worst - entrant->score) + (worst - beam->entrant->score);
        SbPartial *partial = sb_sequel_realise(&beam->partials, &beam->sequel[entrant->sequel]);
        drop_sequel(beam, entrant->sequel);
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
static int32_t paced_width(const Beam *beam, double progress, double widths, double units) {
    int32_t at = beam->partials.at;
    int32_t left = beam->partials.forecast.stretches - at;
    int32_t wide = beam->last_release_stretch + WIDE_AFTER_LAST_RELEASE - at;
    wide = wide < left ? wide : left;
    if (wide <= 0) {
        return 1;
    }
    double widths_an_effort = (widths + 0.1 * units / UNITS_A_STRETCH) / (progress + 0.1);
    double width = ((AIMED_PROGRESS - progress) * widths_an_effort - (left - wide) / 2.0) / wide;
    /* A stretch can take many turns, so a few must never use up what is left. */
    width = sb_earlier(width, (1 - progress) * units / (4 * TURNS_AT_ONE_WIDTH * UNITS_A_STRETCH));
    return (int32_t)sb_later(1, sb_earlier(width, MOST_WIDTH));
}

static void sweep(Beam *beam, SbEffort *effort, double units) {
    SbPartials *partials = &beam->partials;
    bool goes_on = true;
    double widths = 0;
    for (int64_t turns = 0; partials->at < partials->forecast.stretches; partials->at++) {
        const int32_t *first = &beam->first_sequel[partials->at];
        if (goes_on && *first != NO_SEQUEL) {
            list_choices(beam);
        }
        while (goes_on && *first != NO_SEQUEL) {
            if (turns++ % TURNS_AT_ONE_WIDTH == 0) {
                beam->width = paced_width(beam, sb_effort_progress(effort), widths, units);
            }
            play_turn(beam);
            goes_on =
                sb_spend(partials->work, effort, partials->units) && !sb_failed(partials->work);
            partials->units = 0;
        }
        widths += beam->width;
        for (int32_t index = *first; index != NO_SEQUEL; index = beam->sequel[index].next) {
            sb_partial_drop(partials->work, beam->sequel[index].parent);
        }
    }
}

/* The credits add up to the excess. */
static void share_out_credits(Beam *beam, double excess) {
    const SbForecast *forecast = &beam->partials.forecast;
    const SbGroup *group = beam->group;
    beam->last_release_stretch = sb_stretch_at(forecast, 0, group->job[group->count - 1].release);
    beam->blocking = 1;
    double squares = 0;
    for (int32_t k = 0; k < group->count; k++) {
        squares += blocking_credit(beam, &forecast->job[k]);
    }
    beam->blocking = squares > 0 ? excess / squares : 0;
}

bool sb_beam_search(SbWork *work, const SbGroup *group, double excess, SbEffort *effort,
                    double units, int32_t *order) {
    Beam beam = {.partials = {.work = work, .mark = SB_ZEROED(work, uint64_t, group->count)},
                 .group = group,
                 .waiting = sb_rank_queue(work, group->count),
                 .free_sequel = NO_SEQUEL};
    SbForecast *forecast = &beam.partials.forecast;
    sb_forecast_build(work, forecast, group);
    beam.first_sequel = SB_NEW(work, int32_t, forecast->stretches);
    if (!sb_failed(work) && sb_spend(work, effort, 250.0 * group->count)) {
        share_out_credits(&beam, excess);
        memset(beam.first_sequel, NO_SEQUEL, forecast->stretches * sizeof(int32_t));
        SbPartial empty = {.time = group->job->release, .owners = 1};
        add_sequel(&beam, &empty, SB_NO_JOB, empty.time, INFINITY);
        sweep(&beam, effort, units);
    }
    int32_t position = group->count;
    for (const SbLink *link = beam.best; link != NULL; link = link->before) {
        order[--position] = forecast->job[link->job].number;
    }
    sb_link_drop(work, beam.best);
    sb_forecast_release(work, forecast);
    sb_rank_queue_release(work, &beam.waiting);
    sb_release(work, beam.partials.mark);
    sb_release(work, beam.sequel);
    sb_release(work, beam.first_sequel);
    return position == 0;
}
