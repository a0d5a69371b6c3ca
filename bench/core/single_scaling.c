/* How the one-machine algorithms grow, on usual and on hard shapes.
 *
 * usage: single_scaling papers|best|limits [JOBS [SHAPE]]
 * `papers` and `best` solve JOBS (100,000) and ten times as many jobs. `limits` shows how well time
 * limits hold at ten times JOBS, on the usual and the nested shape. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/scaling.h"
#include "toolkit/random.h"

typedef enum Kind { USUAL, NESTED, EQUAL_RATIOS, EQUAL_RELEASES, WIDE_TIMES, KIND_COUNT } Kind;

static const char *const LABELS[KIND_COUNT] = {"usual", "nested", "equal ratios", "equal releases",
                                               "wide times"};

typedef struct Job {
    double release;
    double time;
    double weight;
} Job;

static double draw(SbRandom *random, int64_t low, int64_t high) {
    return (double)sb_random_between(random, low, high);
}

/* Releases span 0.8 of the work, but in the nested shape each job preempts the one before. */
static Job draw_job(Kind kind, int32_t index, int32_t count, SbRandom *random) {
    double time = draw(random, 1, 100);
    double weight = draw(random, 1, 10);
    double release = draw(random, 0, 40 * (int64_t)count);
    switch (kind) {
    case NESTED:
        time = draw(random, 1000, 1000000);
        return (Job){500.0 * index + draw(random, 0, 499), time, time * (index + 1)};
    case EQUAL_RATIOS:
        return (Job){release, time, time};
    case EQUAL_RELEASES:
        return (Job){1000, time, weight};
    case WIDE_TIMES: /* log-uniform over 0.001 .. 1e6, with a mean of 48,000 */
        return (Job){960 * release, pow(10, 9 * sb_random_unit(random) - 3), weight};
    default:
        return (Job){release, time, weight};
    }
}

static SbInstance *build(int32_t count, const void *kind) {
    SbBuilder *builder = sb_builder_new();
    SbRandom random = sb_random(1, 0);
    for (int32_t index = 0; index < count; index++) {
        Job job = draw_job(*(const Kind *)kind, index, count, &random);
        sb_builder_add_job(builder, NULL, job.weight);
        sb_builder_allow(builder, index, 0, job.time, job.release);
    }
    return sb_builder_finish(builder, NULL);
}

static bool is_best(const SbAlgorithm *algorithm) {
    return strcmp(algorithm->name, "best") == 0;
}

static bool show_growth(Shape shape, int32_t jobs, bool of_best) {
    bool solved = true;
    for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
        const SbAlgorithm *algorithm = NULL;
        for (int k = 0; (algorithm = sb_algorithm_at(problem, k)) != NULL; k++) {
            if (is_best(algorithm) == of_best) {
                solved &= print_scaling_row(shape, jobs, problem, algorithm->name);
            }
        }
    }
    return solved;
}

/* The longest run under each limit, among the papers' algorithms and for `best`. */
static void show_limits(Shape shape, int32_t jobs) {
    static const double LIMITS[] = {0.05, 0.3, 1};
    printf("| %s |", shape.label);
    for (size_t at = 0; at < sizeof LIMITS / sizeof LIMITS[0]; at++) {
        double longest[2] = {0, 0};
        for (SbProblem problem = SB_SINGLE; problem <= SB_SINGLE_PMTN; problem++) {
            for (int k = 0; sb_algorithm_at(problem, k) != NULL; k++) {
                SbRequest request = sb_request(sb_algorithm_at(problem, k));
                request.time_limit = LIMITS[at];
                double *worst = &longest[is_best(request.algorithm)];
                *worst = fmax(*worst, measure_run(shape, jobs, &request).seconds);
            }
        }
        printf(" %.2f | %.2f |", longest[0], longest[1]);
    }
    puts("");
    fflush(stdout);
}

int main(int argc, char **argv) {
    const char *mode = argc > 1 ? argv[1] : "";
    long jobs = argc > 2 ? strtol(argv[2], NULL, 10) : 100000;
    bool of_best = strcmp(mode, "best") == 0;
    bool of_limits = strcmp(mode, "limits") == 0;
    if (!(of_best || of_limits || strcmp(mode, "papers") == 0) || jobs < 1 ||
        jobs > SB_MAX_JOBS / 10) {
        fputs("usage: single_scaling papers|best|limits [JOBS [SHAPE]]\n", stderr);
        return 2;
    }
    if (of_limits) {
        puts("| shape | papers, 0.05 s | `best` | papers, 0.3 s | `best` | papers, 1 s | `best` |\n"
             "|---|--:|--:|--:|--:|--:|--:|");
    } else {
        print_scaling_header();
    }
    bool solved = true;
    for (Kind kind = USUAL; kind < (of_limits ? EQUAL_RATIOS : KIND_COUNT); kind++) {
        Shape shape = {LABELS[kind], build, &kind};
        if (argc > 3 && strcmp(argv[3], shape.label) != 0) {
            continue;
        }
        if (of_limits) {
            show_limits(shape, 10 * (int32_t)jobs);
        } else {
            solved &= show_growth(shape, (int32_t)jobs, of_best);
        }
    }
    return solved ? 0 : 1;
}
