#include "exact/orders/tableau.h"

#include <math.h>
#include <string.h>

#include "model/instance.h"
#include "toolkit/random.h"
#include "toolkit/vectorised.h"

/* Variables are the options, the levels' ends, and then the slacks of the numbered rows. */
enum { FLOOR_SLACK = -1, DROPPED = -2, MOST_CUTS = 2 * SB_MAX_ROWS, CACHED_ENTRIES = 1 << 16 };
static const double TOLERANCE = 1e-9;
static const double LEAST_PIVOT = 1e-7;
/* Options cost nothing themselves. A small price on their time keeps the method from stalling. */
static const double PERTURBATION = 1e-8;
/* A branch is taken to gain this share of its job's time, even where its first pivot is free. */
static const double SIZE_RATE = 0.02;

static int32_t option_count(const SbChain *chain) {
    return chain->jobs * chain->machines;
}

static int32_t first_slack(const SbChain *chain) {
    return option_count(chain) + chain->levels.count;
}

static bool is_slack(const SbChain *chain, int32_t variable) {
    return variable == FLOOR_SLACK || variable >= first_slack(chain);
}

static bool is_dropped(const SbChain *chain, const SbChainNode *node, int32_t variable) {
    return variable == DROPPED ||
           (variable >= 0 && variable < option_count(chain) && !node->is_allowed[variable]);
}

static double *row_of(const SbTableau *tableau, int32_t row) {
    return tableau->entries + (size_t)row * (size_t)tableau->columns;
}

void sb_tableau_free(SbWork *work, SbTableau *tableau) {
    SB_RELEASE(work, tableau->entries, tableau->basic, tableau->nonbasic, tableau->value);
    *tableau = (SbTableau){0};
}

static bool reserve(SbTableau *tableau, const SbChain *chain, int32_t rows) {
    SbWork *work = chain->work;
    if (tableau->basic == NULL) {
        int32_t jobs = chain->model->counted_jobs;
        tableau->basic = SB_NEW(work, int32_t, 1 + jobs + SB_MAX_LEVELS + MOST_CUTS);
        tableau->nonbasic = SB_NEW(work, int32_t, 1 + jobs * chain->machines + SB_MAX_LEVELS);
        tableau->value = SB_NEW(work, double, jobs * chain->machines + SB_MAX_LEVELS);
    }
    size_t size = (size_t)rows * (size_t)tableau->columns;
    if (size > tableau->capacity && !sb_failed(work)) {
        double *entries = sb_resize(work, tableau->entries, size + size / 4, sizeof *entries);
        tableau->entries = entries != NULL ? entries : tableau->entries;
        tableau->capacity = entries != NULL ? size + size / 4 : tableau->capacity;
    }
    return !sb_failed(work);
}

static double *new_row(SbTableau *tableau, int32_t variable, double constant) {
    double *row = row_of(tableau, tableau->rows);
    memset(row, 0, (size_t)tableau->columns * sizeof *row);
    row[0] = constant;
    tableau->basic[tableau->rows++] = variable;
    return row;
}

/* The job starts on its fastest machine. */
static void add_job(SbTableau *tableau, const SbChain *chain, const SbChainNode *node, int32_t job,
                    int32_t *column) {
    int32_t first = job * chain->machines;
    int32_t fastest = -1;
    for (int32_t k = first; k < first + chain->machines; k++) {
        bool is_faster = fastest < 0 || chain->time[k] < chain->time[fastest];
        fastest = node->is_allowed[k] && is_faster ? k : fastest;
    }
    tableau->value[fastest] = 1;
    double *row = new_row(tableau, fastest, 1);
    SbRandom random = sb_random((uint64_t)job, 0);
    for (int32_t k = first; k < first + chain->machines; k++) {
        if (node->is_allowed[k] && k != fastest) {
            double loss = (chain->time[k] - chain->time[fastest]) / tableau->unit;
            tableau->entries[*column] = PERTURBATION * (loss + 1e-3 * sb_random_unit(&random));
            row[*column] = -1;
            tableau->nonbasic[(*column)++] = k;
        }
    }
}

static double total_weight(const SbLevels *levels) {
    double total = 0;
    for (int level = 0; level < levels->count; level++) {
        total += levels->weight[level];
    }
    return total;
}

double sb_tableau_value(const SbTableau *tableau, const SbChain *chain) {
    return tableau->entries[0] * tableau->unit * total_weight(&chain->levels);
}

void sb_tableau_start(SbTableau *tableau, const SbChain *chain, const SbChainNode *node) {
    const SbLevels *levels = &chain->levels;
    int32_t options = option_count(chain);
    tableau->rows = 0;
    tableau->columns = 1 + levels->count - chain->jobs;
    for (int32_t k = 0; k < options; k++) {
        tableau->columns += node->is_allowed[k];
    }
    if (!reserve(tableau, chain, 1 + chain->jobs + levels->count)) {
        return;
    }
    tableau->unit = sb_max(node->floor[levels->count - 1], SB_SMALLEST_VALUE);
    memset(tableau->value, 0, (size_t)options * sizeof(double));
    double *objective = new_row(tableau, DROPPED, 0);
    int32_t column = 1;
    for (int level = 0; level < levels->count; level++, column++) {
        tableau->value[options + level] = node->floor[level] / tableau->unit;
        new_row(tableau, options + level, tableau->value[options + level])[column] = 1;
        tableau->nonbasic[column] = FLOOR_SLACK;
        objective[column] = levels->weight[level] / total_weight(levels);
        objective[0] += objective[column] * tableau->value[options + level];
    }
    for (int32_t job = 0; job < chain->jobs; job++) {
        add_job(tableau, chain, node, job, &column);
    }
}

void sb_tableau_copy(SbTableau *tableau, const SbTableau *from, const SbChain *chain,
                     const SbChainNode *node) {
    int32_t kept[1 + SB_MAX_OPTIONS + SB_MAX_LEVELS];
    int32_t columns = 0;
    for (int32_t column = 0; column < from->columns; column++) {
        kept[columns] = column;
        columns += column == 0 || !is_dropped(chain, node, from->nonbasic[column]);
    }
    tableau->columns = columns;
    tableau->rows = 0;
    tableau->unit = from->unit;
    if (!reserve(tableau, chain, from->rows)) {
        return;
    }
    memcpy(tableau->value, from->value, (size_t)first_slack(chain) * sizeof(double));
    for (int32_t column = 1; column < columns; column++) {
        tableau->nonbasic[column] = from->nonbasic[kept[column]];
    }
    for (int32_t row = 0; row < from->rows; row++) {
        int32_t variable = from->basic[row];
        const double *old = row_of(from, row);
        double *own = row_of(tableau, tableau->rows);
        bool can_change = row == 0 || variable >= option_count(chain) ||
                          (old[0] > TOLERANCE && is_dropped(chain, node, variable));
        if (is_slack(chain, variable)) {
            continue;
        }
        for (int32_t column = 0; column < columns; column++) {
            own[column] = old[kept[column]];
            can_change |= column > 0 && fabs(own[column]) > TOLERANCE;
        }
        tableau->basic[tableau->rows] = variable;
        tableau->rows += can_change;
    }
}

SB_VECTORISED static void add_multiple(double *restrict row, double factor,
                                       const double *restrict other, int32_t count) {
    for (int32_t column = 0; column < count; column++) {
        row[column] += factor * other[column];
    }
}

/* Returns the work done, as do the functions below. */
static double pivot(SbTableau *tableau, int32_t row, int32_t column, bool drops) {
    double *own = row_of(tableau, row);
    double inverse = 1 / own[column];
    for (int32_t k = 0; k < tableau->columns; k++) {
        own[k] *= -inverse;
    }
    own[column] = drops ? 0 : inverse;
    double units = 40 + 4 * tableau->rows + 3 * tableau->columns;
    double per_entry = tableau->rows * tableau->columns < CACHED_ENTRIES ? 0.5 : 1;
    for (int32_t other = 0; other < tableau->rows; other++) {
        double *entries = row_of(tableau, other);
        double factor = entries[column];
        if (other != row) {
            entries[column] = 0;
        }
        if (other != row && fabs(factor) > 1e-14) {
            add_multiple(entries, factor, own, tableau->columns);
            units += 10 + per_entry * tableau->columns;
        }
    }
    int32_t leaving = tableau->basic[row];
    tableau->basic[row] = tableau->nonbasic[column];
    tableau->nonbasic[column] = drops ? DROPPED : leaving;
    return units;
}

/* The column that moves the row's value in the sign's direction most cheaply, or 0. */
static int32_t entering_column(const SbTableau *tableau, int32_t row, double sign, double *rate) {
    const double *own = row_of(tableau, row);
    int32_t best = 0;
    double best_cost = 1;
    double best_entry = 0;
    for (int32_t column = 1; column < tableau->columns; column++) {
        double entry = sign * own[column];
        double cost = sb_max(tableau->entries[column], 0) + 1e-13;
        if (entry > LEAST_PIVOT && cost * best_entry < best_cost * entry) {
            best = column;
            best_cost = cost;
            best_entry = entry;
        }
    }
    *rate = best > 0 ? best_cost / best_entry : 1e6;
    return best;
}

/* The violated row with the steepest edge (Forrest and Goldfarb 1992), or 0. */
static int32_t leaving_row(const SbTableau *tableau, const SbChain *chain, const SbChainNode *node,
                           double *units) {
    int32_t best = 0;
    double steepest = 0;
    for (int32_t row = 1; row < tableau->rows; row++) {
        const double *own = row_of(tableau, row);
        if (own[0] < -TOLERANCE ||
            (own[0] > TOLERANCE && is_dropped(chain, node, tableau->basic[row]))) {
            double norm = 1e-6;
            for (int32_t column = 1; column < tableau->columns; column++) {
                norm += own[column] * own[column];
            }
            best = own[0] * own[0] / norm > steepest ? row : best;
            steepest = sb_max(own[0] * own[0] / norm, steepest);
            *units += 10 + 1.5 * tableau->columns;
        }
    }
    return best;
}

static void read_values(SbTableau *tableau, const SbChain *chain) {
    for (int32_t column = 1; column < tableau->columns; column++) {
        if (tableau->nonbasic[column] >= 0 && !is_slack(chain, tableau->nonbasic[column])) {
            tableau->value[tableau->nonbasic[column]] = 0;
        }
    }
    for (int32_t row = 1; row < tableau->rows; row++) {
        if (!is_slack(chain, tableau->basic[row])) {
            tableau->value[tableau->basic[row]] = row_of(tableau, row)[0];
        }
    }
}

/* Adds the numbered row, or the level's floor for -1, if it is violated. The levels' ends never
 * leave the basis, so theirs are the rows from 1 on. */
static double add_cut(SbTableau *tableau, SbChain *chain, const SbChainNode *node, int level,
                      int32_t number) {
    int32_t options = option_count(chain);
    double *sums = memset(chain->row, 0, (size_t)options * sizeof(double));
    double end = number < 0
                     ? node->floor[level] / tableau->unit
                     : sb_chain_row(chain, node, number, 1 / tableau->unit, sums) / tableau->unit;
    for (int32_t k = 0; k < options; k++) {
        end += sums[k] * tableau->value[k];
    }
    double slack = tableau->value[options + level] - end;
    double units = 50 + 2 * options + 3 * tableau->rows + 2 * tableau->columns;
    if (slack >= -TOLERANCE || tableau->rows >= chain->jobs + MOST_CUTS ||
        !reserve(tableau, chain, tableau->rows + 1)) {
        return units;
    }
    double *own = new_row(tableau, number < 0 ? FLOOR_SLACK : first_slack(chain) + number, 0);
    for (int32_t row = 1; row < tableau->rows - 1; row++) {
        int32_t variable = tableau->basic[row];
        double factor = variable >= 0 && variable < options ? -sums[variable] : row == 1 + level;
        if (factor != 0) {
            add_multiple(own, factor, row_of(tableau, row), tableau->columns);
            units += 10 + 0.4 * tableau->columns;
        }
    }
    for (int32_t column = 1; column < tableau->columns; column++) {
        int32_t variable = tableau->nonbasic[column];
        own[column] -= variable >= 0 && variable < options ? sums[variable] : 0;
    }
    own[0] = slack;
    return units;
}

/* The most violated of some rows. */
typedef struct Cut {
    double excess;
    int level;
    int32_t job;
} Cut;

static void consider(Cut *cut, const SbTableau *tableau, const SbChain *chain, int level,
                     int32_t job, double end) {
    double excess = end - sb_tableau_end(tableau, chain, level);
    *cut = excess > cut->excess ? (Cut){excess, level, job} : *cut;
}

static double add_worst(SbTableau *tableau, SbChain *chain, const SbChainNode *node, Cut cut,
                        int32_t machine) {
    int32_t number = sb_chain_row_number(chain, cut.level, machine, cut.job);
    return cut.excess > TOLERANCE * tableau->unit ? add_cut(tableau, chain, node, cut.level, number)
                                                  : 0;
}

static double cut_machine(SbTableau *tableau, SbChain *chain, const SbChainNode *node,
                          int32_t machine) {
    int32_t jobs[SB_MAX_OPTIONS] = {0};
    int32_t count = 0;
    for (int32_t job = 0; job < chain->jobs; job++) {
        jobs[count] = job;
        count += tableau->value[job * chain->machines + machine] > TOLERANCE;
    }
    Cut cut = {0};
    double units = 20 + 1.5 * chain->jobs;
    double last = -1;
    for (const int32_t *anchor = jobs; anchor < jobs + count; anchor++) {
        double moment = chain->release[*anchor * chain->machines + machine];
        if (moment == last) {
            continue;
        }
        double work[SB_MAX_LEVELS];
        memset(work, 0, (size_t)chain->levels.count * sizeof *work);
        for (const int32_t *job = jobs; job < jobs + count; job++) {
            int32_t k = *job * chain->machines + machine;
            work[node->level[*job]] +=
                tableau->value[k] * sb_work_after(chain, node->head[k], chain->time[k], moment);
        }
        double load = 0;
        for (int level = 0; level < chain->levels.count; level++) {
            load += work[level];
            consider(&cut, tableau, chain, level, *anchor,
                     sb_min(moment, node->floor[level]) + load);
        }
        units += 15 + 4 * count + 3 * chain->levels.count;
        last = moment;
    }
    return units + add_worst(tableau, chain, node, cut, machine);
}

static double cut_jobs(SbTableau *tableau, SbChain *chain, const SbChainNode *node) {
    bool preempts = chain->model->is_preemptive;
    Cut cut = {0};
    for (int32_t job = 0; job < chain->jobs; job++) {
        double floor = node->floor[node->level[job]];
        double end = preempts ? sb_earliest_release(chain->model->instance, chain->job[job]) : 0;
        for (int32_t k = job * chain->machines; k < (job + 1) * chain->machines; k++) {
            end += tableau->value[k] *
                   (preempts ? chain->time[k] : sb_max(node->head[k] + chain->time[k], floor));
        }
        consider(&cut, tableau, chain, node->level[job], job, end);
    }
    return 2 * option_count(chain) +
           add_worst(tableau, chain, node, cut, chain->machines + SB_JOB_ROW);
}

static double cut_pool(SbTableau *tableau, SbChain *chain, const SbChainNode *node) {
    int32_t options = option_count(chain);
    int top = chain->levels.count - 1;
    Cut cut = {0};
    for (int32_t job = 0; job < chain->jobs; job++) {
        double *sums = memset(chain->row, 0, (size_t)options * sizeof(double));
        int32_t number = sb_chain_row_number(chain, top, chain->machines + SB_POOL_ROW, job);
        double moment = sb_chain_row(chain, node, number, 1, sums);
        double work[SB_MAX_LEVELS] = {0};
        for (int32_t k = 0; k < options; k++) {
            work[node->level[k / chain->machines]] += sums[k] * tableau->value[k];
        }
        double load = 0;
        for (int level = 0; level <= top; level++) {
            load += work[level];
            consider(&cut, tableau, chain, level, job, sb_min(moment, node->floor[level]) + load);
        }
    }
    return 10.0 * options * chain->jobs +
           add_worst(tableau, chain, node, cut, chain->machines + SB_POOL_ROW);
}

/* The rows whose slacks are basic make room first. Returns whether a row was violated. */
static bool add_cuts(SbTableau *tableau, SbChain *chain, const SbChainNode *node, double *units) {
    for (int32_t row = tableau->rows - 1; row > 0; row--) {
        if (is_slack(chain, tableau->basic[row]) && row_of(tableau, row)[0] > 0.05) {
            tableau->basic[row] = tableau->basic[--tableau->rows];
            memmove(row_of(tableau, row), row_of(tableau, tableau->rows),
                    (size_t)tableau->columns * sizeof(double));
        }
    }
    int32_t rows = tableau->rows;
    for (int level = 0; level < chain->levels.count; level++) {
        if (sb_tableau_end(tableau, chain, level) < node->floor[level] * (1 - TOLERANCE)) {
            *units += add_cut(tableau, chain, node, level, -1);
        }
    }
    for (int32_t machine = 0; machine < chain->machines; machine++) {
        *units += cut_machine(tableau, chain, node, machine);
    }
    *units += cut_jobs(tableau, chain, node);
    if (tableau->rows == rows && chain->model->is_preemptive && chain->model->has_release_dates) {
        *units += cut_pool(tableau, chain, node);
    }
    return tableau->rows > rows;
}

static size_t read_multipliers(const SbTableau *tableau, const SbChain *chain,
                               double *multipliers) {
    double weight = total_weight(&chain->levels);
    size_t count = 0;
    for (int32_t column = 1; column < tableau->columns && count < SB_MAX_ROWS; column++) {
        int32_t number = tableau->nonbasic[column] - first_slack(chain);
        if (number >= 0 && tableau->entries[column] > 0) {
            int level = number / sb_chain_row_number(chain, 1, 0, 0);
            double share = tableau->entries[column] * weight / chain->levels.weight[level];
            multipliers[count] = number + sb_min(share, 1) / 2;
            count += share > 100 * PERTURBATION;
        }
    }
    return count;
}

size_t sb_tableau_solve(SbTableau *tableau, SbChain *chain, const SbChainNode *node,
                        SbEffort *effort, double *multipliers) {
    double enough = (chain->is_whole ? ceil(chain->target) - 0.99 : chain->target) * (1 + 1e-5) /
                    (tableau->unit * total_weight(&chain->levels));
    double units = 100 + 1.5 * tableau->rows * tableau->columns + 8 * option_count(chain);
    for (int32_t steps = 1000 + 20 * option_count(chain);
         sb_spend(chain->work, effort, units) && !sb_failed(chain->work) && steps > 0 &&
         tableau->entries[0] < enough;
         steps--) {
        units = 2 * tableau->rows;
        int32_t row = leaving_row(tableau, chain, node, &units);
        if (row == 0) {
            read_values(tableau, chain);
            steps = add_cuts(tableau, chain, node, &units) ? steps : 0;
            continue;
        }
        int32_t variable = tableau->basic[row];
        double *value = row_of(tableau, row);
        double rate = 0;
        int32_t column = entering_column(tableau, row, *value < 0 ? 1 : -1, &rate);
        if (column == 0 || row <= chain->levels.count) {
            *value = 0; /* only rounding error gets here */
        } else if (is_dropped(chain, node, variable)) {
            tableau->value[variable] = 0;
            units += pivot(tableau, row, column, true);
        } else {
            units += pivot(tableau, row, column, false);
        }
    }
    return sb_failed(chain->work) ? 0 : read_multipliers(tableau, chain, multipliers);
}

/* By what the first pivot of each child gains (Driebeek 1966), and by the job's time. */
int sb_tableau_branches(const SbTableau *tableau, const SbChain *chain, int most,
                        int32_t *branches) {
    double scores[SB_MOST_BRANCHES + 1];
    int count = 0;
    for (int32_t row = 1 + chain->levels.count; row < tableau->rows; row++) {
        int32_t option = tableau->basic[row];
        double value = row_of(tableau, row)[0];
        if (is_slack(chain, option) || value < 1e-6 || value > 1 - 1e-6) {
            continue;
        }
        double down = 0;
        double up = 0;
        entering_column(tableau, row, -1, &down);
        entering_column(tableau, row, 1, &up);
        double size = SIZE_RATE * chain->time[option] / tableau->unit + TOLERANCE;
        double score = (value * (down + size) + size / 3) * ((1 - value) * (up + size) + size / 3);
        int place = count;
        for (; place > 0 && scores[place - 1] < score; place--) {
            scores[place] = scores[place - 1];
            branches[place] = branches[place - 1];
        }
        scores[place] = score;
        branches[place] = 1 + option;
        count += count < most;
    }
    return count;
}
