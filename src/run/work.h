/* What an algorithm has while it runs: the instance, memory, the clock, and a way to fail.
 *
 * An algorithm fills its result's pieces (in any order), lower_bound, certificate, relaxation and
 * guarantee, from memory of its run or shared data. sb_solve sorts and checks the pieces and sets
 * the objective, coverage and status; an objective that the algorithm sets must agree. To report
 * a proof that no schedule exists, set the status to SB_INFEASIBLE.
 *
 * An algorithm with `takes_ticks` sees the presolved instance and budget, and sb_solve converts all
 * of its result back but the trace and the message: for those, see sb_given_cost and its like.
 *
 * The first failure sticks, so a function may allocate all it needs and test sb_failed once. */
#ifndef SB_RUN_WORK_H
#define SB_RUN_WORK_H

#include "model/error.h"
#include "presolve/units.h"

/* Blocks that are freed together. */
typedef struct SbPool {
    struct SbBlock *first;
} SbPool;

typedef struct SbWork {
    const SbInstance *instance;
    SbProblem problem;
    const SbRequest *request;
    SbUnits units;   /* of the instance here, against the user's */
    double deadline; /* on sb_now's clock, or INFINITY; lower it for a step, then put it back */
    SbError failure;
    bool stopped;   /* the caller asked to stop, and wants no result */
    bool is_ending; /* the search is to deliver what it has: every SbEffort is over */
    SbTeam team;    /* of size 1 without one */
    /* The caller's checked schedule, by machine and then by start. Its times may be off the ticks.
     */
    const SbPiece *start;
    size_t start_count;

    /* For src/run and toolkit/tasks.c alone. */
    size_t bytes_in_use;
    SbPool *pool;
    struct SbShared *shared;
    struct SbThreadHooks *threads; /* NULL without threads */
    struct SbSteering *steering;   /* NULL in a run that reports to nobody */
    double time_limit_ends;        /* the request's deadline */
    bool is_interrupted;           /* the caller asked to stop, and wants the best so far */
    bool has_schedule;             /* one was announced */
    bool is_delivering;            /* so neither the clock nor the memory limit applies */
    bool is_in_task;
    bool is_leaving;   /* the team */
    bool is_astray;    /* its state may differ from the other members' */
    uint32_t failures; /* outside tasks; members that are in step have had as many */
} SbWork;

/* A parameter's value; NaN if the algorithm lacks it or it is off. */
double sb_request_value(const SbRequest *request, const char *name);

static inline double sb_parameter(const SbWork *work, const char *name) {
    return sb_request_value(work->request, name);
}

/* ---- Failure ---- */

static inline bool sb_failed(const SbWork *work) {
    return work->failure.code != SB_OK;
}

/* Records the run's first failure. Returns false, for `return sb_fail(...)`. */
bool sb_fail(SbWork *work, SbCode code, const char *format, ...) SB_PRINTF(3, 4);

/* Forgets the failure of a step that the run can do without. */
void sb_recover(SbWork *work);

/* Sets the message of a run that goes on. */
void sb_remark(SbResult *result, const char *format, ...) SB_PRINTF(2, 3);

/* ---- Time. A look at the clock costs about 30 ns: take one every millisecond or so. ---- */

double sb_now(void);

/* For a step that has an answer at any time: the deadline has passed or the caller wants a stop. */
bool sb_time_is_up(SbWork *work);

/* For a step that has none yet: fails the run when time is up. True once it has failed at all. */
bool sb_must_stop(SbWork *work);

/* sb_must_stop for each step of a long loop: it looks at the clock only now and then. */
static inline bool sb_must_stop_at(SbWork *work, int64_t step) {
    return step % 4096 == 4095 ? sb_must_stop(work) : sb_failed(work);
}

/* Makes the run deliver what it has, as if its time had just run out. */
void sb_interrupt(SbWork *work);

/* ---- Memory. It counts towards the memory limit, and what is not released goes when the
 * solver starts its next run. On failure these fail the run and return NULL. ---- */

void *sb_allocate(SbWork *work, size_t count, size_t size);
void *sb_allocate_zeroed(SbWork *work, size_t count, size_t size);
/* Like realloc: takes NULL, and leaves the old block in place on failure. */
void *sb_resize(SbWork *work, void *memory, size_t count, size_t size);
void sb_release(SbWork *work, const void *memory);
void sb_release_each(SbWork *work, const void *const *blocks, size_t count);
bool sb_pool_holds(const SbPool *pool, const void *memory);
void sb_release_pool(SbWork *work, SbPool *pool);
/* What the memory limit still allows; SIZE_MAX without one. */
size_t sb_memory_left(const SbWork *work);

#define SB_NEW(work, type, count) ((type *)sb_allocate(work, (size_t)(count), sizeof(type)))
#define SB_ZEROED(work, type, count)                                                               \
    ((type *)sb_allocate_zeroed(work, (size_t)(count), sizeof(type)))
/* sb_release for several blocks. */
#define SB_RELEASE(work, ...)                                                                      \
    sb_release_each(work, (const void *[]){__VA_ARGS__},                                           \
                    sizeof(const void *[]){__VA_ARGS__} / sizeof(void *))

/* ---- Data shared by the runs of one solver ---- */

/* Must depend on the instance, the problem and the key alone. Threads read one copy. */
typedef void *SbBuildShared(SbWork *work, double key);

/* What `build` makes for this key, built on first use for each form of the instance. All that it
 * allocates and does not release is kept, until a call with the same `build` has another key. NULL
 * if the run has failed. */
const void *sb_shared(SbWork *work, SbBuildShared *build, double key);
void sb_drop_shared(SbWork *work);

/* ---- Teams ---- */

/* How memory and shared data reach run/threads.c, without which the verifier is linked. */
typedef struct SbThreadHooks {
    /* Counts a block's change of size against all threads' limit. False if it is refused. */
    bool (*charge)(SbWork *work, size_t old_bytes, size_t bytes);
    /* What another thread has built, once it has. On NULL the caller builds, and then lends. */
    const void *(*borrow)(SbWork *work, SbBuildShared *build, double key);
    void (*lend)(SbWork *work, SbBuildShared *build, double key, const void *data);
} SbThreadHooks;

/* Leaves member k's bytes at all + k * bytes. All members must make the same calls. If one fails,
 * runs out of time or returns instead, the others' runs fail here, so nobody waits for ever. After
 * sb_recover they go on as teams of one. */
bool sb_team_gather(SbWork *work, const void *mine, void *all, size_t bytes);

/* The same for a search that has an answer at any time, so that the clock fails nobody. */
bool sb_team_exchange(SbWork *work, const void *mine, void *all, size_t bytes);

/* Ends the teamwork; all members call it at the same point, or simply return. Afterwards the run
 * is a team of one. Returns whether this member's result counts: the others may return at once. */
bool sb_team_leave(SbWork *work);

#endif
