/* All readers. A first line such as "--format=sips --machines=2" sets options, and the rest is the
 * file. If that starts with a form feed it is the sketch of a workbook, which lets the fuzzer past
 * the archive's checksums. Whatever reads must also be written as JSON and read again. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../io/read/workbook_sketch.h"
#include "read/input.h"
#include "read/text/span.h"
#include "write/instance_json.h"

enum { MOST_ITEMS = 8, MOST_MACHINES = 1000, MOST_CLOSED = 100000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct Scratch {
    FILE *file;
    char path[32];
} Scratch;

static FILE *emptied(Scratch *scratch) {
    if (scratch->file == NULL) {
        scratch->file = tmpfile();
        snprintf(scratch->path, sizeof scratch->path, "/dev/fd/%d", fileno(scratch->file));
    }
    rewind(scratch->file);
    return scratch->file;
}

static void finish_writing(FILE *file) {
    if (fflush(file) != 0 || ftruncate(fileno(file), ftell(file)) != 0) {
        abort();
    }
}

static void take_options(Span *text, ReadOptions *options) {
    Span line = span_starts(*text, "--") ? span_take_line(text) : span_of("");
    for (Span word; (word = span_take_word(&line)).size > 2;) {
        char name[200];
        snprintf(name, sizeof name, "%.*s", (int)word.size - 2, word.text + 2);
        char *value = strchr(name, '=');
        Fault fault;
        if (value != NULL) {
            *value++ = '\0';
            read_options_set(options, name, value, &fault);
        }
    }
    options->machines %= MOST_MACHINES;
    /* No other file is opened: a workbook's sheets reach the same readers. */
    memset(options->side_paths, 0, sizeof options->side_paths);
}

/* A few bytes may rightly ask for gigabytes, by giving each job to millions of machines. */
static bool asks_for_many_machines(Span text) {
    for (; text.size > 0; text = span_after(text, 1)) {
        if (!span_starts(text, "machines\"") && !span_starts(text, "p_cmax")) {
            continue;
        }
        for (size_t k = 6, digits = 0; k < text.size && k < 60; k++) {
            bool is_exponent = digits > 0 && lower_case(text.text[k]) == 'e';
            digits = is_digit(text.text[k]) ? digits + 1 : 0;
            if (digits > 3 || is_exponent) {
                return true;
            }
        }
    }
    return false;
}

static void hear(void *context, bool is_warning, const char *line) {
    (void)context;
    (void)is_warning;
    if (strchr(line, '\n') != NULL) {
        abort();
    }
}

static int64_t pair_count(const SbInstance *instance) {
    return instance->first_pair[instance->job_count] *
           (instance->identical_machines ? instance->machine_count : 1);
}

static void read_again(const SbInstance *instance, SbProblem problem) {
    static Scratch scratch;
    write_instance_json(emptied(&scratch), instance);
    finish_writing(scratch.file);
    ReadOptions options = read_options_default();
    options.problem = problem;
    Fault fault = {"the instance has changed"};
    InputItem item;
    Input *input = input_open(scratch.path, &options, &fault);
    SbInstance *again = input != NULL && input_next(input, &item, &fault) == INPUT_ITEM
                            ? input_parse(input, NULL, &fault)
                            : NULL;
    int32_t jobs = instance->job_count;
    if (again == NULL || again->job_count != jobs || pair_count(again) != pair_count(instance)) {
        fprintf(stderr, "%s\n", fault.text);
        abort();
    }
    sb_instance_free(again);
    input_close(input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Scratch scratch;
    Span text = {(const char *)data, size};
    ReadOptions options = read_options_default();
    take_options(&text, &options);
    if (asks_for_many_machines(text)) {
        return 0;
    }
    if (span_starts(text, "\f")) {
        sketch_write(text, emptied(&scratch));
    } else {
        fwrite(text.text, 1, text.size, emptied(&scratch));
    }
    finish_writing(scratch.file);
    Fault fault;
    InputItem item;
    Input *input = input_open(scratch.path, &options, &fault);
    for (int k = 0; input != NULL && k < MOST_ITEMS; k++) {
        if (input_next(input, &item, &fault) != INPUT_ITEM) {
            break;
        }
        Legend legend = {0};
        SbInstance *instance =
            input_parse_with_legend(input, &(InputListener){hear, NULL}, &legend, &fault);
        legend_free(&legend);
        if (instance != NULL && instance->machine_count <= MOST_MACHINES &&
            sb_owner_count(instance, SB_OF_CLOSED) <= MOST_CLOSED) {
            read_again(instance, item.problem);
        }
        sb_instance_free(instance);
        if (k == 2) {
            input_seek(input, item.position, &fault);
        }
    }
    input_close(input);
    return 0;
}
