#include "write/result_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

enum { MOST_PIECES_SHOWN = 50, MOST_LEFT_OUT_SHOWN = 200, WIDEST_ID_COLUMN = 40 };

/* Writes the text without control characters, and pads it to the width. Returns its characters. */
static int put_printable(FILE *stream, const char *text, int width) {
    char copy[SB_MESSAGE_SIZE];
    snprintf(copy, sizeof copy, "%s", text);
    utf8_make_printable(copy);
    int characters = 0;
    for (const char *at = copy; *at != '\0'; at++) {
        characters += ((unsigned char)*at & 0xC0U) != 0x80U;
    }
    if (stream != NULL) {
        fprintf(stream, "%s%*s", copy, width > characters ? width - characters : 0, "");
    }
    return characters;
}

static void put_figure(FILE *stream, const char *label, double value) {
    if (!isnan(value)) {
        fprintf(stream, "%-13s%.*g\n", label, value == floor(value) ? 16 : 10, value);
    }
}

static void put_left_out(FILE *stream, const ShownRun *run) {
    bool *scheduled = scheduled_jobs(run);
    int32_t count = 0;
    for (int32_t job = 0; scheduled != NULL && job < run->instance->job_count; job++) {
        if (!scheduled[job] && count++ < MOST_LEFT_OUT_SHOWN) {
            fputs(count == 1 ? "left out     " : ", ", stream);
            put_printable(stream, sb_id(&run->instance->job_ids, job, &(SbIdBuffer){{0}}), 0);
        }
    }
    if (count > MOST_LEFT_OUT_SHOWN) {
        fprintf(stream, " and %d more (--json lists all)", count - MOST_LEFT_OUT_SHOWN);
    }
    fputs(count > 0 ? "\n" : "", stream);
    free(scheduled);
}

static int widen(int width, const SbIds *ids, int32_t index) {
    int needed = put_printable(NULL, sb_id(ids, index, &(SbIdBuffer){{0}}), 0);
    return needed > width && needed <= WIDEST_ID_COLUMN ? needed : width;
}

static void put_schedule(FILE *stream, const ShownRun *run) {
    const SbInstance *instance = run->instance;
    const SbPiece *pieces = run->result->pieces;
    size_t count = run->result->piece_count;
    size_t shown = count < MOST_PIECES_SHOWN ? count : MOST_PIECES_SHOWN;
    int job_width = (int)strlen("job");
    int machine_width = (int)strlen("machine");
    for (size_t k = 0; k < shown; k++) {
        job_width = widen(job_width, &instance->job_ids, pieces[k].job);
        machine_width = widen(machine_width, &instance->machine_ids, pieces[k].machine);
    }
    fprintf(stream, "\n%-*s  %-*s %12s %12s\n", job_width, "job", machine_width, "machine", "start",
            "end");
    for (size_t k = 0; k < shown; k++) {
        SbIdBuffer buffer;
        put_printable(stream, sb_id(&instance->job_ids, pieces[k].job, &buffer), job_width);
        fputs("  ", stream);
        put_printable(stream, sb_id(&instance->machine_ids, pieces[k].machine, &buffer),
                      machine_width);
        fprintf(stream, " %12.11g %12.11g\n", pieces[k].start, pieces[k].end);
    }
    if (shown < count) {
        fprintf(stream, "... and %zu more: --schedule FILE.csv writes them all\n", count - shown);
    }
}

void write_result_text(FILE *stream, const ShownRun *run, bool shows_schedule) {
    const SbAlgorithm *algorithm = run->request->algorithm;
    const SbResult *result = run->result;
    const SbInstance *instance = run->instance;
    ParameterText parameters = parameter_text(run->request);
    bool is_mincost = algorithm->problem == SB_MINCOST;
    fputs("instance     ", stream);
    put_printable(stream, run->name, 0);
    fprintf(stream, ": %d job%s on %d machine%s\n", instance->job_count,
            instance->job_count == 1 ? "" : "s", instance->machine_count,
            instance->machine_count == 1 ? "" : "s");
    fprintf(stream, "problem      %s (%s)\n", sb_problem_name(algorithm->problem),
            is_mincost && instance->first_entry == NULL ? sb_cost_kind_name(instance->cost_kind)
                                                        : sb_problem_notation(algorithm->problem));
    fprintf(stream, "algorithm    %s%s%s\n", algorithm->name, parameters.text[0] ? " " : "",
            parameters.text);
    fprintf(stream, "status       %s", sb_status_name(result->status));
    if (result->status == SB_FEASIBLE) {
        fprintf(stream, ", %s", nearness_text(result).text);
    }
    if (result->message[0] != '\0') {
        fputs("\nmessage      ", stream);
        put_printable(stream, result->message, 0);
    }
    fputc('\n', stream);
    put_figure(stream, "objective", result->objective);
    put_figure(stream, "lower bound", result->lower_bound);
    put_figure(stream, "relaxation", result->relaxation);
    put_figure(stream, "guarantee", result->guarantee);
    put_figure(stream, "expectation", result->expected_objective);
    put_figure(stream, "covered", is_mincost ? result->covered : NAN);
    if (status_has_schedule(result->status) && is_mincost) {
        put_left_out(stream, run);
    }
    fprintf(stream, "seconds      %.3g\n", result->seconds);
    if (status_has_schedule(result->status) && shows_schedule) {
        put_schedule(stream, run);
    }
}
