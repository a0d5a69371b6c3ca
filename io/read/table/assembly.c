#include "read/table/assembly.h"

#include <math.h>

#include "read/objective.h"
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
    Shop *shop;
    bool has_job_dues; /* else they go to the orders, or to the last steps */
};

/* A command for one of the other problems leaves the due dates with the jobs, as it always has. */
static bool has_order_dues(const Table *table) {
    Objective objective = objective_in_force(table->parse);
    return table->columns.of[FIELD_ORDER] != NULL && parse_takes_shop(table->parse) &&
           !columns_have_entries(&table->columns) &&
           (objective == OBJECTIVE_UNSET ||
            (objective >= OBJECTIVE_TARDINESS && objective <= OBJECTIVE_MAX_TARDINESS));
}

Assembly *assembly_new(const Table *table, const MachineLists *lists, Shop *shop) {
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
                           .orders = {.table = table, .has_dues = has_order_dues(table)},
                           .shop = shop};
    assembly->has_job_dues = !assembly->orders.has_dues && columns->of[FIELD_STEP] == NULL;
    /* Whoever picks the ids out of a log wants each of its rows, as with the tasks of an array. */
    if (assembly->rule == REPEATS_UNSET && !assembly->is_grouped && ids != NULL && ids->is_picked &&
        !columns_are_listed(table->parse->options) && columns->of[FIELD_STEP] == NULL) {
        assembly->rule = REPEATS_SEPARATE;
    }
    assembly->machine_ids = lists != NULL                 ? lists->machines
                            : columns->machines.count > 0 ? &columns->machines
                                                          : &assembly->machines;
    for (int32_t machine = 0; machine < assembly->machine_ids->count; machine++) {
        sb_builder_add_machine(table->parse->builder,
                               id_table_at(assembly->machine_ids, machine).text);
    }
    if (shop != NULL && lists != NULL && columns->machines.count == 0 &&
        !machine_tables_set_speeds(&shop->machines, table->parse, assembly->machine_ids,
                                   &shop->speeds)) {
        free(assembly);
        return NULL;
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
    sb_builder_set_due(builder, *job, assembly->has_job_dues ? record->values[FIELD_DUE] : NAN);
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
        bool is_of_order = JOB_FIELDS[k] == FIELD_DUE && assembly->orders.has_dues;
        if (!isnan(value) && !is_of_order && value != assembly->job_values[job].values[k]) {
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

static bool admits(const Assembly *assembly, int32_t job, int32_t machine, double time,
                   double release) {
    return !shop_needs_machines(assembly->shop) ||
           shop_admits(assembly->shop, job, id_table_at(assembly->machine_ids, machine), time,
                       release);
}

static double time_on(const Assembly *assembly, int32_t machine, double time) {
    return assembly->shop != NULL ? speeds_divide(&assembly->shop->speeds, machine, time) : time;
}

/* Machines that are alike but for their calendars and setups need no pairs. */
static void add_listed_times(const Assembly *assembly, const Record *record, int32_t job) {
    SbBuilder *builder = assembly->parse->builder;
    const MachineLists *lists = record->lists;
    double time = record->values[FIELD_P];
    double release = or_else(record->values[FIELD_R], 0);
    bool is_everywhere = assembly->shop != NULL && lists->allowed_count == lists->machines->count;
    for (int32_t k = 0; is_everywhere && k < lists->allowed_count; k++) {
        is_everywhere = admits(assembly, job, k, time_on(assembly, k, time), release);
    }
    if (is_everywhere) {
        sb_builder_allow_everywhere(builder, job, time, release);
        return;
    }
    for (const int32_t *machine = lists->allowed; machine < lists->allowed + lists->allowed_count;
         machine++) {
        if (admits(assembly, job, *machine, time_on(assembly, *machine, time), release)) {
            sb_builder_allow(builder, job, *machine, time_on(assembly, *machine, time), release);
        }
    }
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
    if (!isnan(values[FIELD_P]) && lists != NULL) {
        add_listed_times(assembly, record, job);
    } else if (!isnan(values[FIELD_P]) &&
               admits(assembly, job, machine, values[FIELD_P], release)) {
        sb_builder_allow(builder, job, machine, values[FIELD_P], release);
    }
    for (int32_t wide = 0; wide < assembly->columns->machines.count; wide++) {
        double start = or_else(record->releases[wide], release);
        if (!isnan(record->times[wide]) && (lists == NULL || lists->is_allowed[wide]) &&
            admits(assembly, job, wide, record->times[wide], start)) {
            sb_builder_allow(builder, job, wide, record->times[wide], start);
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
                "alternatives, not steps: name a column of steps with --columns step=TITLE, or "
                "keep only the first with --repeated-ids first",
                SHOWN(record->ids[FIELD_JOB]), SHOWN(record->ids[FIELD_MACHINE]));
        }
        job = pair = -1;
    }
    if (job < 0 ? !add_job(assembly, record, &job) : !check_job_values(assembly, record, job)) {
        return false;
    }
    if (assembly->shop != NULL && !shop_add_row(assembly->shop, record, job)) {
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

bool assembly_finish(Assembly *assembly) {
    orders_finish(&assembly->orders, assembly->job_count);
    parse_report_repeats(assembly->parse, &assembly->jobs, assembly->rule);
    warn_of_lists(assembly);
    if (assembly->machine_ids != &assembly->columns->machines) {
        warn_of_lookalikes(assembly->parse, assembly->machine_ids, FIELD_MACHINE);
    }
    warn_of_lookalikes(assembly->parse, &assembly->orders.ids, FIELD_ORDER);
    if (assembly->is_long && assembly->columns->of[FIELD_STEP] == NULL) {
        warn_of_lookalikes(assembly->parse, &assembly->jobs.table, FIELD_JOB);
    }
    return assembly->shop == NULL ||
           (parse_number_ids(assembly->parse, &assembly->jobs.table, assembly->job_count) &&
            shop_finish(assembly->shop, &assembly->jobs.table, assembly->machine_ids));
}
