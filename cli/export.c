#include <inttypes.h>

#include "command.h"
#include "study/quantities.h"
#include "work/stop.h"
#include "write/instance_json.h"
#include "write/runs_csv.h"
#include "write/schedule_csv.h"

static bool parse_row(const ResultFile *file, const char *option, const char *text, Table table,
                      uint64_t *row, Fault *fault) {
    uint64_t rows = result_file_rows(file, table);
    return parse_count(option, text, row, fault) &&
           (*row < rows ||
            fault_set(fault, "%s %s: the file has %" PRIu64 " %s, numbered from 0", option, text,
                      rows, table == TABLE_RUNS ? "runs" : "instances"));
}

static bool export_schedule(ResultFile *file, const char *text, Fault *fault) {
    uint64_t row = 0;
    StoredRun run;
    StoredInstance instance;
    if (!parse_row(file, "--schedule", text, TABLE_RUNS, &row, fault) ||
        !result_file_schedule(file, row, &run, &instance, fault)) {
        return false;
    }
    write_schedule_csv(stdout, instance.data, &run.result);
    sb_instance_free(instance.data);
    return true;
}

static bool export_instance(ResultFile *file, const char *text, Fault *fault) {
    uint64_t row = 0;
    StoredInstance instance;
    if (!parse_row(file, "--instance", text, TABLE_INSTANCES, &row, fault) ||
        !result_file_instance(file, row, WITH_BULK, &instance, fault)) {
        return false;
    }
    if (instance.data == NULL) {
        return fault_set(fault, "the file has no data for instance %s ('%s'), which is %s", text,
                         instance.name, instance_state_name((int)instance.state));
    }
    write_instance_json(stdout, instance.data);
    sb_instance_free(instance.data);
    return true;
}

static int run_export(const Invocation *invocation, Fault *fault) {
    const char *schedule = value_of(invocation, "schedule");
    const char *instance = value_of(invocation, "instance");
    if (is_given(invocation, "runs") + (schedule != NULL) + (instance != NULL) > 1) {
        fault_set(fault, "give one of --runs, --schedule and --instance");
        return EXIT_BAD_USAGE;
    }
    ResultFile *file = result_file_open(invocation->operands[0], fault);
    bool is_done = false;
    if (file != NULL && schedule != NULL) {
        is_done = export_schedule(file, schedule, fault);
    } else if (file != NULL) {
        is_done = instance != NULL ? export_instance(file, instance, fault)
                                   : write_runs_csv(stdout, file, fault);
    }
    result_file_close(file);
    return is_done ? 0 : EXIT_BAD_USAGE;
}

static const OptionInfo OPTIONS[] = {
    {"runs", NULL, "a CSV table with a row for each run (the default)"},
    {"schedule", "RUN", "that run's schedule as CSV, with the input's own ids"},
    {"instance", "I", "that instance as JSON, which reads back the same"},
    {0}};

const Command EXPORT_COMMAND = {
    .name = "export",
    .usage = "FILE [--runs | --schedule RUN | --instance I]",
    .summary = "write the runs, a schedule or an instance from a result file",
    .description = "Writes to standard output. Runs and instances are numbered from 0, as in the "
                   "first two columns of --runs.",
    .example = "schedbound export results.h5 --schedule 12 > plan.csv",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_export};
