/* Turns an instance's rows back into its arrays. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "result/windows.h"

typedef struct Loading {
    ResultFile *file;
    uint64_t row;
    SbInstance *data;
    Slice rows[OWNER_COUNT];
} Loading;

static uint64_t length_of(Slice slice) {
    return slice.end - slice.first;
}

static void *allocate(const Loading *loading, uint64_t count, size_t size) {
    void *memory = loading->file->failed ? NULL : calloc(count + 1, size);
    if (memory == NULL) {
        file_fail(loading->file, "out of memory for instance %" PRIu64, loading->row);
    }
    return memory;
}

static bool are_default_ids(ResultFile *file, Column column, Slice slice) {
    for (uint64_t k = slice.first; k < slice.end; k++) {
        SbIdBuffer buffer;
        if (strcmp(get_text(file, column, k),
                   sb_id(&(SbIds){0}, (int32_t)(k - slice.first), &buffer)) != 0) {
            return false;
        }
    }
    return true;
}

static SbIds get_ids(const Loading *loading, Column column, Slice slice) {
    ResultFile *file = loading->file;
    if (are_default_ids(file, column, slice)) {
        return (SbIds){0};
    }
    Buffer text = {0};
    int64_t *offset = allocate(loading, length_of(slice), sizeof *offset);
    for (uint64_t k = slice.first; offset != NULL && k < slice.end && !file->failed; k++) {
        const char *id = get_text(file, column, k);
        buffer_append_text(&text, id);
        offset[k - slice.first + 1] = (int64_t)text.size;
        if (text.failed) {
            file_fail(file, "out of memory for instance %" PRIu64, loading->row);
        } else if (strlen(id) > SB_MAX_ID_BYTES) {
            file_fail(file, "instance %" PRIu64 ": an id is longer than %d bytes", loading->row,
                      SB_MAX_ID_BYTES);
        }
    }
    return (SbIds){text.data, offset};
}

static int32_t *get_indices(const Loading *loading, Column column, Slice slice) {
    int32_t *indices = allocate(loading, length_of(slice), sizeof *indices);
    for (uint64_t k = slice.first; indices != NULL && k < slice.end; k++) {
        indices[k - slice.first] = (int32_t)get_integer(loading->file, column, k);
    }
    return indices;
}

/* Reads each item's owner and, from the next column, any target. */
static void get_lists(const Loading *loading, Column owner_column, Slice slice, int32_t owners,
                      int64_t **first, int32_t **targets) {
    ResultFile *file = loading->file;
    if (targets != NULL) {
        *targets = get_indices(loading, owner_column + 1, slice);
    }
    *first = allocate(loading, (uint64_t)owners, sizeof **first);
    if (*first == NULL) {
        return;
    }
    int64_t previous = 0;
    for (uint64_t k = slice.first; k < slice.end; k++) {
        int64_t owner = get_integer(file, owner_column, k);
        if (owner < previous || owner >= owners) {
            file_fail(file, "row %" PRIu64 " of /%s is out of range or out of order", k,
                      column_spec(owner_column)->path);
            return;
        }
        previous = owner;
        (*first)[owner + 1]++;
    }
    for (int32_t owner = 0; owner < owners; owner++) {
        (*first)[owner + 1] += (*first)[owner];
    }
}

static void get_field(const Loading *loading, int index, FieldMask stored) {
    ResultFile *file = loading->file;
    const SbField *field = sb_field_at(index);
    Column column = FIRST_FIELD_COLUMN + index;
    Slice slice = loading->rows[field->owner];
    if (mask_has(stored, index) && !result_file_has_column(file, column)) {
        file_fail(file, "/%s is missing", column_spec(column)->path);
    }
    uint64_t first = slice.first;
    while (field->is_optional && first < slice.end && isnan(get_real(file, column, first))) {
        first++;
    }
    double *values = first < slice.end ? allocate(loading, length_of(slice), sizeof *values) : NULL;
    for (uint64_t k = slice.first; values != NULL && k < slice.end; k++) {
        values[k - slice.first] = get_real(file, column, k);
    }
    *field_array(loading->data, field) = values;
}

static bool has_equal_rows(const SbInstance *data, int64_t rows_a_job) {
    int64_t pairs = data->first_pair[data->job_count];
    for (int32_t job = 0; job <= data->job_count; job++) {
        if (data->first_pair[job] != job * rows_a_job) {
            return false;
        }
    }
    for (int64_t pair = 0; pair < pairs; pair++) {
        if (data->pair_machine[pair] != (rows_a_job == 1 ? EVERY_MACHINE : pair % rows_a_job)) {
            return false;
        }
    }
    for (int index = 0; sb_field_at(index) != NULL; index++) {
        const SbField *field = sb_field_at(index);
        const double *values = field->owner == SB_OF_PAIR ? sb_field_values(data, field) : NULL;
        for (int64_t pair = 0; values != NULL && pair < pairs; pair++) {
            double own = values[pair - pair % rows_a_job];
            if (values[pair] != own && !(isnan(own) && isnan(values[pair]))) {
                return false;
            }
        }
    }
    return true;
}

/* Gives the instance back the form in which it was solved, with one pair a job. If somebody has
 * edited the rows, they stay as they are. */
static void restore_identical_machines(SbInstance *data) {
    int64_t rows_a_job =
        data->first_pair[data->job_count] == data->job_count ? 1 : data->machine_count;
    if (data->machine_count < 1 || !has_equal_rows(data, rows_a_job)) {
        return;
    }
    for (int index = 0; sb_field_at(index) != NULL; index++) {
        const SbField *field = sb_field_at(index);
        double *values = field->owner == SB_OF_PAIR ? sb_field_values(data, field) : NULL;
        for (int32_t job = 0; values != NULL && job < data->job_count; job++) {
            values[job] = values[job * rows_a_job];
        }
    }
    for (int32_t job = 0; job < data->job_count; job++) {
        data->first_pair[job + 1] = job + 1;
        data->pair_machine[job] = 0;
    }
    data->identical_machines = true;
}

static void get_structure(Loading *loading) {
    ResultFile *file = loading->file;
    SbInstance *data = loading->data;
    uint64_t row = loading->row;
    Slice *rows = loading->rows;
    Slice machines = get_slice(file, INSTANCE_FIRST_MACHINE, row, TABLE_MACHINES);
    Slice members = get_slice(file, INSTANCE_FIRST_MEMBER, row, TABLE_MEMBERS);
    rows[SB_OF_JOB] = get_slice(file, INSTANCE_FIRST_JOB, row, TABLE_JOBS);
    rows[SB_OF_PAIR] = get_slice(file, INSTANCE_FIRST_PAIR, row, TABLE_PAIRS);
    rows[SB_OF_ENTRY] = get_slice(file, INSTANCE_FIRST_ENTRY, row, TABLE_ENTRIES);
    rows[SB_OF_ORDER] = get_slice(file, INSTANCE_FIRST_ORDER, row, TABLE_ORDERS);
    data->job_count = (int32_t)length_of(rows[SB_OF_JOB]);
    data->machine_count = (int32_t)length_of(machines);
    data->order_count = (int32_t)length_of(rows[SB_OF_ORDER]);
    data->job_ids = get_ids(loading, JOB_ID, rows[SB_OF_JOB]);
    data->machine_ids = get_ids(loading, MACHINE_ID, machines);
    data->order_ids = get_ids(loading, ORDER_ID, rows[SB_OF_ORDER]);
    get_lists(loading, PAIR_JOB, rows[SB_OF_PAIR], data->job_count, &data->first_pair,
              &data->pair_machine);
    if (length_of(rows[SB_OF_ENTRY]) > 0) {
        get_lists(loading, ENTRY_JOB, rows[SB_OF_ENTRY], data->job_count, &data->first_entry,
                  &data->entry_machine);
    }
    if (data->order_count > 0 || length_of(members) > 0) {
        get_lists(loading, MEMBER_ORDER, members, data->order_count, &data->first_member,
                  &data->member_job);
    }
}

static void get_shop(Loading *loading) {
    ResultFile *file = loading->file;
    SbInstance *data = loading->data;
    uint64_t row = loading->row;
    Slice arcs = get_slice(file, INSTANCE_FIRST_PREDECESSOR, row, TABLE_PREDECESSORS);
    Slice families = get_slice(file, INSTANCE_FIRST_FAMILY, row, TABLE_FAMILIES);
    Slice setups = get_slice(file, INSTANCE_FIRST_SETUP, row, TABLE_SETUPS);
    Slice closed = get_slice(file, INSTANCE_FIRST_CLOSED, row, TABLE_CLOSED);
    loading->rows[SB_OF_SETUP] = setups;
    loading->rows[SB_OF_CLOSED] = closed;
    const char *objective = get_text(file, INSTANCE_OBJECTIVE, row);
    data->objective = objective[0] == '\0' ? SB_AS_COST_KIND : sb_objective_named(objective);
    if (data->objective == SB_NO_OBJECTIVE) {
        file_fail(file, "instance %" PRIu64 " has the unknown objective '%s'", row, objective);
    }
    if (length_of(arcs) > 0) {
        get_lists(loading, PREDECESSOR_JOB, arcs, data->job_count, &data->first_predecessor,
                  &data->predecessor);
    }
    data->family_count = (int32_t)length_of(families);
    if (data->family_count > 0) {
        data->family_ids = get_ids(loading, FAMILY_ID, families);
        data->family = get_indices(loading, JOB_FAMILY, loading->rows[SB_OF_JOB]);
    }
    data->setup_count = (int64_t)length_of(setups);
    if (data->setup_count > 0) {
        data->setup_machine = get_indices(loading, SETUP_MACHINE, setups);
        data->setup_from = get_indices(loading, SETUP_FROM, setups);
        data->setup_to = get_indices(loading, SETUP_TO, setups);
    }
    if (length_of(closed) > 0) {
        get_lists(loading, CLOSED_MACHINE, closed, data->machine_count, &data->first_closed, NULL);
    }
}

static void get_arrays(Loading *loading) {
    ResultFile *file = loading->file;
    FieldMask stored = (FieldMask)get_integer(file, INSTANCE_FIELDS, loading->row);
    if (!fields_are_known(stored)) {
        file_fail(file, "instance %" PRIu64 " has a field that needs a later version of schedbound",
                  loading->row);
    }
    get_structure(loading);
    get_shop(loading);
    for (int index = 0; sb_field_at(index) != NULL; index++) {
        get_field(loading, index, stored);
    }
    if (!file->failed && get_integer(file, INSTANCE_IDENTICAL_MACHINES, loading->row) != 0) {
        restore_identical_machines(loading->data);
    }
}

SbInstance *get_instance_data(ResultFile *file, uint64_t row, const char *name) {
    Loading loading = {.file = file, .row = row};
    SbInstance *data = loading.data = allocate(&loading, 0, sizeof *data);
    if (data == NULL) {
        return NULL;
    }
    size_t length = strlen(name); /* a name made from a long file name may be too long */
    data->name = length > 0 && length <= SB_MAX_ID_BYTES ? allocate(&loading, length, 1) : NULL;
    if (data->name != NULL) {
        memcpy(data->name, name, length);
    }
    data->cost_kind = sb_cost_kind_named(get_text(file, INSTANCE_COST, row));
    if (data->cost_kind == SB_NO_COST) {
        file_fail(file, "instance %" PRIu64 " has an unknown cost", row);
    }
    get_arrays(&loading);
    SbError error;
    if (!file->failed && sb_instance_validate(data, &error) != SB_OK) {
        file_fail(file, "instance %" PRIu64 ": %s", row, error.message);
    }
    if (file->failed) {
        sb_instance_free(data);
        return NULL;
    }
    return data;
}
