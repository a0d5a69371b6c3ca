#include "report/report.h"

#include <inttypes.h>

#include "draw/gantt.h"
#include "report/problem_section.h"
#include "report/progress_section.h"

enum { MOST_BARS = 800 };

static const char STYLE[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:" INK ";background:#fff;max-width:1120px;"
    "margin:2rem auto;padding:0 1rem}"
    "h1,code,.text{overflow-wrap:anywhere}"
    "h2{margin-top:2.5rem;border-bottom:1px solid " GRID_LINE "}"
    "small,.note{color:" FAINT_INK ";font-weight:400}small{margin-left:.5rem;font-size:.7em}"
    ".wide{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "th,td{padding:.25rem .7rem;text-align:right;white-space:nowrap;vertical-align:top;"
    "border-bottom:1px solid " GRID_LINE "}"
    "th:first-child,.text{text-align:left}td.text:last-child{white-space:normal;min-width:20rem}"
    "tr:first-child th{white-space:normal;vertical-align:bottom}"
    "td.name{white-space:normal;min-width:8rem}"
    "i{display:inline-block;width:.7em;height:.7em;margin-right:.5em}"
    ".charts{display:flex;flex-wrap:wrap;gap:1.5rem;margin-top:1.5rem;align-items:flex-start}"
    "svg{max-width:100%;height:auto}figure{margin:1.5rem 0}";

static void write_opening(FILE *stream, ResultFile *file, const Figures *figures,
                          const char *title) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>",
          stream);
    write_escaped(stream, title);
    fprintf(stream, ": schedbound report</title>\n<style>%s</style>\n<h1>", STYLE);
    write_escaped(stream, title);
    fprintf(stream, "</h1>\n<p>Instances: %" PRIu64 ". Runs: %" PRIu64,
            result_file_rows(file, TABLE_INSTANCES), result_file_rows(file, TABLE_RUNS));
    const char *before = ", of which ";
    for (int status = SB_OPTIMAL; status <= SB_STATUS_COUNT; status++) {
        SbStatus shown = (SbStatus)(status % SB_STATUS_COUNT); /* pending comes last */
        if (figures->runs[shown] > 0) {
            fprintf(stream, "%s%" PRIu64 " %s", before, figures->runs[shown],
                    sb_status_name(shown));
            before = ", ";
        }
    }
    fputs(".\n<p><code>", stream);
    write_escaped(stream, result_file_label(file)->command);
    fputs(
        "</code>\n<p class=\"note\">The <b>gap</b> is (objective &minus; lower bound) / objective: "
        "how far from optimal a schedule can at most be. Where late release dates make it look "
        "small, "
        "the <b>flow gap</b> counts from them. The <b>ratio</b> is objective / "
        "relaxation, "
        "which the <b>guarantee</b> limits (for a random algorithm, in expectation). An algorithm "
        "<b>wins</b> an instance if no other does better; there and in the profile it enters with "
        "its best grid point, and under mincost only at equal phi or budget. Boxes span the "
        "quartiles, and their lines all runs.\n",
        stream);
}

static bool write_failure(FILE *stream, ResultFile *file, uint64_t row, Fault *fault) {
    StoredRun run;
    StoredInstance instance;
    if (!result_file_run(file, row, WITHOUT_BULK, &run, fault) ||
        !result_file_instance(file, run.instance, WITHOUT_BULK, &instance, fault)) {
        return false;
    }
    ParameterText parameters = parameter_text(&run.request);
    fprintf(stream, "<tr><td>%" PRIu64 "<td class=\"text name\">", row);
    write_escaped(stream, instance.name);
    fprintf(stream, "<td class=\"text\">%s %s<td class=\"text\">%s<td class=\"text\">",
            run.request.algorithm->name, parameters.text, sb_status_name(run.result.status));
    write_escaped(stream, run.result.message);
    fputc('\n', stream);
    return true;
}

static bool write_failures(FILE *stream, ResultFile *file, const Figures *figures, Fault *fault) {
    fputs("<h2>Failures</h2>\n", stream);
    if (figures->failure_count == 0) {
        fputs("<p>None.\n", stream);
        return true;
    }
    fputs("<div class=\"wide\"><table>\n<tr><th>run<th class=\"text\">instance<th "
          "class=\"text\">algorithm"
          "<th class=\"text\">status<th class=\"text\">message\n",
          stream);
    for (uint64_t k = 0; k < figures->failure_count && k < MOST_FAILURES_LISTED; k++) {
        if (!write_failure(stream, file, figures->failures[k], fault)) {
            return false;
        }
    }
    fputs("</table></div>\n", stream);
    if (figures->failure_count > MOST_FAILURES_LISTED) {
        fprintf(stream,
                "<p>And %" PRIu64 " more: <code>schedbound export --runs</code> lists all.\n",
                figures->failure_count - MOST_FAILURES_LISTED);
    }
    return true;
}

static bool write_worst_run(FILE *stream, ResultFile *file, uint64_t row, Fault *fault) {
    StoredRun run;
    StoredInstance instance;
    if (!result_file_schedule(file, row, &run, &instance, fault)) {
        return false;
    }
    ParameterText parameters = parameter_text(&run.request);
    fprintf(stream, "<figure><figcaption>Run %" PRIu64 ": %s %s</figcaption>\n", row,
            run.request.algorithm->name, parameters.text);
    bool is_drawn = draw_gantt(
        stream,
        &(ShownRun){instance.name, instance.data, instance.legend, &run.request, &run.result},
        MOST_BARS, fault);
    fputs("</figure>\n", stream);
    sb_instance_free(instance.data);
    return is_drawn;
}

static bool write_page(FILE *stream, ResultFile *file, const Figures *figures, const char *title,
                       Fault *fault) {
    write_opening(stream, file, figures, title);
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        write_problem_section(stream, figures, problem);
    }
    bool is_sound = write_progress_section(stream, file, figures, fault) &&
                    write_failures(stream, file, figures, fault);
    if (figures->worst_count > 0) {
        fputs("<h2>Worst runs <small>by gap, one an instance</small></h2>\n", stream);
    }
    for (int k = 0; is_sound && k < figures->worst_count; k++) {
        is_sound = write_worst_run(stream, file, figures->worst[k].row, fault);
    }
    fputs("</html>\n", stream);
    return is_sound;
}

bool write_report(FILE *stream, ResultFile *file, const char *title, Fault *fault) {
    Figures figures;
    bool is_written =
        gather_figures(file, &figures, fault) && write_page(stream, file, &figures, title, fault);
    free_figures(&figures);
    return is_written;
}
