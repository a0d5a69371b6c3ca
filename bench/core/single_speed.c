/* The speed and memory of the papers' one-machine algorithms. A time covers sb_solver_new and
 * sb_solve, so validation and the checker too. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "run/work.h"
#include "support/scaling.h"
#include "support/targets.h"

enum { REPEATS = 5, MILLION = 1000000, LABEL_SIZE = 100 };

typedef struct Contender {
    SbProblem problem;
    const char *name;
} Contender;

static const Contender FAST[] = {{SB_SINGLE, "primal-dual"},
                                 {SB_SINGLE, "online"},
                                 {SB_SINGLE, "alpha"},
                                 {SB_SINGLE_PMTN, "alpha"}};
enum { FAST_COUNT = sizeof FAST / sizeof FAST[0] };

static void *needed(void *pointer) {
    if (pointer == NULL) {
        fputs("out of memory\n", stderr);
        exit(2);
    }
    return pointer;
}

static SbInstance *generate(double jobs, double spread, double longest) {
    double values[] = {jobs, spread, longest, NAN, NAN};
    return needed(sb_generate(sb_generator_named("single"), values, 0, NULL));
}

static double solve_seconds(const SbInstance *instance, Contender contender) {
    SbRequest request = sb_request(sb_algorithm_named(contender.problem, contender.name));
    double started = sb_now();
    SbSolver *solver = needed(sb_solver_new(instance, contender.problem, NULL));
    const SbResult *result = sb_solve(solver, &request);
    double seconds = sb_now() - started;
    if (result->status != SB_OPTIMAL && result->status != SB_FEASIBLE) {
        fprintf(stderr, "%s: %s\n", contender.name, result->message);
        exit(2);
    }
    sb_solver_free(solver);
    return seconds;
}

static double median_seconds(const SbInstance *instance, Contender contender) {
    double seconds[REPEATS];
    for (int k = 0; k < REPEATS; k++) {
        seconds[k] = solve_seconds(instance, contender);
    }
    return median(seconds, REPEATS);
}

typedef struct Record {
    double release;
    double time;
    double weight;
} Record;

static int by_release(const void *left, const void *right) {
    double a = ((const Record *)left)->release;
    double b = ((const Record *)right)->release;
    return (a > b) - (a < b);
}

static double qsort_seconds(const SbInstance *instance) {
    Record *records = needed(malloc((size_t)instance->job_count * sizeof *records));
    for (int32_t job = 0; job < instance->job_count; job++) {
        records[job] =
            (Record){instance->pair_release[job], instance->pair_time[job], instance->weight[job]};
    }
    double started = sb_now();
    qsort(records, (size_t)instance->job_count, sizeof *records, by_release);
    double seconds = sb_now() - started;
    free(records);
    return seconds;
}

static SbInstance *build(int32_t jobs, const void *spread) {
    return generate(jobs, *(const double *)spread, 100);
}

/* The peak resident memory of a process that generates the instance and solves it. */
static double peak_bytes_a_job(Contender contender, double spread) {
    SbRequest request = sb_request(sb_algorithm_named(contender.problem, contender.name));
    RunCost cost = measure_run((Shape){"generated", build, &spread}, MILLION, &request);
    return cost.solved ? cost.peak_bytes / MILLION : NAN;
}

static const char *label(char *text, Contender contender, double spread, const char *what) {
    snprintf(text, LABEL_SIZE, "%s %s, spread %g: %s", sb_problem_name(contender.problem),
             contender.name, spread, what);
    return text;
}

static bool measure_memory(double spread) {
    bool met = true;
    char text[LABEL_SIZE];
    for (int k = 0; k < FAST_COUNT; k++) {
        met &= report_at_most(label(text, FAST[k], spread, "bytes a job"),
                              peak_bytes_a_job(FAST[k], spread), 200);
    }
    return met;
}

static bool measure_against_qsort(double spread) {
    SbInstance *instance = generate(MILLION, spread, 100);
    double sorting[REPEATS];
    double ratio[FAST_COUNT][REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) { /* in turns, as a machine's speed drifts */
        sorting[repeat] = qsort_seconds(instance);
        for (int k = 0; k < FAST_COUNT; k++) {
            ratio[k][repeat] = solve_seconds(instance, FAST[k]) / sorting[repeat];
        }
    }
    printf("1,000,000 jobs: qsort takes %.0f ms\n", 1e3 * median(sorting, REPEATS));
    bool met = true;
    char text[LABEL_SIZE];
    for (int k = 0; k < FAST_COUNT; k++) {
        met &= report_at_most(label(text, FAST[k], spread, "time / qsort"),
                              median(ratio[k], REPEATS), 2);
    }
    sb_instance_free(instance);
    return met;
}

static bool measure_derandomization(double spread) {
    SbInstance *instance = generate(100000, spread, 1e6);
    bool met = true;
    char text[LABEL_SIZE];
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        Contender all = {problem, "best-alpha"};
        double one = median_seconds(instance, (Contender){problem, "alpha"});
        printf("100,000 jobs: %s alpha takes %.1f ms\n", sb_problem_name(problem), 1e3 * one);
        met &= report_at_most(label(text, all, spread, "time / alpha"),
                              median_seconds(instance, all) / one, problem == SB_SINGLE ? 100 : 30);
    }
    sb_instance_free(instance);
    return met;
}

int main(void) {
    bool met = measure_memory(1); /* first, while this process is small */
    for (int halves = 1; halves <= 2; halves++) {
        met &= measure_against_qsort(halves / 2.0);
        met &= measure_derandomization(halves / 2.0);
    }
    return met ? 0 : 1;
}
