#include "study/block.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "store/stored.h"
#include "study/quantities.h"

static const ReadOptionInfo OPTIONS[] = {
    {"algorithm", "A[,B...]", "the algorithms to run, or all (default: best)"},
    {"param", "NAME=V", "a parameter; also V1,V2,... and LOW:HIGH:STEP; repeatable"},
    {"time-limit", "S", "seconds for each run; best uses them all unless it proves optimality"},
    {"memory-limit", "SIZE", "memory for each run, such as 500M or 2G"},
    {"gap", "G", "best ends once its proved gap is at most this, such as 0.01 or 1%"},
    {"threads", "T", "threads for each run (default: every core for solve, 1 a rank for run)"},
    {"trace", NULL, "keep best's objective and bound over time, and the steps of other searches"},
};

enum { OWN_OPTIONS = sizeof OPTIONS / sizeof OPTIONS[0] };

const ReadOptionInfo *block_option_at(int index) {
    return index < OWN_OPTIONS ? &OPTIONS[index] : read_option_at(index - OWN_OPTIONS);
}

Block block_new(void) {
    return (Block){.reading = read_options_default()};
}

void block_free(Block *block) {
    buffer_free(&block->inputs);
    for (int k = 0; k < block->axis_count; k++) {
        axis_free(&block->axes[k]);
    }
    block->axis_count = 0;
}

static bool choose_algorithm(Block *block, const char *name, Fault *fault) {
    if (strcmp(name, "all") == 0) {
        block->has_all_algorithms = true;
        return true;
    }
    for (int k = 0; k < block->algorithm_count; k++) {
        if (strcmp(block->algorithms[k], name) == 0) {
            return true;
        }
    }
    Suggestion suggestion = suggestion_for(name);
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const char *known = algorithm_numbered(number)->name;
        if (strcmp(known, name) == 0 && block->algorithm_count < MAX_CHOSEN) {
            block->algorithms[block->algorithm_count++] = known;
            return true;
        }
        suggestion_offer(&suggestion, known);
    }
    suggestion_offer(&suggestion, "all");
    return fault_unknown(fault, "algorithm", &suggestion);
}

static bool choose_algorithms(Block *block, const char *list, Fault *fault) {
    for (const char *at = list;; at++) {
        char name[64];
        at += strspn(at, " ");
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at, ","), at);
        if (!choose_algorithm(block, name, fault)) {
            return false;
        }
        at = strchr(at, ',');
        if (at == NULL) {
            return true;
        }
    }
}

static bool add_axis(Block *block, const char *text, Fault *fault) {
    if (block->axis_count == MAX_CHOSEN) {
        return fault_set(fault, "more than %d parameters", MAX_CHOSEN);
    }
    Axis *axis = &block->axes[block->axis_count++];
    if (!axis_parse(axis, text, fault)) {
        return false;
    }
    for (const Axis *earlier = block->axes; earlier < axis; earlier++) {
        if (strcmp(earlier->name, axis->name) == 0) {
            return fault_set(fault, "%s is given twice: write its values as %s=V1,V2", axis->name,
                             axis->name);
        }
    }
    return true;
}

bool block_set(Block *block, const char *option, const char *value, Fault *fault) {
    if (strcmp(option, "algorithm") == 0) {
        return choose_algorithms(block, value, fault);
    }
    if (strcmp(option, "param") == 0) {
        return add_axis(block, value, fault);
    }
    if (strcmp(option, "time-limit") == 0) {
        return parse_duration("--time-limit", value, &block->limits.seconds, fault);
    }
    if (strcmp(option, "memory-limit") == 0) {
        return parse_memory("--memory-limit", value, &block->limits.bytes, fault);
    }
    if (strcmp(option, "gap") == 0) {
        return parse_gap("--gap", value, &block->limits.gap, fault);
    }
    if (strcmp(option, "threads") == 0) {
        return parse_threads("--threads", value, &block->limits.threads, fault);
    }
    if (strcmp(option, "trace") == 0) {
        block->limits.wants_trace = true;
        return true;
    }
    return read_options_set(&block->reading, option, value, fault);
}
