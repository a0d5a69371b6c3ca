#include "write/runs_csv.h"

#include <math.h>
#include <string.h>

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

static bool put_run(FILE *stream, ResultFile *file, uint64_t row, Fault *fault) {
    StoredRun run;
    StoredInstance instance;
    InstanceSize size;
    if (!result_file_run(file, row, WITHOUT_BULK, &run, fault) ||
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
    write_text_cell(stream, result->message, '\n');
    return true;
}

bool write_runs_csv(FILE *stream, ResultFile *file, Fault *fault) {
    fputs("run,instance,name,jobs,machines,problem,algorithm,", stream);
    put_parameters(stream, file, NULL);
    fputs("status,objective,lower_bound,gap,relaxation,guarantee,expected_objective,covered,"
          "seconds,rank,message\n",
          stream);
    for (uint64_t row = 0; row < result_file_rows(file, TABLE_RUNS) && !ferror(stream); row++) {
        if (!put_run(stream, file, row, fault)) {
            return false;
        }
    }
    return true;
}
