/* Bisection on the estimate C of C*, and Theorem 1 (Berman and Karpinski, section 2).
 *
 * A probe gives each entry the profit C w / W - (1 - 2 phi) cost. In Case 1 the two-phase schedule
 * earns less than C phi, which proves C <= C*. In Case 2 it covers phi, and costs at most
 * C (1 - phi) / (1 - 2 phi). A run takes O(log(high estimate / C*) + log(1 / epsilon)) probes. */
#include "mincost/papers/papers.h"

#include "mincost/papers/bisection.h"

/* At this estimate only entries without cost have a profit. */
static const double ALMOST_ZERO = 1e-150;

SbPapers sb_papers_new(SbWork *work, const SbCostModel *model, double epsilon) {
    /* Twice the paper's high estimate, so that Case 1 there is no matter of rounding. */
    return (SbPapers){.model = model,
                      .prober = sb_prober_new(work, model),
                      .epsilon = epsilon,
                      .loss = sb_skipping_loss(model->starts, epsilon),
                      .above_any_cost = model->dearest > 0 ? 2 * model->dearest : 1};
}

typedef struct Search {
    const SbPapers *papers;
    const SbResidual *residual;
    SbSlots *schedule;
} Search;

/* The reading's value is the schedule's profit as a share of C, and Case 1 is its positive side.
 *
 * Skipping entries that add less than a share s of C w / W loses at most s C. Taking the same s
 * off the factor 1 - 2 phi keeps both cases true. */
static SbReading probe_at(SbWork *work, const Search *search, double estimate, bool to_the_end) {
    const SbResidual *residual = search->residual;
    double phi = residual->wanted / residual->total_weight;
    double cost_factor = (1 - 2 * phi) / search->papers->loss;
    SbProbe probe = {.reward = estimate / residual->total_weight,
                     .cost_factor = cost_factor,
                     .least_share = 1 - 2 * phi - cost_factor,
                     .enough = to_the_end ? INFINITY : estimate * phi * (1 + 1e-6),
                     .exclusion = residual->exclusion};
    double profit = sb_two_phase(work, search->papers->prober, &probe, search->schedule);
    return (SbReading){profit / estimate, profit < estimate * phi ? 1 : -1};
}

static SbReading test_estimate(SbWork *work, void *context, double estimate) {
    const Search *search = context;
    return probe_at(work, search, estimate, search->papers->traced != NULL);
}

static bool is_case_one(SbWork *work, const Search *search, double estimate, bool to_the_end) {
    SbResult *traced = search->papers->traced;
    SbReading reading = probe_at(work, search, estimate, to_the_end || traced != NULL);
    sb_trace_step(work, traced, estimate > ALMOST_ZERO ? sb_given_cost(&work->units, estimate) : 0,
                  reading.value);
    return reading.side > 0;
}

static void bisect_residual(SbWork *work, const SbPapers *papers, const SbResidual *residual,
                            SbOutcome *outcome) {
    Search search = {papers, residual, &outcome->schedule};
    outcome->schedule = (SbSlots){.slots = outcome->schedule.slots};
    outcome->is_found = true;
    outcome->relaxation = 0;
    if (residual->wanted <= 0 || !is_case_one(work, &search, ALMOST_ZERO, true)) {
        return;
    }
    if (is_case_one(work, &search, papers->above_any_cost, false)) {
        outcome->relaxation = INFINITY;
        if (outcome->schedule.weight < residual->wanted) {
            probe_at(work, &search, 1e9 * papers->above_any_cost, true); /* weight alone counts */
        }
        outcome->is_found = outcome->schedule.weight >= residual->wanted;
        return;
    }
    SbBisection bisection = {.low = ALMOST_ZERO,
                             .high = papers->above_any_cost,
                             .tolerance = papers->epsilon,
                             .test = test_estimate,
                             .context = &search,
                             .is_of_costs = true,
                             .in_team = papers->in_team,
                             .traced = papers->traced};
    sb_run_bisection(work, &bisection);
    probe_at(work, &search, bisection.high, true);
    outcome->relaxation = bisection.low > ALMOST_ZERO ? bisection.low : 0;
}

static SbResidual whole_problem(const SbCostModel *model, double phi) {
    return (SbResidual){{.job = -1, .machine = -1}, model->total_weight, sb_weight_for(model, phi)};
}

void sb_bisect(SbWork *work, const SbPapers *papers, double phi, SbOutcome *outcome) {
    SbResidual residual = whole_problem(papers->model, phi);
    bisect_residual(work, papers, &residual, outcome);
    outcome->guarantee = (1 - phi) / (1 - 2 * phi) * (1 + papers->epsilon) * papers->loss;
}

/* ---- Theorem 1 ---- */

/* Keeps the option's cheapest entry from `from` to `to` if it beats the schedule's one. */
static void offer_entry(const SbCostModel *model, int32_t index, double from, double to,
                        SbSlots *schedule) {
    const SbOption *option = &model->options[index];
    double start = sb_max(from, option->release);
    double first = sb_option_end(option, start);
    double last = sb_min(to, option->deadline);
    double end = sb_cheapest_end(option, first, last);
    if (first <= last && (schedule->count == 0 || sb_option_cost(option, end) < schedule->cost)) {
        start = end > first ? sb_max(start, end - option->length) : start;
        schedule->slots[0] = (SbSlot){start, end, index, model->class_size - 1};
        schedule->count = 1;
        sb_slots_add_up(model, schedule);
    }
}

static bool schedule_alone(const SbCostModel *model, int32_t job, const SbExclusion *exclusion,
                           SbSlots *schedule) {
    schedule->count = 0;
    for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
        const SbOption *option = &model->options[k];
        int32_t member = model->class_size - 1; /* an exclusion is on the first */
        if (sb_is_blocked(exclusion, option->machine + member, option->release, option->deadline)) {
            offer_entry(model, k, 0, exclusion->from, schedule);
            offer_entry(model, k, exclusion->to, INFINITY, schedule);
        } else {
            offer_entry(model, k, 0, INFINITY, schedule);
        }
    }
    return schedule->count == 1;
}

void sb_trim_residual(SbWork *work, const SbPapers *papers, const SbResidual *residual,
                      SbOutcome *outcome) {
    const SbCostModel *model = papers->model;
    int32_t heaviest = sb_heaviest_job(model, residual->exclusion.job);
    bool is_dominant = residual->wanted > 0 && model->weight[heaviest] >= residual->wanted;
    outcome->guarantee = 1;
    if (is_dominant && schedule_alone(model, heaviest, &residual->exclusion, &outcome->schedule)) {
        outcome->is_found = true;
        outcome->relaxation = outcome->schedule.cost;
        return;
    }
    bisect_residual(work, papers, residual, outcome);
    if (is_dominant) {
        outcome->relaxation = INFINITY;
    }
    if (outcome->is_found && residual->wanted > 0) {
        sb_remove_dearest(work, model, residual->wanted, -INFINITY, &outcome->schedule);
    }
}

void sb_trim(SbWork *work, const SbPapers *papers, double phi, SbOutcome *outcome) {
    const SbCostModel *model = papers->model;
    SbResidual residual = whole_problem(model, phi);
    sb_trim_residual(work, papers, &residual, outcome);
    double heaviest = model->weight[sb_heaviest_job(model, -1)];
    if (heaviest < residual.wanted) {
        double delta = heaviest / model->total_weight;
        outcome->guarantee =
            (phi + delta) * (1 - phi) / (1 - 2 * phi) * (1 + papers->epsilon) * papers->loss;
    }
}
