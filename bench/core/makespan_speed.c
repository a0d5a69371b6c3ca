/* How fast [LL] is solved, and what a grid over beta costs.
 *
 *     makespan_speed [FOLDER]
 *
 * With a folder it also writes the whole model there, for bench/lp_peers.py. */
#include <math.h>
#include <stdio.h>

#include "run/work.h"
#include "support/targets.h"

enum { JOBS = 5000, MACHINES = 50, BETAS = 100, REPEATS = 31 };

/* Rows: A for a job's fractions, J for its load, M for a machine's. */
static bool write_model(const char *path, const SbInstance *instance) {
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        return false;
    }
    fputs("NAME ll\nROWS\n N cost\n", file);
    for (int job = 0; job < JOBS; job++) {
        fprintf(file, " E A%d\n L J%d\n", job, job);
    }
    for (int machine = 0; machine < MACHINES; machine++) {
        fprintf(file, " L M%d\n", machine);
    }
    fputs("COLUMNS\n C cost 1\n", file);
    for (int row = 0; row < JOBS + MACHINES; row++) {
        fprintf(file, " C %c%d -1\n", row < JOBS ? 'J' : 'M', row < JOBS ? row : row - JOBS);
    }
    for (int pair = 0; pair < JOBS * MACHINES; pair++) {
        int job = pair / MACHINES;
        double time = instance->pair_time[pair];
        fprintf(file, " x%d A%d 1 J%d %g\n x%d M%d %g\n", pair, job, job, time, pair,
                pair % MACHINES, time);
    }
    fputs("RHS\n", file);
    for (int job = 0; job < JOBS; job++) {
        fprintf(file, " rhs A%d 1\n", job);
    }
    fputs("ENDATA\n", file);
    bool is_written = !ferror(file);
    return fclose(file) == 0 && is_written;
}

/* The median time for this many runs on a new solver, their checks included. */
static double time_runs(const SbInstance *instance, const SbAlgorithm *algorithm, int runs,
                        double *relaxation) {
    double seconds[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        SbRequest request = sb_request(algorithm);
        double started = sb_now();
        SbSolver *solver = sb_solver_new(instance, algorithm->problem, NULL);
        for (int run = 0; solver != NULL && run < runs; run++) {
            request.values[0] = 1.5 + 0.03 * run;
            *relaxation = sb_solve(solver, &request)->relaxation;
        }
        sb_solver_free(solver);
        seconds[repeat] = sb_now() - started;
    }
    return median(seconds, REPEATS);
}

int main(int count, char **arguments) {
    const double values[] = {JOBS, MACHINES, NAN, NAN, NAN, NAN, NAN, NAN};
    SbInstance *instance = sb_generate(sb_generator_named("unrelated"), values, 0, NULL);
    if (instance == NULL) {
        return 2;
    }
    double optimum = NAN;
    const SbAlgorithm *round = sb_algorithm_named(SB_MAKESPAN, "round");
    double one = time_runs(instance, round, 1, &optimum);
    double many = time_runs(instance, round, BETAS, &optimum);
    printf("round at %d x %d: %.4f s for one beta, %.4f s for %d\n", JOBS, MACHINES, one, many,
           BETAS);
    bool met = report_at_most("round: 100 values of beta, against one", many / one, 3);
    double seconds =
        time_runs(instance, sb_algorithm_named(SB_MAKESPAN_PMTN, "lawler-labetoulle"), 1, &optimum);
    printf("lawler-labetoulle: %.10g in %.4f s, with timetable and check\n", optimum, seconds);
    if (count > 1) {
        char path[4096];
        snprintf(path, sizeof path, "%s/ll.mps", arguments[1]);
        if (write_model(path, instance)) {
            printf("model %s %.12g %.6f\n", path, optimum, seconds);
        } else {
            perror(path);
            met = false;
        }
    }
    sb_instance_free(instance);
    return met && isfinite(optimum) ? 0 : 1;
}
