/* The rows of the result file that one process writes, and how it fetches them. */
#ifndef JOBS_COLLECT_SHARE_H
#define JOBS_COLLECT_SHARE_H

#include "collect/summary.h"
#include "plan/ledger.h"
#include "result/writer.h"

/* Plain data. */
typedef struct ShareBounds {
    uint64_t first_slot;
    uint64_t end_slot;
    uint64_t first_run; /* of the plan */
    uint64_t run_count;
    uint64_t first_kept;
    uint64_t kept_count;
} ShareBounds;

typedef struct Share {
    const Plan *plan; /* NULL if there are kept runs only */
    ShareBounds bounds;
    const Location *runs;
    const KeptRun *kept;
    bool keeps_positions; /* as they are stored, for the shards of one study */
    bool is_improving;    /* the command has --improve, and has not finished */
    double deadline;      /* on the monotonic clock; 0 for none */
} Share;

/* Part `index` of `count` of the plan's instances and the kept runs. */
ShareBounds share_bounds(const Plan *plan, const Buffer *kept, int index, int count);

/* One pass of the writer over the share. The summary, which may be NULL, gets the plan's runs, or
 * without a plan all of them. */
bool share_pour(const Share *share, Sources *sources, ResultWriter *writer, Summary *summary,
                Fault *fault);

/* Writes a whole file from one process. */
bool write_kept_runs(const Buffer *kept, bool keeps_positions, Sources *sources, const char *path,
                     const ResultLabel *label, Summary *summary, Fault *fault);

#endif
