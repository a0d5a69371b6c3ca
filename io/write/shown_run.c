#include "write/shown_run.h"

#include <math.h>

#include "base/number_text.h"

const char *minimised_in(const ShownRun *run) {
    const SbInstance *instance = run->instance;
    return minimised_name(run->request->algorithm->problem, sb_cost_kind_name(instance->cost_kind),
                          sb_objective_name(instance->objective), instance->first_entry != NULL);
}

ProblemText problem_text(const ShownRun *run) {
    SbProblem problem = run->request->algorithm->problem;
    ProblemText text;
    snprintf(text.text, sizeof text.text, "%s (%s)", sb_problem_name(problem),
             (problem == SB_MINCOST || problem == SB_GENERAL) && run->instance->first_entry == NULL
                 ? minimised_in(run)
                 : sb_problem_notation(problem));
    return text;
}

ParameterText parameter_text(const SbRequest *request) {
    ParameterText parameters = {""};
    int length = 0;
    for (int k = 0; request->algorithm->parameters[k].name != NULL; k++) {
        double value = request->values[k];
        if (!isnan(value)) {
            length +=
                snprintf(parameters.text + length, sizeof parameters.text - (size_t)length,
                         "%s%.16s=%.28s", length > 0 ? " " : "",
                         request->algorithm->parameters[k].name, readable_text(value, 0).text);
        }
    }
    return parameters;
}

/* Three digits, rounded up; "" if the figure says nothing. */
static NumberText excess_percent(double objective, double bound) {
    double percent = 100 * (objective - bound) / bound;
    if (!(percent > 0 && percent < 1000)) {
        return (NumberText){""};
    }
    int decimals = 2 - (int)floor(log10(percent));
    double scale = pow(10, decimals);
    return rounded_text(ceil(percent * scale * (1 - 1e-12)) / scale, decimals);
}

NearnessText nearness_text(const ShownRun *run) {
    const SbResult *result = run->result;
    NearnessText nearness = {"optimal"};
    if (result->status == SB_OPTIMAL) {
        return nearness;
    }
    NumberText percent = excess_percent(result->objective, result->lower_bound);
    if (percent.text[0] == '\0') {
        return (NearnessText){"not proved near optimal"};
    }
    size_t length = (size_t)snprintf(nearness.text, sizeof nearness.text, "within %s%% of optimal",
                                     percent.text);
    SbFlowTime flow = sb_flow_time(run->instance, run->request->algorithm->problem, result);
    if (offset_flatters(result->objective, flow.objective)) {
        percent = excess_percent(flow.objective, flow.lower_bound);
        if (percent.text[0] == '\0') {
            snprintf(nearness.text + length, sizeof nearness.text - length,
                     "; in flow time, not proved near optimal");
        } else {
            snprintf(nearness.text + length, sizeof nearness.text - length,
                     "; in flow time, within %s%%", percent.text);
        }
    }
    return nearness;
}

double proved_distance(const SbResult *result) {
    return result->status == SB_FEASIBLE ? result->objective - result->lower_bound : 0;
}
