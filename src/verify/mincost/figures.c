/* The guarantees of Berman and Karpinski. Their bound on C* has no certificate. */
#include <string.h>

#include "verify/mincost/model.h"
#include "verify/proofs.h"

static double cheapest_alone(const SbCostModel *model, int32_t job) {
    double least = INFINITY;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        double end = sb_cheapest_end(option, sb_first_end(option), option->deadline);
        least = sb_min(least, sb_option_cost(option, end));
    }
    return least;
}

void sb_mincost_figures(SbWork *work, double certified, SbFigures *figures) {
    (void)certified;
    const SbCostModel *model = sb_cost_model(work);
    const char *name = work->request->algorithm->name;
    bool is_best = strcmp(name, "best") == 0;
    double phi = sb_parameter(work, "phi");
    if (model == NULL || (is_best && !(phi < 0.5))) {
        return;
    }
    /* The bisection starts at twice the dearest schedule; Theorem 2 adds one entry. */
    figures->relaxation = sb_underived(0, 3 * model->dearest);
    figures->guarantee = sb_underived(strcmp(name, "trim") == 0 ? 0 : 1, INFINITY);
    if (isnan(phi)) {
        return; /* a result does not say which phi met the budget */
    }
    double epsilon = is_best ? SB_MINCOST_DEFAULT_EPSILON : sb_parameter(work, "epsilon");
    /* Release 0.1 counted its ticks otherwise, so it may or may not have skipped starts. */
    SbFigure loss = figures->stored->rules == SB_RULES_EXACT
                        ? sb_derived(sb_skipping_loss(model->starts, epsilon))
                        : sb_underived(1, sb_skipping_loss(INFINITY, epsilon));
    int32_t heaviest = sb_heaviest_job(model, -1);
    double wanted = sb_weight_for(model, phi);
    bool is_alone = model->weight[heaviest] >= wanted && strcmp(name, "bisect") != 0;
    double bisect = (1 - phi) / (1 - 2 * phi) * (1 + epsilon);
    double trim = (phi + model->weight[heaviest] / model->total_weight) * bisect;
    double enumerate = sb_max(1 + epsilon, phi * bisect);
    double low = bisect * loss.low;
    double high = bisect * loss.high;
    if (strcmp(name, "enumerate") == 0) {
        low = enumerate * loss.low;
        high = is_alone || loss.high == 1 ? enumerate * loss.high : INFINITY; /* ranges left open */
    } else if (strcmp(name, "bisect") != 0) {
        low = is_alone ? 1 : (is_best ? sb_min(trim, enumerate) : trim) * loss.low;
        high = is_alone ? 1 : trim * loss.high;
    }
    figures->guarantee = low == high ? sb_derived(low) : sb_underived(low, high);
    if (is_alone || wanted <= 0) {
        figures->relaxation = sb_derived(wanted > 0 ? cheapest_alone(model, heaviest) : 0);
    }
}
