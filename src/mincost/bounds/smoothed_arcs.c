#include "mincost/bounds/smoothed_arcs.h"

#include <string.h>

/* A job at one place has no curvature. It gets so much that a step is at most so many usual ones,
 * with a gradient of at least this share of the cell's width. */
static const double LONGEST_STEP = 5;
static const double LEAST_SLOPE = 0.003;

void sb_smoothed_arcs_free(SbWork *work, SbSmoothedArcs *arcs) {
    SB_RELEASE(work, arcs->changes.sums, arcs->loads, arcs->curvature, arcs->pivots);
}

void sb_begin_arcs(SbWork *work, const SbCostModel *model, const SbArcPrices *prices,
                   SbSmoothedArcs *arcs) {
    size_t cells = sb_first_cell(prices, model->job_count, 0);
    sb_smoothed_arcs_free(work, arcs);
    *arcs = (SbSmoothedArcs){model,
                             {prices->cells, prices->width, NULL, SB_NEW(work, SbArcCell, cells)},
                             SB_ZEROED(work, SbCellLoad, cells),
                             SB_ZEROED(work, double, cells),
                             SB_NEW(work, double, sb_rate_count(model, prices))};
}

void sb_list_uses(SbSmoothedArcs *arcs, const SbPricedPlace *places, const float *shares,
                  int32_t count, double smoothing, SbArcUse *uses) {
    const SbArcPrices *prices = &arcs->changes;
    int32_t job = arcs->model->options[places->option].job;
    double origin = sb_cells_origin(prices, &arcs->model->rules->jobs[job]);
    double width = prices->width;
    for (int side = 0; side < 2; side++) {
        size_t first = sb_first_cell(prices, job, side);
        double sums[SB_MOST_CELLS + 1][3];
        memset(sums, 0, (size_t)(prices->cells + 1) * sizeof sums[0]);
        for (int32_t k = 0; k < count; k++) {
            double time = sb_real_time(arcs->model, places[k].option, places[k].end, side) - origin;
            int32_t cell = (int32_t)sb_min(time / width, prices->cells);
            double past = time - cell * width;
            uses[k].cell[side] = (uint32_t)(first + (size_t)cell);
            uses[k].past[side] = (float)past;
            sums[cell][0] += shares[k];
            sums[cell][1] += shares[k] * past;
            sums[cell][2] += shares[k] * past * past;
        }
        double later = sums[prices->cells][0];
        for (int32_t cell = prices->cells - 1; cell >= 0; cell--) {
            double mean = sums[cell][1] + later * width;
            double square = sums[cell][2] + later * width * width;
            arcs->curvature[first + (size_t)cell] = sb_max(square - mean * mean, 0) / smoothing;
            later += sums[cell][0];
        }
    }
}

void sb_change_arcs(SbSmoothedArcs *arcs, const double *changes) {
    arcs->changes.rates = (double *)changes;
    sb_add_up_arcs(arcs->model, &arcs->changes);
    memset(arcs->loads, 0,
           sb_first_cell(&arcs->changes, arcs->model->job_count, 0) * sizeof(SbCellLoad));
}

void sb_arc_gradient(SbSmoothedArcs *arcs, double *gradient) {
    const SbShopRules *rules = arcs->model->rules;
    const SbArcPrices *prices = &arcs->changes;
    int32_t cells = prices->cells;
    const SbCellLoad *end = arcs->loads + sb_first_cell(prices, arcs->model->job_count, 0);
    for (SbCellLoad *loads = arcs->loads; loads < end; loads += cells + 1) {
        double later = loads[cells].share;
        for (int32_t cell = cells - 1; cell >= 0; cell--) {
            loads[cell].past += later * prices->width;
            later += loads[cell].share;
        }
    }
    for (int32_t k = 0; k < rules->arc_count; k++, gradient += cells) {
        int32_t shift = sb_arc_shift(rules, prices, rules->arcs[k]);
        const SbCellLoad *tail =
            arcs->loads + sb_first_cell(prices, rules->arcs[k].tail, SB_AT_END);
        const SbCellLoad *head =
            arcs->loads + sb_first_cell(prices, rules->arcs[k].head, SB_AT_START);
        for (int32_t cell = 0; cell < cells; cell++) {
            gradient[cell] = cell + shift < cells ? tail[cell + shift].past - head[cell].past : 0;
        }
    }
}

void sb_prepare_arcs(SbSmoothedArcs *arcs, const double *gradient, double step) {
    const SbShopRules *rules = arcs->model->rules;
    const SbArcPrices *prices = &arcs->changes;
    for (int32_t k = 0, at = 0; k < rules->arc_count; k++) {
        int32_t shift = sb_arc_shift(rules, prices, rules->arcs[k]);
        const double *tail =
            arcs->curvature + sb_first_cell(prices, rules->arcs[k].tail, SB_AT_END);
        for (int32_t cell = 0; cell < prices->cells; cell++, at++) {
            double least = (fabs(gradient[at]) / LONGEST_STEP + LEAST_SLOPE * prices->width) / step;
            arcs->pivots[at] = cell + shift < prices->cells ? 1 / (tail[cell + shift] + least) : 0;
        }
    }
}

/* The arcs into a job move it together, so in each cell their curvature is a diagonal matrix plus
 * one of rank 1, which the Sherman-Morrison formula inverts. */
void sb_precondition_arcs(const SbSmoothedArcs *arcs, const bool *is_held, double *vector) {
    const SbShopRules *rules = arcs->model->rules;
    size_t cells = (size_t)arcs->changes.cells;
    for (int32_t first = 0, end = 0; first < rules->arc_count; first = end) {
        int32_t head = rules->arcs[first].head;
        while (end < rules->arc_count && rules->arcs[end].head == head) {
            end++;
        }
        const double *curvature =
            arcs->curvature + sb_first_cell(&arcs->changes, head, SB_AT_START);
        for (size_t cell = 0; cell < cells; cell++) {
            double pivots = 0;
            double moves = 0;
            for (size_t at = first * cells + cell; at < end * cells; at += cells) {
                double pivot = is_held[at] ? 0 : arcs->pivots[at];
                pivots += pivot;
                moves += pivot * vector[at];
            }
            double common = curvature[cell] * moves / (1 + curvature[cell] * pivots);
            for (size_t at = first * cells + cell; at < end * cells; at += cells) {
                vector[at] = is_held[at] ? 0 : arcs->pivots[at] * (vector[at] - common);
            }
        }
    }
}
