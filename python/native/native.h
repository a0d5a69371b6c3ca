/* What the files of the extension module share. schedbound/_native.pyi describes its functions. */
#ifndef PYTHON_NATIVE_NATIVE_H
#define PYTHON_NATIVE_NATIVE_H

/* The stable ABI of Python 3.10, so that one wheel serves every later version. */
#define Py_LIMITED_API 0x030A0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <locale.h>

#include "read/text/span.h"
#include "study/block.h"
#include "write/shown_run.h"

/* An instance and the options that it was read with. Python holds it in a capsule. */
typedef struct Task {
    Block block;
    SbInstance *instance;
    Legend legend;
    SbProblem problem;
} Task;

/* A result that has outlived its solver. Its capsule keeps the task's alive. */
typedef struct Run {
    PyObject *task_capsule;
    const Task *task;
    SbRequest request;
    SbResult result;
    Buffer pieces, values, trace, kind; /* to which the result points */
} Run;

/* These return NULL with an exception set. The capsule owns the new task or run. */
PyObject *task_new(Task **task);
Task *task_of(PyObject *capsule);
PyObject *run_new(PyObject *task_capsule, const SbRequest *request, const SbResult *result);
const Run *run_of(PyObject *capsule);

/* All C work is done between these two: without the GIL, and in the C locale, since the readers and
 * writers expect a decimal point whatever the application has chosen. */
typedef struct Detached {
    PyThreadState *thread;
    locale_t locale;
} Detached;

Detached detach(void);
void attach(Detached detached);

/* Sets InputError, and returns NULL. */
PyObject *raise_fault(const Fault *fault);

/* Appends the item and gives up its reference. The item may be NULL, after a failure. */
bool append_new(PyObject *list, PyObject *item);

/* A string from UTF-8 that may be damaged. */
PyObject *string_of(const char *text);

/* What `write` puts in a stream, as a string. It is called detached. */
PyObject *captured(bool (*write)(FILE *stream, const void *subject, Fault *fault),
                   const void *subject);

/* The settings are names and values in turn, each with its NUL. A switch has an empty value. */
bool apply_settings(Block *block, Span settings, Fault *fault);

/* For an InputListener whose context is a Buffer, and what it has heard as a list. */
void hear(void *context, bool is_warning, const char *line);
PyObject *heard_lines(const Buffer *heard);

PyObject *native_options(PyObject *module, PyObject *arguments);
PyObject *native_read(PyObject *module, PyObject *arguments);
PyObject *native_table_text(PyObject *module, PyObject *arguments);
PyObject *native_cores(PyObject *module, PyObject *arguments);
PyObject *native_solve(PyObject *module, PyObject *arguments);
PyObject *native_read_start(PyObject *module, PyObject *arguments);
PyObject *native_check(PyObject *module, PyObject *arguments);
PyObject *native_figures(PyObject *module, PyObject *capsule);
PyObject *native_schedule(PyObject *module, PyObject *capsule);
PyObject *native_run_text(PyObject *module, PyObject *arguments);
PyObject *native_instance_json(PyObject *module, PyObject *capsule);
PyObject *native_may_write(PyObject *module, PyObject *arguments);
PyObject *native_save(PyObject *module, PyObject *arguments);
PyObject *native_job_fields(PyObject *module, PyObject *arguments);
PyObject *native_stored_task(PyObject *module, PyObject *arguments);
PyObject *native_stored_run(PyObject *module, PyObject *arguments);

#endif
