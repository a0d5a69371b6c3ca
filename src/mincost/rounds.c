/* The rounds grow longer, so that an easy instance ends early and a hard one exchanges seldom. */
#include "mincost/rounds.h"

#include <string.h>

#include "exact/arcs/search.h"
#include "exact/mincost/paths.h"
#include "exact/mincost/subsets.h"
#include "mincost/bounds/bounds.h"
#include "mincost/heuristics/beam.h"
#include "mincost/heuristics/dispatch.h"
#include "mincost/heuristics/priced_beam.h"
#include "mincost/heuristics/rollout.h"
#include "mincost/heuristics/search.h"
#include "mincost/heuristics/timing.h"
#include "mincost/steps.h"
#include "toolkit/shares.h"

enum { SEARCH, PRICES, PATHS, TREE, BEAM, METHODS };

static const double FIRST_UNITS_A_JOB = 1.5e4;
static const double FIRST_UNITS_AN_OPTION = 200;
static const double GROWTH = 1.5;
static const double SLOW_GROWTH = 1.1; /* of a long round, or one that has many cells */
static const double LONG_ROUND = 2.5e8;
static const double LONGEST_ROUND = 1e10;
enum { JOBS_FOR_SLOW_GROWTH = 2000 };
/* The prices get half of the effort until they have had this. */
static const double PRICING_A_JOB = 5e5;
static const double PRICING_AN_OPTION = 3e5;
static const double UNITS_TO_ROUND_A_JOB = 2000;
static const double UNITS_TO_BUILD_A_NODE = 15;
static const double UNITS_A_NODE_FOR_PATHS = 30;
/* The priced beam's weight is the most after a better schedule, and then falls with each miss. */
static const double MOST_BEAM_WEIGHT = 2;
static const double LEAST_BEAM_WEIGHT = 0.25;
static const double BEAM_DECAY = 0.7;
static const double MOST_BEAM_STEPS = 8e6;
static const double EXACT_SHARE_OF_TIME = 0.8;
/* Above this, a short search often settles an instance sooner than the subsets. */
enum { TINY_JOBS = 10, ROUNDS_BEFORE_SUBSETS = 2 };
/* Up to this the tree's bound soon passes that of the prices. */
enum { JOBS_FOR_THE_TREE = 150 };

typedef struct Rounds {
    SbCostRun *run;
    int number;
    double units; /* of a task */
    SbDealtTask *tasks;
    SbShare shares[METHODS];
    double had[METHODS]; /* units */

    SbCostSearch *search;
    SbPriceTask prices;
    int rounded_version; /* of the hints */
    SbPathAscent *paths;
    bool paths_can_gain;
    SbArcSearch *tree;
    double tree_coverage; /* NaN before the first tree */
    SbSlots rounded;
    double beam_weight; /* of the priced beam */
    int32_t beam_width; /* of the beam for deadlines */
    double beam_units;  /* in all */
} Rounds;

static void note_shortage(SbCostRun *run) {
    if (run->work->failure.code == SB_NO_MEMORY) {
        run->shortage = run->work->failure;
    }
}

typedef struct Lone {
    SbCostRun *run;
    SbCostIncumbent *incumbent;
    SbLoneStep step;
} Lone;

static void run_lone(void *context, int task, SbEffort *effort, SbMessage *message) {
    (void)task, (void)effort;
    Lone *lone = context;
    SbWork *work = lone->run->work;
    SbCostIncumbent own;
    if (sb_step_begin(work, lone->incumbent, &own)) {
        lone->step.run(work, &own, lone->step.context, lone->step.note);
        sb_step_end(work, lone->incumbent, &own, message);
        sb_message_write(work, message, lone->step.note, lone->step.note_size);
    }
    note_shortage(lone->run);
}

static void merge_lone(void *context, int task, SbMessage *message) {
    (void)task;
    Lone *lone = context;
    sb_step_merge(lone->run->work, lone->incumbent, lone->step.method, message);
    if (lone->step.note_size > 0) {
        memcpy(lone->step.note, sb_message_read(message, lone->step.note_size),
               lone->step.note_size);
    }
}

void sb_run_lone_step(SbCostRun *run, SbCostIncumbent *incumbent, SbLoneStep step) {
    SbEffort unlimited = {.allowed = DBL_MAX, .deadline = INFINITY};
    sb_run_round(run->work, &unlimited,
                 &(SbRound){1, DBL_MAX, run_lone, merge_lone, &(Lone){run, incumbent, step}});
}

static void ascend_paths(Rounds *rounds, SbEffort *effort, SbMessage *message) {
    SbCostRun *run = rounds->run;
    SbCostIncumbent own;
    if (!sb_step_begin(run->work, &run->incumbent, &own)) {
        return;
    }
    /* Counted work, also under a time limit, since a label search that is cut off is lost. */
    SbEffort phase = {.allowed = sb_effort_left(effort), .deadline = run->effort.deadline};
    if (rounds->paths == NULL) {
        rounds->paths = sb_path_ascent_new(run->work, &own, rounds->prices.hints);
        phase.spent += UNITS_TO_BUILD_A_NODE * sb_paths_size(own.model);
    }
    bool can_gain =
        rounds->paths != NULL && sb_ascend_paths(run->work, rounds->paths, &own, &phase,
                                                 run->effort.allowed - run->effort.spent);
    effort->spent += phase.spent;
    sb_step_end(run->work, &run->incumbent, &own, message);
    sb_message_write(run->work, message, &can_gain, sizeof can_gain);
}

static void run_priced_beam(const Rounds *rounds, int share, SbEffort *effort, SbMessage *message) {
    const SbCostRun *run = rounds->run;
    SbRandom random = sb_random(run->seed + (uint64_t)rounds->number, (uint64_t)share + 1);
    SbSlots found = sb_slots_new(run->work, run->incumbent.model);
    if (found.slots != NULL) {
        sb_search_priced_beam(&run->incumbent, &rounds->prices, &random, effort, &found);
    }
    sb_message_write(run->work, message, &found, sizeof found);
    sb_message_write(run->work, message, found.slots, (size_t)found.count * sizeof(SbSlot));
    sb_release(run->work, found.slots);
}

static void merge_priced_beam(Rounds *rounds, SbMessage *message) {
    SbCostIncumbent *incumbent = &rounds->run->incumbent;
    SbSlots found = *(const SbSlots *)sb_message_read(message, sizeof found);
    rounds->beam_weight = sb_max(BEAM_DECAY * rounds->beam_weight, LEAST_BEAM_WEIGHT);
    if (found.count > 0) {
        found.slots = (SbSlot *)sb_message_read(message, (size_t)found.count * sizeof(SbSlot));
        incumbent->bounds.method = "beam search";
        if (sb_offer_slots(rounds->run->work, incumbent, &found)) {
            rounds->beam_weight = MOST_BEAM_WEIGHT;
        }
        sb_cost_search_suggest(rounds->search, &found);
    }
}

static void run_task(void *context, int number, SbEffort *effort, SbMessage *message) {
    Rounds *rounds = context;
    SbCostRun *run = rounds->run;
    SbDealtTask task = rounds->tasks[number];
    if (task.method == SEARCH) {
        sb_cost_search_run(rounds->search, task.share, effort, message);
    } else if (task.method == PRICES) {
        sb_run_price_task(run->work, &rounds->prices, &run->incumbent, effort, message);
    } else if (task.method == PATHS) {
        ascend_paths(rounds, effort, message);
    } else if (task.method == BEAM) {
        run_priced_beam(rounds, task.share, effort, message);
    } else {
        sb_arc_search_run(rounds->tree, task.share, rounds->shares[TREE].tasks, effort, message);
    }
    note_shortage(run);
}

static void merge_tree(Rounds *rounds, SbMessage *message) {
    SbWork *work = rounds->run->work;
    SbCostIncumbent *incumbent = &rounds->run->incumbent;
    const SbCostModel *model = incumbent->model;
    const SbPiece *pieces = sb_arc_search_merge(rounds->tree, message).pieces;
    if (pieces != NULL &&
        sb_slots_from_pieces(work, model, pieces, (size_t)model->job_count, &rounds->rounded)) {
        incumbent->bounds.method = "rounded paths";
        sb_time_what_fits(work, model, &rounds->rounded);
        sb_cut_and_offer(work, incumbent, &rounds->rounded);
        sb_cost_search_suggest(rounds->search, &rounds->rounded);
    }
}

static void merge_task(void *context, int number, SbMessage *message) {
    Rounds *rounds = context;
    SbCostRun *run = rounds->run;
    int method = rounds->tasks[number].method;
    if (method == SEARCH) {
        sb_cost_search_merge(rounds->search, message);
    } else if (method == PRICES) {
        sb_merge_price_task(run->work, &rounds->prices, &run->incumbent, message);
    } else if (method == PATHS) {
        sb_step_merge(run->work, &run->incumbent, "paths", message);
        rounds->paths_can_gain = *(const bool *)sb_message_read(message, sizeof(bool));
    } else if (method == BEAM) {
        merge_priced_beam(rounds, message);
    } else {
        merge_tree(rounds, message);
    }
}

static void round_hints(SbWork *work, SbCostIncumbent *own, const void *context, void *note) {
    (void)note;
    const Rounds *rounds = context;
    size_t jobs = (size_t)own->model->job_count;
    SbJobHint *hints = SB_NEW(work, SbJobHint, jobs);
    if (hints != NULL) {
        sb_dispatch_by_hints(work, own, memcpy(hints, rounds->prices.hints, jobs * sizeof *hints));
    }
    sb_release(work, hints);
    if (sb_rollout_units(own) > 0 && !sb_time_is_up(work)) {
        sb_roll_out(work, own, rounds->prices.hints);
    }
}

/* The rounding is to beat only the empty schedule, since it may yet be the better start. */
static void round_prices(Rounds *rounds) {
    SbCostRun *run = rounds->run;
    SbCostIncumbent *incumbent = &run->incumbent;
    SbCostIncumbent rounded = sb_cost_incumbent(run->work, incumbent->model, incumbent->goal);
    rounds->rounded_version = rounds->prices.hint_version;
    if (!sb_failed(run->work)) {
        SbCostIncumbent *target = isnan(incumbent->goal.phi) ? incumbent : &rounded;
        sb_run_lone_step(run, target,
                         (SbLoneStep){round_hints, "rounded prices", .context = rounds});
        run->effort.spent +=
            UNITS_TO_ROUND_A_JOB * incumbent->model->job_count + sb_rollout_units(incumbent);
        sb_effort_agree(run->work, &run->effort);
    }
    if (rounded.schedule.count > 0) {
        incumbent->bounds.method = "rounded prices";
        sb_offer_slots(run->work, incumbent, &rounded.schedule);
        sb_cost_search_suggest(rounds->search, &rounded.schedule);
    }
    sb_release(run->work, rounded.schedule.slots);
}

static void search_beam(SbWork *work, SbCostIncumbent *own, const void *width, void *units) {
    *(double *)units = sb_search_beam(work, own, *(const int32_t *)width);
}

/* While there is no schedule, ever wider beams get up to as much effort as the local search. */
static void widen_beam(Rounds *rounds) {
    SbCostRun *run = rounds->run;
    SbCostIncumbent *incumbent = &run->incumbent;
    while (!incumbent->meets_goal && !run->effort.is_over &&
           !sb_incumbent_is_final(&incumbent->bounds) &&
           2 * rounds->beam_units <= rounds->had[SEARCH] &&
           (double)rounds->beam_width * incumbent->model->job_count < MOST_BEAM_STEPS &&
           sb_rollout_units(incumbent) > 0) {
        double units = 0;
        rounds->beam_width = 2 * rounds->beam_width + 1;
        sb_run_lone_step(
            run, incumbent,
            (SbLoneStep){search_beam, "beam search", &rounds->beam_width, &units, sizeof units});
        rounds->beam_units += units;
        run->effort.spent += units;
        sb_effort_agree(run->work, &run->effort);
    }
}

/* Takes the tree's bound, and returns how many tasks it can use. Under a budget the tree is for the
 * coverage reached, and starts again when that rises. */
static int prepare_tree(Rounds *rounds, bool may_begin) {
    SbWork *work = rounds->run->work;
    SbCostIncumbent *incumbent = &rounds->run->incumbent;
    double coverage = sb_incumbent_coverage(incumbent);
    if (coverage != rounds->tree_coverage) {
        if (!may_begin) {
            return 0;
        }
        sb_arc_search_free(rounds->tree);
        rounds->tree = incumbent->model->in_ticks && work->units.is_whole
                           ? sb_arc_search_new(work, coverage)
                           : NULL;
        rounds->tree_coverage = coverage;
    }
    if (rounds->tree == NULL) {
        return 0;
    }
    SbIncumbent own = {
        .work = work, .cost = incumbent->schedule.cost, .bound = incumbent->bounds.bound};
    int wanted = sb_arc_search_prepare(rounds->tree, &own);
    if (own.values != NULL) {
        sb_incumbent_offer_bound(&incumbent->bounds, own.bound, own.certificate);
    }
    sb_release(work, own.values);
    return wanted;
}

/* Sets the methods' weights, and returns how many tasks the tree can use. */
static int weigh_methods(Rounds *rounds, double *weights) {
    const SbCostIncumbent *incumbent = &rounds->run->incumbent;
    double jobs = incumbent->model->job_count;
    double nodes = rounds->paths_can_gain ? sb_paths_size(incumbent->model) : INFINITY;
    bool is_ripe = incumbent->meets_goal && rounds->had[SEARCH] >= sb_arc_head_start(jobs);
    int wanted = prepare_tree(rounds, is_ripe && isinf(nodes));
    weights[SEARCH] = 1;
    /* Under a budget the bound is for the coverage reached, and so is never final. */
    if (!rounds->prices.is_final || isnan(incumbent->goal.phi)) {
        double young =
            sb_max(PRICING_A_JOB * jobs, PRICING_AN_OPTION * incumbent->model->option_count);
        weights[PRICES] =
            rounds->had[PRICES] < young && (incumbent->meets_goal || rounds->beam_width > 0) ? 1
                                                                                             : 0.25;
    }
    if (incumbent->meets_goal && rounds->prices.hint_version > 0 && isfinite(nodes) &&
        (rounds->had[PATHS] > 0 || rounds->units >= UNITS_A_NODE_FOR_PATHS * nodes)) {
        weights[PATHS] = 5;
        weights[PRICES] = 0;
    } else if (wanted > 0) {
        weights[TREE] = jobs <= JOBS_FOR_THE_TREE ? 4 : 1.5;
        weights[PRICES] *= jobs <= JOBS_FOR_THE_TREE ? 0.1 : 0.5;
    }
    if (rounds->prices.best.count > 0 && rounds->prices.hint_version > 0 &&
        rounds->units >= sb_priced_beam_units(incumbent)) {
        weights[BEAM] = rounds->beam_weight;
    }
    return wanted;
}

static void assign_tasks(Rounds *rounds, int count) {
    double weights[METHODS] = {0};
    int wanted = weigh_methods(rounds, weights);
    const int most[METHODS] = {count, 1, 1, wanted, count};
    for (int method = 0; method < METHODS; method++) {
        rounds->shares[method].weight = weights[method];
        rounds->shares[method].most = most[method];
    }
    sb_deal_tasks(rounds->shares, METHODS, rounds->tasks, count);
    for (int method = 0; method < METHODS; method++) {
        rounds->had[method] += rounds->units * rounds->shares[method].tasks;
    }
}

static void run_round(Rounds *rounds, int count) {
    SbCostRun *run = rounds->run;
    if (rounds->shares[SEARCH].tasks > 0) {
        sb_cost_search_prepare(rounds->search, rounds->shares[SEARCH].tasks);
    }
    if (!sb_failed(run->work)) {
        sb_run_round(run->work, &run->effort,
                     &(SbRound){count, rounds->units, run_task, merge_task, rounds});
    }
    if (rounds->shares[SEARCH].tasks > 0) {
        sb_cost_search_conclude(rounds->search);
    }
    if (rounds->prices.hint_version > rounds->rounded_version &&
        !sb_incumbent_is_final(&run->incumbent.bounds) &&
        (!run->effort.is_over || isfinite(run->effort.allowed))) {
        round_prices(rounds);
    }
}

static void solve_by_subsets(SbWork *work, SbCostIncumbent *own, const void *context,
                             void *is_exact) {
    (void)context;
    double deadline = work->deadline;
    double now = sb_now();
    work->deadline = now + EXACT_SHARE_OF_TIME * (deadline - now);
    *(bool *)is_exact = sb_mincost_solve_exactly(work, own);
    work->deadline = deadline;
}

void sb_run_cost_rounds(SbCostRun *run) {
    SbWork *work = run->work;
    const SbCostModel *model = run->incumbent.model;
    int count = sb_task_count(work, &run->effort);
    Rounds rounds = {.run = run,
                     .units = FIRST_UNITS_A_JOB * model->job_count +
                              FIRST_UNITS_AN_OPTION * model->option_count,
                     .tasks = SB_NEW(work, SbDealtTask, count),
                     .shares = {[TREE].first_task = 1, [BEAM].first_task = SB_ANY_TASK},
                     .search = sb_cost_search_new(&run->incumbent, run->seed),
                     .prices = {.hints = SB_ZEROED(work, SbJobHint, model->job_count),
                                .keeps_prices = run->incumbent.goal.phi == 1},
                     .paths_can_gain = run->incumbent.goal.phi == 1,
                     .tree_coverage = NAN,
                     .beam_weight = MOST_BEAM_WEIGHT,
                     .rounded = sb_slots_new(work, model)};
    double longest = sb_max(LONGEST_ROUND, rounds.units);
    int subsets_round = model->job_count > TINY_JOBS ? ROUNDS_BEFORE_SUBSETS : 0;
    bool needs_subsets = sb_subsets_suit(model) && !run->effort.is_over;
    bool is_exact = false;
    for (; !is_exact && !sb_incumbent_is_final(&run->incumbent.bounds) &&
           (needs_subsets || !run->effort.is_over);
         rounds.number++) {
        if (needs_subsets && (rounds.number == subsets_round || run->effort.is_over)) {
            sb_run_lone_step(
                run, &run->incumbent,
                (SbLoneStep){solve_by_subsets, "subsets", NULL, &is_exact, sizeof is_exact});
            needs_subsets = false;
            continue;
        }
        widen_beam(&rounds);
        assign_tasks(&rounds, count);
        if (!sb_incumbent_is_final(&run->incumbent.bounds)) {
            run_round(&rounds, count);
        }
        run->effort.is_over = run->effort.is_over || (run->takes_any && run->incumbent.meets_goal);
        bool grows_slowly = rounds.units > LONG_ROUND || model->job_count > JOBS_FOR_SLOW_GROWTH;
        rounds.units = sb_min(rounds.units * (grows_slowly ? SLOW_GROWTH : GROWTH), longest);
    }
    if (!sb_failed(work)) {
        prepare_tree(&rounds, false);
    }
    note_shortage(run);
    sb_cost_search_free(rounds.search);
    sb_arc_search_free(rounds.tree);
    sb_path_ascent_free(work, rounds.paths);
    sb_price_task_free(work, &rounds.prices);
    SB_RELEASE(work, rounds.tasks, rounds.prices.hints, rounds.rounded.slots);
}
