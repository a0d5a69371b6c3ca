#include "collect/summary.h"

#include <math.h>

#include "base/number_text.h"
#include "work/stop.h"

void summary_add(Summary *summary, const StoredRun *run) {
    int number = algorithm_number(run->request.algorithm);
    AlgorithmSums *sums = &summary->sums[number];
    if (is_unfinished(run)) {
        sums->runs[SB_PENDING]++;
        return;
    }
    sums->runs[run->result.status]++;
    sums->seconds += isnan(run->result.seconds) ? 0 : run->result.seconds;
    if (status_has_schedule(run->result.status)) {
        double gap = result_gap(&run->result);
        sums->gap += gap;
        summary->worst_gap[number] = fmax(summary->worst_gap[number], gap);
    }
}

uint64_t summary_count(const Summary *summary, SbStatus status) {
    double count = 0;
    for (int number = 0; number < MAX_ALGORITHMS; number++) {
        count += summary->sums[number].runs[status];
    }
    return (uint64_t)count;
}

void summary_print(const Summary *summary, FILE *stream) {
    fprintf(stream, "%-14s %-18s %9s %9s %7s %9s %10s %10s\n", "problem", "algorithm", "runs",
            "optimal", "failed", "mean gap", "worst gap", "seconds");
    for (int number = 0; algorithm_numbered(number) != NULL; number++) {
        const SbAlgorithm *algorithm = algorithm_numbered(number);
        const AlgorithmSums *sums = &summary->sums[number];
        double scheduled = sums->runs[SB_OPTIMAL] + sums->runs[SB_FEASIBLE];
        double failed = sums->runs[SB_ERROR] + sums->runs[SB_TIMEOUT];
        double finished = scheduled + failed + sums->runs[SB_INFEASIBLE];
        if (finished == 0) {
            continue;
        }
        fprintf(stream, "%-14s %-18s %9.0f %9.0f %7.0f ", sb_problem_name(algorithm->problem),
                algorithm->name, finished, sums->runs[SB_OPTIMAL], failed);
        if (scheduled > 0) {
            fprintf(stream, "%9s %10s", percent_text(sums->gap / scheduled, 3).text,
                    percent_text(summary->worst_gap[number], 3).text);
        } else {
            fprintf(stream, "%9s %10s", "-", "-");
        }
        fprintf(stream, " %10.3f\n", sums->seconds);
    }
}

int summary_exit_status(const Summary *summary) {
    if (summary_count(summary, SB_PENDING) > 0) {
        return EXIT_STOPPED;
    }
    bool any_failed = summary_count(summary, SB_ERROR) + summary_count(summary, SB_TIMEOUT) > 0;
    return any_failed ? EXIT_RUN_FAILED : 0;
}
