#include <inttypes.h>
#include <limits.h>
#include <signal.h>

#include "collect/merge.h"
#include "command.h"
#include "work/console.h"
#include "work/stop.h"

static int run_merge(const Invocation *invocation, Fault *fault) {
    const char *output = value_of(invocation, "output");
    Summary summary = {0};
    uint64_t missing = 0;
    Fault cause;
    signal(SIGXFSZ, SIG_IGN);
    if (output == NULL) {
        fault_set(fault, "name the result file: -o results.h5");
        return EXIT_BAD_USAGE;
    }
    if (!merge_result_files(invocation->operands, invocation->operand_count, output,
                            invocation->line.data, &summary, &missing, &cause)) {
        *fault = cause;
        return EXIT_BAD_USAGE;
    }
    summary_print(&summary, stdout);
    uint64_t pending = summary_count(&summary, SB_PENDING);
    if (missing + pending > 0) {
        say("%" PRIu64 " runs are in missing shards and %" PRIu64
            " are pending: finish those, and merge again",
            missing, pending);
        return EXIT_STOPPED;
    }
    return summary_exit_status(&summary);
}

static const OptionInfo OPTIONS[] = {{"output", "FILE", "the merged result file"}, {0}};

const Command MERGE_COMMAND = {
    .name = "merge",
    .usage = "FILE... -o FILE",
    .summary = "join the shards of a study into one result file",
    .description = "The shards of one study, in any order, give the file that the whole study "
                   "would. Files of different studies follow each other. What the output holds "
                   "already is kept, and the inputs are not changed.",
    .example = "schedbound merge shard-*.h5 -o results.h5",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run_merge};
