#include <inttypes.h>

#include "collect/standing.h"
#include "command.h"
#include "work/stop.h"

static const char *const STATES[] = {"running", "interrupted", "stopped", "complete"};

static void print_standing(const char *path, const Standing *standing) {
    Fault line;
    fault_set(&line, "%s: %s", path, STATES[standing->state]);
    fputs(line.text, stdout);
    if (standing->state == STUDY_RUNNING) {
        printf(" (%s)", standing->holder.text);
    }
    if (standing->total == 0 && standing->state <= STUDY_INTERRUPTED) {
        printf(", before the first run\n");
        return;
    }
    printf("\n%" PRIu64 "/%" PRIu64 " runs done, %" PRIu64 " pending, %" PRIu64 " failed\n",
           standing->done, standing->total, standing->total - standing->done, standing->failed);
    if (standing->saved > 0) {
        printf("%" PRIu64 " of the pending will go on from a saved schedule, after %.0f s in all\n",
               standing->saved, standing->saved_seconds);
    }
    if (standing->state == STUDY_INTERRUPTED || standing->state == STUDY_STOPPED) {
        printf("Run the same command again to go on.\n");
    }
    printf("\n%s", standing->state <= STUDY_INTERRUPTED ? "Not yet in the file:\n" : "");
    summary_print(&standing->summary, stdout);
}

static int run_status(const Invocation *invocation, Fault *fault) {
    if (is_given(invocation, "blame")) {
        uint64_t blame = 0;
        if (!count_blame(invocation->operands[0], &blame, fault)) {
            return EXIT_BAD_USAGE;
        }
        printf("%" PRIu64 "\n", blame);
        return 0;
    }
    Standing standing;
    if (!find_standing(invocation->operands[0], &standing, fault)) {
        return EXIT_BAD_USAGE;
    }
    if (is_given(invocation, "json")) {
        printf("{\"state\": \"%s\", \"done\": %" PRIu64 ", \"total\": %" PRIu64
               ", \"failed\": %" PRIu64,
               STATES[standing.state], standing.done, standing.total, standing.failed);
        if (standing.saved > 0) {
            printf(", \"saved\": %" PRIu64 ", \"saved_seconds\": %.3f", standing.saved,
                   standing.saved_seconds);
        }
        puts("}");
    } else {
        print_standing(invocation->operands[0], &standing);
    }
    return 0;
}

static const OptionInfo OPTIONS[] = {
    {"json", NULL, "print the state and the counts as JSON"},
    {"blame", NULL, "print a number that grows as runs are blamed for killing their ranks"},
    {0}};

const Command STATUS_COMMAND = {
    .name = "status",
    .usage = "FILE [--json | --blame]",
    .summary = "show how far a study is, also while it runs or after it was killed",
    .description = "Says whether the study with this result file is running, interrupted, stopped "
                   "or complete, and how many of its runs are done. It changes nothing.",
    .example = "schedbound status results.h5",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_status};
