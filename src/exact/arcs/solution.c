#include "exact/arcs/solution.h"

#include "toolkit/sort.h"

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

SbSpread *sb_find_spreads(SbArcAscent *ascent, double period) {
    SbWork *work = ascent->proof->work;
    const SbArcProblem *problem = &ascent->proof->problem;
    SbSpread *spreads = SB_ZEROED(work, SbSpread, problem->job_count);
    double *mass = SB_ZEROED(work, double, problem->window_count);
    if (sb_failed(work)) {
        sb_release(work, spreads);
        sb_release(work, mass);
        return NULL;
    }
    for (SbVisit visit = {0}; sb_next_visit(ascent, &visit);) {
        SbPlace place = sb_place_of(visit.entry);
        SbSpread *spread = &spreads[visit.entry->row];
        if (place.window < 0) {
            spread->left_out += visit.weight;
        } else {
            mass[place.window] += visit.weight;
            spread->mass += visit.weight;
            if (visit.weight > spread->heaviest &&
                sb_is_timed(&problem->windows[place.window], period)) {
                spread->before = visit.entry[1].row < problem->job_count ? visit.entry[1].row : -1;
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
        SbSpread *spread = &spreads[problem->windows[k].job];
        if (spread->window < 0 || mass[k] > spread->window_mass) {
            spread->window = k;
            spread->window_mass = mass[k];
        }
    }
    for (SbVisit visit = {0}; sb_next_visit(ascent, &visit);) {
        SbPlace place = sb_place_of(visit.entry);
        SbSpread *spread = &spreads[visit.entry->row];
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

/* Returns the job's cost. */
static double place_job(const SbArcProblem *problem, double period, const SbSpread *spread,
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

/* With setups, after the job that its heaviest column has before it. Else where it ends first. */
static SbPiece place_in_shop(const SbArcProblem *problem, const SbSpread *spread, int32_t job,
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
                            SbSpread *spreads, SbPiece *pieces) {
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
    SbSpread *spreads = sb_find_spreads(ascent, period);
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
        const SbSpread *spread = &spreads[job];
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
