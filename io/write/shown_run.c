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
