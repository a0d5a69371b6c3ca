/* A command declares its options once. Parsing, help, the man page and completion follow. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "study/block.h"

typedef ReadOptionInfo OptionInfo;

typedef struct Setting {
    const char *option;
    const char *value; /* NULL for a switch */
} Setting;

typedef struct Invocation {
    const struct Command *command;
    Buffer settings; /* Setting, in the order given */
    char **operands;
    int operand_count;
    Buffer line; /* the whole command, quoted for a shell */
    double started;
} Invocation;

typedef struct Command {
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary;
    const char *description;
    const char *example;
    const OptionInfo *options; /* ends with a NULL name */
    bool takes_block_options;
    bool uses_ranks;
    bool stops_on_signals;
    int least_operands;
    int most_operands;
    /* Returns the exit status. A fault that it sets is shown. */
    int (*run)(const Invocation *invocation, Fault *fault);
} Command;

extern const Command SOLVE_COMMAND;
extern const Command CHECK_COMMAND;
extern const Command RUN_COMMAND;
extern const Command STATUS_COMMAND;
extern const Command VERIFY_COMMAND;
extern const Command MERGE_COMMAND;
extern const Command EXPORT_COMMAND;
extern const Command REPORT_COMMAND;
extern const Command GENERATE_COMMAND;
extern const Command LIST_COMMAND;
extern const Command HELP_COMMAND;

const Command *command_at(int index); /* NULL past the last */
const Command *command_named(const char *name, Fault *fault);

/* The command's own options, then those of a block if it takes them. NULL past the last. */
const OptionInfo *command_option_at(const Command *command, int index);

/* argv[0] is the command's name. Free the invocation whether or not this succeeds. */
bool invocation_parse(Invocation *invocation, const Command *command, int argc, char **argv,
                      Fault *fault);
void invocation_free(Invocation *invocation);

bool is_given(const Invocation *invocation, const char *option);
const char *value_of(const Invocation *invocation, const char *option); /* the last, or NULL */

/* Applies the block options that were given. */
bool apply_block_options(const Invocation *invocation, Block *block, Fault *fault);

/* Says which problem the input and the objective have chosen, unless the user named it. */
void announce_problem(const ReadOptions *options, SbProblem problem);

void print_overview(void);
void print_command_help(const Command *command);

#endif
