/* With ranks to spare, neighbouring ranks work on one run together. */
#include "attempt.h"
#include "world.h"

int team_number_of(int rank, size_t team_count) {
    if (team_count == 0) {
        return -1;
    }
    int size = world_size() / (int)team_count;
    size = size < SB_MAX_TEAM_SIZE ? size : SB_MAX_TEAM_SIZE;
    return rank / size < (int)team_count ? rank / size : -1;
}

TeamTask form_teams(const Buffer *runs, const Ledger *ledger) {
    size_t count = BUFFER_COUNT(*runs, uint64_t);
    world_broadcast(&count, sizeof count);
    TeamTask task = {0};
    int number = team_number_of(world_rank(), count);
    for (size_t k = 0; k < count; k++) {
        uint64_t run = world_rank() == 0 ? ((uint64_t *)runs->data)[k] : 0;
        TeamTask offer = {.run = run, .task = world_rank() == 0 ? ledger->runs[run] : 0};
        world_broadcast(&offer, sizeof offer);
        task = (int)k == number ? offer : task;
    }
    if (count > 0) {
        task.team = world_form_team(number);
    }
    return task;
}

bool work_in_team(Runner *runner, const TeamTask *task, Range *range) {
    if (task->team.size == 0) {
        return false;
    }
    range->first = task->run;
    range->count = 1;
    range->runs[0] = task->task;
    runner_work(runner, range, &task->team);
    return task->team.member == 0;
}
