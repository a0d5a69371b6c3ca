#include "exact/arcs/branching.h"

#include <math.h>
#include <stdlib.h>

#include "toolkit/sort.h"

/* A smaller share of a job is the bundle's inaccuracy. */
static const double LEAST_SHARE = 0.01;
/* Among jobs whose cost does not vary, time alone decides. */
static const double LEAST_COST = 0.01;
/* The trials see only the bundle's columns, so they take a short step and few pivots. The three
 * numbers are shares of the gap. */
static const double TRIAL_STEP = 0.1;
static const double TRIAL_ACCURACY = 0.002;
static const double LEAST_GAIN = 0.001;
enum { CANDIDATES = 8, TRIAL_PIVOTS = 8 };

/* How the solution spreads a job. */
typedef struct Spread {
    double mass; /* on machines */
    double left_out;
    double mean_start;
    double deviation; /* the mass times the mean distance from that */
    double early_mass;
    double mean_cost;
    double cost_deviation;
    int32_t window; /* the one with most of the job */
    double window_mass;
    int32_t before; /* on its machine, in its heaviest column; -1 at the start */
    double heaviest;
} Spread;

bool sb_next_visit(const SbArcAscent *ascent, SbVisit *visit) {
    const SbBundle *bundle = &ascent->bundle;
    for (; visit->column < bundle->active_count; visit->column++, visit->next = 0) {
        const SbColumn *column = &bundle->columns[bundle->active[visit->column]];
        if (visit->next < column->count &&
            column->entries[visit->next].row < ascent->proof->problem.job_count) {
            visit->entry = &column->entries[visit->next++];
            visit->weight = column->weight;
            return true;
        }
    }
    return false;
}

static Spread *find_spreads(SbArcAscent *ascent, double period) {
    SbWork *work = ascent->proof->work;
    const SbArcProblem *problem = &ascent->proof->problem;
    Spread *spreads = SB_ZEROED(work, Spread, problem->job_count);
    double *mass = SB_ZEROED(work, double, problem->window_count);
    if (sb_failed(work)) {
        sb_release(work, spreads);
        sb_release(work, mass);
        return NULL;
    }
    for (SbVisit visit = {0}; sb_next_visit(ascent, &visit);) {
        SbPlace place = sb_place_of(visit.entry);
        Spread *spread = &spreads[visit.entry->row];
        if (place.window < 0) {
            spread->left_out += visit.weight;
        } else {
            mass[place.window] += visit.weight;
            spread->mass += visit.weight;
            if (visit.weight > spread->heaviest) {
                bool is_first = ascent->bundle.columns[ascent->bundle.active[visit.column]].count ==
                                    visit.next ||
                                visit.entry[1].row >= problem->job_count;
                spread->before = is_first ? -1 : visit.entry[1].row;
                spread->heaviest = visit.weight;
            }
            spread->mean_start += visit.weight * place.start;
            spread->mean_cost +=
                visit.weight * sb_period_cost(&problem->windows[place.window], period, place.start);
        }
    }
    for (int32_t job = 0; job < problem->job_count; job++) {
        spreads[job].mean_start /= sb_max(spreads[job].mass, 1e-30);
        spreads[job].mean_cost /= sb_max(spreads[job].mass, 1e-30);
        spreads[job].window = -1;
    }
    for (int32_t k = 0; k < problem->window_count; k++) {
        Spread *spread = &spreads[problem->windows[k].job];
        if (spread->window < 0 || mass[k] > spread->window_mass) {
            spread->window = k;
            spread->window_mass = mass[k];
        }
    }
    for (SbVisit visit = {0}; sb_next_visit(ascent, &visit);) {
        SbPlace place = sb_place_of(visit.entry);
        Spread *spread = &spreads[visit.entry->row];
        double weight = place.window < 0 ? 0 : visit.weight;
        spread->deviation += weight * fabs(place.start - spread->mean_start);
        spread->cost_deviation +=
            weight > 0
                ? weight *
                      fabs(sb_period_cost(&problem->windows[place.window], period, place.start) -
                           spread->mean_cost)
                : 0;
        spread->early_mass += place.start <= spread->mean_start ? weight : 0;
        ascent->units += 40;
    }
    sb_release(work, mass);
    return spreads;
}

typedef struct Candidate {
    SbBranch branch;
    double score;
} Candidate;

/* A branch matters by the cost that it decides, and by how much work it moves how far. */
static Candidate candidate(SbBranch branch, double movement, double cost) {
    return (Candidate){branch, sqrt(movement) * (LEAST_COST + cost)};
}

static int insert(Candidate *list, int count, Candidate new_one) {
    int place = count;
    for (; place > 0 && list[place - 1].score < new_one.score; place--) {
        list[place] = list[place - 1];
    }
    list[place] = new_one;
    return count + (count < CANDIDATES);
}

static int list_candidates(const SbArcGraph *graph, const Spread *spreads, Candidate *list) {
    const SbArcProblem *problem = graph->problem;
    double horizon = problem->horizon / graph->period;
    int count = 0;
    for (int32_t job = 0; job < problem->job_count; job++) {
        const Spread *spread = &spreads[job];
        if (spread->window < 0) {
            continue;
        }
        const SbWindow *window = &problem->windows[spread->window];
        double length = (window->is_alone ? 200 : window->time) / graph->period + 1;
        double slope = window->late * graph->period + window->penalty / length;
        if (sb_min(spread->early_mass, spread->mass - spread->early_mass) > LEAST_SHARE) {
            SbBranch branch = {job, false, (int32_t)spread->mean_start};
            count = insert(list, count,
                           candidate(branch, length * spread->deviation, spread->cost_deviation));
        }
        double share = sb_min(spread->mass, spread->left_out);
        if (share > LEAST_SHARE) {
            SbBranch branch = {job, false, (int32_t)horizon};
            count = insert(list, count,
                           candidate(branch, length * horizon * share,
                                     (spread->mean_cost + slope * length) * share));
        }
        share = sb_min(spread->mass - spread->window_mass, spread->window_mass);
        if (share > LEAST_SHARE) {
            SbBranch branch = {job, true, spread->window};
            count = insert(list, count,
                           candidate(branch, length * length * share,
                                     spread->cost_deviation + slope * length * share / 2));
        }
    }
    return count;
}

/* The master's value without the columns that this side forbids. */
static double estimate(SbArcAscent *ascent, const SbBasis *basis, SbBranch branch, int side,
                       int32_t *barred) {
    SbBundle *bundle = &ascent->bundle;
    int32_t count = 0;
    for (int32_t k = 0; k < bundle->column_count; k++) {
        const SbColumn *column = &bundle->columns[k];
        for (int32_t e = 0; e < column->count && !column->is_barred; e++) {
            if (column->entries[e].row == branch.job &&
                sb_side_of(branch, sb_place_of(&column->entries[e])) != side) {
                sb_bundle_bar(bundle, k);
                barred[count++] = k;
            }
        }
        bundle->units += column->count;
    }
    double value = sb_bundle_solve(bundle, TRIAL_ACCURACY * sb_ascent_gap(ascent), TRIAL_PIVOTS);
    while (count > 0) {
        bundle->columns[barred[--count]].is_barred = false;
    }
    sb_bundle_restore(bundle, basis);
    return value;
}

static SbBranch strongest(SbArcAscent *ascent, const Candidate *list, int count) {
    SbWork *work = ascent->proof->work;
    SbBundle *bundle = &ascent->bundle;
    SbBasis basis = sb_bundle_save(bundle);
    int32_t *barred = SB_NEW(work, int32_t, bundle->column_count);
    double gap = sb_ascent_gap(ascent);
    double step = bundle->step;
    bundle->step = TRIAL_STEP * sb_max(gap, 1);
    Candidate best = {list[0].branch, 0};
    for (int k = 0; count > 1 && k < count && !sb_failed(work); k++) {
        double score = list[k].score;
        for (int side = 0; side < 2; side++) {
            score *= sb_max(estimate(ascent, &basis, list[k].branch, side, barred) - ascent->value,
                            LEAST_GAIN * gap);
        }
        best = score > best.score ? (Candidate){list[k].branch, score} : best;
    }
    bundle->step = step;
    sb_release(work, barred);
    sb_basis_free(work, &basis);
    return best.branch;
}

/* For a solution that is whole, but whose bound is not yet its cost. */
static bool any_branch(SbWork *work, const SbArcGraph *graph, SbBranch *branch) {
    const SbArcProblem *problem = graph->problem;
    int32_t *first = SB_ZEROED(work, int32_t, problem->job_count);
    int64_t widest = 0;
    for (int32_t node = 0; first != NULL && node < graph->node_count; node++) {
        int32_t job = graph->row[node] % problem->job_count;
        if (graph->row[node] == 2 * problem->job_count) {
            continue;
        }
        first[job] = first[job] > 0 ? first[job] : node;
        SbPlace a = graph->place[first[job]];
        SbPlace b = graph->place[node];
        int64_t width = 2 * llabs((int64_t)a.start - b.start);
        if (width > widest) {
            widest = width;
            *branch = (SbBranch){
                job, false,
                (int32_t)sb_min(((double)a.start + b.start) / 2, problem->horizon / graph->period)};
        } else if (widest == 0 && a.window != b.window) {
            widest = 1;
            *branch = (SbBranch){job, true, a.window > b.window ? a.window : b.window};
        }
    }
    sb_release(work, first);
    return widest > 0;
}

bool sb_choose_branch(SbArcAscent *ascent, const SbArcGraph *graph, SbBranch *branch) {
    Candidate list[CANDIDATES + 1];
    Spread *spreads = find_spreads(ascent, graph->period);
    int count = spreads == NULL ? 0 : list_candidates(graph, spreads, list);
    sb_release(ascent->proof->work, spreads);
    if (count > 0) {
        *branch = strongest(ascent, list, count);
    }
    return count > 0 || any_branch(ascent->proof->work, graph, branch);
}

/* Returns the job's cost. */
static double place_job(const SbArcProblem *problem, double period, const Spread *spread,
                        double *free_from, SbPiece *piece) {
    const SbWindow *window = &problem->windows[spread->window];
    int32_t machine = window->machine;
    for (int32_t other = 1; other < problem->class_size; other++) {
        machine = free_from[other] < free_from[machine] ? other : machine;
    }
    double first = nearbyint(spread->mean_start) * period;
    double start = window->early > 0
                       ? sb_max(sb_best_start(window, first, first + period - 1), window->release)
                       : window->release;
    if (window->time > 0) {
        start = sb_max(start, free_from[machine]);
        free_from[machine] = start + window->time;
    }
    *piece = (SbPiece){window->job, machine, start, start + window->time};
    return start <= window->latest_start ? sb_cost_of_start(window, start) : INFINITY;
}

/* Where the job ends first; among equals, after the job that its heaviest column has before it. */
static SbPiece place_in_shop(const SbArcProblem *problem, const Spread *spread, int32_t job,
                             double ready, const SbPiece *last) {
    const SbShop *shop = problem->shop;
    const SbWindow *window = &problem->windows[spread->window];
    SbPiece best = {job, -1, 0, INFINITY};
    for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
        SbShopOption option = sb_option_at(shop, job, k);
        int32_t on = option.machine_class;
        if (window->time > 0 && on != window->machine) {
            continue;
        }
        SB_EACH(machine, shop->machines, on) {
            double free = sb_after_work(&shop->calendar[on], last[*machine].end,
                                        sb_shop_setup(shop, on, last[*machine].job, job));
            double start =
                sb_shop_start(shop, job, option, sb_max(option.time > 0 ? free : 0, ready));
            SbPiece piece = {job, *machine, start, sb_shop_end(shop, option, start)};
            if (shop->has_setups && window->time > 0 && last[*machine].job == spread->before) {
                return piece;
            }
            best = piece.end < best.end ? piece : best;
        }
    }
    return best;
}

/* Takes the job with the least mean start among those whose predecessors have been placed. */
static double round_in_shop(SbWork *work, const SbArcProblem *problem, double period,
                            Spread *spreads, SbPiece *pieces) {
    const SbShop *shop = problem->shop;
    SbPiece *last = SB_NEW(work, SbPiece, shop->machine_count);
    double end[SB_ARCS_MOST_ROWS];
    for (int32_t machine = 0; last != NULL && machine < shop->machine_count; machine++) {
        last[machine] = (SbPiece){.job = -1};
    }
    for (int32_t job = 0; job < shop->job_count; job++) {
        const SbWindow *window = &problem->windows[spreads[job].window];
        end[job] = INFINITY;
        spreads[job].mean_start = sb_max(spreads[job].mean_start * period, window->release) -
                                  (window->time == 0 ? 0.5 : 0);
    }
    bool is_feasible = last != NULL;
    for (int32_t count = 0; count < shop->job_count && last != NULL; count++) {
        int32_t next = -1;
        double next_ready = 0;
        for (int32_t job = 0; job < shop->job_count; job++) {
            if (isinf(end[job]) &&
                (next < 0 || spreads[job].mean_start < spreads[next].mean_start)) {
                double ready = 0;
                SB_EACH(before, shop->predecessors, job) {
                    ready = sb_max(ready, end[*before]);
                }
                next = isinf(ready) ? next : job;
                next_ready = isinf(ready) ? next_ready : ready;
            }
        }
        SbPiece piece = pieces[next] =
            place_in_shop(problem, &spreads[next], next, next_ready, last);
        last[piece.machine] = piece.end > piece.start ? piece : last[piece.machine];
        end[next] = piece.end;
        is_feasible = is_feasible && piece.end <= shop->deadline[next];
    }
    sb_release(work, last);
    return is_feasible ? sb_shop_cost(shop, end) : INFINITY;
}

double sb_round_solution(SbArcAscent *ascent, double period, SbPiece *pieces) {
    SbWork *work = ascent->proof->work;
    const SbArcProblem *problem = &ascent->proof->problem;
    int32_t jobs = problem->job_count;
    Spread *spreads = find_spreads(ascent, period);
    if (problem->shop != NULL) {
        double cost =
            spreads != NULL
                ? ceil(problem->unit * round_in_shop(work, problem, period, spreads, pieces))
                : INFINITY;
        sb_release(work, spreads);
        return cost;
    }
    SbKeyed *order = SB_NEW(work, SbKeyed, jobs);
    double *free_from =
        SB_ZEROED(work, double, (int64_t)problem->class_count * problem->class_size);
    int32_t count = 0;
    double left_out = 0;
    for (int32_t job = 0; job < jobs && !sb_failed(work); job++) {
        const Spread *spread = &spreads[job];
        pieces[job] = (SbPiece){job, -1, 0, 0};
        if (spread->window >= 0 && spread->mass >= spread->left_out) {
            order[count++] = (SbKeyed){sb_key_of(spread->mean_start), job};
        } else {
            left_out += problem->allowance < 0 ? INFINITY : problem->weight[job];
        }
    }
    double cost = sb_sort(work, order, (size_t)count) && left_out <= sb_max(problem->allowance, 0)
                      ? 0
                      : INFINITY;
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        cost += place_job(problem, period, &spreads[order[k].index], free_from,
                          &pieces[order[k].index]);
    }
    sb_release(work, spreads);
    sb_release(work, order);
    sb_release(work, free_from);
    return cost;
}

double sb_loss_by_periods(const SbArcAscent *ascent, double period) {
    const SbArcProblem *problem = &ascent->proof->problem;
    double loss = 0;
    for (int32_t k = 0; k < ascent->bundle.active_count; k++) {
        const SbColumn *column = &ascent->bundle.columns[ascent->bundle.active[k]];
        double end = 0;
        /* A path's jobs stand last first, and then its class. */
        for (int32_t e = column->count - 2, before = -1; e >= 0; e--) {
            SbPlace place = sb_place_of(&column->entries[e]);
            if (place.window >= 0) {
                const SbWindow *window = &problem->windows[place.window];
                if (problem->shop != NULL && window->time > 0) {
                    end += sb_shop_setup(problem->shop, window->machine, before, window->job);
                    before = window->job;
                }
                double start = sb_max(end, sb_best_start(window, period * place.start,
                                                         period * place.start + period - 1));
                loss += column->weight * fabs(sb_cost_of_start(window, start) -
                                              sb_period_cost(window, period, place.start));
                end = sb_end_from(window, start);
            }
        }
    }
    return loss;
}
