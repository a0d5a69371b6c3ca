#include "read/formats.h"

#include "read/json/durations.h"
#include "read/json/reader.h"
#include "read/logs/logs.h"
#include "read/objective.h"
#include "read/room.h"
#include "read/sets/sets.h"
#include "read/shop/sides.h"
#include "read/table/reader.h"
#include "read/workbook/reader.h"

static const FormatReader READERS[FORMAT_COUNT] = {
    [FORMAT_JSON] = {{"json", "one instance"}, json_read_instance, .scan = json_scan_fields},
    [FORMAT_JSON_LINES] = {{"jsonl", "JSON Lines: one instance a line"},
                           json_read_instance,
                           .scan = json_scan_fields},
    [FORMAT_CSV] = {{"csv", "a table of jobs or entries, with any usual separator"},
                    table_read_instance,
                    .scan = table_scan_fields,
                    .takes_sides = true,
                    .takes_columns = true},
    [FORMAT_SWF] = {{"swf", "a cluster's log in the Standard Workload Format"},
                    .read = swf_read,
                    .fields = FIELD_BIT(FIELD_R),
                    .takes_columns = true},
    [FORMAT_MATRIX] = {{"matrix", "n, m, then each job's time on each machine"},
                       matrix_read,
                       .is_for_makespan = true},
    [FORMAT_PCMAX] = {{"pcmax", "'p p_cmax n m', then n times for identical machines and a 0"},
                      pcmax_read,
                      .is_for_makespan = true},
    [FORMAT_OPEN_SHOP] = {{"open-shop", "m, n, then each order's time on each machine"},
                          open_shop_read,
                          .fields = FIELD_BIT(FIELD_ORDER) | FIELD_BIT(FIELD_MACHINE)},
    [FORMAT_COFLOW] = {{"coflow", "a Coflow-Benchmark trace, with a machine for each port's side"},
                       coflow_read,
                       .fields =
                           FIELD_BIT(FIELD_R) | FIELD_BIT(FIELD_ORDER) | FIELD_BIT(FIELD_MACHINE)},
    [FORMAT_ORLIB_WT] = {{"orlib-wt", "OR-Library weighted tardiness: times, weights, due dates"},
                         orlib_wt_read,
                         .fields = FIELD_BIT(FIELD_DUE),
                         .split = orlib_wt_split},
    [FORMAT_SIPS] = {{"sips", "weighted tardiness: n, then rows 'p due w'"},
                     sips_read,
                     .fields = FIELD_BIT(FIELD_DUE)},
    [FORMAT_ORLIB_SCH] = {{"orlib-sch", "OR-Library common due date, for h = 0.2, 0.4, 0.6, 0.8"},
                          orlib_sch_read,
                          .fields = FIELD_BIT(FIELD_DUE),
                          .split = orlib_sch_split},
    [FORMAT_XLSX] = {{"xlsx", "a workbook, with the jobs on one sheet or spread over several"},
                     workbook_read,
                     .scan = workbook_scan_fields,
                     .takes_sides = true,
                     .is_binary = true,
                     .takes_columns = true},
    [FORMAT_SACCT] = {{"sacct",
                       "Slurm's accounting, aligned or with -P or -p, without its job steps"},
                      sacct_read,
                      .scan = sacct_scan_fields,
                      .takes_sides = true,
                      .fields = FIELD_BIT(FIELD_R),
                      .takes_columns = true},
    [FORMAT_DURATIONS] = {{"durations", "a JSON object from names to times"},
                          .read = durations_read},
    [FORMAT_FRANGIONI] = {{"frangioni", "m, n, then n times for identical machines"},
                          frangioni_read,
                          .is_for_makespan = true},
    [FORMAT_VALLADA] = {{"vallada", "'n m 1', m, then each job's pairs 'machine time', and setups"},
                        vallada_read,
                        .scan = vallada_scan_fields,
                        .is_for_makespan = true},
    [FORMAT_WTSDS] = {{"wtsds", "Cicirello's weighted tardiness with setups, in labelled sections"},
                      wtsds_read,
                      .fields = FIELD_BIT(FIELD_DUE) | FIELD_BIT(FIELD_SETUP)},
    [FORMAT_STG] = {{"stg", "a Standard Task Graph: n, then rows 'id p k' and k predecessors"},
                    stg_read,
                    .fields = FIELD_BIT(FIELD_AFTER),
                    .is_for_makespan = true},
};

const FormatReader *format_reader(Format format) {
    return &READERS[format];
}

const InputFormatInfo *input_format_at(int index) {
    return index >= 0 && index + 1 < FORMAT_COUNT ? &READERS[index + 1].info : NULL;
}

SbInstance *format_build(const FormatReader *reader, Parse *parse) {
    const ReadOptions *options = parse->options;
    if (!reader->takes_sides && (read_options_have_sides(options) || options->shifts[0] != '\0')) {
        parse_fail(
            parse, NULL,
            "--setups, --machine-table and --shifts are for tables and workbooks, not for the "
            "format %s; JSON has the members 'setups', 'speed' and 'closed'",
            reader->info.name);
        return NULL;
    }
    if (!reader->is_binary && !parse_decode(parse)) {
        return NULL;
    }
    parse->builder = sb_builder_new();
    parse->is_for_makespan = reader->is_for_makespan;
    if (!side_files_read_with(parse, reader->read)) {
        sb_builder_discard(parse->builder);
        return NULL;
    }
    SbError error;
    SbInstance *instance = sb_builder_finish(parse->builder, &error);
    if (instance == NULL) {
        parse_fail(parse, NULL, "%s", error.message);
    }
    return instance;
}

SbProblem format_default_problem(Format format, Parse *parse) {
    const FormatReader *reader = &READERS[format];
    const ReadOptions *options = parse->options;
    if (options->cost_kind != SB_NO_COST) {
        return SB_MINCOST;
    }
    FieldSet kept = ~options->ignored | FIELD_BIT(FIELD_MACHINE);
    FieldSet fields = reader->fields | (reader->scan != NULL ? reader->scan(parse) : 0);
    bool may_be_shop = (fields & SHOP_FIELDS) != 0 || read_options_have_sides(options);
    fields &= kept;
    Objective objective = objective_in_force(parse);
    objective =
        objective == OBJECTIVE_UNSET && reader->is_for_makespan ? OBJECTIVE_MAKESPAN : objective;
    /* Only the instance can tell: dates count from the earliest, so all may turn out to be 0. */
    bool releases_decide = objective == OBJECTIVE_FLOW || objective == OBJECTIVE_MAKESPAN;
    if (may_be_shop || (releases_decide && field_in(fields, FIELD_R))) {
        SbInstance *instance = format_build(reader, parse);
        fields = instance != NULL ? deciding_fields(instance) & kept : fields;
        sb_instance_free(instance);
    }
    fields |= reader->is_for_makespan ? FIELD_BIT(FIELD_MACHINE) : 0;
    bool has_machines =
        options->machines > 0 ? options->machines > 1 : field_in(fields, FIELD_MACHINE);
    return objective_problem(objective, fields, has_machines);
}

bool parts_add(const Parse *parse, Parts *parts, Span text, int variant) {
    Part *items = with_room(parts->items, &parts->capacity, parts->count + 1, sizeof *items);
    if (items == NULL) {
        return parse_out_of_memory(parse);
    }
    parts->items = items;
    Part last = parts->count > 0 ? items[parts->count - 1] : (Part){parse->text, 1, 0};
    uint64_t line = last.line + span_line_breaks(span_between(last.text.text, text.text));
    items[parts->count++] = (Part){text, line, variant};
    return true;
}
