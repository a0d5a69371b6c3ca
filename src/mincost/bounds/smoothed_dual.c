#include "mincost/bounds/smoothed_dual.h"

#include <string.h>

#include "exact/mincost/solving.h"
#include "toolkit/random.h"

enum { ENDS_BESIDE_POINTS = 3 };
static const double UNITS_A_JOB = 50;
static const double UNITS_AN_OPTION = 40;
static const double UNITS_A_POINT = 1.5;
static const double UNITS_BETWEEN_LOOKS = 1e6;

/* A place. It uses `size` of two neighbouring rates, the share `later` of it from the second. */
typedef struct SbChoice {
    double value;
    double end;
    double size;
    double later;
    int32_t rate;
    int32_t option; /* -1 leaves the job out */
} SbChoice;

typedef struct SbTerm {
    double size;
    int32_t rate;
} SbTerm;

/* One job's places. A place at `level` or above gets no share. */
typedef struct Choices {
    SbChoice *items;
    int32_t count;
    double reach;
    double level;
} Choices;

static size_t most_choices(const SbCostModel *model, const SbPrices *grid) {
    size_t most = 0;
    for (int32_t job = 0; job < model->job_count; job++) {
        size_t options = (size_t)(model->first_option[job + 1] - model->first_option[job]);
        most = options > most ? options : most;
    }
    /* A job has at most one window on each machine. */
    return ENDS_BESIDE_POINTS * most + (size_t)grid->first_point[model->class_count] + 1;
}

SbSmoothedDual sb_smoothed_dual_new(SbWork *work, const SbCostModel *model, SbDemand demand,
                                    const SbPrices *grid, int32_t stride) {
    int32_t count = grid->first_point[model->class_count] + 1;
    size_t cells = (size_t)count * count;
    size_t choices = most_choices(model, grid);
    SbSmoothedDual dual = {.model = model,
                           .demand = demand,
                           .grid = grid,
                           .count = count,
                           .stride = stride,
                           .mass = SB_ZEROED(work, double, count),
                           .gradient = SB_NEW(work, double, count),
                           .curvature = SB_NEW(work, double, cells),
                           .units = model->job_count,
                           .choices = SB_NEW(work, SbChoice, choices),
                           .terms = SB_NEW(work, SbTerm, 2 * choices)};
    for (int32_t machine = 0; !sb_failed(work) && machine < model->class_count; machine++) {
        const int32_t *first = &grid->first_point[machine];
        for (int32_t k = first[0]; k + 1 < first[1]; k++) {
            dual.mass[k] = model->class_size *
                           (grid->points[k + 1].time - grid->points[k - (k > first[0])].time) / 2;
        }
    }
    if (!sb_failed(work) && !demand.every_job) {
        dual.mass[count - 1] =
            sb_max(model->total_weight - demand.weight, DBL_EPSILON * model->total_weight);
    }
    return dual;
}

void sb_smoothed_dual_free(SbWork *work, SbSmoothedDual *dual) {
    SB_RELEASE(work, dual->mass, dual->gradient, dual->curvature, dual->choices, dual->terms);
    *dual = (SbSmoothedDual){0};
}

static inline void offer(Choices *choices, SbChoice choice) {
    if (choice.value < choices->level) {
        choices->items[choices->count++] = choice;
        choices->level = sb_min(choices->level, choice.value + choices->reach);
    }
}

static SbChoice choice_at(const SbSmoothedDual *dual, const double *rates, int32_t index,
                          double end) {
    const SbOption *option = &dual->model->options[index];
    const int32_t *first = &dual->grid->first_point[option->machine];
    const SbPricePoint *points = dual->grid->points;
    SbChoice choice = {sb_option_cost(option, end), end, .rate = first[0], .option = index};
    double middle = end - option->length / 2;
    choice.rate += sb_point_before(points + first[0], first[1] - first[0], middle);
    int32_t k = choice.rate;
    if (k + 1 < first[1]) {
        choice.size = option->length;
        choice.later = (middle - points[k].time) / (points[k + 1].time - points[k].time);
        choice.value += choice.size * (rates[k] + choice.later * (rates[k + 1] - rates[k]));
    }
    return choice;
}

static inline double value_at_point(const SbOption *option, double time, double rate) {
    return sb_option_cost(option, time + option->length / 2) + option->length * rate;
}

static void list_option(SbSmoothedDual *dual, const double *rates, int32_t index,
                        Choices *choices) {
    const SbOption option = dual->model->options[index];
    const SbPricePoint *points = dual->grid->points;
    double first_end = sb_first_end(&option);
    SbChoice first = choice_at(dual, rates, index, first_end);
    dual->units += UNITS_AN_OPTION;
    if (option.due > first_end && option.due < option.deadline) {
        offer(choices, choice_at(dual, rates, index, option.due));
    }
    offer(choices, first);
    if (first_end >= option.deadline) {
        return;
    }
    SbChoice last = choice_at(dual, rates, index, option.deadline);
    offer(choices, last);
    /* The least comes first, so that the slope down to it is not listed. */
    double least = INFINITY;
    double other = INFINITY;
    for (int32_t k = first.rate + 1; k <= last.rate; k++) {
        double lesser = sb_min(other, value_at_point(&option, points[k].time, rates[k]));
        other = least;
        least = lesser;
    }
    least = sb_min(least, other);
    dual->units += UNITS_A_POINT * (last.rate - first.rate);
    if (least >= choices->level) {
        return;
    }
    double level = choices->level = sb_min(choices->level, least + choices->reach);
    for (int32_t k = first.rate + 1; k <= last.rate; k++) {
        double value = value_at_point(&option, points[k].time, rates[k]);
        if (value < level) {
            choices->items[choices->count++] =
                (SbChoice){value, points[k].time + option.length / 2, option.length, 0, k, index};
        }
    }
    dual->units += UNITS_A_POINT * (last.rate - first.rate);
}

/* Lowers the level until the shares (level - value) / reach add up to one. */
static void share_out(Choices *choices) {
    for (bool is_first = true;; is_first = false) {
        int32_t kept = 0;
        double sum = 0;
        for (int32_t k = 0; k < choices->count; k++) {
            if (choices->items[k].value < choices->level) {
                sum += choices->level - choices->items[k].value;
                choices->items[kept++] = choices->items[k];
            }
        }
        bool is_done = kept <= 1 || (!is_first && kept == choices->count);
        choices->count = kept;
        choices->level -= kept > 0 ? (sum - choices->reach) / kept : 0;
        if (is_done) {
            return;
        }
    }
}

static Choices list_choices(SbSmoothedDual *dual, const double *rates, int32_t job,
                            bool may_leave) {
    const SbCostModel *model = dual->model;
    double shortest = model->horizon;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        double length = model->options[k].length;
        shortest = length > 0 ? sb_min(shortest, length) : shortest;
    }
    Choices choices = {dual->choices, .reach = dual->smoothing * shortest, .level = INFINITY};
    if (may_leave) {
        double weight = model->weight[job];
        offer(&choices, (SbChoice){weight * rates[dual->count - 1], .size = weight,
                                   .rate = dual->count - 1, .option = -1});
    }
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        list_option(dual, rates, k, &choices);
    }
    share_out(&choices);
    dual->units += UNITS_A_JOB + 10.0 * choices.count;
    return choices;
}

static void add_curvature(SbSmoothedDual *dual, const SbTerm *terms, int32_t count, double factor) {
    for (int32_t a = 0; a < count; a++) {
        double *row = dual->curvature + (size_t)terms[a].rate * dual->count;
        double size = factor * terms[a].size;
        for (int32_t b = 0; b < count; b++) {
            row[terms[b].rate] += size * terms[b].size;
        }
    }
    dual->units += count * count;
}

/* Returns the job's smoothed value. */
static double add_job(SbSmoothedDual *dual, const Choices *choices, double scale) {
    double value = -choices->reach / 2;
    int32_t used = 0;
    for (int32_t k = 0; k < choices->count; k++) {
        const SbChoice *choice = &choices->items[k];
        double share = (choices->level - choice->value) / choices->reach;
        value += share * (choice->value + choices->level) / 2;
        int32_t from = used;
        dual->terms[used++] = (SbTerm){choice->size * (1 - choice->later), choice->rate};
        if (choice->later > 0) {
            dual->terms[used++] = (SbTerm){choice->size * choice->later, choice->rate + 1};
        }
        for (int32_t term = from; term < used; term++) {
            dual->gradient[dual->terms[term].rate] += scale * share * dual->terms[term].size;
        }
        if (choices->count > 1) {
            add_curvature(dual, dual->terms + from, used - from, scale / choices->reach);
        }
    }
    if (choices->count > 1) {
        add_curvature(dual, dual->terms, used, -scale / choices->reach / choices->count);
    }
    return choices->count > 0 ? scale * value : 0;
}

static bool has_time(SbWork *work, const SbSmoothedDual *dual, double *next_look) {
    if (dual->units < *next_look) {
        return true;
    }
    *next_look = dual->units + UNITS_BETWEEN_LOOKS;
    return !sb_time_is_up(work);
}

double sb_smoothed_value(SbWork *work, SbSmoothedDual *dual, const double *rates) {
    size_t cells = (size_t)dual->count * dual->count;
    memset(dual->curvature, 0, cells * sizeof(double));
    dual->units += 0.3 * (double)cells;
    double value = 0;
    for (int32_t k = 0; k < dual->count; k++) {
        dual->gradient[k] = -dual->mass[k];
        value -= dual->mass[k] * rates[k];
    }
    int32_t drawn = dual->model->job_count / dual->stride;
    double scale = (double)dual->model->job_count / drawn;
    SbRandom random = sb_random(0, 0);
    double next_look = 0;
    for (int32_t k = 0; k < drawn; k++) {
        int32_t job = k * dual->stride + (int32_t)sb_random_below(&random, dual->stride);
        Choices choices = list_choices(dual, rates, job, !dual->demand.every_job);
        value += add_job(dual, &choices, scale);
        if (!has_time(work, dual, &next_look)) {
            return -INFINITY;
        }
    }
    return value;
}

/* Jobs that share a point are told apart by a parabola through its neighbours. */
static double refined_end(const SbSmoothedDual *dual, const double *rates, const SbChoice *choice) {
    const SbOption *option = &dual->model->options[choice->option];
    const int32_t *first = &dual->grid->first_point[option->machine];
    const SbPricePoint *point = &dual->grid->points[choice->rate];
    const double *rate = &rates[choice->rate];
    if (choice->later > 0 || choice->rate == first[0] || choice->rate + 1 >= first[1]) {
        return choice->end;
    }
    double before = point->time - point[-1].time;
    double after = point[1].time - point->time;
    double down = (value_at_point(option, point[-1].time, rate[-1]) - choice->value) / before;
    double up = (value_at_point(option, point[1].time, rate[1]) - choice->value) / after;
    double along = down + up > 0 ? sb_max(-0.5, sb_min(down / (down + up), 1.5)) : 0.5;
    double end = choice->end - before / 2 + along * (before + after) / 2;
    end = choice->end <= option->due ? sb_min(end, option->due) : sb_max(end, option->due);
    return sb_max(sb_first_end(option), sb_min(end, option->deadline));
}

/* Takes the least beyond the first rise, since a place just behind the due date frees no time. */
static void find_late_place(SbSmoothedDual *dual, const double *rates, const SbChoice *choice,
                            SbJobHint *hint) {
    const SbOption *option = &dual->model->options[choice->option];
    const SbPricePoint *points = dual->grid->points;
    int32_t end = dual->grid->first_point[option->machine + 1];
    SbChoice late = *choice;
    late.value = INFINITY;
    late.later = 0;
    double before = choice->value;
    for (int32_t k = choice->rate + 1; k < end; k++) {
        double time = sb_min(points[k].time + option->length / 2, option->deadline);
        double value = value_at_point(option, points[k].time, rates[k]);
        if (time > option->due && value < before && value < late.value &&
            points[k - 1].time + option->length / 2 < option->deadline) {
            late.value = value;
            late.end = time;
            late.rate = k;
        }
        before = value;
    }
    dual->units += 2 * UNITS_A_POINT * (end - choice->rate);
    hint->reduced_cost = (late.value - choice->value) / option->length;
    hint->late_end = isfinite(late.value) ? refined_end(dual, rates, &late) : 0;
}

bool sb_smoothed_hints(SbWork *work, SbSmoothedDual *dual, const double *rates, SbJobHint *hints) {
    double draw = 0;
    double next_look = 0;
    for (int32_t job = 0; job < dual->model->job_count; job++) {
        Choices choices = list_choices(dual, rates, job, false);
        if (choices.count == 0) {
            hints[job] = (SbJobHint){.option = -1};
            continue;
        }
        /* Steps of the golden ratio split equal jobs more evenly than random draws. */
        draw += choices.count > 1 ? 0.6180339887498949 : 0;
        draw -= draw >= 1;
        const SbChoice *choice = choices.items;
        double left = draw * choices.reach - (choices.level - choice->value);
        while (left > 0 && choice + 1 < choices.items + choices.count) {
            left -= choices.level - (++choice)->value;
        }
        double reward = dual->model->weight[job] * rates[dual->count - 1] + DBL_MIN;
        hints[job] =
            (SbJobHint){.share = dual->demand.every_job ? 1 : reward / (reward + choice->value),
                        .end = refined_end(dual, rates, choice),
                        .value = choice->value,
                        .option = choice->option,
                        .reduced_cost = INFINITY};
        const SbOption *option = &dual->model->options[choice->option];
        if (choice->size > 0 && choice->end <= option->due) {
            find_late_place(dual, rates, choice, &hints[job]);
        } else if (choice->size > 0 && option->due >= sb_first_end(option)) {
            SbChoice on_time = choice_at(dual, rates, choice->option, option->due);
            hints[job].late_end = hints[job].end;
            hints[job].reduced_cost = (choice->value - on_time.value) / option->length;
        }
        if (!has_time(work, dual, &next_look)) {
            return false;
        }
    }
    return true;
}
