/* Options and instances, through the program's own tables and readers. */
#include "native.h"

#include "read/input.h"
#include "study/menu.h"

typedef struct Reading {
    Task *task;
    const char *path;
    Span memory;      /* its text is NULL for a file */
    long long choice; /* of an instance in the file; negative if there must be only one */
    bool has_several;
    Buffer heard; /* each line with a letter before it, W or N, and its NUL */
} Reading;

PyObject *native_options(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    PyObject *list = PyList_New(0);
    for (int index = 0; list != NULL && block_option_at(index) != NULL; index++) {
        const ReadOptionInfo *option = block_option_at(index);
        if (!append_new(list, Py_BuildValue("szs", option->name, option->argument, option->help))) {
            Py_CLEAR(list);
        }
    }
    return list;
}

bool apply_settings(Block *block, Span settings, Fault *fault) {
    for (const char *name = settings.text; name < span_end(settings);) {
        const char *value = name + strlen(name) + 1;
        bool is_switch = false;
        for (int index = 0; block_option_at(index) != NULL; index++) {
            const ReadOptionInfo *option = block_option_at(index);
            is_switch |= option->argument == NULL && strcmp(option->name, name) == 0;
        }
        if (!block_set(block, name, is_switch ? NULL : value, fault)) {
            return false;
        }
        name = value + strlen(value) + 1;
    }
    return true;
}

void hear(void *context, bool is_warning, const char *line) {
    buffer_append(context, is_warning ? "W" : "N", 1);
    buffer_append_text(context, line);
}

PyObject *heard_lines(const Buffer *heard) {
    PyObject *list = heard->failed ? PyErr_NoMemory() : PyList_New(0);
    for (size_t at = 0; list != NULL && at < heard->size;) {
        const char *line = (const char *)heard->data + at;
        PyObject *is_warning = line[0] == 'W' ? Py_True : Py_False;
        if (!append_new(list, Py_BuildValue("ON", is_warning, string_of(line + 1)))) {
            Py_CLEAR(list);
        }
        at += strlen(line) + 1;
    }
    return list;
}

static bool read_chosen(Reading *reading, Input *input, Fault *fault) {
    Task *task = reading->task;
    InputItem item;
    for (long long count = 0; count == 0 || count <= reading->choice; count++) {
        InputStep step = input_next(input, &item, fault);
        if (step != INPUT_ITEM) {
            return step == INPUT_END && fault_set(fault, "%s holds %lld instances, numbered from 0",
                                                  reading->path, count);
        }
    }
    task->problem = item.problem;
    task->instance = input_parse_with_legend(input, &(InputListener){hear, &reading->heard},
                                             &task->legend, fault);
    if (task->instance == NULL) {
        return false;
    }
    InputStep step = reading->choice > 0 ? INPUT_ITEM : input_next(input, &item, fault);
    reading->has_several = step != INPUT_END;
    if (reading->choice < 0 && step == INPUT_ITEM) {
        return fault_set(fault, "%s holds several instances: choose one with instance=I, from 0",
                         reading->path);
    }
    return reading->choice >= 0 || step == INPUT_END;
}

static bool read_task(Reading *reading, Span settings, Fault *fault) {
    Task *task = reading->task;
    if (!apply_settings(&task->block, settings, fault)) {
        return false;
    }
    const Span *memory = reading->memory.text != NULL ? &reading->memory : NULL;
    Input *input = input_open_memory(reading->path, memory, &task->block.reading, fault);
    bool is_read = input != NULL && read_chosen(reading, input, fault);
    input_close(input);
    return is_read && block_suits(&task->block, 1U << (unsigned)task->problem, fault);
}

PyObject *native_read(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Reading reading = {0};
    Span settings;
    Py_ssize_t sizes[2];
    if (!PyArg_ParseTuple(arguments, "yz#y#L", &reading.path, &reading.memory.text, &sizes[0],
                          &settings.text, &sizes[1], &reading.choice)) {
        return NULL;
    }
    reading.memory.size = (size_t)sizes[0];
    settings.size = (size_t)sizes[1];
    PyObject *capsule = task_new(&reading.task);
    if (capsule == NULL) {
        return NULL;
    }
    Fault fault;
    Detached detached = detach();
    bool is_read = read_task(&reading, settings, &fault);
    attach(detached);
    PyObject *answer = is_read ? Py_BuildValue("OziN", capsule, reading.task->instance->name,
                                               reading.has_several, heard_lines(&reading.heard))
                               : raise_fault(&fault);
    buffer_free(&reading.heard);
    Py_DECREF(capsule);
    return answer;
}
