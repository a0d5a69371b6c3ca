#include "mincost/report.h"

#include <stdio.h>
#include <stdlib.h>

#include "model/instance.h"

typedef struct Text {
    char text[SB_MESSAGE_SIZE];
} Text;

/* With the digits that tell it from its neighbours. */
static Text instant(const SbWork *work, double time) {
    double given = sb_given_instant(&work->units, time);
    Text out;
    for (int digits = 15; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(out.text, sizeof out.text, "%.*g", digits, given);
        if (strtod(out.text, NULL) == given) {
            break;
        }
    }
    return out;
}

/* Why the job has no option, as the end of a sentence; empty for job -1. */
static Text obstacle(const SbWork *work, int32_t job) {
    const SbInstance *instance = work->instance;
    Text out = {""};
    if (job < 0) {
        return out;
    }
    double end = INFINITY;
    for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
        end = sb_min(end, instance->pair_release[k] + instance->pair_time[k]);
    }
    const int64_t *first = instance->first_entry;
    for (int64_t k = first == NULL ? 0 : first[job]; first != NULL && k < first[job + 1]; k++) {
        end = sb_min(end, instance->entry_end[k]);
    }
    if (isinf(end)) {
        snprintf(out.text, sizeof out.text, ": job '%s' %s", SB_JOB_ID(instance, job),
                 first != NULL ? "has no entry" : "can run on no machine");
    } else {
        snprintf(out.text, sizeof out.text,
                 ": job '%s' cannot end before %.30s, but its deadline is %.30s",
                 SB_JOB_ID(instance, job), instant(work, end).text,
                 instant(work, instance->deadline[job]).text);
    }
    return out;
}

void sb_report_incumbent(SbWork *work, const SbCostIncumbent *incumbent, SbResult *result) {
    const SbCostModel *model = incumbent->model;
    const SbSlots *schedule = &incumbent->schedule;
    double phi = incumbent->goal.phi;
    if (sb_failed(work)) {
        return;
    }
    if (incumbent->meets_goal) {
        result->pieces = sb_slots_pieces(work, model, schedule);
        result->piece_count = (size_t)schedule->count;
        sb_incumbent_report(&incumbent->bounds, result);
        return;
    }
    char demand[64] = "holds every job";
    if (phi < 1) {
        snprintf(demand, sizeof demand, "covers %.13g%% of the weight", 100 * phi);
    }
    if (isinf(incumbent->bounds.bound)) {
        result->status = SB_INFEASIBLE;
        result->certificate = incumbent->bounds.certificate;
        sb_remark(result, "no complete schedule exists%s%s%s", phi < 1 ? ", and none " : "",
                  phi < 1 ? demand : "",
                  obstacle(work, sb_job_without_option(model, phi == 1)).text);
    } else if (!sb_must_stop(work)) {
        sb_fail(work, SB_OUT_OF_TIME,
                "found neither a schedule that %s nor a proof that there is none; the best holds "
                "%d of %d jobs and %.13g%% of the weight: give `best` more effort or time",
                demand, schedule->count, model->job_count,
                100 * sb_slots_coverage(model, schedule));
    }
}

void sb_report_guarantee(const SbWork *work, const SbCostModel *model, const SbOutcome *outcome,
                         SbResult *result) {
    int32_t job = sb_job_without_option(model, false);
    if (job >= 0 || isinf(outcome->relaxation)) {
        sb_remark(result, "no complete schedule exists, so there is no guarantee%s",
                  obstacle(work, job).text);
    } else {
        result->relaxation = outcome->relaxation;
        result->guarantee = outcome->guarantee;
    }
}
