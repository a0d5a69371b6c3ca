/* Deadlines and coverage are soft, at prices that steer themselves: each rises while its constraint
 * is broken, and falls while it holds. */
#include "mincost/heuristics/anneal.h"

#include "mincost/heuristics/chains.h"
#include "mincost/heuristics/repair.h"
#include "toolkit/annealing.h"

enum { MOVES_A_JOB_IN_A_BATCH = 4, INSERTIONS_TRIED = 12, MOVES_AN_AIM = 64 };
static const double UNITS_A_SAVED_JOB = 2;
static const double FIRST_PENALTY = 10;  /* in typical costs a tick */
static const double FIRST_PRICE = 4;     /* in mean costs of weight */
static const double WARPED_SHARE = 0.05; /* of the jobs, at the first temperature */
static const int AIMED_EVERY = 16;       /* moves, at a missed deadline */
static const double PRICE_GAIN = 1.05;
static const double PRICE_RANGE = 1e6;
/* Under a budget, the share of a cooling that seeks more coverage; the rest lowers the cost. */
static const double GROWING_SHARE = 0.8;

typedef struct Annealer {
    SbSubschedule *part;
    SbCooling cooling;
    SbRandom *random;
    double aside_cost;
    double lightest;
    double typical_length;
    double typical_cost; /* of a move */

    double temperature;
    double wanted;
    double price; /* of coverage that is missing */

    double first_cost;
    double first_covered;
    SbCellGain best;
    int32_t *code;
    double saving_units;
} Annealer;

static double cost_aside(SbAside aside) {
    return aside.option != NULL ? sb_option_cost(aside.option, aside.option->release) : 0;
}

static void survey(Annealer *annealer) {
    SbSubschedule *part = annealer->part;
    const SbCostModel *model = part->sequences.model;
    double lengths = 0;
    double slopes = 0;
    double bases = 0;
    double jobs = 0;
    for (int32_t k = 0, rests = 0; k < part->job_count + part->sequences.count; k++) {
        int32_t code = annealer->code[k];
        if (code < 0 && rests++ < part->sequences.count) {
            continue;
        }
        int32_t job = code < 0 ? ~code : model->options[code].job;
        part->covered += code < 0 ? 0 : sb_coverage_of(part, job);
        annealer->lightest = model->weight[job] > 0 ? sb_min(annealer->lightest, model->weight[job])
                                                    : annealer->lightest;
        if (model->first_option[job] < model->first_option[job + 1]) {
            const SbOption *option = &model->options[code < 0 ? model->first_option[job] : code];
            lengths += option->length;
            slopes += sb_max(option->late, option->early);
            bases += model->options[model->first_option[job + 1] - 1].base;
            jobs++;
        }
    }
    for (int32_t k = 0; k < part->aside_count; k++) {
        annealer->aside_cost += cost_aside(part->aside[k]);
    }
    annealer->typical_length = lengths > 0 ? lengths / jobs : 1;
    double typical = slopes * annealer->typical_length + bases;
    annealer->typical_cost = typical > 0 ? typical / jobs : 1;
}

static double missing(const Annealer *annealer, double covered) {
    return sb_max(0, annealer->wanted - covered);
}

static SbCellGain gain_now(const Annealer *annealer) {
    const SbSubschedule *part = annealer->part;
    double most = isnan(annealer->cooling.spare_cost) ? annealer->wanted : INFINITY;
    double coverage = sb_min(part->covered, most) - sb_min(annealer->first_covered, most);
    /* Sums of weights drift by rounding. */
    coverage = fabs(coverage - annealer->best.coverage) > 1e-11 * part->covered
                   ? coverage
                   : annealer->best.coverage;
    return (SbCellGain){coverage,
                        annealer->first_cost - part->sequences.cost - annealer->aside_cost};
}

static void save(Annealer *annealer, SbCellGain gain) {
    annealer->best = gain;
    sb_encode_cell(annealer->part, annealer->code);
    annealer->saving_units += UNITS_A_SAVED_JOB * annealer->part->job_count;
    annealer->part->sequences.units += UNITS_A_SAVED_JOB * annealer->part->job_count;
}

static void save_if_best(Annealer *annealer) {
    SbCellGain gain = gain_now(annealer);
    if (annealer->part->sequences.warped == 0 && !(-gain.cost > annealer->cooling.spare_cost) &&
        sb_gains_more(gain, annealer->best)) {
        save(annealer, gain);
    }
}

/* What a move changes off the machines. */
typedef struct AsideChange {
    double cost;
    double covered;
} AsideChange;

static AsideChange change_aside(const SbSubschedule *part, const SbMove *move) {
    AsideChange change = {0};
    if (move->taken >= 0) {
        SbAside aside = part->aside[move->taken];
        change = (AsideChange){-cost_aside(aside),
                               aside.option == NULL ? sb_coverage_of(part, aside.job) : 0};
    }
    for (const SbAside *put = move->put; put < move->put + move->put_count; put++) {
        change.cost += cost_aside(*put);
        change.covered -= put->option == NULL ? sb_coverage_of(part, put->job) : 0;
    }
    return change;
}

static void apply(Annealer *annealer, const SbMove *move) {
    SbSubschedule *part = annealer->part;
    sb_apply_move(&part->sequences, move);
    if (sb_failed(part->sequences.work)) {
        return;
    }
    AsideChange change = change_aside(part, move);
    annealer->aside_cost += change.cost;
    part->covered += change.covered;
    if (move->taken >= 0) {
        part->aside[move->taken] = part->aside[--part->aside_count];
    }
    for (int k = 0; k < move->put_count; k++) {
        part->aside[part->aside_count++] = move->put[k];
    }
}

static void leave_out(Annealer *annealer, SbSequence *sequence, int32_t place) {
    SbAside aside = {NULL, sequence->operations[place].option->job};
    apply(annealer, &(SbMove){.edits = {{sequence, place, place + 1, .count = 0}},
                              .edit_count = 1,
                              .taken = -1,
                              .put = {aside},
                              .put_count = 1});
}

static void apply_chain(Annealer *annealer, SbChain *chain) {
    SbSubschedule *part = annealer->part;
    SbLink *first = chain->links;
    for (int k = 1; k <= chain->count; k++) {
        SbLink *link = &chain->links[k % chain->count];
        if (link->sequence != NULL && !sb_failed(part->sequences.work)) {
            leave_out(annealer, link->sequence, link->place);
            first->place -= link->sequence == first->sequence && link->place < first->place;
            link->place = part->aside_count - 1;
        }
    }
    /* From the last job aside down, so that the others keep their places. */
    for (int k = chain->count - (first->sequence == NULL); k >= (first->sequence != NULL); k--) {
        const SbLink *link = &chain->links[k % chain->count];
        if (link->option != NULL && !sb_failed(part->sequences.work)) {
            SbMove move = sb_move_to_entry(part, link->place, link->option);
            apply(annealer, &move);
        }
    }
}

static bool try_chain(Annealer *annealer) {
    SbSubschedule *part = annealer->part;
    SbRandom *random = annealer->random;
    SbLink first = {&part->sequences.all[sb_random_below(random, part->sequences.count)], 0, NULL};
    if (part->aside_count > 0 && sb_random_below(random, 2) == 0) {
        first = (SbLink){.place = (int32_t)sb_random_below(random, part->aside_count)};
    } else {
        first.place = 1 + (int32_t)sb_random_below(random, first.sequence->count);
        if (first.sequence->count == 0 ||
            !first.sequence->operations[first.place].option->is_fixed) {
            return false;
        }
    }
    SbChain chain;
    double limit = sb_accepted_rise(random, annealer->temperature);
    if (!sb_draw_chain(part, random, first, annealer->price, limit, &chain) ||
        chain.cost + annealer->price * (missing(annealer, part->covered + chain.covered) -
                                        missing(annealer, part->covered)) >
            limit) {
        return false;
    }
    apply_chain(annealer, &chain);
    return true;
}

/* Returns whether it was made. */
static bool try_move(Annealer *annealer, const SbPlace *near) {
    SbSubschedule *part = annealer->part;
    SbMove move;
    if (!sb_draw_move(part, annealer->random, near, &move)) {
        return false;
    }
    double limit = sb_accepted_rise(annealer->random, annealer->temperature);
    if (move.taken >= 0 || move.put_count > 0) {
        AsideChange change = change_aside(part, &move);
        limit -=
            change.cost + annealer->price * (missing(annealer, part->covered + change.covered) -
                                             missing(annealer, part->covered));
    }
    double change = sb_price_move(&part->sequences, &move, limit);
    if (change <= limit) {
        apply(annealer, &move);
    }
    return change <= limit;
}

/* Each job that is left out takes the best of a few places, on time or not. */
static void force_in(Annealer *annealer) {
    SbSubschedule *part = annealer->part;
    for (int32_t taken = part->aside_count - 1; taken >= 0 && !sb_failed(part->sequences.work);
         taken--) {
        SbMove best = {0};
        double least = INFINITY;
        for (int k = 0; k < INSERTIONS_TRIED && part->aside[taken].option == NULL; k++) {
            SbMove move;
            double change =
                sb_draw_insertion(part, annealer->random, taken, &move)
                    ? sb_price_edits(&part->sequences, move.edits, move.edit_count, least)
                    : INFINITY;
            best = change < least ? move : best;
            least = sb_min(change, least);
            part->sequences.units += SB_UNITS_A_MOVE;
        }
        if (isfinite(least)) {
            apply(annealer, &best);
        }
    }
}

/* Leaves out the jobs that miss their deadlines, or make the rest of their machine miss one. */
static void drop_warped(Annealer *annealer) {
    SbSequences *sequences = &annealer->part->sequences;
    for (SbSequence *sequence = sequences->all; sequence < sequences->all + sequences->count;
         sequence++) {
        for (int32_t place = 1;
             place <= sequence->count + 1 && sequence->count > 0 && !sb_failed(sequences->work);
             place++) {
            if (sequence->operations[place].is_warped) {
                place -= place > sequence->count;
                leave_out(annealer, sequence, place--);
            }
        }
    }
}

static double steered(double price, bool rises, double usual) {
    price = rises ? price * PRICE_GAIN : price / PRICE_GAIN;
    return sb_max(usual / PRICE_RANGE, sb_min(price, usual * PRICE_RANGE));
}

static void begin_batch(Annealer *annealer, const SbEffort *effort) {
    SbSubschedule *part = annealer->part;
    SbSequences *sequences = &part->sequences;
    double cooled = sb_cooling(effort);
    double usual_penalty = annealer->typical_cost / annealer->typical_length;
    annealer->temperature = annealer->cooling.temperature * annealer->typical_cost * cooled;
    if (sequences->model->has_windows) {
        sequences->penalty =
            steered(sequences->penalty, sequences->warped > WARPED_SHARE * cooled * part->job_count,
                    usual_penalty);
    }
    if (!isnan(annealer->cooling.spare_cost)) {
        double step = sb_effort_progress(effort) < GROWING_SHARE && part->aside_count > 0
                          ? annealer->lightest
                          : 0;
        annealer->wanted = (annealer->first_covered + annealer->best.coverage + step) * (1 - 1e-11);
    }
    if (part->may_leave_out || !sequences->model->has_windows) {
        annealer->price = steered(annealer->price, part->covered < annealer->wanted,
                                  annealer->typical_cost / annealer->lightest);
    }
    sb_sequences_refresh(sequences);
    save_if_best(annealer);
}

static void cool(Annealer *annealer, SbEffort *effort) {
    SbSubschedule *part = annealer->part;
    SbSequences *sequences = &part->sequences;
    double units_a_move = SB_UNITS_A_MOVE * sb_cache_factor(8.0 * part->job_count);
    int32_t batch = MOVES_A_JOB_IN_A_BATCH * part->job_count + 32;
    SbPlace warped = {0};
    for (int32_t left = 0; sb_spend(sequences->work, effort, sequences->units); left--) {
        sequences->units = units_a_move;
        if (left == 0) {
            begin_batch(annealer, effort);
            left = batch;
            if (annealer->best.cost >= annealer->cooling.enough_gain) {
                break;
            }
        }
        if (left % MOVES_AN_AIM == 0) {
            warped =
                sequences->warped > 0 ? sb_draw_warped(sequences, annealer->random) : (SbPlace){0};
        }
        const SbPlace *near = warped.reach > 0 && left % AIMED_EVERY == 0 ? &warped : NULL;
        bool is_chain =
            part->has_entries &&
            (sequences->model->has_windows ? left % 3 == 0 : left % 8 != 0 || !part->may_leave_out);
        if ((is_chain ? try_chain(annealer) : try_move(annealer, near)) &&
            annealer->saving_units < effort->spent / 8 + 1e4) {
            save_if_best(annealer);
        }
    }
}

SbCellGain sb_anneal_cell(SbSubschedule *part, SbCooling cooling, SbRandom *random,
                          SbEffort *effort, int32_t *code) {
    SbSequences *sequences = &part->sequences;
    Annealer annealer = {part, cooling, random, .lightest = DBL_MAX, .code = code};
    part->may_leave_out = !cooling.wants_every_job;
    survey(&annealer);
    annealer.lightest = annealer.lightest < DBL_MAX ? annealer.lightest : 1;
    annealer.wanted = cooling.wants_every_job ? part->job_count : cooling.wanted;
    bool has_windows = sequences->model->has_windows;
    bool seeks_any = cooling.wants_every_job && has_windows && part->covered < annealer.wanted;
    sequences->penalty = annealer.typical_cost / annealer.typical_length *
                         (seeks_any || !has_windows ? PRICE_RANGE : FIRST_PENALTY);
    sb_sequences_refresh(sequences);
    annealer.first_cost = sequences->cost + annealer.aside_cost;
    annealer.first_covered = part->covered;
    annealer.price =
        part->may_leave_out || !has_windows
            ? FIRST_PRICE * (fabs(annealer.first_cost) + annealer.typical_cost * part->job_count) /
                  (part->covered + annealer.lightest)
            : annealer.typical_cost * PRICE_RANGE;
    if (seeks_any) {
        force_in(&annealer);
        sb_repair(part, annealer.typical_length, random, effort);
        drop_warped(&annealer);
    } else {
        cool(&annealer, effort);
    }
    if (!sb_failed(sequences->work)) {
        sb_sequences_refresh(sequences);
        save_if_best(&annealer);
        if (seeks_any) {
            save(&annealer, gain_now(&annealer));
        }
    }
    return annealer.best;
}
