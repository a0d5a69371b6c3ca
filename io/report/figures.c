#include "report/figures.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What the comparisons within one instance need of a run. */
typedef struct Entry {
    int algorithm;
    double demand; /* phi, or minus the budget and 1: only equal demands compare */
    double score;  /* less is better; infinite without a schedule */
    double objective, lower_bound, expectation, covered;
    double values[SB_MAX_PARAMETERS];
    bool is_optimal;
} Entry;

static void mean_add(Mean *mean, double value) {
    if (isfinite(value)) {
        mean->sum += value;
        mean->count++;
    }
}

static void keep_float(Buffer *list, double value) {
    if (!isnan(value)) {
        buffer_append(list, &(float){(float)fmax(fmin(value, 1e30), -1e30)}, sizeof(float));
    }
}

/* The first listed value that is not below this one. */
static int place_in_sweep(const Sweep *sweep, double value) {
    int low = 0;
    for (int high = sweep->value_count; low < high;) {
        int middle = (low + high) / 2;
        if (sweep->values[middle] < value) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void note_value(Sweep *sweep, double value) {
    if (isnan(value)) {
        return;
    }
    sweep->low = sweep->value_count == 0 ? value : fmin(sweep->low, value);
    sweep->high = sweep->value_count == 0 ? value : fmax(sweep->high, value);
    if (sweep->value_count > MOST_POINTS) {
        return;
    }
    int place = place_in_sweep(sweep, value);
    if ((place == sweep->value_count || sweep->values[place] != value) &&
        sweep->value_count++ < MOST_POINTS) {
        memmove(&sweep->values[place + 1], &sweep->values[place],
                (size_t)(sweep->value_count - 1 - place) * sizeof value);
        sweep->values[place] = value;
    }
}

static void note_worst(Figures *figures, WorstRun run) {
    int place = 0;
    while (place < figures->worst_count && figures->worst[place].instance != run.instance) {
        place++;
    }
    if (place == figures->worst_count && place < WORST_RUNS) {
        figures->worst_count++;
    } else {
        place = place < WORST_RUNS ? place : WORST_RUNS - 1;
        if (!(run.gap > figures->worst[place].gap)) {
            return;
        }
    }
    for (; place > 0 && figures->worst[place - 1].gap < run.gap; place--) {
        figures->worst[place] = figures->worst[place - 1];
    }
    figures->worst[place] = run;
}

static bool note_if_traced(ResultFile *file, Figures *figures, TracedRun run, Fault *fault) {
    int place = figures->traced_count;
    if (result_file_rows(file, TABLE_TRACES) == 0 ||
        (place == TRACED_RUNS && !(run.seconds > figures->traced[--place].seconds))) {
        return true;
    }
    StoredRun stored;
    if (!result_file_run(file, run.row, WITH_BULK, &stored, fault)) {
        return false;
    }
    if (stored.result.trace_count > 0) {
        figures->traced_count = place + 1;
        for (; place > 0 && figures->traced[place - 1].seconds < run.seconds; place--) {
            figures->traced[place] = figures->traced[place - 1];
        }
        figures->traced[place] = run;
    }
    return true;
}

static void count_schedule(AlgorithmFigures *own, const StoredRun *run, int64_t jobs) {
    const SbResult *result = &run->result;
    own->instance_count += own->instance_count == 0 || own->last_instance != run->instance;
    own->last_instance = run->instance;
    own->least_guarantee = fmin(own->least_guarantee, result->guarantee);
    own->greatest_guarantee = fmax(own->greatest_guarantee, result->guarantee);
    keep_float(&own->gaps, result_gap(result));
    keep_float(&own->ratios, result->relaxation > 0 ? result->objective / result->relaxation : NAN);
    for (int k = 0; run->request.algorithm->parameters[k].name != NULL; k++) {
        note_value(&own->sweeps[k], run->request.values[k]);
    }
    int bin = (int)fmin(4 * log2(fmax((double)jobs, 1)), SIZE_BINS - 1);
    mean_add(&own->jobs_by_size[bin], (double)jobs);
    mean_add(&own->seconds_by_size[bin], result->seconds);
}

static bool count_run(ResultFile *file, uint64_t row, HeldInstance *held, Figures *figures,
                      Fault *fault) {
    SbFlowTime flow;
    StoredRun run;
    InstanceSize size;
    if (!result_file_run_with_flow(file, row, held, &run, &flow, fault) ||
        !result_file_instance_size(file, run.instance, &size, fault)) {
        return false;
    }
    AlgorithmFigures **own = &figures->algorithms[algorithm_number(run.request.algorithm)];
    if (*own == NULL) {
        *own = calloc(1, sizeof **own);
        if (*own == NULL) {
            return fault_out_of_memory(fault);
        }
        (*own)->least_guarantee = (*own)->greatest_guarantee = NAN;
    }
    SbStatus status = run.result.status;
    figures->runs[status]++;
    (*own)->runs[status]++;
    (*own)->seconds += isnan(run.result.seconds) ? 0 : run.result.seconds;
    if (status_has_schedule(status)) {
        count_schedule(*own, &run, size.jobs);
        bool is_flattered = offset_flatters(run.result.objective, flow.objective);
        double gap = flow_gap(&run.result, flow);
        keep_float(&(*own)->flow_gaps, gap);
        (*own)->is_flattered |= is_flattered && status == SB_FEASIBLE;
        note_worst(figures,
                   (WorstRun){row, run.instance, is_flattered ? gap : result_gap(&run.result)});
        if (is_best(run.request.algorithm)) {
            return note_if_traced(file, figures, (TracedRun){row, run.result.seconds}, fault);
        }
    } else if (status != SB_PENDING && figures->failure_count++ < MOST_FAILURES_LISTED) {
        figures->failures[figures->failure_count - 1] = row;
    }
    return true;
}

static double value_named(const SbRequest *request, const char *name) {
    int index = sb_parameter_index(request->algorithm->parameters, name);
    return index < 0 ? NAN : request->values[index];
}

static Entry entry_of(const StoredRun *run) {
    const SbResult *result = &run->result;
    double budget = value_named(&run->request, "budget");
    Entry entry = {algorithm_number(run->request.algorithm),
                   isnan(budget) ? fmax(value_named(&run->request, "phi"), 0) : -budget - 1,
                   isnan(budget) ? result->objective : 1 / result->covered,
                   result->objective,
                   result->lower_bound,
                   result->expected_objective,
                   result->covered,
                   {0},
                   result->status == SB_OPTIMAL && result->rules >= SB_RULES_EXACT};
    if (!status_has_schedule(result->status) || isnan(entry.score)) {
        entry.score = INFINITY;
        entry.objective = NAN;
    }
    memcpy(entry.values, run->request.values, sizeof entry.values);
    return entry;
}

static void add_to_sweeps(Figures *figures, const Entry *entries, size_t count) {
    Mean objectives[MAX_ALGORITHMS] = {{0}};
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        mean_add(&objectives[entry->algorithm], entry->objective);
    }
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        AlgorithmFigures *own = figures->algorithms[entry->algorithm];
        double unit = own->instance_count > 1 ? mean_of(objectives[entry->algorithm]) : 1;
        for (int k = 0; !isnan(entry->objective) && k < SB_MAX_PARAMETERS; k++) {
            Sweep *sweep = &own->sweeps[k];
            double value = entry->values[k];
            if (sweep->value_count < 2 || isnan(value)) {
                continue;
            }
            double place = sweep->value_count > MOST_POINTS
                               ? (value - sweep->low) / (sweep->high - sweep->low) * MOST_POINTS
                               : place_in_sweep(sweep, value);
            SweepPoint *point = &sweep->points[(int)fmax(fmin(place, MOST_POINTS - 1), 0)];
            mean_add(&point->at, value);
            mean_add(&point->objective, entry->objective / unit);
            mean_add(&point->lower_bound, entry->lower_bound / unit);
            mean_add(&point->expectation, entry->expectation / unit);
            mean_add(&point->covered, entry->covered);
        }
    }
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left;
    const Entry *b = right;
    if (a->demand != b->demand) {
        return a->demand < b->demand ? -1 : 1;
    }
    return (a->score > b->score) - (a->score < b->score);
}

/* Scores tie if they differ by rounding alone. A looser rule would let an offset hide the winner.
 */
static double excess_over(double best, double score) {
    double rounding = best == floor(best) && score == floor(score) ? 0 : 16 * DBL_EPSILON * best;
    return score - best <= rounding ? 0 : (score - best) / best;
}

/* Each algorithm enters with its best run. An algorithm without a rival is not compared. */
static void add_to_profiles(Figures *figures, Entry *entries, size_t count) {
    qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t first = 0, end = 0; first < count; first = end) {
        uint64_t present = 0;
        for (; end < count && entries[end].demand == entries[first].demand; end++) {
            present |= (uint64_t)1 << (unsigned)entries[end].algorithm;
        }
        double best = entries[first].score;
        if ((present & (present - 1)) == 0 || isinf(best)) {
            continue;
        }
        for (const Entry *entry = entries + first; entry < entries + end; entry++) {
            uint64_t bit = (uint64_t)1 << (unsigned)entry->algorithm;
            if (present & bit) {
                keep_float(&figures->algorithms[entry->algorithm]->profile,
                           entry->is_optimal ? 0 : excess_over(best, entry->score));
            }
            present &= ~bit;
        }
    }
}

static bool compare_within_instances(ResultFile *file, Figures *figures, Fault *fault) {
    Buffer entries = {0};
    uint64_t rows = result_file_rows(file, TABLE_RUNS);
    uint64_t instance = 0;
    bool is_sound = true;
    for (uint64_t row = 0; is_sound && row <= rows; row++) {
        StoredRun run = {.result.status = SB_PENDING};
        is_sound = row == rows || result_file_run(file, row, WITHOUT_BULK, &run, fault);
        if (entries.size > 0 && (row == rows || run.instance != instance)) {
            add_to_sweeps(figures, entries.data, BUFFER_COUNT(entries, Entry));
            add_to_profiles(figures, entries.data, BUFFER_COUNT(entries, Entry));
            entries.size = 0;
        }
        if (is_sound && run.result.status != SB_PENDING) {
            Entry entry = entry_of(&run);
            instance = run.instance;
            is_sound = buffer_append(&entries, &entry, sizeof entry) || fault_out_of_memory(fault);
        }
    }
    buffer_free(&entries);
    return is_sound;
}

static int compare_floats(const void *left, const void *right) {
    float a = *(const float *)left;
    float b = *(const float *)right;
    return (a > b) - (a < b);
}

static bool sort_floats(Buffer *list) {
    if (list->size > 0) {
        qsort(list->data, BUFFER_COUNT(*list, float), sizeof(float), compare_floats);
    }
    return !list->failed;
}

bool gather_figures(ResultFile *file, Figures *figures, Fault *fault) {
    *figures = (Figures){0};
    HeldInstance held = {0};
    bool is_sound = true;
    for (uint64_t row = 0; is_sound && row < result_file_rows(file, TABLE_RUNS); row++) {
        is_sound = count_run(file, row, &held, figures, fault);
    }
    held_instance_free(&held);
    if (!is_sound || !compare_within_instances(file, figures, fault)) {
        return false;
    }
    for (int number = 0; number < MAX_ALGORITHMS; number++) {
        AlgorithmFigures *own = figures->algorithms[number];
        if (own != NULL && !(sort_floats(&own->gaps) && sort_floats(&own->flow_gaps) &&
                             sort_floats(&own->ratios) && sort_floats(&own->profile))) {
            return fault_out_of_memory(fault);
        }
    }
    return true;
}

void free_figures(Figures *figures) {
    for (int number = 0; number < MAX_ALGORITHMS; number++) {
        AlgorithmFigures *own = figures->algorithms[number];
        if (own != NULL) {
            buffer_free(&own->gaps);
            buffer_free(&own->flow_gaps);
            buffer_free(&own->ratios);
            buffer_free(&own->profile);
            free(own);
        }
    }
}

double quantile(const Buffer *sorted, double share) {
    size_t count = BUFFER_COUNT(*sorted, float);
    return count == 0 ? NAN
                      : ((const float *)sorted->data)[(size_t)round(share * (double)(count - 1))];
}
