#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "command.h"
#include "read/input.h"
#include "store/stored.h"
#include "work/stop.h"

static void print_parameters(const SbParameter *parameters) {
    for (; parameters->name != NULL; parameters++) {
        char range[96];
        sb_parameter_range(parameters, range, sizeof range);
        printf("      %s: %s; %s", parameters->name, parameters->help, range);
        if (!isnan(parameters->fallback)) {
            printf("; default %g", parameters->fallback);
        }
        putchar('\n');
    }
}

static void list_problems(bool names_only) {
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        if (names_only) {
            puts(sb_problem_name(problem));
        } else {
            printf("  %-16s%s\n", sb_problem_name(problem), sb_problem_notation(problem));
        }
    }
}

static void list_algorithms(bool names_only) {
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const SbAlgorithm *algorithm = algorithm_numbered(number);
        if (names_only) {
            puts(algorithm->name);
            continue;
        }
        if (algorithm == sb_algorithm_at(algorithm->problem, 0)) {
            printf("%s  %s\n", number > 0 ? "\n" : "", sb_problem_name(algorithm->problem));
        }
        printf("    %s: %s\n      guarantee: %s%s\n", algorithm->name, algorithm->summary,
               algorithm->guarantee,
               algorithm->in_expectation && strstr(algorithm->guarantee, "expect") == NULL
                   ? ", in expectation"
                   : "");
        print_parameters(algorithm->parameters);
    }
}

static void list_formats(bool names_only) {
    for (int index = 0; input_format_at(index) != NULL; index++) {
        const InputFormatInfo *format = input_format_at(index);
        if (names_only) {
            puts(format->name);
        } else {
            printf("  %-16s%s\n", format->name, format->summary);
        }
    }
}

static void list_families(bool names_only) {
    for (int index = 0; sb_generator_at(index) != NULL; index++) {
        const SbGenerator *generator = sb_generator_at(index);
        if (names_only) {
            puts(generator->name);
        } else {
            printf("  %s: %s\n", generator->name, generator->summary);
            print_parameters(generator->parameters);
        }
    }
}

static const struct {
    const char *name;
    const char *heading;
    void (*print)(bool names_only);
} TOPICS[] = {
    {"problems", "Problems (--problem)", list_problems},
    {"algorithms", "Algorithms (--algorithm) and their parameters (--param)", list_algorithms},
    {"formats", "Formats (--format)", list_formats},
    {"families", "Families (generate)", list_families}};

static int run_list(const Invocation *invocation, Fault *fault) {
    const char *topic = invocation->operand_count > 0 ? invocation->operands[0] : NULL;
    bool names_only = is_given(invocation, "names");
    Suggestion suggestion = suggestion_for(topic != NULL ? topic : "");
    int printed = 0;
    for (size_t k = 0; k < sizeof TOPICS / sizeof TOPICS[0]; k++) {
        suggestion_offer(&suggestion, TOPICS[k].name);
        if (topic == NULL || strcmp(topic, TOPICS[k].name) == 0) {
            if (!names_only) {
                printf("%s%s\n", printed > 0 ? "\n" : "", TOPICS[k].heading);
            }
            TOPICS[k].print(names_only);
            printed++;
        }
    }
    return printed > 0 || fault_unknown(fault, "topic", &suggestion) ? 0 : EXIT_BAD_USAGE;
}

static const OptionInfo OPTIONS[] = {{"names", NULL, "print only the names, one a line"}, {0}};

const Command LIST_COMMAND = {
    .name = "list",
    .usage = "[problems | algorithms | formats | families]",
    .summary = "show the problems, algorithms, parameters, guarantees, formats and families",
    .description = "Lists what this version can do. An algorithm's objective is at most its "
                   "guarantee times its relaxation.",
    .example = "schedbound list algorithms",
    .options = OPTIONS,
    .most_operands = 1,
    .run = run_list};
