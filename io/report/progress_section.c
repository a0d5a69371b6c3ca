#include "report/progress_section.h"

#include <inttypes.h>
#include <math.h>

/* The first schedules and bounds may be far off, and would flatten the rest. */
static const double WIDEST_IN_GAPS = 10;
static const double WIDEST_IN_OBJECTIVES = 0.25;
static const double FIRST_SECOND = 1e-4;

/* A trace has an objective and a bound for each moment: `side` is 0 or 1. */
static void add_side(Curve *curve, const SbResult *result, size_t side) {
    double last = side == 0 ? result->objective : result->lower_bound;
    double widest = fmax(WIDEST_IN_GAPS * (result->objective - result->lower_bound),
                         WIDEST_IN_OBJECTIVES * result->objective);
    size_t moments = result->trace_count / 2;
    size_t step = 1 + moments / MOST_POINTS;
    for (size_t k = (moments + step - 1) % step; k < moments; k += step) {
        SbTracePoint point = result->trace[2 * k + side];
        if (fabs(point.value - last) <= widest) {
            curve_add(curve, fmax(point.at, FIRST_SECOND), point.value);
        }
    }
}

static bool draw_run(FILE *stream, ResultFile *file, uint64_t row, Fault *fault) {
    StoredRun run;
    StoredInstance instance;
    if (!result_file_run(file, row, WITH_BULK, &run, fault) ||
        !result_file_instance(file, run.instance, WITHOUT_BULK, &instance, fault)) {
        return false;
    }
    Curve curves[] = {{.name = "objective", .colour = colour_at(0)},
                      {.name = "lower bound", .colour = FAINT_INK, .is_dashed = true}};
    add_side(&curves[0], &run.result, 0);
    add_side(&curves[1], &run.result, 1);
    char title[400];
    snprintf(title, sizeof title, "Run %" PRIu64 ": %.300s", row, instance.name);
    draw_curves(stream, title, (AxisLook){"seconds", "", true, false},
                (AxisLook){"cost", "", false, false}, curves, 2, true);
    return true;
}

bool write_progress_section(FILE *stream, ResultFile *file, const Figures *figures, Fault *fault) {
    if (figures->traced_count == 0) {
        return true;
    }
    fputs(
        "<h2>Objective and bound against time <small>the longest traced runs of best</small></h2>\n"
        "<p class=\"note\">Early values that are far from the last are left out.\n"
        "<div class=\"charts\">\n",
        stream);
    bool is_sound = true;
    for (int k = 0; is_sound && k < figures->traced_count; k++) {
        is_sound = draw_run(stream, file, figures->traced[k].row, fault);
    }
    fputs("</div>\n", stream);
    return is_sound;
}
