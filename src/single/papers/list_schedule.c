#include "single/papers/list_schedule.h"

#include "single/papers/rank_queue.h"

/* Jobs are known by their ranks in the order. */
typedef struct Machine {
    const SbJobs *jobs;
    const int32_t *order;
    int32_t *rank; /* by arrival */
    double *left;  /* by rank */
    SbRankQueue waiting;
    int32_t arrived;
} Machine;

/* Goes through the jobs by number, since scattered writes do not stall as scattered reads do. */
static void rank_jobs(SbWork *work, Machine *machine) {
    const SbJobs *jobs = machine->jobs;
    int32_t *rank_of_job = machine->order == NULL ? NULL : SB_NEW(work, int32_t, jobs->count);
    for (int32_t rank = 0; rank_of_job != NULL && rank < jobs->count; rank++) {
        rank_of_job[machine->order[rank]] = rank;
    }
    for (int32_t k = 0; k < jobs->count; k++) {
        int32_t job = jobs->arrival[k].job;
        machine->rank[k] = rank_of_job == NULL ? job : rank_of_job[job];
        machine->left[rank_of_job == NULL ? k : rank_of_job[k]] = jobs->job[k].time;
    }
    sb_release(work, rank_of_job);
}

static inline int32_t admit(Machine *machine) {
    if (machine->arrived + SB_LOOK_AHEAD < machine->jobs->count) {
        int32_t ahead = machine->rank[machine->arrived + SB_LOOK_AHEAD];
        __builtin_prefetch(&machine->left[ahead]);
        if (machine->order != NULL) {
            __builtin_prefetch(&machine->order[ahead]);
        }
    }
    int32_t rank = machine->rank[machine->arrived++];
    sb_rank_queue_add(&machine->waiting, rank);
    return rank;
}

static double next_release(const Machine *machine) {
    return machine->arrived < machine->jobs->count
               ? machine->jobs->arrival[machine->arrived].release
               : INFINITY;
}

/* Runs the job from `start` until it is done or a job of lower rank arrives. Returns the end. */
static double run_job(Machine *machine, int32_t rank, double start) {
    double end = start + machine->left[rank];
    while (next_release(machine) < end) {
        double release = next_release(machine);
        double left = machine->left[rank] - (release - start);
        if (admit(machine) < rank && left > 0) {
            machine->left[rank] = left;
            sb_rank_queue_add(&machine->waiting, rank);
            return release;
        }
    }
    machine->left[rank] = 0;
    return end;
}

/* Writes to `piece` if there is one, and else to `turns`. Returns the number of pieces. */
static int32_t run_machine(SbWork *work, Machine *machine, SbPiece *piece, const SbTurns *turns) {
    double now = 0;
    int32_t count = 0;
    for (int32_t done = 0; done < machine->jobs->count && !sb_must_stop_at(work, count); count++) {
        if (sb_rank_queue_is_empty(&machine->waiting)) {
            now = sb_max(now, next_release(machine));
        }
        while (next_release(machine) <= now) {
            admit(machine);
        }
        int32_t rank = sb_rank_queue_take(&machine->waiting);
        int32_t job = machine->order == NULL ? rank : machine->order[rank];
        double end = run_job(machine, rank, now);
        if (piece != NULL) {
            piece[count] = (SbPiece){job, 0, now, end};
        } else {
            turns->job[count] = job;
            turns->left[count] = machine->left[rank];
        }
        done += machine->left[rank] == 0;
        now = end;
    }
    return count;
}

static int32_t simulate(SbWork *work, const SbJobs *jobs, const int32_t *order, SbPiece *piece,
                        const SbTurns *turns) {
    Machine machine = {jobs,
                       order,
                       SB_NEW(work, int32_t, jobs->count),
                       SB_NEW(work, double, jobs->count),
                       sb_rank_queue(work, jobs->count),
                       0};
    if (!sb_failed(work)) {
        rank_jobs(work, &machine);
    }
    bool is_ready = machine.waiting.level[0] != NULL && !sb_must_stop(work);
    int32_t count = is_ready ? run_machine(work, &machine, piece, turns) : 0;
    SB_RELEASE(work, machine.rank, machine.left, machine.waiting.level[0]);
    return count;
}

/* An arrival preempts at most once. */
static size_t most_pieces(const SbJobs *jobs) {
    return 2 * (size_t)jobs->count;
}

SbTimetable sb_schedule_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order) {
    SbPiece *piece = SB_NEW(work, SbPiece, most_pieces(jobs));
    int32_t count = piece == NULL ? 0 : simulate(work, jobs, order, piece, NULL);
    if (sb_failed(work)) {
        sb_release(work, piece);
        return (SbTimetable){0};
    }
    return (SbTimetable){sb_resize(work, piece, count, sizeof *piece), count};
}

SbTurns sb_turns_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order) {
    SbTurns turns = {0, SB_NEW(work, int32_t, most_pieces(jobs)),
                     SB_NEW(work, double, most_pieces(jobs))};
    turns.count = simulate(work, jobs, order, NULL, &turns);
    turns.job = sb_resize(work, turns.job, turns.count, sizeof *turns.job);
    turns.left = sb_resize(work, turns.left, turns.count, sizeof *turns.left);
    return turns;
}

static SbTimetable schedule_in_order(SbWork *work, const SbJobs *jobs, const int32_t *order) {
    SbPiece *piece = SB_NEW(work, SbPiece, jobs->count);
    double now = 0;
    for (int32_t k = 0; piece != NULL && k < jobs->count; k++) {
        const SbJob *job = sb_listed_job(jobs, order, k, jobs->count);
        double start = sb_max(now, job->release);
        now = start + job->time;
        piece[k] = (SbPiece){order[k], 0, start, now};
    }
    return (SbTimetable){piece, jobs->count};
}

/* Merges from the back, so that sb_solve finds the pieces sorted. */
static void merge_instants(const SbJobs *jobs, SbPiece *piece, int32_t count) {
    for (int32_t instants = jobs->instant_count; instants > 0;) {
        const SbArrival *instant = &jobs->instant[instants - 1];
        SbPiece *place = &piece[count + instants - 1];
        if (count > 0 && piece[count - 1].start >= instant->release) {
            *place = piece[--count];
        } else {
            *place = (SbPiece){instant->job, 0, instant->release, instant->release};
            instants--;
        }
    }
}

void sb_report_timetable(SbWork *work, const SbJobs *jobs, SbTimetable timetable,
                         SbResult *result) {
    size_t count = (size_t)timetable.count + jobs->instant_count;
    SbPiece *piece =
        sb_failed(work) ? NULL : sb_resize(work, timetable.piece, count, sizeof *piece);
    if (piece == NULL) {
        return;
    }
    for (int32_t k = 0; k < timetable.count; k++) {
        if (k + SB_LOOK_AHEAD < timetable.count) {
            __builtin_prefetch(&jobs->job[piece[k + SB_LOOK_AHEAD].job].id);
        }
        piece[k].job = jobs->job[piece[k].job].id;
    }
    merge_instants(jobs, piece, timetable.count);
    result->pieces = piece;
    result->piece_count = count;
}

SbTimetable sb_schedule_order(SbWork *work, const SbJobs *jobs, const int32_t *order) {
    SbTimetable timetable = {0};
    if (!sb_failed(work)) {
        timetable = work->problem == SB_SINGLE_PMTN ? sb_schedule_by_priority(work, jobs, order)
                                                    : schedule_in_order(work, jobs, order);
    }
    sb_release(work, order);
    return timetable;
}
