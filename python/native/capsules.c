/* The lifetimes of tasks and runs. Neither changes once Python has it, so threads may share them.
 */
#include "native.h"

static const char TASK[] = "schedbound task";
static const char RUN[] = "schedbound run";

Task *task_of(PyObject *capsule) {
    return PyCapsule_GetPointer(capsule, TASK);
}

static void free_task(PyObject *capsule) {
    Task *task = task_of(capsule);
    block_free(&task->block);
    sb_instance_free(task->instance);
    legend_free(&task->legend);
    free(task);
}

PyObject *task_new(Task **task) {
    *task = malloc(sizeof **task);
    if (*task == NULL) {
        return PyErr_NoMemory();
    }
    **task = (Task){.block = block_new(), .problem = SB_NO_PROBLEM};
    PyObject *capsule = PyCapsule_New(*task, TASK, free_task);
    if (capsule == NULL) {
        free(*task);
    }
    return capsule;
}

const Run *run_of(PyObject *capsule) {
    return PyCapsule_GetPointer(capsule, RUN);
}

static void free_run(PyObject *capsule) {
    Run *run = PyCapsule_GetPointer(capsule, RUN);
    buffer_free(&run->pieces);
    buffer_free(&run->values);
    buffer_free(&run->trace);
    buffer_free(&run->kind);
    Py_XDECREF(run->task_capsule);
    free(run);
}

static void *copy_of(Buffer *room, const void *bytes, size_t size) {
    return size > 0 && buffer_append(room, bytes, size) ? room->data : NULL;
}

PyObject *run_new(PyObject *task_capsule, const SbRequest *request, const SbResult *result) {
    Run *run = calloc(1, sizeof *run);
    PyObject *capsule = run == NULL ? NULL : PyCapsule_New(run, RUN, free_run);
    if (capsule == NULL) {
        free(run);
        return PyErr_NoMemory();
    }
    run->task_capsule = Py_NewRef(task_capsule);
    run->task = task_of(task_capsule);
    run->request = *request;
    run->result = *result;
    const SbCertificate *proof = &result->certificate;
    run->result.pieces =
        copy_of(&run->pieces, result->pieces, result->piece_count * sizeof(SbPiece));
    run->result.trace =
        copy_of(&run->trace, result->trace, result->trace_count * sizeof(SbTracePoint));
    run->result.certificate.values =
        copy_of(&run->values, proof->values, proof->count * sizeof(double));
    run->result.certificate.kind =
        copy_of(&run->kind, proof->kind, proof->kind == NULL ? 0 : strlen(proof->kind) + 1);
    if (run->pieces.failed || run->trace.failed || run->values.failed || run->kind.failed) {
        Py_DECREF(capsule);
        return PyErr_NoMemory();
    }
    return capsule;
}
