#include <inttypes.h>

#include "command.h"
#include "study/quantities.h"
#include "work/stop.h"
#include "write/instance_json.h"
#include "write/runs_csv.h"
#include "write/schedule_file.h"
#include "write/whole_file.h"

static bool parse_row(const ResultFile *file, const char *option, const char *text, Table table,
                      uint64_t *row, Fault *fault) {
    uint64_t rows = result_file_rows(file, table);
    return parse_count(option, text, row, fault) &&
           (*row < rows ||
            fault_set(fault, "%s %s: the file has %" PRIu64 " %s, numbered from 0", option, text,
                      rows, table == TABLE_RUNS ? "runs" : "instances"));
}

static bool export_schedule(ResultFile *file, const char *text, const char *output, Fault *fault) {
    uint64_t row = 0;
    StoredRun run;
    StoredInstance instance;
    if (!parse_row(file, "--schedule", text, TABLE_RUNS, &row, fault) ||
        !result_file_schedule(file, row, &run, &instance, fault)) {
        return false;
    }
    ShownRun shown = {instance.name, instance.data, instance.legend, &run.request, &run.result};
    bool is_written = write_schedule_file(output, schedule_form_of(output), &shown, fault);
    sb_instance_free(instance.data);
    return is_written;
}

static bool export_instance(FILE *stream, ResultFile *file, const char *text, Fault *fault) {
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
    write_instance_json(stream, instance.data);
    sb_instance_free(instance.data);
    return true;
}

static bool export_text(ResultFile *file, const char *instance, const char *output, Fault *fault) {
    if (schedule_form_of(output) != AS_CSV) {
        return fault_set(fault, "%s: only --schedule RUN writes a workbook or a chart", output);
    }
    WholeFile text;
    if (!whole_file_open(&text, output, fault)) {
        return false;
    }
    bool is_complete = instance != NULL ? export_instance(text.stream, file, instance, fault)
                                        : write_runs_csv(text.stream, file, fault);
    return whole_file_close(&text, is_complete, fault);
}

static int run_export(const Invocation *invocation, Fault *fault) {
    const char *schedule = value_of(invocation, "schedule");
    const char *instance = value_of(invocation, "instance");
    if (is_given(invocation, "runs") + (schedule != NULL) + (instance != NULL) > 1) {
        fault_set(fault, "give one of --runs, --schedule and --instance");
        return EXIT_BAD_USAGE;
    }
    const char *path = invocation->operands[0];
    const char *output = is_given(invocation, "output") ? value_of(invocation, "output") : "-";
    ResultFile *file = result_file_open(path, fault);
    bool is_done = file != NULL && may_write(output, (const char *[]){path, NULL}, fault) &&
                   (schedule != NULL ? export_schedule(file, schedule, output, fault)
                                     : export_text(file, instance, output, fault));
    result_file_close(file);
    return is_done ? 0 : EXIT_BAD_USAGE;
}

static const OptionInfo OPTIONS[] = {
    {"runs", NULL, "a CSV table with a row for each run (the default)"},
    {"schedule", "RUN", "that run's schedule as CSV, with the input's own ids, dates and columns"},
    {"instance", "I", "that instance as JSON, which reads back the same"},
    {"output", "FILE", "where to (default: standard output); a schedule may go to .xlsx or .svg"},
    {0}};

const Command EXPORT_COMMAND = {
    .name = "export",
    .usage = "FILE [--runs | --schedule RUN | --instance I] [-o FILE]",
    .summary = "write the runs, a schedule or an instance from a result file",
    .description = "Writes to standard output, or to -o FILE. Runs and instances are numbered from "
                   "0, as in the "
                   "first two columns of --runs.",
    .example = "schedbound export results.h5 --schedule 12 -o plan.xlsx",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_export};
