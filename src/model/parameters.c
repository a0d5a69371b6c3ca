/* Ranges and defaults, as algorithms and generators declare them. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/error.h"

int sb_parameter_count(const SbParameter *parameters) {
    int count = 0;
    while (parameters[count].name != NULL) {
        count++;
    }
    return count;
}

int sb_parameter_index(const SbParameter *parameters, const char *name) {
    for (int index = 0; parameters[index].name != NULL; index++) {
        if (strcmp(parameters[index].name, name) == 0) {
            return index;
        }
    }
    return -1;
}

void sb_parameter_range(const SbParameter *parameter, char *text, size_t size) {
    const char *kind = parameter->whole ? "a whole number " : "";
    if (isinf(parameter->high)) {
        snprintf(text, size, "%s%s %.16g", kind, parameter->excludes_low ? "above" : "at least",
                 parameter->low);
    } else {
        snprintf(text, size, "%sin %c%.16g, %.16g%c", kind, parameter->excludes_low ? '(' : '[',
                 parameter->low, parameter->high, parameter->excludes_high ? ')' : ']');
    }
}

SbCode sb_parameter_accepts(const SbParameter *parameter, double value, SbError *error) {
    if (isfinite(value) &&
        (parameter->excludes_low ? value > parameter->low : value >= parameter->low) &&
        (parameter->excludes_high ? value < parameter->high : value <= parameter->high) &&
        (!parameter->whole || value == floor(value))) {
        return SB_OK;
    }
    char range[96];
    sb_parameter_range(parameter, range, sizeof range);
    bool has_note = parameter->range_note != NULL;
    return sb_error(error, SB_BAD_PARAMETER, "%s must be %s, not %.15g%s%s", parameter->name, range,
                    value, has_note ? ": " : "", has_note ? parameter->range_note : "");
}

SbCode sb_parameters_complete(const SbParameter *parameters, double *values, SbError *error) {
    bool is_off[SB_MAX_PARAMETERS] = {false};
    for (int index = 0; parameters[index].name != NULL; index++) {
        const SbParameter *parameter = &parameters[index];
        if (isnan(values[index])) {
            continue;
        }
        if (sb_parameter_accepts(parameter, values[index], error) != SB_OK) {
            return SB_BAD_PARAMETER;
        }
        if (parameter->replaces != NULL) {
            int other = sb_parameter_index(parameters, parameter->replaces);
            if (!isnan(values[other])) {
                return sb_error(error, SB_BAD_PARAMETER, "give %s or %s, not both",
                                parameter->replaces, parameter->name);
            }
            is_off[other] = true;
        }
    }
    for (int index = 0; parameters[index].name != NULL; index++) {
        if (isnan(values[index]) && !is_off[index]) {
            values[index] = parameters[index].fallback;
        }
    }
    return SB_OK;
}
