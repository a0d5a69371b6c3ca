/* Reads text as a user would, and gives all that comes of it as one transcript. */
#ifndef TESTS_IO_READ_READING_H
#define TESTS_IO_READ_READING_H

#include <stdio.h>
#include <unistd.h>

#include "read/input.h"
#include "support/testing.h"
#include "write/instance_json.h"

#define INPUT_PATH "in"

/* A group's set-up and tear-down: the tests run in a folder of their own. */
static inline int enter_scratch_folder(void **state) {
    static char folder[1024];
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/schedbound-input-XXXXXX", parent != NULL ? parent : "/tmp");
    *state = folder;
    return mkdtemp(folder) == NULL || chdir(folder) != 0;
}

static inline int leave_scratch_folder(void **state) {
    unlink(INPUT_PATH);
    return chdir("/") != 0 || rmdir(*state) != 0;
}

#define RUN_READING_TESTS(tests)                                                                   \
    cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder)

static inline void save_input(const void *bytes, size_t size) {
    unlink(INPUT_PATH); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(INPUT_PATH, "wb");
    require(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
            "cannot write the input");
}

/* From "--name value --name value"; a value may hold spaces. */
static inline bool set_options(ReadOptions *options, const char *line, Fault *fault) {
    *options = read_options_default();
    while (line != NULL && *line != '\0') {
        char option[256];
        const char *next = strstr(line, " --");
        snprintf(option, sizeof option, "%.*s", (int)(next != NULL ? next - line - 2 : 255),
                 line + 2);
        char *value = strchr(option, ' ');
        if (value != NULL) {
            *value++ = '\0';
        }
        if (!read_options_set(options, option, value, fault)) {
            return false;
        }
        line = next != NULL ? next + 1 : NULL;
    }
    return true;
}

static inline ReadOptions options_from(const char *line) {
    ReadOptions options;
    Fault fault;
    require(set_options(&options, line, &fault), "%s", fault.text);
    return options;
}

static inline void record_remark(void *stream, bool is_warning, const char *line) {
    fprintf(stream, "%s: %s\n", is_warning ? "warning" : "note", line);
}

/* Lines "note: ...", "warning: ...", "error: ..." and "PROBLEM JSON". The JSON has no quotes, to
 * keep the cases legible. The caller frees it. */
static inline char *transcript_of(const char *path, const char *option_line) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    ReadOptions options = options_from(option_line);
    Fault fault;
    Input *input = input_open(path, &options, &fault);
    InputItem item;
    InputStep step = INPUT_BROKEN;
    while (input != NULL && (step = input_next(input, &item, &fault)) == INPUT_ITEM) {
        SbInstance *instance = input_parse(input, &(InputListener){record_remark, stream}, &fault);
        fprintf(stream, "%s ", instance != NULL ? sb_problem_name(item.problem) : "error:");
        if (instance != NULL) {
            write_instance_json(stream, instance);
        } else {
            fprintf(stream, "%s\n", fault.text);
        }
        sb_instance_free(instance);
    }
    if (step == INPUT_BROKEN) {
        fprintf(stream, "error: %s\n", fault.text);
    }
    input_close(input);
    fclose(stream);
    char *kept = text;
    for (size_t k = 0; k <= size; k++) {
        *kept = text[k];
        kept += text[k] != '"';
    }
    return text;
}

/* The transcript must hold `outcome` and `remark`. It may have an error or a warning only if one
 * of them does. */
typedef struct Case {
    const char *name;
    const char *text;
    const char *outcome;
    const char *options;
    const char *remark;
} Case;

static inline bool saved_input_gives(const Case *c) {
    char *transcript = transcript_of(INPUT_PATH, c->options);
    const char *remark = c->remark != NULL ? c->remark : "";
    bool holds = strstr(transcript, c->outcome) != NULL && strstr(transcript, remark) != NULL;
    static const char *const ALARMS[] = {"error: ", "warning: "};
    for (int k = 0; k < 2; k++) {
        holds =
            holds && (strstr(transcript, ALARMS[k]) == NULL ||
                      strstr(c->outcome, ALARMS[k]) != NULL || strstr(remark, ALARMS[k]) != NULL);
    }
    if (!holds) {
        print_error("%s: expected\n%s\n%s\nbut got\n%.600s\n", c->name, c->outcome, remark,
                    transcript);
    }
    free(transcript);
    return holds;
}

static inline void check_cases(const Case *cases, size_t count) {
    int failures = 0;
    for (size_t k = 0; k < count; k++) {
        save_input(cases[k].text, strlen(cases[k].text));
        failures += !saved_input_gives(&cases[k]);
    }
    assert_int_equal(failures, 0);
}

#define CHECK_CASES(cases) check_cases(cases, sizeof(cases) / sizeof(Case))

/* Rows of a table of cases. */
#define READS(name, text, ...)                                                                     \
    { name, text, .outcome = __VA_ARGS__ }
#define REFUSED(name, text, ...)                                                                   \
    { name, text, .outcome = "error: " INPUT_PATH __VA_ARGS__ }

#endif
