/* A study file is JSON whose keys are the options' names. Those beside "blocks" are defaults. */
#include "study/study.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number_text.h"
#include "base/suggest.h"
#include "read/text/source.h"

enum { LARGEST_STUDY_FILE = 64 << 20 };

bool study_of_block(Study *study, Block *block, Fault *fault) {
    *study = (Study){.blocks = malloc(sizeof *block)};
    if (study->blocks == NULL) {
        return fault_out_of_memory(fault);
    }
    study->blocks[study->block_count++] = *block;
    *block = block_new();
    return true;
}

void study_free(Study *study) {
    for (size_t k = 0; k < study->block_count; k++) {
        block_free(&study->blocks[k]);
    }
    free(study->blocks);
    buffer_free(&study->text);
    *study = (Study){0};
}

bool study_blame(const Study *study, size_t block, Fault *fault) {
    return study->path != NULL &&
           fault_set(fault, "%s: block %zu: %s", study->path, block + 1, fault->text);
}

static size_t length_as_list(const json_t *value) {
    return json_is_array(value) ? json_array_size(value) : 1;
}

static const json_t *item_of(const json_t *value, size_t index) {
    return json_is_array(value) ? json_array_get(value, index) : value;
}

/* Appends the value as it would be typed: a list gets commas. */
static bool append_typed(Buffer *text, const char *key, const json_t *value, Fault *fault) {
    for (size_t k = 0; k < length_as_list(value); k++) {
        const json_t *item = item_of(value, k);
        if (!json_is_string(item) && !json_is_number(item)) {
            return fault_set(fault, "\"%s\" takes a text, a number, or a list of them", key);
        }
        NumberText number = number_text(json_number_value(item));
        const char *typed = json_is_string(item) ? json_string_value(item) : number.text;
        buffer_append(text, ",", k > 0);
        buffer_append(text, typed, strlen(typed));
    }
    return buffer_append(text, "", 1) || fault_out_of_memory(fault);
}

static bool set_typed(Block *block, const char *option, const char *name, const json_t *value,
                      Fault *fault) {
    Buffer text = {0};
    if (name != NULL) {
        buffer_append(&text, name, strlen(name));
        buffer_append(&text, "=", 1);
    }
    bool is_set = append_typed(&text, name != NULL ? name : option, value, fault) &&
                  block_set(block, option, text.data, fault);
    buffer_free(&text);
    return is_set;
}

static bool set_parameters(Block *block, json_t *parameters, Fault *fault) {
    if (!json_is_object(parameters)) {
        return fault_set(fault, "\"params\" takes an object, such as {\"beta\": [0.5, 0.7]}");
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(parameters, name, value) {
        if (!set_typed(block, "param", name, value, fault)) {
            return false;
        }
    }
    return true;
}

/* Relative paths start at the study file, so that a study can move with its data. */
static void append_path(Buffer *text, const char *study_path, const char *path) {
    const char *slash = strrchr(study_path, '/');
    if (slash != NULL && path[0] != '/') {
        buffer_append(text, study_path, (size_t)(slash - study_path) + 1);
    }
    buffer_append_text(text, path);
}

static bool set_file(Block *block, const char *study_path, const char *key, const json_t *value,
                     Fault *fault) {
    if (json_string_length(value) == 0) {
        return fault_set(fault, "\"%s\" takes the path of a file", key);
    }
    Buffer path = {0};
    append_path(&path, study_path, json_string_value(value));
    bool is_set =
        path.failed ? fault_out_of_memory(fault) : block_set(block, key, path.data, fault);
    buffer_free(&path);
    return is_set;
}

static bool set_inputs(Block *block, const char *study_path, const json_t *inputs, Fault *fault) {
    for (size_t k = 0; k < length_as_list(inputs); k++) {
        const char *input = json_string_value(item_of(inputs, k));
        if (input == NULL) {
            return fault_set(fault, "\"inputs\" takes a list of paths");
        }
        bool is_list = input[0] == '@';
        buffer_append(&block->inputs, "@", is_list);
        append_path(&block->inputs, study_path, input + is_list);
    }
    return !block->inputs.failed || fault_out_of_memory(fault);
}

static bool set_option(Block *block, const char *key, const json_t *value, Fault *fault) {
    Suggestion suggestion = suggestion_for(key);
    suggestion_offer(&suggestion, "inputs");
    suggestion_offer(&suggestion, "algorithms");
    suggestion_offer(&suggestion, "params");
    suggestion_offer(&suggestion, "blocks");
    for (int index = 0; block_option_at(index) != NULL; index++) {
        const ReadOptionInfo *option = block_option_at(index);
        if (strcmp(option->name, key) != 0) {
            suggestion_offer(&suggestion, option->name);
        } else if (option->argument != NULL) {
            return set_typed(block, key, NULL, value, fault);
        } else if (json_is_boolean(value)) {
            return json_is_false(value) || block_set(block, key, NULL, fault);
        } else {
            return fault_set(fault, "\"%s\" takes true or false", key);
        }
    }
    return fault_unknown(fault, "key", &suggestion);
}

/* Copies the settings under one spelling of each key, so that a block's replace the defaults. */
static void gather_settings(json_t *settings, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        char name[64];
        snprintf(name, sizeof name, "%s", key);
        for (char *underscore = strchr(name, '_'); underscore; underscore = strchr(name, '_')) {
            *underscore = '-';
        }
        if (strcmp(name, "inputs") == 0 || strcmp(name, "algorithms") == 0 ||
            strcmp(name, "params") == 0) {
            name[strlen(name) - 1] = '\0';
        }
        json_object_set_nocheck(settings, name, value);
    }
}

static bool fill_block(Block *block, const char *study_path, json_t *root, json_t *own,
                       Fault *fault) {
    if (!json_is_object(own)) {
        return fault_set(fault, "a block is an object with \"inputs\"");
    }
    json_t *settings = json_object();
    gather_settings(settings, root);
    gather_settings(settings, own);
    json_object_del(settings, "blocks");
    json_object_del(settings, "comment");
    bool is_sound = true;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(settings, key, value) {
        if (strcmp(key, "input") == 0) {
            is_sound = is_sound && set_inputs(block, study_path, value, fault);
        } else if (strcmp(key, "setups") == 0 || strcmp(key, "machine-table") == 0) {
            is_sound = is_sound && set_file(block, study_path, key, value, fault);
        } else if (strcmp(key, "pause") == 0 && json_is_false(value)) {
            is_sound = is_sound && block_set(block, "no-pause", NULL, fault);
        } else if (strcmp(key, "param") == 0) {
            is_sound = is_sound && set_parameters(block, value, fault);
        } else {
            is_sound = is_sound && set_option(block, key, value, fault);
        }
    }
    json_decref(settings);
    return is_sound && (block->inputs.size > 0 || fault_set(fault, "it has no \"inputs\""));
}

static bool fill_blocks(Study *study, json_t *root, Limits limits, Fault *fault) {
    json_t *list = json_is_array(root) ? root : json_object_get(root, "blocks");
    size_t count = list == NULL ? 1 : json_array_size(list);
    if (count == 0 || count > MAX_BLOCKS) {
        return fault_set(fault, "%s: \"blocks\" takes a list of 1 to %d objects", study->path,
                         MAX_BLOCKS);
    }
    study->blocks = malloc(count * sizeof *study->blocks);
    if (study->blocks == NULL) {
        return fault_out_of_memory(fault);
    }
    for (size_t k = 0; k < count; k++) {
        Block *block = &study->blocks[study->block_count++];
        *block = block_new();
        if (!fill_block(block, study->path, root, list ? json_array_get(list, k) : root, fault)) {
            return study_blame(study, k, fault);
        }
        block->limits.seconds = limits.seconds > 0 ? limits.seconds : block->limits.seconds;
        block->limits.bytes = limits.bytes > 0 ? limits.bytes : block->limits.bytes;
        block->limits.threads = limits.threads > 0 ? limits.threads : block->limits.threads;
        block->limits.gap = limits.gap >= 0 ? limits.gap : block->limits.gap;
        block->limits.wants_trace |= limits.wants_trace;
    }
    return true;
}

static bool load_text(Study *study, Fault *fault) {
    Source source;
    bool is_read = source_open(&source, study->path, "", fault) &&
                   source_peek(&source, LARGEST_STUDY_FILE + 1, fault) &&
                   (source_ahead(&source).size <= LARGEST_STUDY_FILE ||
                    fault_set(fault, "a study file has at most 64 MiB"));
    if (is_read) {
        buffer_append(&study->text, source_ahead(&source).text, source_ahead(&source).size);
    }
    source_close(&source);
    return is_read ? buffer_append(&study->text, "", 1) || fault_out_of_memory(fault)
                   : fault_set(fault, "%s: %s", study->path, fault->text);
}

bool study_read(Study *study, const char *path, Limits limits, Fault *fault) {
    *study = (Study){.path = path};
    if (!load_text(study, fault)) {
        return false;
    }
    json_error_t error;
    json_t *root =
        json_loadb(study->text.data, study->text.size - 1, JSON_REJECT_DUPLICATES, &error);
    if (root == NULL) {
        return fault_set(fault, "%s:%d: %s (a study file is plain JSON in UTF-8)", path, error.line,
                         error.text);
    }
    bool is_read = fill_blocks(study, root, limits, fault);
    json_decref(root);
    return is_read;
}
