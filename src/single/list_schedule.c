#include "single/list_schedule.h"

#include <math.h>

#include "single/rank_queue.h"

enum { LOOK_AHEAD = 16, NOBODY = INT32_MAX };

/* Jobs are known by their ranks in the order. */
typedef struct Machine {
    const SbJobs *jobs;
    const int32_t *order;
    int32_t *rank; /* by arrival */
    double *left;  /* by rank */
    SbRankQueue waiting;
    int32_t arrived;
} Machine;

static void rank_jobs(SbWork *work, Machine *machine) {
    const SbJobs *jobs = machine->jobs;
    int32_t *rank_of_job = SB_NEW(work, int32_t, jobs->count);
    for (int32_t rank = 0; rank_of_job != NULL && rank < jobs->count; rank++) {
        int32_t job = machine->order == NULL ? rank : machine->order[rank];
        rank_of_job[job] = rank;
        machine->left[rank] = jobs->job[job].time;
    }
    for (int32_t k = 0; rank_of_job != NULL && k < jobs->count; k++) {
        machine->rank[k] = rank_of_job[jobs->arrival[k].job];
    }
    sb_release(work, rank_of_job);
}

static int32_t admit(Machine *machine) {
    if (machine->arrived + LOOK_AHEAD < machine->jobs->count) {
        __builtin_prefetch(&machine->left[machine->rank[machine->arrived + LOOK_AHEAD]]);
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

static void run_machine(SbWork *work, Machine *machine, SbTimetable *timetable) {
    double now = 0;
    for (int32_t done = 0; done < machine->jobs->count;) {
        if (sb_rank_queue_is_empty(&machine->waiting)) {
            now = sb_later(now, next_release(machine));
        }
        while (next_release(machine) <= now) {
            admit(machine);
        }
        int32_t rank = sb_rank_queue_take(&machine->waiting);
        double end = run_job(machine, rank, now);
        if (timetable->left != NULL) {
            timetable->left[timetable->count] = machine->left[rank];
        }
        timetable->piece[timetable->count++] =
            (SbPiece){machine->order == NULL ? rank : machine->order[rank], 0, now, end};
        done += machine->left[rank] == 0;
        now = end;
        if (sb_must_stop_at(work, timetable->count)) {
            return;
        }
    }
}

SbTimetable sb_schedule_by_priority(SbWork *work, const SbJobs *jobs, const int32_t *order,
                                    bool wants_left) {
    Machine machine = {jobs,
                       order,
                       SB_NEW(work, int32_t, jobs->count),
                       SB_NEW(work, double, jobs->count),
                       sb_rank_queue(work, jobs->count),
                       0};
    if (!sb_failed(work)) {
        rank_jobs(work, &machine);
    }
    size_t most_pieces = 2 * (size_t)jobs->count; /* an arrival preempts at most once */
    SbTimetable timetable = {SB_NEW(work, SbPiece, most_pieces), 0,
                             wants_left ? SB_NEW(work, double, most_pieces) : NULL};
    if (!sb_must_stop(work)) {
        run_machine(work, &machine, &timetable);
    }
    sb_release(work, machine.rank);
    sb_release(work, machine.left);
    sb_rank_queue_release(work, &machine.waiting);
    if (sb_failed(work)) {
        sb_release(work, timetable.piece);
        sb_release(work, timetable.left);
        return (SbTimetable){0};
    }
    timetable.piece = sb_resize(work, timetable.piece, timetable.count, sizeof(SbPiece));
    if (wants_left) {
        timetable.left = sb_resize(work, timetable.left, timetable.count, sizeof(double));
    }
    return timetable;
}

SbTimetable sb_schedule_in_order(SbWork *work, const SbJobs *jobs, const int32_t *order) {
    SbPiece *piece = SB_NEW(work, SbPiece, jobs->count);
    double now = 0;
    for (int32_t k = 0; piece != NULL && k < jobs->count; k++) {
        if (k + LOOK_AHEAD < jobs->count) {
            __builtin_prefetch(&jobs->job[order[k + LOOK_AHEAD]]);
        }
        const SbJob *job = &jobs->job[order[k]];
        double start = sb_later(now, job->release);
        now = start + job->time;
        piece[k] = (SbPiece){order[k], 0, start, now};
    }
    return (SbTimetable){piece, jobs->count, NULL};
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
        if (k + LOOK_AHEAD < timetable.count) {
            __builtin_prefetch(&jobs->job[piece[k + LOOK_AHEAD].job].id);
        }
        piece[k].job = jobs->job[piece[k].job].id;
    }
    merge_instants(jobs, piece, timetable.count);
    result->pieces = piece;
    result->piece_count = count;
}

void sb_report_order(SbWork *work, const SbJobs *jobs, const int32_t *order, SbResult *result) {
    if (sb_failed(work)) {
        return;
    }
    SbTimetable timetable = work->problem == SB_SINGLE_PMTN
                                ? sb_schedule_by_priority(work, jobs, order, false)
                                : sb_schedule_in_order(work, jobs, order);
    sb_release(work, order);
    sb_report_timetable(work, jobs, timetable, result);
}
