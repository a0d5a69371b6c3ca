/* A run as numbers, columns, texts and files, through the program's own writers. */
#include "native.h"

#include <math.h>

#include "draw/gantt.h"
#include "write/instance_json.h"
#include "write/result_json.h"
#include "write/result_text.h"
#include "write/schedule_file.h"
#include "write/schedule_table.h"
#include "write/whole_file.h"

/* A notebook keeps every picture in its file. */
enum { MOST_BARS = 3000 };

static ShownRun shown_as(const Run *run, const char *name) {
    return (ShownRun){name, run->task->instance, &run->task->legend, &run->request, &run->result};
}

static PyObject *parameters_of(const SbRequest *request) {
    PyObject *list = PyList_New(0);
    const SbParameter *parameters = request->algorithm->parameters;
    for (int k = 0; list != NULL && parameters[k].name != NULL; k++) {
        if (!isnan(request->values[k]) &&
            !append_new(list, Py_BuildValue("sd", parameters[k].name, request->values[k]))) {
            Py_CLEAR(list);
        }
    }
    return list;
}

PyObject *native_figures(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const Run *run = run_of(capsule);
    if (run == NULL) {
        return NULL;
    }
    const SbAlgorithm *algorithm = run->request.algorithm;
    const SbResult *result = &run->result;
    ShownRun shown = shown_as(run, "");
    const Legend *legend = &run->task->legend;
    SbFlowTime flow = sb_flow_time(run->task->instance, algorithm->problem, result);
    return Py_BuildValue("{ss ss sN ss sN sd sd sd sd sd sd sd sd sO sd sd sd ss ss ss}", "problem",
                         sb_problem_name(algorithm->problem), "algorithm", algorithm->name,
                         "params", parameters_of(&run->request), "status",
                         sb_status_name(result->status), "message", string_of(result->message),
                         "objective", result->objective, "lower_bound", result->lower_bound, "gap",
                         result_gap(result), "relaxation", result->relaxation, "guarantee",
                         result->guarantee, "expected_objective", result->expected_objective,
                         "covered", result->covered, "seconds", result->seconds, "stopped",
                         result->was_stopped ? Py_True : Py_False, "flow_time", flow.objective,
                         "flow_lower_bound", flow.lower_bound, "flow_gap", flow_gap(result, flow),
                         "time_unit", unit_symbol(legend->unit), "time_origin",
                         origin_text(legend, DATE_ISO).text, "minimises", minimised_in(&shown));
}

static PyObject *text_column(const ScheduleTable *table, int32_t column) {
    PyObject *list = PyList_New(0);
    for (size_t row = 0; list != NULL && row < table->run->result->piece_count; row++) {
        SbIdBuffer buffer;
        if (!append_new(list, string_of(schedule_cell(table, row, column, &buffer).text))) {
            Py_CLEAR(list);
        }
    }
    return list;
}

/* A double for each number. A date has two: seconds since 1970 on the user's clock, or NaN, and
 * nanoseconds. */
static PyObject *number_column(const ScheduleTable *table, int32_t column, bool is_date) {
    size_t rows = table->run->result->piece_count;
    size_t size = (is_date ? 2 : 1) * sizeof(double);
    PyObject *bytes = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(rows * size));
    for (size_t row = 0; bytes != NULL && row < rows; row++) {
        double cell[2] = {schedule_cell(table, row, column, &(SbIdBuffer){{0}}).time, 0};
        if (is_date) {
            Date date = date_at(table->run->legend, cell[0], table->precision);
            cell[0] = date.exists ? (double)date.seconds : NAN;
            cell[1] = date.nanoseconds;
        }
        memcpy(PyByteArray_AsString(bytes) + row * size, cell, size);
    }
    return bytes;
}

static PyObject *column_of(const ScheduleTable *table, int32_t column) {
    /* Without a piece there is no cell to ask. */
    Content content = schedule_content(table, column);
    ScheduleCell first = {.text = content == CONTENT_JOB || content == CONTENT_MACHINE ? "" : NULL};
    SbIdBuffer buffer;
    if (table->run->result->piece_count > 0) {
        first = schedule_cell(table, 0, column, &buffer);
    }
    return Py_BuildValue("NiN", string_of(schedule_title(table, column)), first.is_date,
                         first.text != NULL ? text_column(table, column)
                                            : number_column(table, column, first.is_date));
}

PyObject *native_schedule(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const Run *run = run_of(capsule);
    if (run == NULL) {
        return NULL;
    }
    ShownRun shown = shown_as(run, "");
    ScheduleTable table;
    Fault fault;
    PyObject *list = schedule_table_open(&table, &shown, &fault) ? PyList_New(0) : PyErr_NoMemory();
    for (int32_t column = 0; list != NULL && column < table.column_count; column++) {
        if (!append_new(list, column_of(&table, column))) {
            Py_CLEAR(list);
        }
    }
    schedule_table_close(&table);
    return list;
}

static bool put_json(FILE *stream, const void *run, Fault *fault) {
    return write_result_json(stream, run, fault);
}

static bool put_summary(FILE *stream, const void *run, Fault *fault) {
    return write_result_text(stream, run, false, fault);
}

static bool has_schedule(const ShownRun *run, Fault *fault) {
    return status_has_schedule(run->result->status) ||
           fault_set(fault, "there is no schedule: the status is %s",
                     sb_status_name(run->result->status));
}

static bool put_chart(FILE *stream, const void *run, Fault *fault) {
    return has_schedule(run, fault) && draw_gantt(stream, run, MOST_BARS, fault);
}

PyObject *native_run_text(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *capsule = NULL;
    const char *name = NULL;
    const char *form = NULL;
    if (!PyArg_ParseTuple(arguments, "Oss", &capsule, &name, &form) || run_of(capsule) == NULL) {
        return NULL;
    }
    ShownRun shown = shown_as(run_of(capsule), name);
    return captured(strcmp(form, "json") == 0  ? put_json
                    : strcmp(form, "svg") == 0 ? put_chart
                                               : put_summary,
                    &shown);
}

static bool put_instance(FILE *stream, const void *instance, Fault *Py_UNUSED(fault)) {
    write_instance_json(stream, instance);
    return true;
}

PyObject *native_instance_json(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const Task *task = task_of(capsule);
    return task == NULL ? NULL : captured(put_instance, task->instance);
}

PyObject *native_may_write(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *path = NULL;
    const char *inputs[] = {NULL, NULL};
    Fault fault;
    if (!PyArg_ParseTuple(arguments, "y|y", &path, &inputs[0])) {
        return NULL;
    }
    return may_write(path, inputs, &fault) ? Py_NewRef(Py_None) : raise_fault(&fault);
}

PyObject *native_save(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *capsule = NULL;
    const char *name = NULL;
    const char *path = NULL;
    int is_chart = 0;
    if (!PyArg_ParseTuple(arguments, "Osyp", &capsule, &name, &path, &is_chart) ||
        run_of(capsule) == NULL) {
        return NULL;
    }
    ShownRun shown = shown_as(run_of(capsule), name);
    ScheduleForm form = is_chart ? AS_GANTT_CHART : schedule_form_of(path);
    Fault fault;
    Detached detached = detach();
    bool is_saved = has_schedule(&shown, &fault) && write_schedule_file(path, form, &shown, &fault);
    attach(detached);
    return is_saved ? Py_NewRef(Py_None) : raise_fault(&fault);
}
