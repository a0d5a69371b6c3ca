#include "collect/audit.h"

#include <inttypes.h>
#include <math.h>

typedef struct Held {
    uint64_t row;
    StoredInstance instance;
} Held;

static bool hold_instance(ResultFile *file, Held *held, uint64_t row, Fault *fault) {
    if (held->instance.data != NULL && held->row == row) {
        return true;
    }
    sb_instance_free(held->instance.data);
    held->row = row;
    return result_file_instance(file, row, WITH_BULK, &held->instance, fault) &&
           (held->instance.data != NULL || fault_set(fault, "its instance is not in the file"));
}

static void count_verdict(Audit *audit, const SbAlgorithm *algorithm, const SbVerdict *verdict) {
    *(verdict->replayed     ? &audit->replayed
      : verdict->recomputed ? &audit->recomputed
                            : &audit->from_certificates) += 1;
    audit->optimal_by_tolerance += verdict->optimal_by_tolerance;
    for (unsigned figure = 0; figure < FIGURE_COUNT; figure++) {
        audit->unchecked[algorithm_number(algorithm)][figure] += verdict->unchecked >> figure & 1U;
    }
}

static bool has_true_flow_time(const SbInstance *instance, const StoredRun *run,
                               const SbVerdict *verdict, SbError *error) {
    SbResult result = run->result;
    if (isnan(result.flow_time) && isnan(result.flow_lower_bound)) {
        return true;
    }
    result.lower_bound = fmax(result.lower_bound, fmin(verdict->bound, result.objective));
    SbFlowTime flow = sb_flow_time(instance, run->request.algorithm->problem, &result);
    double slack = 1e-9 * flow.objective; /* long doubles differ between processors */
    if (fabs(result.flow_time - flow.objective) <= slack &&
        result.flow_lower_bound <= flow.lower_bound + slack) {
        return true;
    }
    snprintf(error->message, sizeof error->message,
             "the flow time and its bound are stored as %.17g and %.17g, but are %.17g and %.17g",
             result.flow_time, result.flow_lower_bound, flow.objective, flow.lower_bound);
    return false;
}

static bool audit_run(ResultFile *file, uint64_t row, Held *held, Audit *audit, FILE *stream,
                      Fault *fault) {
    StoredRun run;
    if (!result_file_run(file, row, WITH_BULK, &run, fault)) {
        return fault_set(fault, "run %" PRIu64 ": %s", row, fault->text);
    }
    run.result = claimed_result(&run);
    SbVerdict verdict;
    SbError error;
    if (run.result.status == SB_PENDING || status_is_failure(run.result.status)) {
        /* Its instance may be missing, and nothing is claimed about it. */
        bool is_bare = sb_verify(NULL, &run.request, &run.result, &verdict, &error) == SB_OK;
        audit->without_claim += is_bare;
        return is_bare || fault_set(fault, "run %" PRIu64 ": %s", row, error.message);
    }
    if (!hold_instance(file, held, run.instance, fault)) {
        return fault_set(fault, "run %" PRIu64 ": %s", row, fault->text);
    }
    if (sb_verify(held->instance.data, &run.request, &run.result, &verdict, &error) != SB_OK ||
        !has_true_flow_time(held->instance.data, &run, &verdict, &error)) {
        return fault_set(fault, "run %" PRIu64 " (instance %" PRIu64 " '%s', %s): %s", row,
                         run.instance, held->instance.name, run.request.algorithm->name,
                         error.message);
    }
    count_verdict(audit, run.request.algorithm, &verdict);
    if (verdict.optimal_by_tolerance) {
        fprintf(stream,
                "note: run %" PRIu64
                " is proved optimal only within 1 part in 10^9 of its whole objective\n",
                row);
        fflush(stream);
    }
    return true;
}

Audit audit_result_file(ResultFile *file, int index, int count, FILE *stream) {
    uint64_t rows = result_file_rows(file, TABLE_RUNS);
    /* Ranks take stretches in turn: long enough to share instances, short enough to even out. */
    uint64_t stretch = rows / (16 * (uint64_t)count) + 1;
    Audit audit = {0};
    Held held = {0};
    for (uint64_t first = (uint64_t)index * stretch; first < rows;
         first += (uint64_t)count * stretch) {
        for (uint64_t row = first; row < first + stretch && row < rows; row++) {
            Fault fault;
            if (!audit_run(file, row, &held, &audit, stream, &fault)) {
                audit.faulty++;
                fprintf(stream, "FAILED %s\n", fault.text);
                fflush(stream);
            }
        }
    }
    sb_instance_free(held.instance.data);
    return audit;
}
