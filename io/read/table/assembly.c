#include "read/table/assembly.h"

#include <math.h>

#include "read/room.h"
#include "read/table/lookalikes.h"
#include "read/table/orders.h"
#include "read/table/report.h"

enum { JOB_FIELD_COUNT = 4 };
static const Field JOB_FIELDS[JOB_FIELD_COUNT] = {FIELD_W, FIELD_DUE, FIELD_DEADLINE,
                                                  FIELD_EARLINESS_W};

/* What a job's first row gave, and its other rows must agree with. */
typedef struct JobValues {
    double values[JOB_FIELD_COUNT];
} JobValues;

struct Assembly {
    const Parse *parse;
    const Columns *columns;
    RepeatedIds rule;
    bool is_long;    /* a row is one machine or one entry of its job */
    bool is_grouped; /* rows may share a job */
    int32_t job_count;
    RowIds jobs;
    JobValues *job_values;
    size_t job_capacity;
    IdTable machines;           /* from a column of machines */
    const IdTable *machine_ids; /* those, or from the titles or the lists */
    IdTable pair_keys;          /* of job and machine */
    uint64_t *pair_hashes;
    size_t pair_capacity;
    TableOrders orders;
};

Assembly *assembly_new(const Table *table, const MachineLists *lists) {
    const Columns *columns = &table->columns;
    Assembly *assembly = malloc(sizeof *assembly);
    if (assembly == NULL) {
        parse_out_of_memory(table->parse);
        return NULL;
    }
    const Column *ids = columns->of[FIELD_JOB];
    bool is_long = columns->of[FIELD_MACHINE] != NULL || columns_have_entries(columns);
    *assembly = (Assembly){table->parse,
                           columns,
                           table->parse->options->chosen[CHOICE_REPEATED_IDS],
                           is_long,
                           ids != NULL && (is_long || columns->of[FIELD_ORDER] != NULL),
                           .orders = {.table = table}};
    /* Whoever picks the ids out of a log wants each of its rows, as with the tasks of an array. */
    if (assembly->rule == REPEATS_UNSET && !assembly->is_grouped && ids != NULL && ids->is_picked &&
        !columns_are_listed(table->parse->options)) {
        assembly->rule = REPEATS_SEPARATE;
    }
    assembly->machine_ids = lists != NULL                 ? lists->machines
                            : columns->machines.count > 0 ? &columns->machines
                                                          : &assembly->machines;
    for (int32_t machine = 0; machine < assembly->machine_ids->count; machine++) {
        sb_builder_add_machine(table->parse->builder,
                               id_table_at(assembly->machine_ids, machine).text);
    }
    return assembly;
}

void assembly_free(Assembly *assembly) {
    if (assembly != NULL) {
        id_table_free(&assembly->jobs.table);
        id_table_free(&assembly->machines);
        id_table_free(&assembly->pair_keys);
        orders_free(&assembly->orders);
        free(assembly->job_values);
        free(assembly->pair_hashes);
        free(assembly);
    }
}

static double or_else(double value, double fallback) {
    return isnan(value) ? fallback : value;
}

/* The job is -1 if the row is left out. */
static bool add_job(Assembly *assembly, const Record *record, int32_t *job) {
    SbBuilder *builder = assembly->parse->builder;
    Column *const *columns = assembly->columns->of;
    bool is_order_weight = columns[FIELD_ORDER] != NULL && columns[FIELD_ORDER_W] == NULL;
    double weight = is_order_weight ? 1 : or_else(record->values[FIELD_W], 1);
    if (columns[FIELD_JOB] == NULL) {
        *job = sb_builder_add_job(builder, NULL, weight);
    } else {
        SbIdBuffer buffer;
        Span id = record->ids[FIELD_JOB];
        id = id.size > 0 ? id : span_of(sb_id(&(SbIds){0}, assembly->job_count, &buffer));
        if (!parse_add_row_job(assembly->parse, record->place, &assembly->jobs, assembly->rule, id,
                               weight, job)) {
            return false;
        }
    }
    if (*job < 0) {
        return true;
    }
    assembly->job_count++;
    sb_builder_set_due(builder, *job, record->values[FIELD_DUE]);
    sb_builder_set_deadline(builder, *job, record->values[FIELD_DEADLINE]);
    sb_builder_set_earliness_weight(builder, *job, record->values[FIELD_EARLINESS_W]);
    if (!assembly->is_grouped) {
        return true;
    }
    JobValues *kept =
        with_room(assembly->job_values, &assembly->job_capacity, (size_t)*job + 1, sizeof *kept);
    if (kept == NULL) {
        return parse_out_of_memory(assembly->parse);
    }
    assembly->job_values = kept;
    for (int k = 0; k < JOB_FIELD_COUNT; k++) {
        kept[*job].values[k] = JOB_FIELDS[k] == FIELD_W ? weight : record->values[JOB_FIELDS[k]];
    }
    return true;
}

static bool check_job_values(const Assembly *assembly, const Record *record, int32_t job) {
    /* Beside a column of orders, w is the weight of the row's order. */
    for (int k = assembly->columns->of[FIELD_ORDER] != NULL; k < JOB_FIELD_COUNT; k++) {
        double value = record->values[JOB_FIELDS[k]];
        if (!isnan(value) && value != assembly->job_values[job].values[k]) {
            return parse_fail(assembly->parse, record->place,
                              "job '%.*s' has %s = %g here, but not in its first row",
                              SHOWN(record->ids[FIELD_JOB]), field_name(JOB_FIELDS[k]), value);
        }
    }
    return true;
}

static uint64_t hash_of_times(const Assembly *assembly, const Record *record) {
    size_t size = (size_t)assembly->columns->machines.count * sizeof(double);
    double plain[] = {record->values[FIELD_P], or_else(record->values[FIELD_R], 0)};
    Digest wide = digest_join(digest_of(record->times, size), digest_of(record->releases, size));
    if (record->lists != NULL) {
        wide = digest_join(wide, digest_of(record->lists->is_allowed,
                                           (size_t)record->lists->machines->count * sizeof(bool)));
    }
    return digest_join(digest_of(plain, sizeof plain), wide).low;
}

static bool remember_pair(Assembly *assembly, const Record *record, int32_t job, int32_t machine) {
    PairKey key;
    int32_t pair = id_table_add(&assembly->pair_keys, pair_key(&key, job, machine));
    uint64_t *hashes = pair < 0 ? NULL
                                : with_room(assembly->pair_hashes, &assembly->pair_capacity,
                                            (size_t)pair + 1, sizeof *hashes);
    if (hashes == NULL) {
        return parse_out_of_memory(assembly->parse);
    }
    assembly->pair_hashes = hashes;
    hashes[pair] = assembly->columns->of[FIELD_ORDER] != NULL ? hash_of_times(assembly, record) : 0;
    return true;
}

static bool add_times(Assembly *assembly, const Record *record, int32_t job, int32_t machine) {
    SbBuilder *builder = assembly->parse->builder;
    const double *values = record->values;
    double release = or_else(values[FIELD_R], 0);
    if (columns_have_entries(assembly->columns)) {
        sb_builder_add_entry(builder, job, machine, values[FIELD_START], values[FIELD_END],
                             or_else(values[FIELD_COST], 0));
        return values[FIELD_START] <= values[FIELD_END] ||
               parse_fail(assembly->parse, record->place,
                          "this row ends at %g, before its start at %g", values[FIELD_END],
                          values[FIELD_START]);
    }
    const MachineLists *lists = record->lists;
    for (int32_t k = 0; !isnan(values[FIELD_P]) && k < (lists != NULL ? lists->allowed_count : 1);
         k++) {
        sb_builder_allow(builder, job, lists != NULL ? lists->allowed[k] : machine, values[FIELD_P],
                         release);
    }
    for (int32_t wide = 0; wide < assembly->columns->machines.count; wide++) {
        if (!isnan(record->times[wide]) && (lists == NULL || lists->is_allowed[wide])) {
            sb_builder_allow(builder, job, wide, record->times[wide],
                             or_else(record->releases[wide], release));
        }
    }
    return !assembly->is_grouped || remember_pair(assembly, record, job, machine);
}

/* -1 after a fault. */
static int32_t machine_of(Assembly *assembly, const Record *record) {
    if (assembly->columns->of[FIELD_MACHINE] == NULL) {
        return 0;
    }
    int32_t next = assembly->machines.count;
    int32_t machine = parse_add_id(assembly->parse, record->place, &assembly->machines,
                                   FIELD_MACHINE, record->ids[FIELD_MACHINE]);
    if (machine == next) {
        sb_builder_add_machine(assembly->parse->builder,
                               id_table_at(&assembly->machines, machine).text);
    }
    return machine;
}

/* Whether a row with a known job and machine just lists that job for another order. */
static bool is_shared(const Assembly *assembly, const Record *record, int32_t job, int32_t pair) {
    return assembly->columns->of[FIELD_ORDER] != NULL && assembly->rule != REPEATS_SEPARATE &&
           assembly->pair_hashes[pair] == hash_of_times(assembly, record) &&
           (assembly->is_long || !orders_have(&assembly->orders, record, job));
}

bool assembly_add(Assembly *assembly, const Record *record) {
    int32_t machine = machine_of(assembly, record);
    if (machine < 0) {
        return false;
    }
    PairKey key;
    int32_t job =
        assembly->is_grouped ? id_table_find(&assembly->jobs.table, record->ids[FIELD_JOB]) : -1;
    int32_t pair = job < 0 ? -1 : id_table_find(&assembly->pair_keys, pair_key(&key, job, machine));
    if (pair >= 0 && !is_shared(assembly, record, job, pair)) {
        if (assembly->is_long && assembly->rule != REPEATS_FIRST) {
            return parse_fail(
                assembly->parse, record->place,
                "job '%.*s' has a second row for the machine '%.*s', but its rows are "
                "alternatives, not steps: keep only the first with --repeated-ids first",
                SHOWN(record->ids[FIELD_JOB]), SHOWN(record->ids[FIELD_MACHINE]));
        }
        job = pair = -1;
    }
    if (job < 0 ? !add_job(assembly, record, &job) : !check_job_values(assembly, record, job)) {
        return false;
    }
    if (job < 0) {
        return true;
    }
    return (pair >= 0 || add_times(assembly, record, job, machine)) &&
           (assembly->columns->of[FIELD_ORDER] == NULL ||
            orders_add(&assembly->orders, record, job));
}

/* Lists that the first rows did not show, or that could as well be one machine's name. */
static void warn_of_lists(const Assembly *assembly) {
    const Column *column = assembly->columns->of[FIELD_MACHINE];
    for (int32_t k = 0; k < assembly->machines.count && !column->is_picked; k++) {
        Span id = id_table_at(&assembly->machines, k);
        Span rest = id;
        list_take_item(&rest);
        if (list_take_item(&rest).size > 0) {
            ColumnText reference = column_reference(assembly->columns, column);
            parse_warn(assembly->parse, NULL,
                       "'%.*s' is read as one machine: if it lists those that the job may use, use "
                       "--columns 'machines=%s'; else --columns 'machine=%s'",
                       SHOWN(id), reference.text, reference.text);
            return;
        }
    }
}

int32_t assembly_job_count(const Assembly *assembly) {
    return assembly->job_count;
}

const IdTable *assembly_job_ids(const Assembly *assembly) {
    return &assembly->jobs.table;
}

const IdTable *assembly_machine_ids(const Assembly *assembly) {
    return assembly->machine_ids;
}

void assembly_finish(Assembly *assembly) {
    orders_finish(&assembly->orders, assembly->job_count);
    parse_report_repeats(assembly->parse, &assembly->jobs, assembly->rule);
    warn_of_lists(assembly);
    if (assembly->machine_ids != &assembly->columns->machines) {
        warn_of_lookalikes(assembly->parse, assembly->machine_ids, FIELD_MACHINE);
    }
    warn_of_lookalikes(assembly->parse, &assembly->orders.ids, FIELD_ORDER);
    if (assembly->is_long) {
        warn_of_lookalikes(assembly->parse, &assembly->jobs.table, FIELD_JOB);
    }
}
