/* A stored run together with its instance, checked so that it is safe to show. */
#include <inttypes.h>
#include <math.h>

#include "result/reader.h"

bool result_file_schedule(ResultFile *file, uint64_t row, StoredRun *run, StoredInstance *instance,
                          Fault *fault) {
    *instance = (StoredInstance){0};
    if (!result_file_run(file, row, WITH_BULK, run, fault)) {
        return false;
    }
    const SbResult *result = &run->result;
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

static void hold_instance(ResultFile *file, uint64_t row, HeldInstance *held) {
    StoredInstance instance;
    Fault ignored;
    held_instance_free(held);
    held->row = row + 1;
    if (result_file_instance(file, row, WITH_BULK, &instance, &ignored) && instance.data != NULL) {
        held->data = instance.data;
        held->time_scale = (Legend){.unit = instance.legend->unit,
                                    .has_origin = instance.legend->has_origin,
                                    .origin = instance.legend->origin};
    }
}

bool result_file_run_with_flow(ResultFile *file, uint64_t row, HeldInstance *held, StoredRun *run,
                               SbFlowTime *flow, Fault *fault) {
    if (!result_file_run(file, row, WITH_BULK, run, fault) &&
        !result_file_run(file, row, WITHOUT_BULK, run, fault)) {
        return false;
    }
    if (held->row != run->instance + 1) {
        hold_instance(file, run->instance, held);
    }
    *flow = held->data == NULL
                ? (SbFlowTime){NAN, NAN}
                : sb_flow_time(held->data, run->request.algorithm->problem, &run->result);
    return true;
}
