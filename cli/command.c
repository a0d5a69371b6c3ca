#include "command.h"

#include <getopt.h>
#include <string.h>

#include "base/suggest.h"
#include "base/utf8.h"
#include "work/console.h"

enum { MAX_OPTIONS = 64, FIRST_OPTION_CODE = 256 };

static const OptionInfo HELP_OPTION = {"help", NULL, "show this help"};

const Command *command_at(int index) {
    static const Command *const COMMANDS[] = {&SOLVE_COMMAND,  &CHECK_COMMAND,  &RUN_COMMAND,
                                              &STATUS_COMMAND, &VERIFY_COMMAND, &MERGE_COMMAND,
                                              &EXPORT_COMMAND, &REPORT_COMMAND, &GENERATE_COMMAND,
                                              &LIST_COMMAND,   &HELP_COMMAND,   NULL};
    return COMMANDS[index];
}

const Command *command_named(const char *name, Fault *fault) {
    Suggestion suggestion = suggestion_for(name);
    for (int index = 0; command_at(index) != NULL; index++) {
        if (strcmp(command_at(index)->name, name) == 0) {
            return command_at(index);
        }
        suggestion_offer(&suggestion, command_at(index)->name);
    }
    fault_unknown(fault, "command", &suggestion);
    return NULL;
}

const OptionInfo *command_option_at(const Command *command, int index) {
    for (const OptionInfo *own = command->options; own != NULL && own->name != NULL; own++) {
        if (index-- == 0) {
            return own;
        }
    }
    for (int k = 0; command->takes_block_options && block_option_at(k) != NULL; k++) {
        if (index-- == 0) {
            return block_option_at(k);
        }
    }
    return index == 0 ? &HELP_OPTION : NULL;
}

static void append_quoted(Buffer *line, const char *word) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                "_@%+=:,./-";
    bool needs_quotes = word[0] == '\0' || word[strspn(word, PLAIN)] != '\0';
    buffer_append(line, " '", needs_quotes ? 2 : 1);
    for (const char *at = word; *at != '\0'; at++) {
        buffer_append(line, *at == '\'' ? "'\\''" : at, *at == '\'' ? 4 : 1);
    }
    buffer_append(line, "'", needs_quotes);
}

static bool refuse_option(const Command *command, const char *word, Fault *fault) {
    char name[64] = "";
    word += strspn(word, "-");
    strncat(name, word, strcspn(word, "=") < sizeof name ? strcspn(word, "=") : sizeof name - 1);
    Suggestion suggestion = suggestion_for(name);
    for (int index = 0; command_option_at(command, index) != NULL; index++) {
        const OptionInfo *option = command_option_at(command, index);
        if (strcmp(option->name, name) == 0) {
            return fault_set(fault, "write --%s%s%s", name,
                             option->argument ? " " : " without a value",
                             option->argument ? option->argument : "");
        }
        suggestion_offer(&suggestion, option->name);
    }
    if (suggestion.nearest != NULL) {
        return fault_set(fault, "unknown option '%s': did you mean --%s?", name,
                         suggestion.nearest);
    }
    return fault_set(fault, "unknown option '%s': see 'schedbound %s --help'", name, command->name);
}

static int code_of(const struct option *table, const char *name) {
    while (table->name != NULL && strcmp(table->name, name) != 0) {
        table++;
    }
    return table->val;
}

static bool parse_options(Invocation *invocation, int argc, char **argv, Fault *fault) {
    const Command *command = invocation->command;
    struct option table[MAX_OPTIONS + 1] = {{0}};
    for (int index = 0; index < MAX_OPTIONS && command_option_at(command, index) != NULL; index++) {
        const OptionInfo *option = command_option_at(command, index);
        table[index] =
            (struct option){option->name, option->argument ? required_argument : no_argument, NULL,
                            FIRST_OPTION_CODE + index};
    }
    opterr = 0;
    for (int code = 0; (code = getopt_long(argc, argv, "ho:", table, NULL)) != -1;) {
        if (code == 'h' || code == 'o') {
            code = code_of(table, code == 'h' ? "help" : "output");
            optopt = 'o';
        } else if (code != '?') {
            /* An abbreviation that works today would break when a release adds an option. */
            const char *word = argv[optind - 1 - (optarg != NULL && optarg == argv[optind - 1])];
            const char *name = table[code - FIRST_OPTION_CODE].name;
            if (name == NULL || strcspn(word + 2, "=") != strlen(name)) {
                return refuse_option(command, word, fault);
            }
        }
        if (code < FIRST_OPTION_CODE) {
            bool is_short = optopt > 0 && optopt < FIRST_OPTION_CODE;
            char letter[] = {(char)optopt, '\0'};
            const char *word = is_short ? letter : argv[optind - 1];
            return refuse_option(command, optopt == 'o' ? "output" : word, fault);
        }
        Setting setting = {table[code - FIRST_OPTION_CODE].name, optarg};
        buffer_append(&invocation->settings, &setting, sizeof setting);
    }
    invocation->operands = argv + optind;
    invocation->operand_count = argc - optind;
    return !invocation->settings.failed || fault_out_of_memory(fault);
}

bool invocation_parse(Invocation *invocation, const Command *command, int argc, char **argv,
                      Fault *fault) {
    invocation->command = command;
    buffer_append(&invocation->line, "schedbound", strlen("schedbound"));
    for (int k = 0; k < argc; k++) {
        append_quoted(&invocation->line, argv[k]);
    }
    if (!buffer_append(&invocation->line, "", 1)) {
        return fault_out_of_memory(fault);
    }
    utf8_make_printable(invocation->line.data);
    if (!parse_options(invocation, argc, argv, fault)) {
        return false;
    }
    int count = invocation->operand_count;
    return is_given(invocation, "help") ||
           (count >= command->least_operands && count <= command->most_operands) ||
           fault_set(fault, "usage: schedbound %s %s", command->name, command->usage);
}

void invocation_free(Invocation *invocation) {
    buffer_free(&invocation->settings);
    buffer_free(&invocation->line);
}

static const Setting *last_setting(const Invocation *invocation, const char *option) {
    const Setting *settings = invocation->settings.data;
    for (size_t k = BUFFER_COUNT(invocation->settings, Setting); k-- > 0;) {
        if (strcmp(settings[k].option, option) == 0) {
            return &settings[k];
        }
    }
    return NULL;
}

bool is_given(const Invocation *invocation, const char *option) {
    return last_setting(invocation, option) != NULL;
}

const char *value_of(const Invocation *invocation, const char *option) {
    const Setting *setting = last_setting(invocation, option);
    return setting == NULL ? NULL : setting->value;
}

bool apply_block_options(const Invocation *invocation, Block *block, Fault *fault) {
    const Setting *settings = invocation->settings.data;
    for (size_t k = 0; k < BUFFER_COUNT(invocation->settings, Setting); k++) {
        for (int index = 0; block_option_at(index) != NULL; index++) {
            if (strcmp(block_option_at(index)->name, settings[k].option) == 0 &&
                !block_set(block, settings[k].option, settings[k].value, fault)) {
                return false;
            }
        }
    }
    return true;
}

void announce_problem(const ReadOptions *options, SbProblem problem) {
    const char *objective = read_choice_word(CHOICE_OBJECTIVE, options->chosen[CHOICE_OBJECTIVE]);
    if (options->problem == SB_NO_PROBLEM) {
        say("problem %s, chosen from the input%s%s; --problem chooses another",
            sb_problem_name(problem), objective[0] != '\0' ? " for the objective " : "", objective);
    }
}
