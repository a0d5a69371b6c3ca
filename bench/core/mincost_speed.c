/* The speed of the paper's algorithms: a probe against qsort, and `enumerate` against `trim`. */
#include <stdio.h>
#include <stdlib.h>

#include "mincost/papers/papers.h"
#include "support/targets.h"

enum { REPEATS = 5 };

typedef struct Entry {
    double start;
    double end;
    double cost;
    int32_t job;
    int32_t machine;
} Entry;

static int by_end(const void *left, const void *right) {
    double a = ((const Entry *)left)->end;
    double b = ((const Entry *)right)->end;
    return (a > b) - (a < b);
}

static SbInstance *generate(double jobs, double entries, double tardiness, double due_range) {
    double values[SB_MAX_PARAMETERS];
    for (int k = 0; k < SB_MAX_PARAMETERS; k++) {
        values[k] = NAN;
    }
    const SbGenerator *generator = sb_generator_named("mincost");
    values[sb_parameter_index(generator->parameters, "n")] = jobs;
    values[sb_parameter_index(generator->parameters, "entries")] = entries;
    values[sb_parameter_index(generator->parameters, "tardiness")] = tardiness;
    values[sb_parameter_index(generator->parameters, "due_range")] = due_range;
    return sb_generate(generator, values, 0, NULL);
}

static double qsort_seconds(SbWork *work) {
    const SbInstance *instance = work->instance;
    int64_t count = instance->first_entry[instance->job_count];
    Entry *entries = SB_NEW(work, Entry, count);
    for (int64_t k = 0; k < count; k++) {
        entries[k] = (Entry){.start = instance->entry_start[k], .end = instance->entry_end[k]};
    }
    double started = sb_now();
    qsort(entries, (size_t)count, sizeof *entries, by_end);
    double seconds = sb_now() - started;
    sb_release(work, entries);
    return seconds;
}

/* Takes the place of an algorithm, to get a run's memory and shared data. */
static void time_probe(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbCostModel *model = sb_cost_model(work);
    SbProber *prober = sb_prober_new(work, model);
    SbSlots schedule = sb_slots_new(work, model);
    /* Every entry has a profit, so none is passed over lightly. */
    SbProbe probe = {200, 1, 0, INFINITY, {.job = -1, .machine = -1}};
    double ratios[REPEATS];
    for (int k = 0; k < REPEATS; k++) {
        double started = sb_now();
        sb_two_phase(work, prober, &probe, &schedule);
        double seconds = sb_now() - started;
        ratios[k] = seconds / qsort_seconds(work);
    }
    result->lower_bound = 0;
    result->expected_objective = median(ratios, REPEATS);
}

static double least_seconds(SbWork *work, SbPaperAlgorithm *algorithm, double phi) {
    const SbCostModel *model = sb_cost_model(work);
    SbPapers papers = sb_papers_new(work, model, 0.01);
    SbOutcome outcome = {.schedule = sb_slots_new(work, model)};
    double least = INFINITY;
    for (double total = 0; total < 0.01;) {
        double started = sb_now();
        algorithm(work, &papers, phi, &outcome);
        least = fmin(least, sb_now() - started);
        total += sb_now() - started;
    }
    return least;
}

/* Without the lower bound that both go on to compute, which would flatter the ratio. */
static void time_enumerate(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    result->lower_bound = 0;
    result->expected_objective = 0;
    for (int tenths = 2; tenths <= 4; tenths += 2) {
        double phi = tenths / 10.0;
        double ratio = least_seconds(work, sb_enumerate, phi) / least_seconds(work, sb_trim, phi);
        result->expected_objective = fmax(result->expected_objective, ratio);
    }
}

static double ratio_on(SbInstance *instance,
                       void (*measure)(SbWork *, const double *, SbResult *)) {
    SbAlgorithm algorithm = {.name = "benchmark", .problem = SB_MINCOST, .solve = measure};
    SbRequest request = sb_request(&algorithm);
    SbSolver *solver = sb_solver_new(instance, SB_MINCOST, NULL);
    double ratio = sb_solve(solver, &request)->expected_objective;
    sb_solver_free(solver);
    sb_instance_free(instance);
    return ratio;
}

int main(void) {
    bool met = true;
    static const int ENTRIES[] = {2, 10, 1000};
    for (int k = 0; k < 3; k++) {
        int entries = ENTRIES[k];
        char what[80];
        snprintf(what, sizeof what, "probe / qsort, %d jobs of %d entries", 1000000 / entries,
                 entries);
        met &= report_at_most(what, ratio_on(generate(1e6 / entries, entries, 0, 0), time_probe),
                              0.25);
    }
    double worst = 0;
    for (int tardiness = 1; tardiness <= 5; tardiness++) {
        for (int range = 1; range <= 5; range++) {
            SbInstance *instance = generate(100, 0, tardiness / 5.0, range / 5.0);
            worst = fmax(worst, ratio_on(instance, time_enumerate));
        }
    }
    met &= report_at_most("enumerate / trim, the worst of the 25 classes of wt100", worst, 100);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
