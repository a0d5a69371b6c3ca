/* An instance and a run as journals and result files keep them. */
#ifndef IO_STORE_STORED_H
#define IO_STORE_STORED_H

#include "base/digest.h"
#include "base/fault.h"
#include "base/legend.h"
#include "schedbound.h"

/* Journals hold these numbers. */
typedef enum InstanceState {
    INSTANCE_STORED = 0,
    INSTANCE_UNREADABLE = 1, /* its runs are errors, which every resume tries again */
    INSTANCE_UNREAD = 2,     /* no run has got as far as reading it */
    INSTANCE_STATE_COUNT
} InstanceState;

enum { NO_POSITION = -1 };

typedef struct StoredInstance {
    InstanceState state;
    Digest key;       /* of its text, the reading options and the problem */
    uint64_t reading; /* a hash of the reading options as they were given */
    const char *name;
    bool has_own_name; /* the input names it; else the name comes from the source */
    const char *source;
    uint64_t ordinal;     /* within the source */
    int64_t position;     /* within the whole study, of which a shard has only a part */
    SbInstance *data;     /* NULL unless stored and asked for; whoever asked frees it */
    const Legend *legend; /* comes with the data, but lasts only as long as the texts */
} StoredInstance;

typedef struct StoredRun {
    uint64_t instance; /* where its journal or file has the instance */
    Digest instance_key;
    InstanceState instance_state;
    SbRequest request; /* the algorithm, and all its values */
    SbResult result;
    int32_t rank;
    int32_t position; /* among the runs that the study asks of the instance; files only */
} StoredRun;

/* Whether to fetch schedules, certificates, traces and instance data too. */
typedef enum Detail { WITHOUT_BULK, WITH_BULK } Detail;

/* Identifies work by its content. */
Digest run_key(Digest instance_key, const SbRequest *request);

/* A result without numbers or schedule. */
SbResult result_without_schedule(SbStatus status, const char *message);

static inline bool status_has_schedule(SbStatus status) {
    return status == SB_OPTIMAL || status == SB_FEASIBLE;
}

static inline bool status_is_failure(SbStatus status) {
    return status == SB_ERROR || status == SB_TIMEOUT;
}

/* (objective - lower bound) / objective; NaN without a schedule. */
double result_gap(const SbResult *result);

/* The same in flow time; NaN where that does not apply. */
double flow_gap(const SbResult *result, SbFlowTime flow);

/* Whether the release dates alone make up half of the objective, and so halve its gap. */
static inline bool offset_flatters(double objective, double flow_time) {
    return objective > 0 && flow_time <= objective / 2;
}

/* Starts a request from stored names, which a later release may have written. */
bool request_from_names(SbRequest *request, const char *problem, const char *algorithm,
                        Fault *fault);

/* Numbers the algorithms of all problems in a row. */
enum { MAX_ALGORITHMS = 64 };
int algorithm_number(const SbAlgorithm *algorithm);
const SbAlgorithm *algorithm_numbered(int number); /* NULL past the last */

#endif
