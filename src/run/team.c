/* Keeps a team in step. Each exchange opens with a roll call, and the first roll call in which a
 * member is not ready is the last for all, so the members always make the same number. */
#include <string.h>

#include "run/threads.h"

enum { ANSWER_BITS = 4, LEAVING = 15 }; /* the other answers are SbCodes */

/* Returns SB_OK if all are ready to exchange as many bytes, else the first other answer. */
static SbRollCall roll_call(SbWork *work, SbRollCall answer, size_t bytes) {
    SbRollCall answers[SB_MAX_TEAM_SIZE];
    SbRollCall ready = (SbRollCall)bytes << ANSWER_BITS;
    work->team.gather(work->team.context, &(SbRollCall){answer | ready}, answers, sizeof ready);
    for (int member = 0; member < work->team.size; member++) {
        if (answers[member] != ready) {
            return (answers[member] & LEAVING) != SB_OK ? answers[member] & LEAVING : LEAVING;
        }
    }
    return SB_OK;
}

static void go_alone(SbWork *work) {
    work->team = (SbTeam){.size = 1};
}

bool sb_team_gather(SbWork *work, const void *mine, void *all, size_t bytes) {
    sb_must_stop(work);
    return sb_team_exchange(work, mine, all, bytes);
}

bool sb_team_exchange(SbWork *work, const void *mine, void *all, size_t bytes) {
    if (work->team.size == 1) {
        if (!sb_failed(work)) {
            memmove(all, mine, bytes);
        }
        return !sb_failed(work);
    }
    SbRollCall answer = roll_call(work, work->failure.code, bytes);
    if (answer == SB_OK) {
        work->team.gather(work->team.context, mine, all, bytes);
        return true;
    }
    go_alone(work);
    work->is_astray = work->is_astray || answer != SB_FAULT;
    if (answer == SB_OUT_OF_TIME) {
        return sb_fail(work, SB_OUT_OF_TIME, "no schedule within the time limit of %g s",
                       work->request->time_limit);
    }
    return sb_fail(work, answer == LEAVING ? SB_FAULT : (SbCode)answer,
                   "another process that shares this run %s",
                   answer == SB_NO_MEMORY ? "ran out of memory" : "failed");
}

bool sb_team_leave(SbWork *work) {
    if (work->team.size > 1) {
        work->is_leaving = true;
        roll_call(work, sb_failed(work) ? work->failure.code : LEAVING, 0);
        go_alone(work);
    }
    return work->request->team == NULL || work->request->team->member == 0;
}
