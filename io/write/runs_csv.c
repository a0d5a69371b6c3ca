#include "write/runs_csv.h"

#include <math.h>
#include <string.h>

#include "base/calendar.h"
#include "write/csv_cells.h"

static void put_parameters(FILE *stream, const ResultFile *file, const SbRequest *request) {
    for (Column column = FIRST_PARAMETER_COLUMN; column < COLUMN_COUNT; column++) {
        if (!result_file_has_column(file, column)) {
            continue;
        }
        const char *name = strrchr(column_spec(column)->path, '/') + 1;
        if (request == NULL) {
            write_text_cell(stream, name, ',');
        } else {
            int index = sb_parameter_index(request->algorithm->parameters, name);
            write_number_cell(stream, index < 0 ? NAN : request->values[index], ',');
        }
    }
}

static bool put_run(FILE *stream, ResultFile *file, uint64_t row, HeldInstance *held,
                    Fault *fault) {
    SbFlowTime flow;
    StoredRun run;
    StoredInstance instance;
    InstanceSize size;
    if (!result_file_run_with_flow(file, row, held, &run, &flow, fault) ||
        !result_file_instance_size(file, run.instance, &size, fault) ||
        !result_file_instance(file, run.instance, WITHOUT_BULK, &instance, fault)) {
        return false;
    }
    const SbResult *result = &run.result;
    write_number_cell(stream, (double)row, ',');
    write_number_cell(stream, (double)run.instance, ',');
    write_text_cell(stream, instance.name, ',');
    write_number_cell(stream, (double)size.jobs, ',');
    write_number_cell(stream, (double)size.machines, ',');
    write_text_cell(stream, sb_problem_name(run.request.algorithm->problem), ',');
    write_text_cell(stream, run.request.algorithm->name, ',');
    put_parameters(stream, file, &run.request);
    write_text_cell(stream, sb_status_name(result->status), ',');
    const double numbers[] = {result->objective,  result->lower_bound, result_gap(result),
                              result->relaxation, result->guarantee,   result->expected_objective,
                              result->covered,    result->seconds,     run.rank};
    for (size_t k = 0; k < sizeof numbers / sizeof numbers[0]; k++) {
        write_number_cell(stream, numbers[k], ',');
    }
    write_text_cell(stream, result->message, ',');
    write_number_cell(stream, flow.objective, ',');
    write_number_cell(stream, flow.lower_bound, ',');
    write_number_cell(stream, flow_gap(result, flow), ',');
    write_text_cell(stream, unit_symbol(held->time_scale.unit), ',');
    write_text_cell(stream, origin_text(&held->time_scale, DATE_FOR_TABLES).text, ',');
    write_number_cell(stream, result->rules, ',');
    write_text_cell(stream, result_file_minimised(file, &run), '\n');
    return true;
}

bool write_runs_csv(FILE *stream, ResultFile *file, Fault *fault) {
    fputs("run,instance,name,jobs,machines,problem,algorithm,", stream);
    put_parameters(stream, file, NULL);
    fputs("status,objective,lower_bound,gap,relaxation,guarantee,expected_objective,covered,"
          "seconds,rank,message,flow_time,flow_lower_bound,flow_gap,time_unit,time_origin,rules,"
          "minimises\n",
          stream);
    HeldInstance held = {0};
    bool is_sound = true;
    for (uint64_t row = 0; is_sound && row < result_file_rows(file, TABLE_RUNS) && !ferror(stream);
         row++) {
        is_sound = put_run(stream, file, row, &held, fault);
    }
    held_instance_free(&held);
    return is_sound;
}
