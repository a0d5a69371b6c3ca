/* A stored run together with its instance, checked so that it is safe to show. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "result/reader.h"

bool result_file_schedule(ResultFile *file, uint64_t row, StoredRun *run, StoredInstance *instance,
                          Fault *fault) {
    *instance = (StoredInstance){0};
    if (!result_file_run(file, row, WITH_BULK, run, fault)) {
        return false;
    }
    SbResult *result = &run->result;
    if (run->stage == STAGE_SAVED) {
        *result = claimed_result(run);
        snprintf(result->message, sizeof result->message,
                 "the run is pending: this is its best so far");
    }
    if (!status_has_schedule(result->status)) {
        return fault_set(fault, "run %" PRIu64 " has no schedule: its status is %s%s%s", row,
                         sb_status_name(result->status), result->message[0] ? ": " : "",
                         result->message);
    }
    if (!result_file_instance(file, run->instance, WITH_BULK, instance, fault)) {
        return false;
    }
    SbError error = {.message = "its instance is not in the file"};
    if (instance->data == NULL ||
        sb_check_schedule(instance->data, run->request.algorithm->problem, result->pieces,
                          result->piece_count, &(SbScore){0}, &error) != SB_OK) {
        sb_instance_free(instance->data);
        instance->data = NULL;
        return fault_set(fault, "run %" PRIu64 " is damaged: %s", row, error.message);
    }
    return true;
}

void held_instance_free(HeldInstance *held) {
    sb_instance_free(held->data);
    *held = (HeldInstance){0};
}

static SbFlowTime derive_flow_time(ResultFile *file, uint64_t row, HeldInstance *held) {
    Fault ignored;
    StoredInstance instance;
    if (!held->has_looked_for_data &&
        result_file_instance(file, held->row - 1, WITH_BULK, &instance, &ignored)) {
        held->data = instance.data;
    }
    held->has_looked_for_data = true;
    StoredRun run;
    return held->data != NULL && result_file_run(file, row, WITH_BULK, &run, &ignored)
               ? sb_flow_time(held->data, run.request.algorithm->problem, &run.result)
               : (SbFlowTime){NAN, NAN};
}

bool result_file_run_with_flow(ResultFile *file, uint64_t row, HeldInstance *held, StoredRun *run,
                               SbFlowTime *flow, Fault *fault) {
    if (!result_file_run(file, row, WITHOUT_BULK, run, fault)) {
        return false;
    }
    if (held->row != run->instance + 1) {
        held_instance_free(held);
        held->row = run->instance + 1;
        held->time_scale = result_file_time_scale(file, run->instance);
    }
    const SbResult *result = &run->result;
    *flow = result->rules == SB_RULES_TOLERANCE && status_has_schedule(result->status)
                ? derive_flow_time(file, row, held)
                : (SbFlowTime){result->flow_time, result->flow_lower_bound};
    return true;
}
