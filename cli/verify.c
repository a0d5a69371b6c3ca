#include "collect/audit.h"
#include "command.h"
#include "work/stop.h"
#include "world.h"

static void print_audit(const Audit *audit) {
    printf("%.0f runs verified, %.0f failed\n", audit->from_certificates + audit->recomputed,
           audit->faulty);
    printf("%12.0f bounds derived again from stored dual values or multipliers\n",
           audit->from_certificates);
    printf("%12.0f bounds recomputed, by a combinatorial bound or an exact search\n",
           audit->recomputed);
    if (audit->without_claim > 0) {
        printf("%12.0f runs have nothing to verify: pending, timeout or error\n",
               audit->without_claim);
    }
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
    .description = "Needs only the file. Checks each schedule and its objective, and derives each "
                   "lower bound again from its certificate, without GLPK and without the search "
                   "code. Names each run that fails. Under mpirun the ranks share the work.",
    .example = "schedbound verify results.h5",
    .uses_ranks = true,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_verify};
