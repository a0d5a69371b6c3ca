#include "collect/audit.h"
#include "command.h"
#include "work/stop.h"
#include "world.h"

static void print_unchecked(const Audit *audit) {
    static const char *const FIGURES[FIGURE_COUNT] = {"relaxation", "guarantee",
                                                      "expected_objective"};
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const SbAlgorithm *algorithm = algorithm_numbered(number);
        for (int figure = 0; figure < FIGURE_COUNT; figure++) {
            if (audit->unchecked[number][figure] > 0) {
                printf("%12.0f unchecked: %s of %s %s, which cannot be derived from the file\n",
                       audit->unchecked[number][figure], FIGURES[figure],
                       sb_problem_name(algorithm->problem), algorithm->name);
            }
        }
    }
}

static void print_audit(const Audit *audit) {
    printf("%.0f runs verified, %.0f failed\n",
           audit->from_certificates + audit->recomputed + audit->replayed, audit->faulty);
    printf("%12.0f bounds derived again from stored dual values or multipliers (checked)\n",
           audit->from_certificates);
    printf("%12.0f bounds recomputed, by a combinatorial bound (checked)\n", audit->recomputed);
    printf("%12.0f bounds recomputed, by the solver's own exact search (replayed)\n",
           audit->replayed);
    if (audit->optimal_by_tolerance > 0) {
        printf("%12.0f runs are optimal only by the tolerance of release 0.1, so a better schedule "
               "may exist: solve them into a new file\n",
               audit->optimal_by_tolerance);
    }
    if (audit->without_claim > 0) {
        printf("%12.0f runs have nothing to verify: pending, timeout or error\n",
               audit->without_claim);
    }
    print_unchecked(audit);
    puts("Seconds, ranks, traces and messages are taken as stored, and so is which algorithm and "
         "seed made a schedule.");
}

static int run_verify(const Invocation *invocation, Fault *fault) {
    ResultFile *file = result_file_open(invocation->operands[0], fault);
    int status = EXIT_BAD_USAGE;
    if (world_agree(file != NULL, fault)) {
        Audit audit = audit_result_file(file, world_rank(), world_size(), stdout);
        world_sum((double *)&audit, sizeof audit / (sizeof(double)));
        if (world_rank() == 0) {
            print_audit(&audit);
        }
        status = audit.faulty > 0 ? EXIT_RUN_FAILED : 0;
    }
    result_file_close(file);
    return status;
}

const Command VERIFY_COMMAND = {
    .name = "verify",
    .usage = "FILE",
    .summary = "check every schedule, objective and bound in a result file",
    .description =
        "Needs only the file. Checks each schedule, objective and status, and derives each lower "
        "bound again from its certificate, without GLPK. It counts the bounds that it checked "
        "apart from those for which it replayed a search, and names each run that fails and each "
        "figure that it cannot derive. Under mpirun the ranks share the work.",
    .example = "schedbound verify results.h5",
    .uses_ranks = true,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_verify};
