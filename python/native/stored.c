/* Makes tasks and runs of the rows that Python has read from a result file. The file may be
 * damaged, so an instance passes the builder, and a schedule the checker. */
#include "native.h"

#include <math.h>

#include "base/calendar.h"
#include "base/utf8.h"
#include "store/field_mask.h"

/* Rows of doubles, in which indices are whole numbers. */
typedef struct Rows {
    const char *bytes;
    Py_ssize_t size;
} Rows;

typedef struct StoredRows {
    const char *name, *cost, *objective, *unit, *origin;
    unsigned long long fields;
    PyObject *machine_ids, *job_ids, *order_ids,
        *family_ids;   /* lists of str, or of None for 1, 2, ... */
    Rows jobs;         /* family or -1, and each of native_job_fields */
    Rows pairs;        /* job, machine or -1 for all, p, r */
    Rows entries;      /* job, machine, start, end, cost */
    Rows orders;       /* w, due */
    Rows members;      /* order, job */
    Rows predecessors; /* job, after */
    Rows setups;       /* machine or -1, from or -1, to, time */
    Rows closed;       /* machine, start, end */
    Rows other_text;
    int other_columns;
} StoredRows;

/* Copies the next values, since bytes need not be aligned. */
static bool take(Rows *rows, double *values, int count) {
    Py_ssize_t size = count * (Py_ssize_t)sizeof *values;
    if (rows->size < size) {
        return false;
    }
    memcpy(values, rows->bytes, (size_t)size);
    rows->bytes += size;
    rows->size -= size;
    return true;
}

/* -1, which nothing accepts, for what is no index. */
static int32_t index_of(double value) {
    return value >= 0 && value < INT32_MAX ? (int32_t)value : -1;
}

static int32_t index_or_none(double value) {
    return value == -1 || index_of(value) >= 0 ? (int32_t)value : INT32_MAX;
}

static const char *id_at(PyObject *ids, Py_ssize_t index) {
    PyObject *id = PyList_GetItem(ids, index);
    return id == NULL || id == Py_None ? NULL : PyUnicode_AsUTF8AndSize(id, NULL);
}

PyObject *native_job_fields(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    PyObject *list = PyList_New(0);
    for (int index = 0; list != NULL && sb_field_at(index) != NULL; index++) {
        const SbField *field = sb_field_at(index);
        if (field->owner == SB_OF_JOB && !append_new(list, string_of(field->name))) {
            Py_CLEAR(list);
        }
    }
    return list;
}

static void add_owners(SbBuilder *builder, StoredRows *rows) {
    double value = NAN;
    for (Py_ssize_t k = 0; k < PyList_Size(rows->machine_ids); k++) {
        sb_builder_add_machine(builder, id_at(rows->machine_ids, k));
    }
    for (Py_ssize_t k = 0; k < PyList_Size(rows->family_ids); k++) {
        sb_builder_add_family(builder, id_at(rows->family_ids, k));
    }
    for (Py_ssize_t k = 0; k < PyList_Size(rows->job_ids); k++) {
        int32_t job = sb_builder_add_job(builder, id_at(rows->job_ids, k), NAN);
        if (take(&rows->jobs, &value, 1) && value != -1) {
            sb_builder_set_family(builder, job, index_or_none(value));
        }
        for (int index = 0; sb_field_at(index) != NULL; index++) {
            if (sb_field_at(index)->owner == SB_OF_JOB && take(&rows->jobs, &value, 1)) {
                sb_builder_set_field(builder, sb_field_at(index), job, value);
            }
        }
    }
    double row[2];
    for (Py_ssize_t k = 0; k < PyList_Size(rows->order_ids) && take(&rows->orders, row, 2); k++) {
        int32_t order = sb_builder_add_order(builder, id_at(rows->order_ids, k), row[0]);
        sb_builder_set_order_due(builder, order, row[1]);
    }
}

static SbObjective objective_in(const StoredRows *rows) {
    return rows->objective[0] == '\0' ? SB_AS_COST_KIND : sb_objective_named(rows->objective);
}

static void add_shop(SbBuilder *builder, StoredRows *rows) {
    sb_builder_set_objective(builder, objective_in(rows));
    double row[4];
    while (take(&rows->predecessors, row, 2)) {
        sb_builder_add_predecessor(builder, index_of(row[0]), index_of(row[1]));
    }
    while (take(&rows->setups, row, 4)) {
        sb_builder_add_setup(builder, index_or_none(row[0]), index_or_none(row[1]),
                             index_of(row[2]), row[3]);
    }
    while (take(&rows->closed, row, 3)) {
        sb_builder_add_closed(builder, index_of(row[0]), row[1], row[2]);
    }
}

static SbInstance *build(StoredRows *rows, SbError *error) {
    SbBuilder *builder = sb_builder_new();
    if (rows->name[0] != '\0' && strlen(rows->name) <= SB_MAX_ID_BYTES) {
        sb_builder_set_name(builder, rows->name);
    }
    sb_builder_set_cost_kind(builder, sb_cost_kind_named(rows->cost));
    add_owners(builder, rows);
    add_shop(builder, rows);
    double row[5];
    while (take(&rows->pairs, row, 4)) {
        if (row[1] == -1) {
            sb_builder_allow_everywhere(builder, index_of(row[0]), row[2], row[3]);
        } else {
            sb_builder_allow(builder, index_of(row[0]), index_of(row[1]), row[2], row[3]);
        }
    }
    while (take(&rows->entries, row, 5)) {
        sb_builder_add_entry(builder, index_of(row[0]), index_of(row[1]), row[2], row[3], row[4]);
    }
    while (take(&rows->members, row, 2)) {
        sb_builder_add_member(builder, index_of(row[0]), index_of(row[1]));
    }
    return sb_builder_finish(builder, error);
}

/* Through its packed form, whose reader checks every part. */
static bool fill_legend(Legend *legend, const StoredRows *rows) {
    Legend head = {.has_origin = rows->origin[0] != '\0', .column_count = rows->other_columns};
    while (head.unit < UNIT_COUNT && strcmp(unit_symbol(head.unit), rows->unit) != 0) {
        head.unit++;
    }
    Buffer packed = {0};
    bool is_sound = (!head.has_origin || origin_from_iso(rows->origin, &head.origin)) &&
                    legend_pack(&head, &packed) &&
                    buffer_append(&packed, rows->other_text.bytes, (size_t)rows->other_text.size) &&
                    legend_unpack(legend, packed.data, packed.size);
    buffer_free(&packed);
    return is_sound;
}

static bool fill_task(Task *task, StoredRows *rows, Fault *fault) {
    if (!fields_are_known(rows->fields)) {
        return fault_set(fault, "it has a field that needs a later version of schedbound");
    }
    if (sb_cost_kind_named(rows->cost) == SB_NO_COST) {
        return fault_set(fault, "it has the unknown cost '%s'", rows->cost);
    }
    if (objective_in(rows) == SB_NO_OBJECTIVE) {
        return fault_set(fault, "it has the unknown objective '%s'", rows->objective);
    }
    SbError error;
    task->instance = build(rows, &error);
    if (task->instance == NULL) {
        return fault_set(fault, "%s", error.message);
    }
    return fill_legend(&task->legend, rows) ||
           fault_set(fault, "its unit, origin or other columns are damaged");
}

PyObject *native_stored_task(PyObject *Py_UNUSED(module), PyObject *arguments) {
    StoredRows rows;
    if (!PyArg_ParseTuple(arguments, "sssssKO!O!O!O!y#y#y#y#y#y#y#y#y#i", &rows.name, &rows.cost,
                          &rows.objective, &rows.unit, &rows.origin, &rows.fields, &PyList_Type,
                          &rows.machine_ids, &PyList_Type, &rows.job_ids, &PyList_Type,
                          &rows.order_ids, &PyList_Type, &rows.family_ids, &rows.jobs.bytes,
                          &rows.jobs.size, &rows.pairs.bytes, &rows.pairs.size, &rows.entries.bytes,
                          &rows.entries.size, &rows.orders.bytes, &rows.orders.size,
                          &rows.members.bytes, &rows.members.size, &rows.predecessors.bytes,
                          &rows.predecessors.size, &rows.setups.bytes, &rows.setups.size,
                          &rows.closed.bytes, &rows.closed.size, &rows.other_text.bytes,
                          &rows.other_text.size, &rows.other_columns)) {
        return NULL;
    }
    Task *task = NULL;
    PyObject *capsule = task_new(&task);
    Fault fault;
    if (capsule != NULL && (!fill_task(task, &rows, &fault) || PyErr_Occurred() != NULL)) {
        Py_DECREF(capsule);
        return PyErr_Occurred() != NULL ? NULL : raise_fault(&fault);
    }
    return capsule;
}

static void set_parameters(SbRequest *request, PyObject *values) {
    const SbParameter *parameters = request->algorithm->parameters;
    for (int k = 0; parameters[k].name != NULL; k++) {
        PyObject *value = PyDict_GetItemString(values, parameters[k].name);
        request->values[k] = value != NULL && PyFloat_Check(value) ? PyFloat_AsDouble(value) : NAN;
    }
}

static bool take_pieces(const Task *task, SbProblem problem, Rows rows, Buffer *pieces,
                        Fault *fault) {
    for (double row[4]; take(&rows, row, 4);) {
        SbPiece piece = {index_of(row[0]), index_of(row[1]), row[2], row[3]};
        buffer_append(pieces, &piece, sizeof piece);
    }
    if (pieces->failed) {
        return fault_out_of_memory(fault);
    }
    SbError error;
    Detached detached = detach();
    SbCode code = sb_check_schedule(task->instance, problem, pieces->data,
                                    BUFFER_COUNT(*pieces, SbPiece), &(SbScore){0}, &error);
    attach(detached);
    return code == SB_OK || fault_set(fault, "it is damaged: %s", error.message);
}

PyObject *native_stored_run(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *capsule = NULL;
    PyObject *values = NULL;
    const char *problem = NULL;
    const char *algorithm = NULL;
    const char *status = NULL;
    const char *message = NULL;
    SbResult result = {0};
    Rows rows;
    if (!PyArg_ParseTuple(arguments, "OssO!ss(ddddddd)iy#", &capsule, &problem, &algorithm,
                          &PyDict_Type, &values, &status, &message, &result.objective,
                          &result.lower_bound, &result.relaxation, &result.guarantee,
                          &result.expected_objective, &result.covered, &result.seconds,
                          &result.rules, &rows.bytes, &rows.size) ||
        task_of(capsule) == NULL) {
        return NULL;
    }
    result.status = sb_status_named(status);
    snprintf(result.message, sizeof result.message, "%s", message);
    utf8_make_printable(result.message);
    SbRequest request;
    Buffer pieces = {0};
    Fault fault;
    bool is_sound =
        request_from_names(&request, problem, algorithm, &fault) &&
        (result.status != SB_STATUS_COUNT || fault_set(&fault, "unknown status '%s'", status)) &&
        (!status_has_schedule(result.status) ||
         take_pieces(task_of(capsule), request.algorithm->problem, rows, &pieces, &fault));
    if (is_sound) {
        set_parameters(&request, values);
        result.pieces = pieces.data;
        result.piece_count = BUFFER_COUNT(pieces, SbPiece);
    }
    PyObject *run = is_sound ? run_new(capsule, &request, &result) : raise_fault(&fault);
    buffer_free(&pieces);
    return run;
}
