#include "result/same_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "result/windows.h"

static int compare_hashes(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void note_name(Buffer *names, const StoredInstance *instance) {
    uint64_t hash = digest_with_text(instance->key, instance->name).low;
    buffer_append(names, &hash, sizeof hash);
}

static bool are_disjoint(Buffer *first, const Buffer *second) {
    size_t count = BUFFER_COUNT(*first, uint64_t);
    if (count == 0 || first->failed || second->failed) {
        return !first->failed && !second->failed;
    }
    qsort(first->data, count, sizeof(uint64_t), compare_hashes);
    for (size_t k = 0; k < BUFFER_COUNT(*second, uint64_t); k++) {
        if (bsearch((const uint64_t *)second->data + k, first->data, count, sizeof(uint64_t),
                    compare_hashes) != NULL) {
            return false;
        }
    }
    return true;
}

static bool has_same_instances(ResultFile *before, ResultFile *after) {
    /* A name that leaves one row and enters another shows that copies have changed places. */
    Buffer left = {0};
    Buffer entered = {0};
    bool is_same = true;
    for (uint64_t row = 0; is_same && row < before->rows[TABLE_INSTANCES]; row++) {
        StoredInstance a;
        StoredInstance b;
        Fault ignored;
        if (!result_file_instance(before, row, WITHOUT_BULK, &a, &ignored) ||
            !result_file_instance(after, row, WITHOUT_BULK, &b, &ignored)) {
            is_same = false;
        } else if (a.state != INSTANCE_STORED || b.state != INSTANCE_STORED) {
            /* Without content, an instance is known only by where it comes from. */
            is_same = a.ordinal == b.ordinal && strcmp(a.source, b.source) == 0;
        } else {
            is_same = digest_equal(a.key, b.key);
            if (strcmp(a.name, b.name) != 0) {
                note_name(&left, &a);
                note_name(&entered, &b);
            }
        }
    }
    is_same = is_same && are_disjoint(&left, &entered);
    buffer_free(&left);
    buffer_free(&entered);
    return is_same;
}

static bool has_same_runs(ResultFile *before, ResultFile *after) {
    for (uint64_t row = 0; row < before->rows[TABLE_RUNS]; row++) {
        StoredRun a;
        StoredRun b;
        Fault ignored;
        if (!result_file_run(before, row, WITHOUT_BULK, &a, &ignored) ||
            !result_file_run(after, row, WITHOUT_BULK, &b, &ignored) || a.instance != b.instance ||
            !digest_equal(run_key((Digest){0}, &a.request), run_key((Digest){0}, &b.request))) {
            return false;
        }
    }
    return true;
}

static bool has_same_cell(ResultFile *before, ResultFile *after, Column column, uint64_t row) {
    CellType type = column_spec(column)->type;
    if (type == CELL_TEXT) {
        return strcmp(get_text(before, column, row), get_text(after, column, row)) == 0;
    }
    if (type != CELL_REAL) {
        return get_integer(before, column, row) == get_integer(after, column, row);
    }
    double a = get_real(before, column, row);
    double b = get_real(after, column, row);
    return a == b || (isnan(a) && isnan(b));
}

static bool has_same_cells(ResultFile *before, ResultFile *after, Table table) {
    bool is_same = true;
    for (Column column = 0; column < FIRST_PARAMETER_COLUMN; column++) {
        bool is_shared = column_spec(column)->table == table &&
                         result_file_has_column(before, column) &&
                         result_file_has_column(after, column);
        for (uint64_t row = 0; is_same && is_shared && row < before->rows[table]; row++) {
            is_same = has_same_cell(before, after, column, row);
        }
    }
    Fault ignored;
    bool was_read = file_verdict(before, &ignored);
    return file_verdict(after, &ignored) && was_read && is_same;
}

static bool compare(RowComparison *comparison, Table table) {
    ResultFile *before = comparison->before;
    ResultFile *after = comparison->after;
    if (before->rows[table] != after->rows[table]) {
        return false;
    }
    if (table == TABLE_INSTANCES) {
        return has_same_instances(before, after);
    }
    if (table == TABLE_RUNS) {
        return has_same_rows(comparison, TABLE_INSTANCES) && has_same_runs(before, after);
    }
    bool belongs_to_runs = table == TABLE_PIECES || table == TABLE_VALUES || table == TABLE_TRACES;
    return has_same_rows(comparison, belongs_to_runs ? TABLE_RUNS : TABLE_INSTANCES) &&
           has_same_cells(before, after, table);
}

bool has_same_rows(RowComparison *comparison, Table table) {
    if (comparison->verdicts[table] == ROWS_NOT_COMPARED) {
        comparison->verdicts[table] = compare(comparison, table) ? ROWS_SAME : ROWS_MOVED;
    }
    return comparison->verdicts[table] == ROWS_SAME;
}
