#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "command.h"
#include "work/console.h"
#include "work/stop.h"
#include "world.h"

static int carry_out(Invocation *invocation, int argc, char **argv, Fault *fault) {
    const Command *command = command_named(argv[0], fault);
    if (command == NULL) {
        return EXIT_BAD_USAGE;
    }
    if (command->stops_on_signals) {
        stop_on_signals();
    }
    bool is_parsed = invocation_parse(invocation, command, argc, argv, fault);
    if (is_parsed && is_given(invocation, "help")) {
        print_command_help(command);
        return 0;
    }
    /* Only ranks that write one file need each other. */
    bool may_be_alone = !command->stops_on_signals || is_given(invocation, "shard");
    if (command->uses_ranks && !world_start(may_be_alone, fault)) {
        return EXIT_BAD_USAGE;
    }
    return is_parsed ? command->run(invocation, fault) : EXIT_BAD_USAGE;
}

int main(int argc, char **argv) {
    Invocation invocation = {.started = clock_seconds()};
    Fault fault = {""};
    int status = 0;
    if (argc < 2 || strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_overview();
        status = argc < 2 ? EXIT_BAD_USAGE : 0;
    } else if (strcmp(argv[1], "--version") == 0) {
        printf("schedbound %s\n", sb_version());
    } else if (strcmp(argv[1], "--mpi") == 0) {
        puts(world_mpi_family());
    } else {
        status = carry_out(&invocation, argc - 1, argv + 1, &fault);
    }
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == 0) {
        fault_set_errno(&fault, "cannot write to standard output");
        status = EXIT_RUN_FAILED;
    }
    /* Rank 0 speaks for all: a launcher ends the others when one exits with a failure. */
    status = world_rank() == 0 ? status : 0;
    if (status != 0 && fault.text[0] != '\0') {
        say("%s", fault.text);
    }
    invocation_free(&invocation);
    world_finish();
    return status;
}
