/* Theorem 2 of Berman and Karpinski: for each entry of the heaviest job, trim the residual problem,
 * and keep the cheapest schedule. Its guarantee g does not depend on the greatest weight.
 *
 * A window has too many entries to try, so entries are held as ranges of ends, each with a lower
 * bound on the complete schedules that use one of them. A round tries the cheapest entry of the
 * most promising ranges, and splits those ranges. A range is dropped when its entries alone cost
 * as much as the best schedule. After the first round it is also dropped when the best schedule is
 * within g of its bound, since the theorem has then no need of it. Rounds have a fixed size, so a
 * team takes the same steps as one process. */
#include "mincost/papers/papers.h"

#include "mincost/papers/bisection.h"
#include "toolkit/sort.h"

enum {
    ROUND_SIZE = 32,
    PARTS = 4,
    MOST_ROUNDS = 24 /* where starts are skipped; the guarantee then shows what is left */
};

typedef struct Range {
    double first; /* end */
    double last;
    double residual; /* a lower bound for the other jobs, with any of these entries */
    int32_t option;
} Range;

typedef struct Trial {
    double cost;           /* of the schedule around the range's cheapest entry, or INFINITY */
    double residual;       /* with that entry */
    double range_residual; /* with any of the range */
} Trial;

typedef struct Enumeration {
    SbPapers alone;
    SbResidual residual;
    SbOutcome *outcome;
    double guarantee;
    Range *ranges;
    int64_t range_count;
    Range winner;
    double best_cost;
    double least_closed; /* the least bound of the ranges that are done with */
} Enumeration;

static const SbOption *option_of(const Enumeration *search, const Range *range) {
    return &search->alone.model->options[range->option];
}

static double cheapest_end(const Enumeration *search, const Range *range) {
    return sb_cheapest_end(option_of(search, range), range->first, range->last);
}

static double entry_cost(const Enumeration *search, const Range *range) {
    return sb_option_cost(option_of(search, range), cheapest_end(search, range));
}

/* Leaves the residual schedule, and the bound for it, in the outcome. */
static void trim_around(SbWork *work, Enumeration *search, int32_t machine, double from,
                        double to) {
    SbResidual residual = search->residual;
    residual.exclusion = (SbExclusion){residual.exclusion.job, machine, from, to};
    sb_trim_residual(work, &search->alone, &residual, search->outcome);
}

static double schedule_with_cheapest(SbWork *work, Enumeration *search, const Range *range) {
    const SbOption *option = option_of(search, range);
    SbSlots *schedule = &search->outcome->schedule;
    double end = cheapest_end(search, range);
    double start = sb_option_start(option, end);
    trim_around(work, search, option->machine, start, end);
    schedule->slots[schedule->count++] = (SbSlot){start, end, range->option, 0};
    sb_slots_add_up(search->alone.model, schedule);
    return search->outcome->is_found ? schedule->cost : INFINITY;
}

static Trial try_range(SbWork *work, Enumeration *search, const Range *range) {
    Trial trial = {.cost = schedule_with_cheapest(work, search, range)};
    trial.residual = search->outcome->relaxation;
    /* All of the range's entries occupy the time from the last start to the first end. */
    const SbOption *option = option_of(search, range);
    double last_start = sb_option_start(option, range->last);
    double bound = entry_cost(search, range) + range->residual;
    if (range->first < range->last && last_start < range->first &&
        search->guarantee * bound < sb_min(trial.cost, search->best_cost)) {
        trim_around(work, search, option->machine, last_start, range->first);
        trial.range_residual = search->outcome->relaxation;
    }
    return trial;
}

static double next_end(const SbCostModel *model, double end, double direction) {
    return model->in_ticks ? end + direction : nextafter(end, direction * INFINITY);
}

/* Needs room for `parts` more ranges. */
static void add_in_parts(Enumeration *search, Range range, int parts) {
    const SbCostModel *model = search->alone.model;
    for (; parts > 0 && range.first <= range.last; parts--) {
        Range part = range;
        if (parts > 1) {
            part.last = range.first + (range.last - range.first) / parts;
            part.last = model->in_ticks ? floor(part.last) : part.last;
        }
        search->ranges[search->range_count++] = part;
        range.first = next_end(model, part.last, 1);
    }
}

static void record_trial(Enumeration *search, Range range, Trial trial) {
    const SbCostModel *model = search->alone.model;
    double end = cheapest_end(search, &range);
    range.residual = sb_max(range.residual, trial.range_residual);
    double bound = entry_cost(search, &range) + sb_max(trial.residual, range.residual);
    search->least_closed = sb_min(search->least_closed, bound);
    if (trial.cost < search->best_cost) {
        search->best_cost = trial.cost;
        search->winner = range;
    }
    Range before = {range.first, next_end(model, end, -1), range.residual, range.option};
    Range after = {next_end(model, end, 1), range.last, range.residual, range.option};
    add_in_parts(search, before, PARTS);
    add_in_parts(search, after, PARTS);
}

/* Closes the ranges that cannot win, and moves the most promising of the others into the round. */
static int choose_round(SbWork *work, Enumeration *search, Range *round) {
    SbKeyed *order = SB_NEW(work, SbKeyed, search->range_count);
    Range *kept = SB_NEW(work, Range, search->range_count + (int64_t)2 * PARTS * ROUND_SIZE);
    size_t count = 0;
    for (int64_t k = 0; !sb_failed(work) && k < search->range_count; k++) {
        double cost = entry_cost(search, &search->ranges[k]);
        double bound = cost + search->ranges[k].residual;
        if (cost < search->best_cost && search->guarantee * bound < search->best_cost) {
            order[count++] = (SbKeyed){sb_key_of(bound), k};
        } else {
            search->least_closed = sb_min(search->least_closed, bound);
        }
    }
    if (!sb_sort(work, order, count)) {
        return 0;
    }
    size_t size = count < ROUND_SIZE ? count : ROUND_SIZE;
    for (size_t k = 0; k < count; k++) {
        *(k < size ? &round[k] : &kept[k - size]) = search->ranges[order[k].index];
    }
    sb_release(work, order);
    sb_release(work, search->ranges);
    search->ranges = kept;
    search->range_count = (int64_t)(count - size);
    return (int)size;
}

/* Takes the trials in order, and passes over each that an earlier one has made hopeless. A team
 * may have run it by then, but discards it. */
static void run_round(SbWork *work, const SbPapers *papers, Enumeration *search, const Range *round,
                      int size) {
    SbTeam team = papers->in_team ? work->team : (SbTeam){.size = 1};
    Trial *trials = SB_NEW(work, Trial, team.size);
    Enumeration at_start = *search;
    for (int first = 0; first < size && !sb_failed(work); first += team.size) {
        int mine = first + team.member;
        Trial trial = {0};
        if (mine < size && entry_cost(search, &round[mine]) < search->best_cost) {
            trial = try_range(work, &at_start, &round[mine]);
        }
        trials[0] = trial;
        if (team.size > 1 && !sb_team_gather(work, &trial, trials, sizeof trial)) {
            break;
        }
        for (int k = first; k < size && k < first + team.size; k++) {
            double cost = entry_cost(search, &round[k]);
            if (cost < search->best_cost) {
                double end = sb_work_time(papers->model, cheapest_end(search, &round[k]));
                sb_trace_step(work, papers->traced, sb_given_instant(&work->units, end),
                              sb_given_cost(&work->units, trials[k - first].cost));
                record_trial(search, round[k], trials[k - first]);
            } else {
                search->least_closed = sb_min(search->least_closed, cost + round[k].residual);
            }
        }
    }
    sb_release(work, trials);
}

static void open_ranges(SbWork *work, Enumeration *search, int32_t job, double residual) {
    const SbCostModel *model = search->alone.model;
    int32_t options = model->first_option[job + 1] - model->first_option[job];
    int parts = options > 0 && options < ROUND_SIZE ? ROUND_SIZE / options : 1;
    search->ranges = SB_NEW(work, Range, (int64_t)options * parts);
    for (int32_t k = 0; !sb_failed(work) && k < options; k++) {
        int32_t index = model->first_option[job] + k;
        const SbOption *option = &model->options[index];
        add_in_parts(search, (Range){sb_first_end(option), option->deadline, residual, index},
                     parts);
    }
}

void sb_enumerate(SbWork *work, const SbPapers *papers, double phi, SbOutcome *outcome) {
    const SbCostModel *model = papers->model;
    int32_t heaviest = sb_heaviest_job(model, -1);
    double delta = model->weight[heaviest];
    double wanted = sb_weight_for(model, phi);
    double guarantee =
        sb_max(1, phi * (1 - phi) / (1 - 2 * phi)) * (1 + papers->epsilon) * papers->loss;
    if (delta >= wanted) {
        sb_trim(work, papers, phi, outcome);
        outcome->guarantee = guarantee;
        return;
    }
    Enumeration search = {
        .alone = *papers,
        .residual = {{.job = heaviest, .machine = -1}, model->total_weight - delta, wanted - delta},
        .outcome = outcome,
        .guarantee = guarantee,
        .best_cost = INFINITY,
        .least_closed = INFINITY};
    search.alone.traced = NULL;
    sb_trim_residual(work, &search.alone, &search.residual, outcome);
    search.alone.in_team = false;
    open_ranges(work, &search, heaviest,
                sb_job_without_option(model, false) < 0 ? outcome->relaxation : INFINITY);

    Range round[ROUND_SIZE];
    for (int rounds = 0, size = 0; (size = choose_round(work, &search, round)) > 0; rounds++) {
        if (rounds == MOST_ROUNDS && papers->loss > 1) {
            double bound = entry_cost(&search, &round[0]) + round[0].residual;
            search.least_closed = sb_min(search.least_closed, bound);
            guarantee = sb_max(guarantee, search.best_cost / search.least_closed);
            break;
        }
        run_round(work, papers, &search, round, size);
    }
    sb_release(work, search.ranges);
    if (isfinite(search.best_cost)) {
        schedule_with_cheapest(work, &search, &search.winner);
    } else {
        search.alone.in_team = papers->in_team;
        sb_trim(work, &search.alone, phi, outcome);
    }
    outcome->relaxation = search.least_closed;
    outcome->guarantee = guarantee;
}
