#include "support/scaling.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/work.h"

static const double MIB = 1048576;

static RunCost build_and_solve(Shape shape, int32_t size, const SbRequest *request) {
    SbError error = {.message = "the instance could not be built"};
    SbInstance *instance = shape.build(size, shape.context);
    double started = sb_now();
    SbSolver *solver =
        instance == NULL ? NULL : sb_solver_new(instance, request->algorithm->problem, &error);
    const char *message = error.message;
    RunCost cost = {0};
    if (solver != NULL) {
        const SbResult *result = sb_solve(solver, request);
        cost.seconds = sb_now() - started;
        cost.solved = result->status == SB_OPTIMAL || result->status == SB_FEASIBLE;
        cost.gap = result->objective > 0 ? 1 - result->lower_bound / result->objective : 0;
        message = result->message;
    }
    if (!cost.solved) {
        fprintf(stderr, "%s on %s, size %d: %s\n", request->algorithm->name, shape.label, size,
                message);
    }
    sb_solver_free(solver);
    sb_instance_free(instance);
    return cost;
}

RunCost measure_run(Shape shape, int32_t size, const SbRequest *request) {
    int ends[2];
    if (pipe(ends) != 0) {
        perror("pipe");
        return (RunCost){0};
    }
    pid_t child = fork();
    if (child == 0) {
        RunCost cost = build_and_solve(shape, size, request);
        _exit(write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
    }
    close(ends[1]);
    RunCost cost;
    bool reported = read(ends[0], &cost, sizeof cost) == sizeof cost;
    close(ends[0]);
    struct rusage usage;
    if (child < 0 || wait4(child, NULL, 0, &usage) < 0 || !reported) {
        fprintf(stderr, "%s on %s, size %d: the process did not finish\n", request->algorithm->name,
                shape.label, size);
        return (RunCost){0};
    }
    cost.peak_bytes = 1024 * (double)usage.ru_maxrss;
    return cost;
}

void print_scaling_header(void) {
    puts("| shape | problem | algorithm | n | s at n | s at 10n | growth | MiB at n | MiB at 10n "
         "| growth |\n|---|---|---|--:|--:|--:|--:|--:|--:|--:|");
    fflush(stdout);
}

bool print_request_scaling_row(Shape shape, int32_t size, const SbRequest *request) {
    RunCost usual = measure_run(shape, size, request);
    RunCost large = measure_run(shape, 10 * size, request);
    printf("| %s | `%s` | `%s` | %d ", shape.label, sb_problem_name(request->algorithm->problem),
           request->algorithm->name, size);
    bool solved = usual.solved && large.solved;
    if (solved) {
        printf("| %.3f | %.3f | %.1f | %.0f | %.0f | %.1f |\n", usual.seconds, large.seconds,
               large.seconds / usual.seconds, usual.peak_bytes / MIB, large.peak_bytes / MIB,
               large.peak_bytes / usual.peak_bytes);
    } else {
        puts("| failed | | | | | |");
    }
    fflush(stdout);
    return solved;
}

bool print_scaling_row(Shape shape, int32_t size, SbProblem problem, const char *algorithm) {
    SbRequest request = sb_request(sb_algorithm_named(problem, algorithm));
    if (request.algorithm == NULL) {
        fprintf(stderr, "%s has no algorithm %s\n", sb_problem_name(problem), algorithm);
        return false;
    }
    return print_request_scaling_row(shape, size, &request);
}
