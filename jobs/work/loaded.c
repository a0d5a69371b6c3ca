#include "work/loaded.h"

bool loaded_open(Loaded *loaded, Input *input, const char *path, SbProblem problem,
                 const InputListener *listener, Fault *fault) {
    *loaded = (Loaded){0};
    loaded->instance = input_parse_with_legend(input, listener, &loaded->legend, fault);
    if (loaded->instance == NULL) {
        return false;
    }
    SbError error;
    loaded->solver = sb_solver_new(loaded->instance, problem, &error);
    if (loaded->solver == NULL) {
        loaded_close(loaded);
        return fault_set(fault, "%s: %s", path, error.message);
    }
    return true;
}

void loaded_close(Loaded *loaded) {
    sb_solver_free(loaded->solver);
    sb_instance_free(loaded->instance);
    legend_free(&loaded->legend);
    *loaded = (Loaded){0};
}
