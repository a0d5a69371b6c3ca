#include "write/shown_run.h"

#include <math.h>
#include <stdlib.h>

bool *scheduled_jobs(const ShownRun *run) {
    bool *flags = calloc((size_t)run->instance->job_count, sizeof *flags);
    for (size_t k = 0; flags != NULL && k < run->result->piece_count; k++) {
        flags[run->result->pieces[k].job] = true;
    }
    return flags;
}

ParameterText parameter_text(const SbRequest *request) {
    ParameterText parameters = {""};
    int length = 0;
    for (int k = 0; request->algorithm->parameters[k].name != NULL; k++) {
        double value = request->values[k];
        if (!isnan(value)) {
            length += snprintf(parameters.text + length, sizeof parameters.text - (size_t)length,
                               "%s%.16s=%.*g", length > 0 ? " " : "",
                               request->algorithm->parameters[k].name,
                               value == floor(value) ? 16 : 6, value);
        }
    }
    return parameters;
}

NearnessText nearness_text(const SbResult *result) {
    NearnessText nearness = {"optimal"};
    if (result->status == SB_OPTIMAL) {
        return nearness;
    }
    double percent = 100 * (result->objective / result->lower_bound - 1);
    if (!(percent > 0 && percent < 1000)) {
        return (NearnessText){"not proved near optimal"};
    }
    double third_digit = pow(10, floor(log10(percent)) - 2);
    snprintf(nearness.text, sizeof nearness.text, "within %.4g%% of optimal",
             ceil(percent / third_digit * (1 - 1e-12)) * third_digit);
    return nearness;
}
