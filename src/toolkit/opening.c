#include "toolkit/opening.h"

#include <math.h>
#include <string.h>

typedef struct Opening {
    SbWork *work;
    const SbRound *round;
    double deadline;
    SbError failure; /* which sb_run_round would forgive */
    bool has_come;
} Opening;

static void run(void *context, int task, SbEffort *effort, SbMessage *message) {
    Opening *opening = context;
    SbWork *work = opening->work;
    SbTeam team = work->team;
    work->team = (SbTeam){.size = 1};
    work->deadline = opening->deadline;
    opening->round->run(opening->round->context, task, effort, message);
    work->deadline = INFINITY;
    work->team = team;
    opening->failure = work->failure;
}

static void merge(void *context, int task, SbMessage *message) {
    Opening *opening = context;
    opening->has_come = true;
    opening->round->merge(opening->round->context, task, message);
}

bool sb_run_opening(SbWork *work, const SbRound *round) {
    Opening opening = {work, round, .deadline = work->deadline};
    work->deadline = INFINITY;
    sb_run_round(work, &(SbEffort){.allowed = 1, .deadline = INFINITY},
                 &(SbRound){1, 1, run, merge, &opening});
    if (opening.failure.code != SB_OK) {
        sb_fail(work, opening.failure.code, "%s", opening.failure.message);
    } else if (!opening.has_come && !sb_must_stop(work)) {
        sb_fail(work, SB_NO_MEMORY, "the memory limit leaves no room to share the first schedule");
    }
    return opening.has_come;
}

void *sb_message_copy(SbWork *work, SbMessage *message, size_t size) {
    const void *bytes = sb_message_read(message, size);
    void *copy = sb_allocate(work, size, 1);
    return copy != NULL && size > 0 ? memcpy(copy, bytes, size) : copy;
}
