/* Help on a terminal and the man page, both from the commands' own declarations. */
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "work/stop.h"

enum { WIDTH = 80, OPTION_WIDTH = 26 };

#define TAGLINE "machine schedules that come with a proved lower bound"

static const char *const EXIT_STATUSES[][2] = {
    {"0", "done"},
    {"1", "a run ended in error or timeout, check or verify found a fault, or a write failed"},
    {"2", "bad usage or bad input"},
    {"75", "stopped early: solve gives its best so far, and run goes on with the same command"}};

/* Continues a line that has reached the column `indent`. */
static void print_wrapped(const char *text, int indent) {
    for (int column = indent; *text != '\0'; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
    }
    putchar('\n');
}

static void format_option(char *text, size_t size, const OptionInfo *option) {
    const char *letter = strcmp(option->name, "output") == 0 ? "-o, " : "";
    snprintf(text, size, "%s--%s%s%s", letter, option->name, option->argument != NULL ? " " : "",
             option->argument != NULL ? option->argument : "");
}

void print_overview(void) {
    printf("schedbound: " TAGLINE "\n\nUsage: schedbound COMMAND [options]\n\nCommands:\n");
    for (int index = 0; command_at(index) != NULL; index++) {
        printf("  %-10s", command_at(index)->name);
        print_wrapped(command_at(index)->summary, 12);
    }
    printf("\nExit status:\n");
    for (size_t k = 0; k < sizeof EXIT_STATUSES / sizeof EXIT_STATUSES[0]; k++) {
        printf("  %-4s%s\n", EXIT_STATUSES[k][0], EXIT_STATUSES[k][1]);
    }
    printf("\nExample:\n  %s\n\n'schedbound COMMAND --help' gives a command's options. 'schedbound "
           "--version'\n"
           "gives the version, and 'schedbound --mpi' the MPI whose launcher it needs.\n",
           SOLVE_COMMAND.example);
}

void print_command_help(const Command *command) {
    printf("Usage: schedbound %s %s\n\n", command->name, command->usage);
    print_wrapped(command->description, 0);
    printf("\nOptions:\n");
    for (int index = 0; command_option_at(command, index) != NULL; index++) {
        char heading[120];
        format_option(heading, sizeof heading, command_option_at(command, index));
        int column = printf("  %s", heading);
        if (column + 2 > OPTION_WIDTH) {
            putchar('\n');
            column = 0;
        }
        printf("%*s", OPTION_WIDTH - column, "");
        print_wrapped(command_option_at(command, index)->help, OPTION_WIDTH);
    }
    printf("\nExample:\n  %s\n", command->example);
}

static void print_roff_line(const char *text) {
    fputs("\\&", stdout); /* so that a leading dot or quote is no request */
    for (; *text != '\0'; text++) {
        if (*text == '-' || *text == '\\' || *text == '\'') {
            fputs(*text == '-' ? "\\-" : (*text == '\\' ? "\\e" : "\\(aq"), stdout);
        } else {
            putchar(*text);
        }
    }
    putchar('\n');
}

static void print_roff_option(const OptionInfo *option) {
    char heading[120];
    format_option(heading, sizeof heading, option);
    printf(".TP\n.B\n");
    print_roff_line(heading);
    print_roff_line(option->help);
}

static void print_roff_command(const Command *command) {
    printf(".SS %s\n.B schedbound %s\n", command->name, command->name);
    print_roff_line(command->usage);
    printf(".PP\n");
    print_roff_line(command->description);
    if (command->takes_block_options) {
        printf("It also takes the SOLVING OPTIONS below.\n");
    }
    for (const OptionInfo *own = command->options; own != NULL && own->name != NULL; own++) {
        print_roff_option(own);
    }
    printf(".PP\nExample:\n.IP\n");
    print_roff_line(command->example);
}

static void print_man_page(void) {
    printf(".TH SCHEDBOUND 1 \"\" \"schedbound %s\" \"User Commands\"\n.nh\n.ad l\n"
           ".SH NAME\nschedbound \\- " TAGLINE "\n"
           ".SH SYNOPSIS\n.B schedbound\n.I COMMAND\n[options]\n.SH COMMANDS\n",
           sb_version());
    for (int index = 0; command_at(index) != NULL; index++) {
        print_roff_command(command_at(index));
    }
    printf(".SH SOLVING OPTIONS\n");
    for (int index = 0; block_option_at(index) != NULL; index++) {
        print_roff_option(block_option_at(index));
    }
    printf(".SH EXIT STATUS\n");
    for (size_t k = 0; k < sizeof EXIT_STATUSES / sizeof EXIT_STATUSES[0]; k++) {
        printf(".TP\n.B %s\n%s\n", EXIT_STATUSES[k][0], EXIT_STATUSES[k][1]);
    }
    printf(".SH SEE ALSO\n.BR mpirun (1),\n.BR sbatch (1),\nand the manual in "
           "share/doc/schedbound.\n");
}

static int run_help(const Invocation *invocation, Fault *fault) {
    if (is_given(invocation, "man")) {
        print_man_page();
    } else if (invocation->operand_count == 0) {
        print_overview();
    } else {
        const Command *command = command_named(invocation->operands[0], fault);
        if (command == NULL) {
            return EXIT_BAD_USAGE;
        }
        print_command_help(command);
    }
    return 0;
}

static const OptionInfo OPTIONS[] = {{"man", NULL, "write the man page"}, {0}};

const Command HELP_COMMAND = {.name = "help",
                              .usage = "[COMMAND]",
                              .summary = "explain a command",
                              .description = "Lists the commands, or explains one.",
                              .example = "schedbound help run",
                              .options = OPTIONS,
                              .most_operands = 1,
                              .run = run_help};
