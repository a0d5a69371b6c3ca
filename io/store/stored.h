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

/* What is still to come of a run of `best`. Journals and files hold these numbers. */
typedef enum RunStage {
    STAGE_FINAL = 0,
    STAGE_SAVED = 1,      /* it is pending, but has a schedule and a bound to go on from */
    STAGE_TO_IMPROVE = 2, /* an unfinished --improve has yet to complete it */
    STAGE_IMPROVED = 3,   /* an unfinished --improve has done with it */
    STAGE_COUNT
} RunStage;

typedef struct StoredRun {
    uint64_t instance; /* where its journal or file has the instance */
    Digest instance_key;
    InstanceState instance_state;
    SbRequest request; /* the algorithm, and all its values */
    SbResult result;
    int32_t rank;
    int32_t position; /* among the runs that the study asks of the instance; files only */
    RunStage stage;
    double stage_seconds; /* what it has had of its time limit; 0 for a final run */
} StoredRun;

/* Whether the stage fits the rest of a run that was read. */
bool stage_is_sound(const StoredRun *run);

static inline bool is_unfinished(const StoredRun *run) {
    return run->result.status == SB_PENDING || run->stage == STAGE_TO_IMPROVE;
}

/* The result, with the status that a saved run would have if it ended here. */
SbResult claimed_result(const StoredRun *run);

bool is_best(const SbAlgorithm *algorithm);
bool is_same_request(const SbRequest *a, const SbRequest *b);

static inline bool is_timed_search(const SbRequest *request) {
    return request->time_limit > 0 && is_best(request->algorithm);
}

static inline bool is_improvable(const SbRequest *request, const SbResult *result) {
    return (result->status == SB_FEASIBLE || result->status == SB_TIMEOUT) &&
           is_best(request->algorithm);
}

/* Of two results with schedules: `a` is no worse in objective or bound, and better in one. */
bool result_dominates(const SbResult *a, const SbResult *b);

/* Whether to fetch schedules, certificates, traces and instance data too. */
typedef enum Detail {
    WITHOUT_BULK,
    WITH_BULK,
    WITH_VALID_BULK /* for a journal's instance that this program validated before it wrote it */
} Detail;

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

bool meets_gap_limit(const SbRequest *request, const SbResult *result);

/* The gap in flow time; NaN where that does not apply. */
double flow_gap(const SbResult *result, SbFlowTime flow);

/* Whether the release dates alone make up half of the objective, and so halve its gap. */
static inline bool offset_flatters(double objective, double flow_time) {
    return objective > 0 && flow_time <= objective / 2;
}

/* The name of what the problem minimises on an instance with this cost and objective, whose name
 * may be empty. Entries have costs of their own, which have no name. */
const char *minimised_name(SbProblem problem, const char *cost, const char *objective,
                           bool has_entries);

/* Starts a request from stored names, which a later release may have written. */
bool request_from_names(SbRequest *request, const char *problem, const char *algorithm,
                        Fault *fault);

/* Numbers the algorithms of all problems in a row. */
enum { MAX_ALGORITHMS = 64 };
int algorithm_number(const SbAlgorithm *algorithm);
const SbAlgorithm *algorithm_numbered(int number); /* NULL past the last */

#endif
