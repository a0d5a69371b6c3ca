/* `best`: a schedule by priority rules and the bound of the earliest ends, then rounds.h. */
#include "general/best.h"

#include "general/rounds.h"
#include "verify/general/kinds.h"

/* What effort = 1 buys. */
static const double BASE_UNITS = 1e9;
static const double UNITS_A_PAIR = 2000;

typedef struct Run {
    const SbShop *shop;
    SbIncumbent incumbent;
    SbShopSearch *search;
} Run;

static void deliver(void *context, SbResult *result) {
    const Run *run = context;
    sb_list_deliver(run->incumbent.work, run->shop, sb_shop_search_best(run->search), result);
    sb_incumbent_report(&run->incumbent, result);
}

static void report_infeasibility(const Run *run, SbResult *result) {
    const SbShop *shop = run->shop;
    const SbUnits *units = &run->incumbent.work->units;
    result->status = SB_INFEASIBLE;
    result->certificate = run->incumbent.certificate;
    sb_remark(result, "no schedule meets all deadlines");
    for (int32_t k = 0; k < shop->job_count; k++) {
        int32_t job = shop->topological[k];
        if (shop->earliest_end[job] > shop->deadline[job]) {
            sb_remark(result,
                      "no schedule exists: job '%s' %s before %.16g, but its deadline is %.16g",
                      SB_JOB_ID(shop->instance, job),
                      shop->has_calendars ? "fits no open period that lets it end" : "cannot end",
                      sb_given_instant(units, shop->earliest_end[job]),
                      sb_given_instant(units, shop->deadline[job]));
            return;
        }
    }
}

void sb_solve_general_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    const SbInstance *instance = work->instance;
    double pairs = (double)sb_pair_count(instance);
    double reserve = 0.01 * sb_min(work->request->time_limit, 3) + 2e-6 * instance->job_count;
    SbEffort effort =
        sb_effort(work, sb_parameter(work, "effort"), BASE_UNITS + UNITS_A_PAIR * pairs, reserve);
    Run run = {sb_shop(work), sb_incumbent(work), NULL};
    double bound = sb_earliest_ends_bound(work, NULL, 0, 1);
    sb_incumbent_offer_bound(&run.incumbent, bound,
                             (SbCertificate){.kind = SB_EARLIEST_ENDS_PROOF});
    if (!sb_failed(work) && isfinite(bound)) {
        run.search =
            sb_shop_search_new(&run.incumbent, run.shop, (uint64_t)sb_parameter(work, "seed"));
    }
    if (run.search != NULL) {
        sb_incumbent_attach(&run.incumbent, deliver, &run);
        sb_effort_agree(work, &effort);
        sb_run_shop_rounds(&run.incumbent, run.search, &effort);
    }
    if (work->failure.code == SB_NO_MEMORY && isfinite(run.incumbent.cost)) {
        sb_recover(work);
        sb_remark(result, "the search ended early, for lack of memory");
    }
    if (isfinite(run.incumbent.cost)) {
        sb_deliver(work, result);
    } else if (isinf(run.incumbent.bound)) {
        report_infeasibility(&run, result);
    } else if (!sb_must_stop(work)) {
        sb_fail(work, SB_OUT_OF_TIME,
                "found neither a schedule that meets all deadlines nor a proof that there is none: "
                "give `best` more effort or time");
    }
}
