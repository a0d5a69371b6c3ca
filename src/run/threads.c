#include "run/threads.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "run/conclusion.h"
#include "run/steering.h"

static const double SECONDS_ALONE = 1e-3; /* a shorter run without an exchange starts no thread */
enum { NANOSECONDS_BETWEEN_POLLS = 10000000, MOST_LOANS = 64, STACK_BYTES = 8 << 20 };
/* At a fixed effort the tasks are few (sb_task_count), and further members would only repeat the
 * work between them. */
enum { LEAST_MEMBERS = 8, MEMBERS_AN_EFFORT = 4 };

typedef struct Member {
    SbThreads *all;
    SbWork *work;
    SbRequest request;
    SbTeam team;
    const void *offer; /* in a gather */
    void *answer;
    size_t bytes;
    /* All but the first member's: */
    pthread_t thread;
    SbWork own_work;
    SbPool pool;
    SbSteering steering;
} Member;

/* Shared data that one member builds for all. */
typedef struct Loan {
    SbBuildShared *build;
    const SbInstance *instance;
    double key;
    const SbWork *builder; /* NULL once it is built, or if each member is to build its own */
    const void *data;
} Loan;

struct SbThreads {
    SbThreadHooks hooks;      /* first, so that a work's pointer to them leads here */
    const SbRequest *request; /* the caller's */
    SbTeam outer;             /* the team of processes */
    double begun;
    int count;
    int running; /* the first member and the threads that were started; 0 before that */
    size_t memory_limit;
    atomic_size_t bytes_in_use;
    atomic_bool is_crowded;
    atomic_bool was_stopped; /* by the caller */
    atomic_bool first_has_left;

    pthread_mutex_t lock; /* for all that follows */
    pthread_cond_t changed;
    int arrived;
    uint64_t gathers;
    int loan_count;
    Loan loans[MOST_LOANS];
    Member members[];
};

static SbThreads *threads_of(const SbWork *work) {
    return (SbThreads *)work->threads;
}

static bool charge(SbWork *work, size_t old_bytes, size_t bytes) {
    SbThreads *all = threads_of(work);
    size_t growth = bytes - old_bytes;
    size_t total = atomic_fetch_add(&all->bytes_in_use, growth) + growth;
    if (bytes <= old_bytes || total <= all->memory_limit || work->is_delivering) {
        return true;
    }
    if (work != all->members[0].work || all->running > 0) {
        all->is_crowded = true;
    } else if (all->request->memory_limit == 0) {
        return true;
    }
    all->bytes_in_use -= growth;
    return false;
}

static void poll_caller(SbThreads *all) {
    const SbRequest *request = all->request;
    if (!all->was_stopped && request->should_stop != NULL &&
        request->should_stop(request->stop_context)) {
        all->was_stopped = true;
    }
}

/* With the lock held. The first member goes on polling, since the others cannot. */
static void wait_for_change(SbThreads *all, const SbWork *work) {
    if (work != all->members[0].work) {
        pthread_cond_wait(&all->changed, &all->lock);
        return;
    }
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_BETWEEN_POLLS;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    if (pthread_cond_timedwait(&all->changed, &all->lock, &until) != 0) {
        poll_caller(all);
    }
}

static Loan *find_loan(SbThreads *all, const SbWork *work, SbBuildShared *build, double key) {
    for (Loan *loan = all->loans; loan < all->loans + all->loan_count; loan++) {
        if (loan->build == build && loan->instance == work->instance && loan->key == key) {
            return loan;
        }
    }
    return NULL;
}

static const void *borrow(SbWork *work, SbBuildShared *build, double key) {
    SbThreads *all = threads_of(work);
    pthread_mutex_lock(&all->lock);
    Loan *loan = find_loan(all, work, build, key);
    if (loan == NULL && all->loan_count < MOST_LOANS) {
        all->loans[all->loan_count++] = (Loan){build, work->instance, key, work, NULL};
    }
    while (loan != NULL && loan->builder != NULL) {
        wait_for_change(all, work);
    }
    const void *data = loan != NULL ? loan->data : NULL;
    pthread_mutex_unlock(&all->lock);
    return data;
}

static void lend(SbWork *work, SbBuildShared *build, double key, const void *data) {
    SbThreads *all = threads_of(work);
    pthread_mutex_lock(&all->lock);
    Loan *loan = find_loan(all, work, build, key);
    if (loan != NULL && loan->builder == work) {
        loan->builder = NULL;
        loan->data = data;
        pthread_cond_broadcast(&all->changed);
    }
    pthread_mutex_unlock(&all->lock);
}

static void *run_member(void *context) {
    SbWork *work = ((Member *)context)->work;
    SbResult result = sb_blank_result(SB_FEASIBLE);
    work->request->algorithm->solve(work, work->request->values, &result);
    sb_team_leave(work);
    sb_release_pool(work, work->pool);
    return NULL;
}

/* Signals are left to the caller's threads. */
static void start_threads(SbThreads *all) {
    sigset_t blocked;
    sigset_t before;
    pthread_attr_t attributes;
    sigfillset(&blocked);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (all->running = 1; all->running < all->count; all->running++) {
        Member *member = &all->members[all->running];
        if (pthread_create(&member->thread, &attributes, run_member, member) != 0) {
            all->is_crowded = true;
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static bool should_stop(void *context) {
    Member *member = context;
    SbThreads *all = member->all;
    if (member == all->members) {
        poll_caller(all);
        if (all->running == 0 && !all->was_stopped && member->work->team.size > 1 &&
            sb_now() > all->begun + SECONDS_ALONE) {
            start_threads(all);
        }
    }
    if (all->is_crowded) {
        sb_interrupt(member->work);
    }
    return all->was_stopped || (member != all->members && all->first_has_left);
}

/* Member k is thread k / P of process k % P, so that a few tasks spread over the processes. Each
 * thread's row is therefore one gather of the processes. A thread that never started
 * fails the roll call with which every exchange opens. */
static void gather_rows(SbThreads *all) {
    const Member *first = all->members;
    size_t row = (size_t)all->outer.size * first->bytes;
    const SbRollCall absent = SB_NO_MEMORY;
    for (int k = 0; k < all->count; k++) {
        const void *offer = k < all->running ? all->members[k].offer : &absent;
        char *place = (char *)first->answer + (size_t)k * row;
        if (all->outer.size > 1) {
            all->outer.gather(all->outer.context, offer, place, first->bytes);
        } else {
            memmove(place, offer, first->bytes);
        }
    }
    for (int k = 1; k < all->running; k++) {
        memcpy(all->members[k].answer, first->answer, (size_t)all->count * row);
    }
}

static void gather(void *context, const void *mine, void *answer, size_t bytes) {
    Member *member = context;
    SbThreads *all = member->all;
    SbWork *work = member->work;
    if (member == all->members && all->running == 0 && !work->is_leaving && !sb_failed(work)) {
        start_threads(all);
    }
    pthread_mutex_lock(&all->lock);
    member->offer = mine;
    member->answer = answer;
    member->bytes = bytes;
    /* Data that is built by exchanges needs every member to build it. */
    for (Loan *loan = all->loans; loan < all->loans + all->loan_count; loan++) {
        if (loan->builder == work) {
            loan->builder = NULL;
            pthread_cond_broadcast(&all->changed);
        }
    }
    if (member == all->members) {
        all->first_has_left = work->is_leaving;
        while (all->arrived < all->running - 1) {
            wait_for_change(all, work);
        }
        gather_rows(all);
        all->arrived = 0;
        all->gathers++;
        pthread_cond_broadcast(&all->changed);
    } else {
        all->arrived++;
        pthread_cond_broadcast(&all->changed);
        for (uint64_t gathers = all->gathers; gathers == all->gathers;) {
            wait_for_change(all, work);
        }
    }
    pthread_mutex_unlock(&all->lock);
}

/* Without a limit, threads still must not take memory that one would not have needed. */
static size_t common_limit(const SbRequest *request) {
    long pages = sysconf(_SC_PHYS_PAGES);
    size_t half = pages > 0 ? (size_t)pages / 2 * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
    return request->memory_limit > 0 ? request->memory_limit : half;
}

static void enlist(SbThreads *all, int index, SbWork *first) {
    Member *member = &all->members[index];
    int processes = all->outer.size;
    *member = (Member){
        .all = all,
        .work = index == 0 ? first : &member->own_work,
        .request = *all->request,
        .team = {all->count * processes, index * processes + all->outer.member, gather, member}};
    member->request.should_stop = should_stop;
    member->request.stop_context = member;
    member->request.team = &member->team;
    SbWork *work = member->work;
    if (index > 0) {
        *work = *first;
        member->steering = *first->steering;
        member->steering.listener = NULL;
        work->steering = &member->steering;
        work->pool = &member->pool;
        work->shared = NULL;
    }
    work->request = &member->request;
    work->team = member->team;
    work->threads = &all->hooks;
}

SbThreads *sb_solve_with_threads(SbWork *work, int count, SbResult *result) {
    SbThreads *all = calloc(1, sizeof *all + (size_t)count * sizeof(Member));
    if (all == NULL) {
        sb_fail(work, SB_NO_MEMORY, "out of memory");
        return NULL;
    }
    all->hooks = (SbThreadHooks){charge, borrow, lend};
    all->request = work->request;
    all->outer = work->team;
    all->begun = sb_now();
    all->count = count;
    all->memory_limit = common_limit(work->request);
    all->bytes_in_use = work->bytes_in_use;
    pthread_mutex_init(&all->lock, NULL);
    pthread_cond_init(&all->changed, NULL);
    for (int index = 0; index < count; index++) {
        enlist(all, index, work);
    }
    work->request->algorithm->solve(work, work->request->values, result);
    sb_team_leave(work);
    all->first_has_left = true;
    for (int index = 1; index < all->running; index++) {
        pthread_join(all->members[index].thread, NULL);
    }
    work->threads = NULL;
    work->request = all->request;
    return all;
}

void sb_threads_free(SbThreads *threads) {
    for (int index = 1; index < threads->running; index++) {
        sb_drop_shared(&threads->members[index].own_work);
    }
    pthread_cond_destroy(&threads->changed);
    pthread_mutex_destroy(&threads->lock);
    free(threads);
}

static int least_in_team(const SbTeam *team, int own) {
    int all[SB_MAX_TEAM_SIZE];
    if (team != NULL && team->size > 1) {
        team->gather(team->context, &own, all, sizeof own);
        for (int member = 0; member < team->size; member++) {
            own = all[member] < own ? all[member] : own;
        }
    }
    return own;
}

int sb_threads_to_use(const SbRequest *request) {
    if (!request->algorithm->uses_team) {
        return 1;
    }
    double processes = request->team != NULL ? fmax(request->team->size, 1) : 1;
    double most = SB_MAX_TEAM_SIZE / processes;
    double effort = sb_request_value(request, "effort");
    if (!(request->time_limit > 0) && !isnan(effort)) {
        most = fmin(most, ceil(fmax(LEAST_MEMBERS, MEMBERS_AN_EFFORT * effort) / processes));
    }
    return least_in_team(request->team, (int)fmax(fmin(request->threads, most), 1));
}

bool sb_threads_were_crowded(const SbThreads *threads, const SbTeam *team) {
    return least_in_team(team, threads == NULL || !threads->is_crowded || threads->was_stopped) ==
           0;
}
