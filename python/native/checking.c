/* Somebody's schedule for a task: as a start, or to be judged as the command `check` does. */
#include "solving.h"

#include "read/schedule/bounding.h"
#include "read/schedule/reader.h"
#include "study/menu.h"
#include "write/judgement.h"

typedef struct Plan {
    const char *path;
    Span memory; /* its text is NULL for a file */
    Block block; /* for its options of reading */
    Buffer heard;
    InputListener listener;
    ScheduleReading reading;
} Plan;

/* Takes a path, a text or None, and settings. Close the plan even after a failure. */
static bool plan_open(Plan *plan, PyObject *source, const Task *task) {
    *plan = (Plan){.block = block_new(), .listener = {hear, &plan->heard}};
    const char *settings = NULL;
    Py_ssize_t sizes[2];
    if (task == NULL || !PyArg_ParseTuple(source, "yz#y#", &plan->path, &plan->memory.text,
                                          &sizes[0], &settings, &sizes[1])) {
        return false;
    }
    plan->memory.size = (size_t)sizes[0];
    plan->reading = (ScheduleReading){.instance = task->instance,
                                      .legend = &task->legend,
                                      .options = &plan->block.reading,
                                      .listener = &plan->listener,
                                      .allows_preemption = sb_problem_is_preemptive(task->problem),
                                      .memory = plan->memory.text != NULL ? &plan->memory : NULL};
    Fault fault;
    Detached detached = detach();
    bool is_sound = apply_settings(&plan->block, (Span){settings, (size_t)sizes[1]}, &fault);
    attach(detached);
    return is_sound || raise_fault(&fault) != NULL;
}

static void plan_close(Plan *plan) {
    block_free(&plan->block);
    buffer_free(&plan->heard);
}

static bool find_request_of_best(const Task *task, SbRequest *request, Fault *fault) {
    Menu menu;
    menu_fill(&menu, &task->block, task->problem);
    for (const MenuItem *item = menu.items; item < menu.items + menu.item_count; item++) {
        if (is_best(item->request.algorithm)) {
            *request = menu_request(&menu, item->first_run);
            return true;
        }
    }
    return fault_set(fault, "start is for the algorithm best");
}

PyObject *native_read_start(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *capsule = NULL;
    PyObject *source = NULL;
    if (!PyArg_ParseTuple(arguments, "OO!", &capsule, &PyTuple_Type, &source)) {
        return NULL;
    }
    const Task *task = task_of(capsule);
    Plan plan;
    Buffer pieces = {0};
    PyObject *answer = NULL;
    if (plan_open(&plan, source, task)) {
        SbRequest request = {0};
        Fault fault;
        Detached detached = detach();
        bool is_read = find_request_of_best(task, &request, &fault) &&
                       read_feasible_schedule(plan.path, &plan.reading, &request, &pieces, &fault);
        attach(detached);
        SbResult start = {.pieces = pieces.data, .piece_count = BUFFER_COUNT(pieces, SbPiece)};
        PyObject *run = is_read ? run_new(capsule, &request, &start) : raise_fault(&fault);
        answer = run == NULL ? NULL : Py_BuildValue("NN", run, heard_lines(&plan.heard));
    }
    buffer_free(&pieces);
    plan_close(&plan);
    return answer;
}

typedef struct Checking {
    PyObject *capsule;
    const char *name;
    Solving solving;
    Plan plan;
    SbRequest request;
    GivenSchedule schedule;
    Breaches breaches;
} Checking;

static bool find_breaches(Checking *checking, const Task *task, Fault *fault) {
    Menu menu;
    menu_fill(&menu, &task->block, task->problem);
    if (menu.run_count != 1) {
        return fault_set(fault, "check compares with one run: give one algorithm, and one value "
                                "for each parameter");
    }
    checking->request = menu_request(&menu, 0);
    checking->breaches = (Breaches){task->instance, &task->legend, .schedule = &checking->schedule};
    return given_schedule_read(&checking->schedule, checking->plan.path, &checking->plan.reading,
                               fault) &&
           breaches_find(&checking->breaches, &checking->request, fault);
}

static bool put_json(FILE *stream, const void *judgement, Fault *Py_UNUSED(fault)) {
    write_judgement_json(stream, judgement);
    return true;
}

static bool put_text(FILE *stream, const void *judgement, Fault *Py_UNUSED(fault)) {
    write_judgement_text(stream, judgement);
    return true;
}

static PyObject *run_or_none(const Checking *checking, const SbResult *result) {
    return result == NULL ? Py_NewRef(Py_None)
                          : run_new(checking->capsule, &checking->request, result);
}

static PyObject *judge(Checking *checking, const Task *task) {
    Judgement judgement = {&checking->breaches, .run = {checking->name, task->instance,
                                                        &task->legend, &checking->request, NULL}};
    SbResult given;
    Fault fault = {""};
    if (!solving_open(&checking->solving, task)) {
        return NULL;
    }
    if (checking->breaches.items.size == 0) {
        judgement.run.result = &given;
        judgement.best =
            bound_schedule(&checking->schedule, checking->breaches.score, &checking->request,
                           (Bounder){solve_watched, &checking->solving}, &given, &fault);
    }
    PyObject *list = checking->solving.has_failed ? NULL : PyList_New(0);
    if (list != NULL && !(append_new(list, captured(put_json, &judgement)) &&
                          append_new(list, captured(put_text, &judgement)) &&
                          append_new(list, run_or_none(checking, judgement.run.result)) &&
                          append_new(list, run_or_none(checking, judgement.best)) &&
                          append_new(list, heard_lines(&checking->plan.heard)) &&
                          append_new(list, string_of(fault.text)) &&
                          append_new(list, PyBool_FromLong(checking->solving.is_interrupted)))) {
        Py_CLEAR(list);
    }
    solving_close(&checking->solving);
    return list;
}

PyObject *native_check(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Checking checking = {0};
    PyObject *source = NULL;
    const char *sheet = NULL;
    const char *columns = NULL;
    int is_retimed = 0;
    if (!PyArg_ParseTuple(arguments, "Os(iOO)O!zzp", &checking.capsule, &checking.name,
                          &checking.solving.cores, &checking.solving.on_progress,
                          &checking.solving.wants_stop, &PyTuple_Type, &source, &sheet, &columns,
                          &is_retimed)) {
        return NULL;
    }
    const Task *task = task_of(checking.capsule);
    PyObject *answer = NULL;
    if (plan_open(&checking.plan, source, task)) {
        checking.plan.reading.sheet = sheet;
        checking.plan.reading.columns = columns;
        checking.plan.reading.keeps_only_order = is_retimed;
        Fault fault;
        Detached detached = detach();
        bool is_read = find_breaches(&checking, task, &fault);
        attach(detached);
        answer = is_read ? judge(&checking, task) : raise_fault(&fault);
    }
    buffer_free(&checking.breaches.items);
    given_schedule_free(&checking.schedule);
    plan_close(&checking.plan);
    return answer;
}
