/* One rank's work: read an instance, solve its runs, and journal them. */
#ifndef JOBS_WORK_RUNNER_H
#define JOBS_WORK_RUNNER_H

#include "journal/writer.h"
#include "plan/cursor.h"
#include "work/continuation.h"
#include "work/loaded.h"
#include "work/range.h"

typedef struct Runner {
    const Plan *plan;
    Sources *sources;
    JournalWriter *journal;
    size_t source; /* the journal's number among the sources */
    int rank;
    bool (*should_stop)(void *context); /* for good, or to form new teams */
    void *stop_context;
    bool failed; /* the journal could not be written, or a stored run read */
    Fault fault;

    /* The instance in hand stays from one range to the next, and with it the solver's LPs. */
    Cursor cursor;
    Place place;
    Digest key;
    InstanceState state;
    Fault read_fault;
    Loaded loaded;
    uint64_t instance_record; /* 0 until it is in the journal */
    int messages;
    Digest last_message;

    /* The run in hand. */
    SbRequest request;
    Continuation continuation;
    double next_save;
} Runner;

/* Does the range's runs, and stops early on request or when they take unexpectedly long. With a
 * team, every member passes the same range of one run, and member 0 gets the result. */
void runner_work(Runner *runner, Range *range, const SbTeam *team);

void runner_free(Runner *runner);

#endif
