#include "write/result_text.h"

#include <math.h>

#include "base/number_text.h"
#include "write/schedule_text.h"

enum { MOST_LEFT_OUT_SHOWN = 200 };

void write_figure(FILE *stream, const char *label, double value, double apart) {
    if (!isnan(value)) {
        fprintf(stream, "%-13s%s\n", label, readable_text(value, apart).text);
    }
}

static void put_left_out(FILE *stream, const ScheduleTable *table) {
    const SbInstance *instance = table->run->instance;
    int32_t count = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        if (isnan(table->completion[job]) && count++ < MOST_LEFT_OUT_SHOWN) {
            fputs(count == 1 ? "left out     " : ", ", stream);
            write_printable(stream, sb_id(&instance->job_ids, job, &(SbIdBuffer){{0}}));
        }
    }
    if (count > MOST_LEFT_OUT_SHOWN) {
        fprintf(stream, " and %d more (--json lists all)", count - MOST_LEFT_OUT_SHOWN);
    }
    fputs(count > 0 ? "\n" : "", stream);
}

void write_problem_heading(FILE *stream, const ShownRun *run) {
    const SbInstance *instance = run->instance;
    fputs("instance     ", stream);
    write_printable(stream, run->name);
    fprintf(stream, ": %d job%s on %d machine%s\n", instance->job_count,
            instance->job_count == 1 ? "" : "s", instance->machine_count,
            instance->machine_count == 1 ? "" : "s");
    fprintf(stream, "problem      %s\n", problem_text(run).text);
}

static void put_heading(FILE *stream, const ShownRun *run) {
    const SbResult *result = run->result;
    ParameterText parameters = parameter_text(run->request);
    write_problem_heading(stream, run);
    fprintf(stream, "algorithm    %s%s%s\n", run->request->algorithm->name,
            parameters.text[0] ? " " : "", parameters.text);
    fprintf(stream, "status       %s", sb_status_name(result->status));
    if (result->status == SB_FEASIBLE) {
        fprintf(stream, ", %s", nearness_text(run).text);
    }
    if (result->message[0] != '\0') {
        fputs("\nmessage      ", stream);
        write_printable(stream, result->message);
    }
    fputc('\n', stream);
}

static void put_figures(FILE *stream, const ShownRun *run) {
    const SbResult *result = run->result;
    SbProblem problem = run->request->algorithm->problem;
    double apart = proved_distance(result);
    write_figure(stream, "objective", result->objective, apart);
    write_figure(stream, "lower bound", result->lower_bound, apart);
    SbFlowTime flow = sb_flow_time(run->instance, problem, result);
    if (offset_flatters(result->objective, flow.objective)) {
        fprintf(stream, "flow time    %s", readable_text(flow.objective, apart).text);
        if (result->status == SB_FEASIBLE) {
            fprintf(stream, ", lower bound %s, gap %s", readable_text(flow.lower_bound, apart).text,
                    percent_text(flow_gap(result, flow), 3).text);
        }
        fputc('\n', stream);
    }
    write_figure(stream, "relaxation", result->relaxation, 0);
    write_figure(stream, "guarantee", result->guarantee, 0);
    write_figure(stream, "expectation", result->expected_objective, 0);
    write_figure(stream, "covered", problem == SB_MINCOST ? result->covered : NAN,
                 1 - result->covered);
}

static void put_outline(FILE *stream, const ScheduleTable *table) {
    const Legend *legend = table->run->legend;
    put_left_out(stream, table);
    if (legend->has_origin && table->run->result->piece_count > 0) {
        fprintf(stream, "ends         %s\n",
                moment_text(legend, schedule_end(table), table->precision, 0).text);
    }
    LateJobs late = late_jobs(table);
    if (late.count > 0) {
        fprintf(stream, "late         %d %s%s %s\n", late.count,
                is_due_by_order(table) ? "order" : "job",
                late.count == 1 ? ", by" : "s, by at most",
                length_text(legend, late.most_lateness, 0).text);
    }
    Setups setups = setups_in(table);
    if (setups.count > 0) {
        fprintf(stream, "setups       %d, taking %s\n", setups.count,
                length_text(legend, setups.time, 0).text);
    }
}

bool write_result_text(FILE *stream, const ShownRun *run, bool shows_schedule, Fault *fault) {
    ScheduleTable table;
    bool is_open = schedule_table_open(&table, run, fault);
    bool has_schedule = is_open && status_has_schedule(run->result->status);
    put_heading(stream, run);
    put_figures(stream, run);
    if (run->legend->unit != UNIT_UNSET) {
        fprintf(stream, "times        %s\n", time_scale_text(run->legend).text);
    }
    if (has_schedule) {
        put_outline(stream, &table);
    }
    fprintf(stream, "seconds      %.3g%s\n", run->result->seconds,
            run->result->was_stopped ? ", stopped early" : "");
    if (has_schedule && shows_schedule) {
        write_schedule_text(stream, &table);
    }
    schedule_table_close(&table);
    return is_open;
}
