/* How the `mincost` algorithms grow, on usual and on hard shapes.
 *
 * usage: mincost_scaling papers|best|limits
 * `limits` shows how well time limits hold on the larger of `best`'s two sizes. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/scaling.h"

typedef struct Kind {
    const char *label;
    int32_t paper_jobs;
    int32_t best_jobs;
    struct {
        const char *name;
        double value;
    } settings[3]; /* of the generator */
} Kind;

static const Kind KINDS[] = {
    {"due dates", 100, 100000, {{0}}},
    {"all late, equal weights", 30, 100000, {{"tardiness", 1}, {"due_range", 0.01}, {"w_max", 1}}},
    {"earliness, times to 1e7", 30, 10000, {{"tardiness", 1}, {"earliness", 1}, {"p_max", 1e7}}},
    {"4 machines", 30, 10000, {{"tardiness", 1}, {"m", 4}}},
    {"10 entries a job", 10000, 10000, {{"entries", 10}}}};

static SbInstance *build(int32_t jobs, const void *context) {
    const Kind *kind = context;
    double values[SB_MAX_PARAMETERS];
    for (int k = 0; k < SB_MAX_PARAMETERS; k++) {
        values[k] = NAN;
    }
    const SbGenerator *generator = sb_generator_named("mincost");
    for (int k = 0; k < 3 && kind->settings[k].name != NULL; k++) {
        values[sb_parameter_index(generator->parameters, kind->settings[k].name)] =
            kind->settings[k].value;
    }
    values[sb_parameter_index(generator->parameters, "n")] = jobs;
    return sb_generate(generator, values, 0, NULL);
}

static bool is_best(const SbAlgorithm *algorithm) {
    return strcmp(algorithm->name, "best") == 0;
}

static bool show_growth(Shape shape, int32_t jobs, bool of_best) {
    bool solved = true;
    const SbAlgorithm *algorithm = NULL;
    for (int k = 0; (algorithm = sb_algorithm_at(SB_MINCOST, k)) != NULL; k++) {
        if (is_best(algorithm) == of_best) {
            solved &= print_scaling_row(shape, jobs, SB_MINCOST, algorithm->name);
        }
    }
    return solved;
}

static void show_limits(Shape shape, int32_t jobs) {
    static const double LIMITS[] = {0.05, 0.3, 1};
    static const char *const NAMES[] = {"enumerate", "best"};
    printf("| %s | %d |", shape.label, jobs);
    for (size_t at = 0; at < sizeof LIMITS / sizeof LIMITS[0]; at++) {
        for (int k = 0; k < 2; k++) {
            SbRequest request = sb_request(sb_algorithm_named(SB_MINCOST, NAMES[k]));
            request.time_limit = LIMITS[at];
            RunCost cost = measure_run(shape, jobs, &request);
            printf(" %.2f%s |", cost.seconds, cost.solved ? "" : " (none)");
        }
    }
    puts("");
    fflush(stdout);
}

int main(int argc, char **argv) {
    const char *mode = argc == 2 ? argv[1] : "";
    bool of_best = strcmp(mode, "best") == 0;
    bool of_limits = strcmp(mode, "limits") == 0;
    if (!(of_best || of_limits || strcmp(mode, "papers") == 0)) {
        fputs("usage: mincost_scaling papers|best|limits\n", stderr);
        return 2;
    }
    if (of_limits) {
        puts("| shape | jobs | `enumerate`, 0.05 s | `best` | `enumerate`, 0.3 s | `best` | "
             "`enumerate`, 1 s | `best` |\n"
             "|---|--:|--:|--:|--:|--:|--:|--:|");
    } else {
        print_scaling_header();
    }
    bool solved = true;
    for (size_t k = 0; k < sizeof KINDS / sizeof KINDS[0]; k++) {
        Shape shape = {KINDS[k].label, build, &KINDS[k]};
        if (of_limits) {
            show_limits(shape, 10 * KINDS[k].best_jobs);
        } else {
            solved &=
                show_growth(shape, of_best ? KINDS[k].best_jobs : KINDS[k].paper_jobs, of_best);
        }
    }
    return solved ? 0 : 1;
}
