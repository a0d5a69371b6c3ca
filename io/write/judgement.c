#include "write/judgement.h"

#include <math.h>

#include "base/number_text.h"
#include "write/result_json.h"
#include "write/result_text.h"

static void print_breaches(FILE *stream, const Judgement *judgement) {
    const Breaches *breaches = judgement->breaches;
    size_t count = BUFFER_COUNT(breaches->items, Breach);
    fprintf(stream, "status       not feasible: %zu broken rule%s\n", count, count == 1 ? "" : "s");
    for (size_t k = 0; k < count; k++) {
        const Breach *breach = (const Breach *)breaches->items.data + k;
        BreachText text;
        breach_describe(breaches, breach, &text);
        fprintf(stream, "%s: %s: %s\n", text.place.text, breach_rule(breach), text.message.text);
    }
    const char *hint = breaches_hint(breaches);
    if (hint != NULL) {
        fprintf(stream, "hint: %s\n", hint);
    }
}

static void print_figures(FILE *stream, const Judgement *judgement) {
    const SbResult *result = judgement->run.result;
    const SbResult *best = judgement->best;
    double apart = proved_distance(result);
    double gain = result->objective - best->objective;
    fprintf(stream, "status       feasible, %s\n", nearness_text(&judgement->run).text);
    write_figure(stream, "objective", result->objective, apart);
    write_figure(stream, "lower bound", result->lower_bound, apart);
    write_figure(stream, "covered", result->covered < 1 ? result->covered : NAN,
                 1 - result->covered);
    if (!status_has_schedule(best->status)) {
        return;
    }
    fprintf(stream, "%-12s %s", judgement->run.request->algorithm->name,
            readable_text(best->objective, fabs(gain)).text);
    if (gain > 0 && result->status != SB_OPTIMAL) {
        fprintf(stream, ", %s less", percent_text(gain / result->objective, 2).text);
    }
    fprintf(stream, "%s%s\n", best->status == SB_OPTIMAL ? ", optimal" : "",
            best->was_stopped ? ", stopped early" : "");
}

void write_judgement_text(FILE *stream, const Judgement *judgement) {
    write_problem_heading(stream, &judgement->run);
    if (judgement->breaches->schedule->is_retimed) {
        fputs("times        each job starts as early as its order allows\n", stream);
    }
    if (judgement->run.result == NULL) {
        print_breaches(stream, judgement);
    } else {
        print_figures(stream, judgement);
    }
}

static void put_breach(FILE *stream, const Breaches *breaches, const Breach *breach) {
    BreachText text;
    breach_describe(breaches, breach, &text);
    write_json_text(stream, "{\"rule\": ", breach_rule(breach));
    fputs(", \"jobs\": [", stream);
    for (int k = 0; k < 2 && text.jobs[k] != NULL; k++) {
        write_json_text(stream, k > 0 ? ", " : "", text.jobs[k]);
    }
    write_json_text(stream, "], \"machine\": ", text.machine);
    write_json_number(stream, ", \"line\": ", breach->line > 0 ? (double)breach->line : NAN);
    write_json_number(
        stream, ", \"other_line\": ", breach->other_line > 0 ? (double)breach->other_line : NAN);
    write_json_text(stream, ", \"message\": ", text.message.text);
    fputc('}', stream);
}

void write_judgement_json(FILE *stream, const Judgement *judgement) {
    static const SbResult NONE = {SB_PENDING, NAN, NAN, .covered = NAN};
    const Breaches *breaches = judgement->breaches;
    const ShownRun *run = &judgement->run;
    const SbResult *result = run->result != NULL ? run->result : &NONE;
    const SbResult *best = run->result != NULL ? judgement->best : &NONE;
    write_json_text(stream, "{\"instance\": ", run->name);
    write_json_text(stream, ", \"problem\": ", sb_problem_name(run->request->algorithm->problem));
    fprintf(stream, ", \"feasible\": %s, \"optimal\": %s, \"retimed\": %s",
            run->result != NULL ? "true" : "false", result->status == SB_OPTIMAL ? "true" : "false",
            breaches->schedule->is_retimed ? "true" : "false");
    write_json_number(stream, ", \"objective\": ", result->objective);
    write_json_number(stream, ", \"lower_bound\": ", result->lower_bound);
    write_json_number(stream, ", \"gap\": ", result_gap(result));
    write_json_number(stream, ", \"covered\": ", breaches->score.covered);
    write_json_number(stream, ", \"best_objective\": ", best->objective);
    write_json_text(
        stream, ", \"best_status\": ", run->result != NULL ? sb_status_name(best->status) : NULL);
    fputs(", \"violations\": [", stream);
    for (size_t k = 0; k < BUFFER_COUNT(breaches->items, Breach); k++) {
        fputs(k > 0 ? ", " : "", stream);
        put_breach(stream, breaches, (const Breach *)breaches->items.data + k);
    }
    write_json_text(stream, "], \"hint\": ", breaches_hint(breaches));
    fputs("}\n", stream);
}
