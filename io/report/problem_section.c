#include "report/problem_section.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number_text.h"

enum { MOST_RIVALS = 12 };

typedef struct Rival {
    const SbAlgorithm *algorithm;
    const AlgorithmFigures *figures;
    const char *colour;
} Rival;

static double mean_of_floats(const Buffer *list) {
    double sum = 0;
    size_t count = BUFFER_COUNT(*list, float);
    for (size_t k = 0; k < count; k++) {
        sum += ((const float *)list->data)[k];
    }
    return count == 0 ? NAN : sum / (double)count;
}

static double share_at_most(const Buffer *sorted, double limit) {
    size_t count = BUFFER_COUNT(*sorted, float);
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (((const float *)sorted->data)[middle] <= limit) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return count == 0 ? NAN : (double)low / (double)count;
}

static void write_cell(FILE *stream, double value, int decimals, const char *unit) {
    if (isnan(value)) {
        fputs("<td>&ndash;", stream);
    } else {
        fprintf(stream, "<td>%.*f%s", decimals, value, unit);
    }
}

static void write_gap_cells(FILE *stream, const Buffer *gaps) {
    if (gaps->size == 0) {
        fputs("<td>&ndash;<td>&ndash;", stream);
        return;
    }
    fputs("<td>", stream);
    write_escaped(stream, percent_text(mean_of_floats(gaps), 3).text);
    fputs("<td>", stream);
    write_escaped(stream, percent_text(quantile(gaps, 1), 3).text);
}

static void write_row(FILE *stream, const Rival *rival, bool shows_flow) {
    const AlgorithmFigures *own = rival->figures;
    uint64_t failed = own->runs[SB_ERROR] + own->runs[SB_TIMEOUT];
    uint64_t finished =
        own->runs[SB_OPTIMAL] + own->runs[SB_FEASIBLE] + own->runs[SB_INFEASIBLE] + failed;
    fprintf(stream,
            "<tr><th><i style=\"background:%s\"></i>%s<td>%" PRIu64 "<td>%" PRIu64 "<td>%" PRIu64,
            rival->colour, rival->algorithm->name, finished, own->runs[SB_OPTIMAL], failed);
    write_cell(stream, 100 * share_at_most(&own->profile, 0), 1, "%");
    write_gap_cells(stream, &own->gaps);
    if (shows_flow) {
        write_gap_cells(stream, &own->flow_gaps);
    }
    write_cell(stream, quantile(&own->ratios, 1), 3, "");
    write_cell(stream, own->least_guarantee, 3, "");
    if (own->greatest_guarantee > own->least_guarantee + 5e-4) {
        fprintf(stream, " to %.3f", own->greatest_guarantee);
    }
    write_cell(stream, 1000 * own->seconds / (double)finished, 3, " ms");
    fputc('\n', stream);
}

typedef enum Measure { GAPS, FLOW_GAPS, RATIOS } Measure;

static void draw_distributions(FILE *stream, const Rival *rivals, int count, Measure measure) {
    static const char *const TITLES[][2] = {
        [GAPS] = {"Proved gaps", "(objective \xE2\x88\x92 lower bound) / objective"},
        [FLOW_GAPS] = {"Proved gaps in flow time",
                       "(objective \xE2\x88\x92 lower bound) / flow time"},
        [RATIOS] = {"Measured ratios beside the guarantees (red)", "objective / relaxation"}};
    bool of_gaps = measure != RATIOS;
    Box boxes[MOST_RIVALS];
    int shown = 0;
    bool is_logarithmic = !of_gaps;
    for (const Rival *rival = rivals; rival < rivals + count; rival++) {
        const AlgorithmFigures *own = rival->figures;
        const Buffer *list = (const Buffer *[]){&own->gaps, &own->flow_gaps, &own->ratios}[measure];
        if (list->size > 0) {
            Box *box = &boxes[shown++];
            *box = (Box){rival->algorithm->name,
                         rival->colour,
                         {0},
                         of_gaps ? NAN : rival->figures->greatest_guarantee};
            for (int k = 0; k < 5; k++) {
                box->quartiles[k] = (of_gaps ? 100 : 1) * quantile(list, k / 4.0);
            }
            is_logarithmic = is_logarithmic && box->quartiles[0] >= 0.5;
        }
    }
    draw_boxes(stream, TITLES[measure][0],
               (AxisLook){TITLES[measure][1], of_gaps ? "%" : "", is_logarithmic, !is_logarithmic},
               boxes, shown);
}

static void draw_profile(FILE *stream, const Rival *rivals, int count, Curve *curves) {
    /* A few outliers would squeeze the part where the algorithms differ. */
    double widest = 0.001;
    for (int k = 0; k < count; k++) {
        double tail = quantile(&rivals[k].figures->profile, 0.98);
        widest = isnan(tail) ? widest : fmax(widest, fmin(tail, 9));
    }
    for (int k = 0; k < count; k++) {
        curves[k] = (Curve){.name = rivals[k].algorithm->name, .colour = rivals[k].colour};
        for (int step = 0; step < MOST_POINTS; step++) {
            double excess = widest * 1.01 * step / (MOST_POINTS - 1);
            curve_add(&curves[k], 100 * excess,
                      100 * share_at_most(&rivals[k].figures->profile, excess));
        }
    }
    draw_curves(stream, "Performance profile",
                (AxisLook){"at most so far above the best algorithm", "%", false, true},
                (AxisLook){"share of the instances", "%", false, true}, curves, count, true);
}

static void draw_times(FILE *stream, const Rival *rivals, int count, Curve *curves) {
    for (int k = 0; k < count; k++) {
        curves[k] = (Curve){.name = rivals[k].algorithm->name, .colour = rivals[k].colour};
        for (int bin = 0; bin < SIZE_BINS; bin++) {
            curve_add(&curves[k], mean_of(rivals[k].figures->jobs_by_size[bin]),
                      mean_of(rivals[k].figures->seconds_by_size[bin]));
        }
    }
    draw_curves(stream, "Time against size", (AxisLook){"jobs", "", true, false},
                (AxisLook){"mean seconds a run", "", true, false}, curves, count, false);
}

static void draw_sweep(FILE *stream, const Rival *rival, int parameter, Curve *curves) {
    const char *name = rival->algorithm->parameters[parameter].name;
    const Sweep *sweep = &rival->figures->sweeps[parameter];
    bool is_budget = strcmp(name, "budget") == 0;
    curves[0] = (Curve){.name = is_budget ? "covered" : "objective", .colour = rival->colour};
    curves[1] = (Curve){.name = "expectation", .colour = INK};
    curves[2] = (Curve){.name = "lower bound", .colour = FAINT_INK, .is_dashed = true};
    for (const SweepPoint *point = sweep->points; point < sweep->points + MOST_POINTS; point++) {
        curve_add(&curves[0], mean_of(point->at),
                  mean_of(is_budget ? point->covered : point->objective));
        curve_add(&curves[1], mean_of(point->at), mean_of(point->expectation));
        curve_add(&curves[2], mean_of(point->at), mean_of(point->lower_bound));
    }
    char title[128];
    snprintf(title, sizeof title, "%s: %s against %s", rival->algorithm->name,
             is_budget ? "coverage" : "objective", name);
    const char *measure =
        rival->figures->instance_count > 1 ? "objective / its instance's mean" : "objective";
    draw_curves(stream, title,
                (AxisLook){name, "", sweep->low > 0 && sweep->high > 200 * sweep->low, false},
                (AxisLook){is_budget ? "share of the weight" : measure, "", false, false}, curves,
                is_budget ? 1 : 3, false);
}

void write_problem_section(FILE *stream, const Figures *figures, SbProblem problem) {
    Rival rivals[MOST_RIVALS];
    int count = 0;
    bool shows_flow = false;
    for (int index = 0; index < MOST_RIVALS && sb_algorithm_at(problem, index) != NULL; index++) {
        const SbAlgorithm *algorithm = sb_algorithm_at(problem, index);
        const AlgorithmFigures *own = figures->algorithms[algorithm_number(algorithm)];
        if (own != NULL) {
            rivals[count++] = (Rival){algorithm, own, colour_at(index)};
            shows_flow = shows_flow || own->is_flattered;
        }
    }
    if (count == 0) {
        return;
    }
    fprintf(
        stream,
        "<h2>%s <small>%s</small></h2>\n<div "
        "class=\"wide\"><table>\n<tr><th>algorithm<th>runs<th>optimal"
        "<th>failed<th>wins<th>mean gap<th>worst gap%s<th>worst ratio<th>guarantee<th>mean time\n",
        sb_problem_name(problem), sb_problem_notation(problem),
        shows_flow ? "<th>mean flow gap<th>worst flow gap" : "");
    for (int k = 0; k < count; k++) {
        write_row(stream, &rivals[k], shows_flow);
    }
    fputs("</table></div>\n<div class=\"charts\">\n", stream);
    Curve curves[MOST_RIVALS];
    draw_distributions(stream, rivals, count, GAPS);
    if (shows_flow) {
        draw_distributions(stream, rivals, count, FLOW_GAPS);
    }
    draw_distributions(stream, rivals, count, RATIOS);
    draw_profile(stream, rivals, count, curves);
    draw_times(stream, rivals, count, curves);
    for (const Rival *rival = rivals; rival < rivals + count; rival++) {
        for (int k = 0; rival->algorithm->parameters[k].name != NULL; k++) {
            if (rival->figures->sweeps[k].value_count > 1 &&
                strcmp(rival->algorithm->parameters[k].name, "seed") != 0) {
                draw_sweep(stream, rival, k, curves);
            }
        }
    }
    fputs("</div>\n", stream);
}
