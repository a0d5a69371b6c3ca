/* One function describes each record, and serves for both writing and reading, so that the two
 * cannot drift apart. What format version 2 added lies in bytes that version 1 left zero, or after
 * them, so a record is read without knowing its journal's version. */
#include "journal/codec.h"

#include <math.h>
#include <stdlib.h>

#include "journal/transfer.h"
#include "store/field_mask.h"

/* How an instance's data is laid out. */
enum { LAYOUT_OF_VERSION_1, LAYOUT_BY_FIELDS, LAYOUT_WITH_SHOP };

typedef struct Outline {
    int32_t jobs, machines, orders, cost_kind;
    uint8_t job_ids, machine_ids, order_ids;
    uint8_t due, deadline, earliness; /* in version 1 only */
    uint8_t entries, identical_machines;
} Outline;

/* Transfers an index of lists, and returns the length of them all. */
static int64_t lists(Codec *codec, bool is_present, int64_t **first, int32_t owners) {
    *first = transfer_array(codec, is_present, *first, (int64_t)owners + 1, sizeof **first);
    return *first == NULL ? 0 : (*first)[owners];
}

static void transfer_ids(Codec *codec, bool is_present, SbIds *ids, int32_t count) {
    int64_t bytes = lists(codec, is_present, &ids->offset, count);
    ids->text = transfer_array(codec, is_present, ids->text, bytes, 1);
}

/* Format version 1 has its ten fields between the lists, and is only read. */
static void read_version_1_arrays(Codec *codec, const Outline *has, SbInstance *data) {
    data->weight = transfer_array(codec, true, NULL, has->jobs, 8);
    data->due = transfer_array(codec, has->due, NULL, has->jobs, 8);
    data->deadline = transfer_array(codec, has->deadline, NULL, has->jobs, 8);
    data->earliness_weight = transfer_array(codec, has->earliness, NULL, has->jobs, 8);

    int64_t pairs = lists(codec, true, &data->first_pair, has->jobs);
    data->pair_machine = transfer_array(codec, true, NULL, pairs, 4);
    data->pair_time = transfer_array(codec, true, NULL, pairs, 8);
    data->pair_release = transfer_array(codec, true, NULL, pairs, 8);

    int64_t entries = lists(codec, has->entries, &data->first_entry, has->jobs);
    data->entry_machine = transfer_array(codec, has->entries, NULL, entries, 4);
    data->entry_start = transfer_array(codec, has->entries, NULL, entries, 8);
    data->entry_end = transfer_array(codec, has->entries, NULL, entries, 8);
    data->entry_cost = transfer_array(codec, has->entries, NULL, entries, 8);

    int64_t members = lists(codec, has->orders > 0, &data->first_member, has->orders);
    data->member_job = transfer_array(codec, has->orders > 0, NULL, members, 4);
    data->order_weight = transfer_array(codec, has->orders > 0, NULL, has->orders, 8);
}

static bool has_shop(const SbInstance *data) {
    return data != NULL &&
           (data->objective != SB_AS_COST_KIND || data->family_count > 0 || data->family != NULL ||
            data->first_predecessor != NULL || data->first_closed != NULL);
}

/* The lists that `general` adds. Their numbers follow with the other fields. */
static void transfer_shop(Codec *codec, SbInstance *data) {
    struct {
        int32_t objective, families, setups;
        uint8_t family_ids, family, predecessors, closed;
    } has = {data->objective,
             data->family_count,
             (int32_t)data->setup_count,
             data->family_ids.text != NULL,
             data->family != NULL,
             data->first_predecessor != NULL,
             data->first_closed != NULL};
    fields(codec, &has, sizeof has);
    if (has.families < 0 || has.setups < 0) {
        codec->failed = true;
        return;
    }
    data->objective = (SbObjective)has.objective;
    data->family_count = has.families;
    data->setup_count = has.setups;
    transfer_ids(codec, has.family_ids, &data->family_ids, has.families);
    data->family = transfer_array(codec, has.family, data->family, data->job_count, 4);
    int64_t arcs = lists(codec, has.predecessors, &data->first_predecessor, data->job_count);
    data->predecessor = transfer_array(codec, has.predecessors, data->predecessor, arcs, 4);
    data->setup_machine = transfer_array(codec, has.setups > 0, data->setup_machine, has.setups, 4);
    data->setup_from = transfer_array(codec, has.setups > 0, data->setup_from, has.setups, 4);
    data->setup_to = transfer_array(codec, has.setups > 0, data->setup_to, has.setups, 4);
    lists(codec, has.closed, &data->first_closed, data->machine_count);
}

static void transfer_arrays(Codec *codec, const Outline *has, SbInstance *data) {
    FieldMask mask = codec->output != NULL ? fields_of(data) : 0;
    fields(codec, &mask, sizeof mask);
    int64_t pairs = lists(codec, true, &data->first_pair, has->jobs);
    data->pair_machine = transfer_array(codec, true, data->pair_machine, pairs, 4);
    int64_t entries = lists(codec, has->entries, &data->first_entry, has->jobs);
    data->entry_machine = transfer_array(codec, has->entries, data->entry_machine, entries, 4);
    int64_t members = lists(codec, has->orders > 0, &data->first_member, has->orders);
    data->member_job = transfer_array(codec, has->orders > 0, data->member_job, members, 4);
    codec->is_too_new = !fields_are_known(mask);
    codec->failed |= codec->is_too_new;
    const SbField *field = NULL;
    for (int index = 0; !codec->failed && (field = sb_field_at(index)) != NULL; index++) {
        int64_t count = sb_owner_count(data, field->owner);
        double **values = field_array(data, field);
        *values = transfer_array(codec, mask_has(mask, index), *values, count, sizeof **values);
        codec->failed |= !mask_has(mask, index) && !field->is_optional && count != 0;
    }
}

static void transfer_data(Codec *codec, uint8_t layout, SbInstance *data) {
    Outline has = {.jobs = data->job_count,
                   .machines = data->machine_count,
                   .orders = data->order_count,
                   .cost_kind = data->cost_kind,
                   .job_ids = data->job_ids.text != NULL,
                   .machine_ids = data->machine_ids.text != NULL,
                   .order_ids = data->order_ids.text != NULL,
                   .entries = data->first_entry != NULL,
                   .identical_machines = data->identical_machines};
    fields(codec, &has, sizeof has);
    if (has.jobs < 0 || has.machines < 0 || has.orders < 0) {
        codec->failed = true;
        return;
    }
    data->job_count = has.jobs;
    data->machine_count = has.machines;
    data->order_count = has.orders;
    data->cost_kind = (SbCostKind)has.cost_kind;
    data->identical_machines = has.identical_machines != 0;
    transfer_ids(codec, has.job_ids, &data->job_ids, has.jobs);
    transfer_ids(codec, has.machine_ids, &data->machine_ids, has.machines);
    transfer_ids(codec, has.order_ids, &data->order_ids, has.orders);
    if (layout == LAYOUT_WITH_SHOP) {
        transfer_shop(codec, data);
    }
    if (layout == LAYOUT_OF_VERSION_1) {
        read_version_1_arrays(codec, &has, data);
    } else {
        transfer_arrays(codec, &has, data);
    }
}

/* Returns the layout of the data. */
static uint8_t transfer_label(Codec *codec, StoredInstance *instance) {
    struct {
        Digest key;
        uint64_t reading, ordinal;
        uint32_t state;
        uint8_t has_own_name, layout;
        uint16_t unused;
    } head = {instance->key,
              instance->reading,
              instance->ordinal,
              instance->state,
              instance->has_own_name,
              has_shop(instance->data) ? LAYOUT_WITH_SHOP : LAYOUT_BY_FIELDS,
              0};
    fields(codec, &head, sizeof head);
    codec->failed |= head.state >= INSTANCE_STATE_COUNT || head.layout > LAYOUT_WITH_SHOP;
    instance->key = head.key;
    instance->reading = head.reading;
    instance->ordinal = head.ordinal;
    instance->state = (InstanceState)head.state;
    instance->has_own_name = head.has_own_name != 0;
    instance->name = text(codec, instance->name);
    instance->source = text(codec, instance->source);
    return head.layout;
}

static void transfer_task(Codec *codec, Digest *instance_key, SbRequest *request, Fault *fault) {
    const SbAlgorithm *given = request->algorithm;
    uint64_t count = given == NULL ? 0 : (uint64_t)sb_parameter_count(given->parameters);
    fields(codec, instance_key, sizeof *instance_key);
    const char *problem = text(codec, given == NULL ? NULL : sb_problem_name(given->problem));
    const char *algorithm = text(codec, given == NULL ? NULL : given->name);
    fields(codec, &count, sizeof count);
    if (given == NULL &&
        (codec->failed || !request_from_names(request, problem, algorithm, fault))) {
        codec->failed = true;
        return;
    }
    const SbParameter *parameters = request->algorithm->parameters;
    for (uint64_t k = 0; k < count && !codec->failed; k++) {
        int index = sb_parameter_index(parameters, text(codec, given ? parameters[k].name : NULL));
        codec->failed |= index < 0;
        fields(codec, &request->values[index < 0 ? 0 : index], sizeof(double));
    }
    if (given == NULL) {
        codec->failed |= sb_parameters_complete(parameters, request->values, NULL) != SB_OK;
    }
}

static void transfer_outcome(Codec *codec, StoredRun *run) {
    SbResult *result = &run->result;
    struct {
        uint64_t instance, pieces, values, trace;
        int32_t rank;
        uint8_t status, rules, instance_state, stage; /* the stage + 1; 0 in version 1 */
    } head = {run->instance,
              result->piece_count,
              result->certificate.count,
              result->trace_count,
              run->rank,
              (uint8_t)result->status,
              (uint8_t)result->rules,
              (uint8_t)run->instance_state,
              (uint8_t)(run->stage + 1)};
    fields(codec, &head, sizeof head);
    codec->failed |= head.status >= SB_STATUS_COUNT || head.instance_state >= INSTANCE_STATE_COUNT;
    run->instance = head.instance;
    run->rank = head.rank;
    run->instance_state = (InstanceState)head.instance_state;
    result->status = (SbStatus)head.status;
    result->rules = head.rules;
    double *numbers[] = {&result->objective, &result->lower_bound,        &result->relaxation,
                         &result->guarantee, &result->expected_objective, &result->covered,
                         &result->seconds};
    for (size_t k = 0; k < sizeof numbers / sizeof numbers[0]; k++) {
        fields(codec, numbers[k], sizeof(double));
    }
    const char *message = text(codec, result->message);
    size_t length = strnlen(message, sizeof result->message - 1);
    memmove(result->message, message, length);
    result->message[length] = '\0';
    const char *kind = text(codec, result->certificate.kind);
    result->certificate = (SbCertificate){
        kind[0] == '\0' ? NULL : kind,
        items(codec, result->certificate.values, head.values, sizeof(double)), head.values};
    result->pieces = items(codec, result->pieces, head.pieces, sizeof(SbPiece));
    result->piece_count = head.pieces;
    result->trace = items(codec, result->trace, head.trace, sizeof(SbTracePoint));
    result->trace_count = head.trace;
    double added[] = {result->flow_time, result->flow_lower_bound, run->stage_seconds};
    if (head.stage > 0) {
        fields(codec, added, sizeof added);
        run->stage = (RunStage)(head.stage - 1);
    }
    result->flow_time = head.stage > 0 ? added[0] : NAN;
    result->flow_lower_bound = head.stage > 0 ? added[1] : NAN;
    run->stage_seconds = added[2];
}

/* Its size, which is 0 for an empty one, and its packed bytes. */
static void write_legend(Codec *codec, const Legend *legend) {
    Buffer packed = {0};
    if (legend != NULL && !legend_is_empty(legend) && !legend_pack(legend, &packed)) {
        codec->output->failed = true;
    }
    fields(codec, &(uint64_t){packed.size}, sizeof(uint64_t));
    write_bytes(codec->output, packed.data, packed.size);
    buffer_free(&packed);
}

static void read_legend(Codec *codec, Legend *legend) {
    uint64_t size = 0;
    fields(codec, &size, sizeof size);
    const void *packed = read_items(codec, size, 1);
    codec->failed = codec->failed || !legend_unpack(legend, packed, size);
}

void encode_instance(Buffer *buffer, const StoredInstance *instance) {
    Codec codec = {.output = buffer};
    StoredInstance label = *instance;
    uint8_t layout = transfer_label(&codec, &label);
    if (instance->state == INSTANCE_STORED) {
        SbInstance data = *instance->data;
        transfer_data(&codec, layout, &data);
        write_legend(&codec, instance->legend);
    }
}

void encode_task(Buffer *buffer, Digest instance_key, const SbRequest *request) {
    SbRequest copy = *request;
    transfer_task(&(Codec){.output = buffer}, &instance_key, &copy, NULL);
}

void encode_run(Buffer *buffer, const StoredRun *run) {
    StoredRun copy = *run;
    encode_task(buffer, run->instance_key, &run->request);
    transfer_outcome(&(Codec){.output = buffer}, &copy);
}

static bool finish_decoding(const Codec *codec, Fault *fault) {
    if (codec->failed && fault->text[0] == '\0') {
        fault_set(fault, codec->is_too_new
                             ? "an instance has a field that needs a later version of schedbound"
                             : "a record is malformed");
    }
    return !codec->failed;
}

static Codec start_decoding(void *bytes, size_t size, Fault *fault) {
    fault->text[0] = '\0';
    return (Codec){.input = bytes, .left = size / 8 * 8};
}

bool decode_instance(void *bytes, size_t size, Detail detail, StoredInstance *instance,
                     Legend *legend, Fault *fault) {
    Codec codec = start_decoding(bytes, size, fault);
    *instance = (StoredInstance){.position = NO_POSITION};
    uint8_t layout = transfer_label(&codec, instance);
    if (codec.failed || instance->state != INSTANCE_STORED || detail == WITHOUT_BULK) {
        return finish_decoding(&codec, fault);
    }
    SbInstance *data = calloc(1, sizeof *data);
    if (data == NULL) {
        return fault_out_of_memory(fault);
    }
    transfer_data(&codec, layout, data);
    legend_free(legend);
    if (layout != LAYOUT_OF_VERSION_1) {
        read_legend(&codec, legend);
    }
    codec.failed =
        codec.failed || (detail != WITH_VALID_BULK && sb_instance_validate(data, NULL) != SB_OK);
    if (codec.failed) {
        sb_instance_free(data);
    } else {
        instance->data = data;
        instance->legend = legend;
    }
    return finish_decoding(&codec, fault);
}

bool decode_task(void *bytes, size_t size, Digest *instance_key, SbRequest *request, Fault *fault) {
    Codec codec = start_decoding(bytes, size, fault);
    request->algorithm = NULL;
    transfer_task(&codec, instance_key, request, fault);
    return finish_decoding(&codec, fault);
}

bool decode_run(void *bytes, size_t size, StoredRun *run, Fault *fault) {
    Codec codec = start_decoding(bytes, size, fault);
    *run = (StoredRun){0};
    transfer_task(&codec, &run->instance_key, &run->request, fault);
    transfer_outcome(&codec, run);
    codec.failed = codec.failed || !stage_is_sound(run);
    return finish_decoding(&codec, fault);
}
