/* Each round cuts the schedule into cells of a new shape, and anneals each once. Where there are
 * more tasks than cells, several anneal the same cell and the best is kept. */
#include "mincost/heuristics/search.h"

#include <string.h>

#include "mincost/heuristics/anneal.h"

/* Up to this many jobs are one cell; more while there is no schedule, since cuts hold loads fixed.
 */
static const int WHOLE_JOBS = 400;
static const int WHOLE_JOBS_FOR_ANY = 2000;
static const int CELL_JOBS = 250;
/* Wide cells move jobs between many machines, and long ones far in time. */
static const int WIDEST_CELL = 24;
static const int STRETCH_JOBS = 12;
static const int LONG_CELL_JOBS = 1500;
static const int LONG_WIDTHS = 3;
static const int OTHER_SHAPE_EVERY = 5;
static const int STRETCH_ENTRIES = 100;
/* First temperatures are spread evenly over these halvings of the hottest. */
static const double HOTTEST = 0.8;
static const double HOTTEST_IN_CELLS = 0.3;
static const int HALVINGS = 4;
/* The share of its gains that the search hopes to repeat from a new start. */
static const double PROMISE = 0.25;

struct SbCostSearch {
    SbWork *work;
    SbCostIncumbent *incumbent;
    SbRandom random;
    bool has_entries;
    SbSlots current; /* which the cells are cut from */
    SbSlots joined;
    SbSlots suggested;
    bool has_suggestion;
    double first_cost; /* of the schedule from which `current` stems */
    SbSlots seen;      /* the incumbent's figures after the last round */
    double temperature;
    int rounds;
    bool is_wide;
    double last_gains[2]; /* of long cells, and of wide ones */

    int shares;
    uint64_t round_seed;
    SbCells cells;
    SbCellGain *gains; /* by cell */
};

/* Before a cell's code. */
typedef struct Finding {
    SbCellGain gain;
    int64_t cell;
} Finding;

SbCostSearch *sb_cost_search_new(SbCostIncumbent *incumbent, uint64_t seed) {
    SbWork *work = incumbent->bounds.work;
    const SbCostModel *model = incumbent->model;
    SbCostSearch *search = SB_NEW(work, SbCostSearch, 1);
    if (search != NULL) {
        *search = (SbCostSearch){work,
                                 incumbent,
                                 sb_random(seed, 0),
                                 sb_has_entries(model),
                                 .current = sb_slots_new(work, model),
                                 .joined = sb_slots_new(work, model),
                                 .suggested = sb_slots_new(work, model)};
    }
    return search;
}

void sb_cost_search_free(SbCostSearch *search) {
    if (search != NULL) {
        sb_cells_free(search->work, &search->cells);
        SB_RELEASE(search->work, search->current.slots, search->joined.slots,
                   search->suggested.slots, search->gains, search);
    }
}

void sb_cost_search_suggest(SbCostSearch *search, const SbSlots *schedule) {
    if (!search->has_suggestion || sb_is_better(search->incumbent, schedule, &search->suggested)) {
        sb_slots_copy(&search->suggested, schedule);
        search->has_suggestion = true;
    }
}

static SbCellShape choose_shape(SbCostSearch *search) {
    const SbCostModel *model = search->incumbent->model;
    int32_t jobs = model->job_count;
    int32_t machines = model->machine_count;
    if (search->has_entries) {
        return (SbCellShape){
            machines,
            (int32_t)sb_min(search->incumbent->meets_goal || jobs > WHOLE_JOBS_FOR_ANY
                                ? (double)STRETCH_ENTRIES * machines
                                : jobs,
                            jobs),
            true};
    }
    if (jobs <= (search->incumbent->meets_goal ? WHOLE_JOBS : WHOLE_JOBS_FOR_ANY)) {
        return (SbCellShape){machines, jobs, false};
    }
    /* The shape that gained more when it was last tried, but at times the other. */
    search->is_wide = (search->last_gains[1] > search->last_gains[0]) !=
                      (search->rounds % OTHER_SHAPE_EVERY == 2);
    if (!search->is_wide) {
        double least = 2 + (double)sb_random_below(&search->random, LONG_WIDTHS);
        return (SbCellShape){(int32_t)sb_max(least, (double)CELL_JOBS * machines / jobs),
                             LONG_CELL_JOBS, false};
    }
    int32_t width = (int32_t)sb_min(machines, WIDEST_CELL);
    return (SbCellShape){width, (int32_t)sb_max(CELL_JOBS, STRETCH_JOBS * width), false};
}

static void start_from(SbCostSearch *search, const SbSlots *schedule) {
    sb_slots_copy(&search->current, schedule);
    search->first_cost = schedule->cost;
}

/* One round makes the most of a start on a small instance, so there each is tried. A large one
 * changes to a start that is well ahead of its present one's beginning. */
static void choose_start(SbCostSearch *search) {
    const SbCostIncumbent *incumbent = search->incumbent;
    const SbSlots *best = &incumbent->schedule;
    bool is_small = incumbent->model->job_count <= WHOLE_JOBS;
    bool is_news =
        search->rounds == 0 || best->cost != search->seen.cost || best->count != search->seen.count;
    bool meets_goal =
        sb_meets_goal(search->work, incumbent->model, incumbent->goal, &search->current);
    if (is_news ||
        (incumbent->meets_goal && (is_small || !meets_goal || isnan(incumbent->goal.phi)))) {
        start_from(search, best);
    }
    if (search->has_suggestion && !(is_small && search->rounds % 2 == 1)) {
        SbSlots rival = search->current;
        rival.cost += PROMISE * (search->first_cost - rival.cost);
        if (is_small || sb_is_better(incumbent, &search->suggested, &rival)) {
            start_from(search, &search->suggested);
        }
        search->has_suggestion = false;
    }
}

void sb_cost_search_prepare(SbCostSearch *search, int shares) {
    SbWork *work = search->work;
    const SbCostIncumbent *incumbent = search->incumbent;
    const SbCostModel *model = incumbent->model;
    search->shares = shares;
    search->round_seed = sb_random_bits(&search->random);
    search->temperature = ldexp(model->job_count <= WHOLE_JOBS ? HOTTEST : HOTTEST_IN_CELLS,
                                -(int)sb_random_below(&search->random, HALVINGS));
    search->temperature *= 0.5 + sb_random_unit(&search->random) / 2;
    choose_start(search);
    if (sb_slots_sort(work, model, &search->current) &&
        sb_cut_cells(work, model, &search->current, choose_shape(search), &search->random,
                     &search->cells)) {
        search->gains = SB_NEW(work, SbCellGain, search->cells.count);
    }
    for (int32_t k = 0; search->gains != NULL && k < search->cells.count; k++) {
        search->gains[k] = (SbCellGain){-INFINITY, 0};
    }
    search->rounds++;
}

/* Weight that the schedule lacks or can spare, and cost that it can spare, go to the cells by their
 * sizes; but a little goes to one cell, which can use it. */
static SbCooling cooling_for(const SbCostSearch *search, const SbCell *cell) {
    const SbCostIncumbent *incumbent = search->incumbent;
    const SbCostModel *model = incumbent->model;
    const SbSlots *current = &search->current;
    SbGoal goal = incumbent->goal;
    double share = cell == search->cells.all + search->round_seed % (uint64_t)search->cells.count;
    SbCooling cooling = {.wants_every_job = goal.phi == 1,
                         .wanted = cell->covered,
                         .spare_cost = NAN,
                         .enough_gain = INFINITY,
                         .temperature = search->temperature};
    if (isnan(goal.phi)) {
        cooling.spare_cost = (goal.budget - current->cost) * cell->job_count / model->job_count;
    } else {
        double lacking = sb_weight_for(model, goal.phi) - current->weight;
        cooling.wanted += lacking * (lacking > 0 ? (cell->weight - cell->covered) /
                                                       (model->total_weight - current->weight)
                                                 : share);
    }
    if (sb_meets_goal(search->work, model, goal, current) && isfinite(incumbent->bounds.cost) &&
        !isnan(goal.phi)) {
        cooling.enough_gain = current->cost - incumbent->bounds.bound;
    }
    return cooling;
}

void sb_cost_search_run(const SbCostSearch *search, int share, SbEffort *effort,
                        SbMessage *message) {
    SbWork *work = search->work;
    const SbCells *cells = &search->cells;
    SbRandom random = sb_random(search->round_seed, (uint64_t)share);
    int32_t first = share % cells->count;
    double jobs = 0;
    for (int32_t k = first; k < cells->count; k += search->shares) {
        jobs += cells->all[k].job_count;
    }
    for (int32_t k = first; k < cells->count && jobs > 0 && !effort->is_over; k += search->shares) {
        const SbCell *cell = &cells->all[k];
        size_t size = ((size_t)cell->job_count + (size_t)cell->stretch_count) * sizeof *cell->code;
        SbEffort part = sb_effort_part(effort, cell->job_count / jobs);
        jobs -= cell->job_count;
        SbSubschedule subschedule;
        Finding *finding = sb_open_cell(work, search->incumbent->model, cells, cell, &subschedule)
                               ? sb_message_room(work, message, sizeof *finding + size)
                               : NULL;
        if (finding != NULL) {
            subschedule.has_entries = search->has_entries;
            int32_t *code = memcpy(finding + 1, cell->code, size);
            *finding = (Finding){
                sb_anneal_cell(&subschedule, cooling_for(search, cell), &random, &part, code), k};
        }
        sb_subschedule_free(&subschedule);
        sb_effort_join(work, effort, &part);
    }
}

void sb_cost_search_merge(SbCostSearch *search, SbMessage *message) {
    for (const Finding *finding; (finding = sb_message_read(message, sizeof *finding)) != NULL;) {
        SbCell *cell = &search->cells.all[finding->cell];
        size_t size = ((size_t)cell->job_count + (size_t)cell->stretch_count) * sizeof *cell->code;
        const int32_t *code = sb_message_read(message, size);
        if (sb_gains_more(finding->gain, search->gains[finding->cell])) {
            search->gains[finding->cell] = finding->gain;
            memcpy(cell->code, code, size);
        }
    }
}

void sb_cost_search_conclude(SbCostSearch *search) {
    SbWork *work = search->work;
    if (!sb_failed(work)) {
        SbSlots *joined = &search->joined;
        sb_join_cells(work, &search->cells, joined);
        sb_time_what_fits(work, search->incumbent->model, joined);
        search->incumbent->bounds.method = "annealing";
        sb_cut_and_offer(work, search->incumbent, joined);
        search->last_gains[search->is_wide] = search->current.cost - joined->cost;
        if (!search->incumbent->meets_goal ||
            !sb_is_better(search->incumbent, &search->current, joined)) {
            sb_slots_copy(&search->current, joined);
        }
        search->seen = search->incumbent->schedule;
    }
    sb_cells_free(work, &search->cells);
    sb_release(work, search->gains);
    search->gains = NULL;
}
