#include "solving.h"

#include "base/clock.h"
#include "cores.h"
#include "study/menu.h"

/* Taking the GIL from a busy thread costs 5 ms. */
static const double SECONDS_BETWEEN_POLLS = 0.1;

/* GLPK has one environment a thread, which a solver within a callback would take from the first. */
static _Thread_local bool is_solving;

static void settle_exception(Solving *solving) {
    if (PyErr_Occurred() == NULL) {
        return;
    }
    solving->is_stopped = true;
    if (PyErr_ExceptionMatches(PyExc_KeyboardInterrupt)) {
        PyErr_Clear();
        solving->is_interrupted = true;
    } else {
        solving->has_failed = true;
    }
}

static void poll_python(Solving *solving) {
    if (PyErr_CheckSignals() == 0 && solving->wants_stop != Py_None) {
        PyObject *answer = PyObject_CallNoArgs(solving->wants_stop);
        solving->is_stopped |= answer != NULL && PyObject_IsTrue(answer) > 0;
        Py_XDECREF(answer);
    }
    settle_exception(solving);
    solving->next_poll = clock_seconds() + SECONDS_BETWEEN_POLLS;
}

static bool should_stop(void *context) {
    Solving *solving = context;
    if (!solving->is_stopped && clock_seconds() >= solving->next_poll) {
        attach(solving->detached);
        poll_python(solving);
        solving->detached = detach();
    }
    return solving->is_stopped;
}

static void on_progress(void *context, const SbProgress *progress) {
    Solving *solving = context;
    if (solving->has_failed) {
        return;
    }
    attach(solving->detached);
    Py_XDECREF(PyObject_CallFunction(solving->on_progress, "dddz", progress->seconds,
                                     progress->objective, progress->lower_bound, progress->method));
    settle_exception(solving);
    if (!solving->is_stopped) {
        poll_python(solving);
    }
    solving->detached = detach();
}

const SbResult *solve_watched(void *context, SbRequest request) {
    Solving *solving = context;
    request.threads = request.threads > 0 ? request.threads : solving->cores;
    request.should_stop = should_stop;
    request.stop_context = solving;
    request.keeps_best = true;
    request.on_progress = solving->on_progress != Py_None ? on_progress : NULL;
    request.progress_context = solving;
    solving->detached = detach();
    const SbResult *result = sb_solve(solving->solver, &request);
    attach(solving->detached);
    return result;
}

bool solving_open(Solving *solving, const Task *task) {
    if (is_solving) {
        PyErr_SetString(PyExc_RuntimeError, "a callback of solve cannot solve: use a thread");
        return false;
    }
    SbError error;
    Detached detached = detach();
    solving->solver = sb_solver_new(task->instance, task->problem, &error);
    attach(detached);
    solving->next_poll = clock_seconds() + SECONDS_BETWEEN_POLLS;
    is_solving = solving->solver != NULL;
    if (!is_solving) {
        Fault fault;
        fault_set(&fault, "%s", error.message);
        raise_fault(&fault);
    }
    return is_solving;
}

void solving_close(Solving *solving) {
    sb_solver_free(solving->solver);
    is_solving = false;
}

static PyObject *solve_menu(Solving *solving, PyObject *capsule, const SbResult *start) {
    const Task *task = task_of(capsule);
    Menu menu;
    menu_fill(&menu, &task->block, task->problem);
    PyObject *runs = PyList_New(0);
    for (uint64_t run = 0; runs != NULL && run < menu.run_count && !solving->is_stopped; run++) {
        SbRequest request = menu_request(&menu, run);
        request.start = is_best(request.algorithm) ? start : NULL;
        const SbResult *result = solve_watched(solving, request);
        request.start = NULL;
        if (!solving->is_stopped && run + 1 < menu.run_count) {
            poll_python(solving);
        }
        if (solving->has_failed || !append_new(runs, run_new(capsule, &request, result))) {
            Py_CLEAR(runs);
        }
    }
    return runs;
}

PyObject *native_solve(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Solving solving = {0};
    PyObject *capsule = NULL;
    PyObject *start = NULL;
    if (!PyArg_ParseTuple(arguments, "O(iOO)O", &capsule, &solving.cores, &solving.on_progress,
                          &solving.wants_stop, &start) ||
        task_of(capsule) == NULL || (start != Py_None && run_of(start) == NULL) ||
        !solving_open(&solving, task_of(capsule))) {
        return NULL;
    }
    PyObject *runs =
        solve_menu(&solving, capsule, start != Py_None ? &run_of(start)->result : NULL);
    solving_close(&solving);
    return runs == NULL ? NULL : Py_BuildValue("Ni", runs, solving.is_interrupted);
}

PyObject *native_cores(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    return PyLong_FromLong(own_core_count(&(SbTeam){.size = 1}));
}
