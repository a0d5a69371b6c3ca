#include "mincost/heuristics/regrets.h"

#include "verify/mincost/prices.h"

/* In the time of a mean job. */
static const double CELLS_A_JOB = 64;
static const double MOST_PRICED_CELLS = 5e5; /* of all classes */
static const double UNITS_A_CELL = 8;
/* Schedules may end later than the one in hand. */
static const double SPARE_TIME = 1.05;
/* A job that has missed its deadline goes on paying this many times a job's mean slope. */
static const double PENALTY = 10;

static double most_cells(const SbCostModel *model) {
    return SB_MOST_REGRET_CELLS / sqrt(model->class_count);
}

double sb_regret_units(const SbCostModel *model, double jobs) {
    double cells = sb_min(CELLS_A_JOB * jobs / model->machine_count, most_cells(model));
    return UNITS_A_CELL * cells * (model->option_count + model->job_count) / model->job_count;
}

static SbTimeGrid grid_for(const SbRegrets *regrets, double from, double to, double most) {
    double width = sb_max((to - from) / (most - 1), regrets->mean_length / CELLS_A_JOB);
    width = regrets->model->in_ticks ? ceil(width) : width;
    return (SbTimeGrid){from, 1 / width, (int32_t)sb_min(1 + (to - from) / width, most)};
}

/* Returns the triples of the next curve. */
static const double *add_up_curve(const SbRegrets *regrets, const double *triple, const double *end,
                                  int32_t machine, double *paid) {
    double sum = 0;
    double time = 0;
    double rate = 0;
    for (int32_t cell = 0; cell <= regrets->whole.cells; cell++) {
        double now = cell / regrets->whole.cells_a_tick;
        for (; triple < end && triple[0] == machine && triple[1] <= now; triple += 3) {
            sum += rate * (triple[1] - time);
            time = triple[1];
            rate = triple[2];
        }
        paid[cell] = sum + rate * (now - time);
    }
    while (triple < end && triple[0] == machine) {
        triple += 3;
    }
    return triple;
}

SbRegrets sb_regrets_new(SbWork *work, const SbCostModel *model, SbCertificate prices,
                         const SbSlots *schedule) {
    SbRegrets regrets = {.model = model};
    double last_end = 0;
    for (const SbSlot *slot = schedule->slots; slot < schedule->slots + schedule->count; slot++) {
        last_end = sb_max(slot->end, last_end);
        regrets.mean_length += model->options[slot->option].length / schedule->count;
    }
    regrets.whole = grid_for(&regrets, 0, SPARE_TIME * last_end + regrets.mean_length,
                             MOST_PRICED_CELLS / model->class_count);
    int32_t cells = regrets.whole.cells;
    int64_t rows = (int64_t)sb_min(cells + 1, SB_MOST_REGRET_CELLS) + 1;
    regrets.paid = SB_NEW(work, double, (int64_t)model->class_count *(cells + 1));
    regrets.regret = SB_ZEROED(work, float, rows *SB_REGRET_SLOTS);
    regrets.has_regret = SB_ZEROED(work, SbSlotSet, rows);
    regrets.options = SB_ZEROED(work, const SbOption *, model->class_count *SB_REGRET_SLOTS);
    const double *triple = prices.values;
    bool is_shared = prices.count > 0 && triple[0] == SB_EVERY_MACHINE;
    for (int32_t machine = 0; machine < model->class_count && !sb_failed(work); machine++) {
        triple = add_up_curve(&regrets, is_shared ? prices.values : triple,
                              prices.values + prices.count, is_shared ? SB_EVERY_MACHINE : machine,
                              regrets.paid + (size_t)machine * (size_t)(cells + 1));
    }
    return regrets;
}

void sb_regrets_free(SbWork *work, const SbRegrets *regrets) {
    SB_RELEASE(work, regrets->paid, regrets->regret, regrets->has_regret,
               (const void *)regrets->options);
}

static inline double value_at(const SbRegrets *regrets, const SbOption *option, double start) {
    double end = start + option->length;
    return sb_option_cost(option, end) + sb_paid_by(regrets, option->machine, end) -
           sb_paid_by(regrets, option->machine, start);
}

/* Lowers the values to the option's, at each cell's start or where its cost bends within the cell.
 */
static void add_option(const SbRegrets *regrets, const SbOption *option, int32_t first_cell,
                       double *values) {
    SbTimeGrid grid = regrets->stretch;
    double width = 1 / grid.cells_a_tick;
    double penalty = PENALTY * regrets->model->total_slope / regrets->model->job_count;
    double latest = option->deadline - option->length;
    for (int32_t cell = first_cell; cell <= grid.cells; cell++) {
        double start = sb_max(grid.origin + cell * width, option->release);
        double value =
            value_at(regrets, option, sb_min(start, latest)) + penalty * sb_max(start - latest, 0);
        values[cell] = sb_min(value, values[cell]);
    }
    double bend = sb_max(sb_min(option->due - option->length, latest), option->release);
    double share = 0;
    size_t cell = sb_cell_at(grid, bend, &share);
    if (bend >= grid.origin && cell >= (size_t)first_cell && share <= 1) {
        values[cell] = sb_min(value_at(regrets, option, bend), values[cell]);
    }
}

/* A job keeps the least value that it had when it came, so that states stay comparable. */
static double tabulate(SbRegrets *regrets, int32_t slot, double now, bool is_new) {
    const SbCostModel *model = regrets->model;
    const int32_t *first = &model->first_option[regrets->job[slot]];
    int32_t cells = regrets->stretch.cells;
    double share = 0;
    int32_t first_cell = (int32_t)sb_cell_at(regrets->stretch, now, &share);
    double values[SB_MOST_REGRET_CELLS + 1];
    for (int32_t cell = first_cell; cell <= cells; cell++) {
        values[cell] = INFINITY;
    }
    for (int32_t k = first[0]; k < first[1]; k++) {
        add_option(regrets, &model->options[k], first_cell, values);
    }
    for (int32_t cell = cells - 1; cell >= first_cell; cell--) {
        values[cell] = sb_min(values[cell + 1], values[cell]);
    }
    double least = regrets->least[slot] = is_new ? values[first_cell] : regrets->least[slot];
    for (int32_t cell = first_cell; cell <= cells; cell++) {
        regrets->regret[cell * SB_REGRET_SLOTS + slot] = (float)(values[cell] - least);
        sb_put_slot(&regrets->has_regret[cell], slot,
                    values[cell] != least || values[cell + (cell < cells)] != least);
    }
    return UNITS_A_CELL * (cells - first_cell) * (first[1] - first[0] + 1);
}

double sb_move_regrets(SbRegrets *regrets, double from, double to, SbSlotSet kept) {
    double end = regrets->whole.cells / regrets->whole.cells_a_tick;
    from = sb_min(from, end - 1 / regrets->whole.cells_a_tick);
    to = sb_min(sb_max(to, from + regrets->mean_length), end);
    regrets->stretch =
        grid_for(regrets, from, to, sb_min(most_cells(regrets->model), regrets->whole.cells + 1));
    double units = 0;
    for (int32_t slot = 0; slot < SB_REGRET_SLOTS; slot++) {
        units += sb_has_slot(kept, slot) ? tabulate(regrets, slot, from, false) : 0;
    }
    return units;
}

double sb_admit_job(SbRegrets *regrets, int32_t job, int32_t slot, double now) {
    const SbCostModel *model = regrets->model;
    for (int32_t machine = 0; machine < model->class_count; machine++) {
        regrets->options[machine * SB_REGRET_SLOTS + slot] = NULL;
    }
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        regrets->options[model->options[k].machine * SB_REGRET_SLOTS + slot] = &model->options[k];
    }
    regrets->job[slot] = job;
    return tabulate(regrets, slot, now, true);
}
