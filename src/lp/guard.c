/* GLPK keeps its hooks, its memory limit and all its problems in one environment a thread. It ends
 * the process on an error unless the error hook jumps away, and the whole environment must then be
 * freed. The host program may use GLPK too, so each LP gets a thread, and with it an environment.
 *
 * The two threads take turns and never run at once, so nothing needs a lock. */
#include "lp/guard.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MEBIBYTE = 1 << 20 };

struct SbGuard {
    SbWork *work;
    pid_t process;
    pthread_t thread;
    sem_t callers_turn;
    sem_t glpks_turn;
    glp_prob *problem;
    SbGuardedAction *action; /* NULL once it is done, and to end the thread */
    void *context;
    bool has_ended;
    jmp_buf escape;
    char complaint[160]; /* the first line of GLPK's error message */
};

static void wait_for(sem_t *turn) {
    while (sem_wait(turn) != 0 && errno == EINTR) {
    }
}

/* ---- On GLPK's thread ---- */

static void let_caller_run(SbGuard *guard) {
    sem_post(&guard->callers_turn);
    wait_for(&guard->glpks_turn);
}

static void escape_from_error(void *guard) {
    longjmp(((SbGuard *)guard)->escape, 1);
}

/* Swallows all output. The simplex method's progress lines are also the caller's only chance to
 * look at the clock and at stop requests without restarting it. */
static int on_output(void *context, const char *text) {
    SbGuard *guard = context;
    if (!glp_at_error()) {
        let_caller_run(guard);
        if (sb_failed(guard->work)) {
            longjmp(guard->escape, 1);
        }
    } else if (guard->complaint[0] == '\0') {
        snprintf(guard->complaint, sizeof guard->complaint, "%.*s", (int)strcspn(text, "\n"), text);
    }
    return 1;
}

static bool fail_for_memory(SbWork *work) {
    size_t limit = work->request->memory_limit;
    return limit == 0 ? sb_fail(work, SB_NO_MEMORY, "out of memory in the LP solver")
                      : sb_fail(work, SB_NO_MEMORY,
                                "the run's LP needs more than the memory limit of %.4g MiB",
                                (double)limit / MEBIBYTE);
}

/* GLPK counts in whole mebibytes, and overlooks a limit below what it already holds. */
static bool pass_on_memory_limit(SbWork *work) {
    size_t left = sb_memory_left(work);
    size_t held = 0;
    glp_mem_usage(NULL, NULL, &held, NULL);
    if (left / MEBIBYTE < INT_MAX) {
        glp_mem_limit((int)(left / MEBIBYTE) + 1);
    }
    return held <= left || fail_for_memory(work);
}

static void run_actions(SbGuard *guard) {
    glp_term_hook(on_output, guard);
    glp_error_hook(escape_from_error, guard);
    if (setjmp(guard->escape) == 0) {
        guard->problem = glp_create_prob();
        while (guard->action != NULL && pass_on_memory_limit(guard->work)) {
            guard->action(guard->problem, guard->context);
            guard->action = NULL;
            let_caller_run(guard);
        }
    } else if (strstr(guard->complaint, "memory allocation limit") != NULL ||
               strstr(guard->complaint, "no memory") != NULL) {
        fail_for_memory(guard->work);
    } else {
        sb_fail(guard->work, SB_FAULT, "the LP solver GLPK broke down: %s", guard->complaint);
    }
}

static void *serve(void *context) {
    enum { STARTED, WAS_RUNNING };
    SbGuard *guard = context;
    wait_for(&guard->glpks_turn);
    int start = glp_init_env();
    if (start == STARTED) {
        run_actions(guard);
        glp_free_env();
    } else if (start == WAS_RUNNING) {
        sb_fail(guard->work, SB_FAULT,
                "this GLPK was built without thread-local storage, and is already in use");
    } else {
        sb_fail(guard->work, SB_NO_MEMORY, "the LP solver GLPK could not start");
    }
    guard->has_ended = true;
    sem_post(&guard->callers_turn);
    return NULL;
}

/* ---- On the caller's thread ---- */

/* A child that was forked from should_stop has no such thread to wait for. */
static bool let_glpk_run(SbGuard *guard) {
    if (guard->has_ended || getpid() != guard->process) {
        return sb_fail(guard->work, SB_FAULT, "the LP was lost to a failure or a fork");
    }
    sem_post(&guard->glpks_turn);
    wait_for(&guard->callers_turn);
    return !guard->has_ended;
}

glp_prob *sb_guard_run(SbGuard *guard, SbGuardedAction *action, void *context) {
    guard->action = action;
    guard->context = context;
    while (let_glpk_run(guard) && guard->action != NULL) {
        sb_must_stop(guard->work);
    }
    return sb_failed(guard->work) ? NULL : guard->problem;
}

SbGuard *sb_guard_open(SbWork *work) {
    SbGuard *guard = sb_failed(work) ? NULL : SB_NEW(work, SbGuard, 1);
    if (guard == NULL) {
        return NULL;
    }
    *guard = (SbGuard){.work = work, .process = getpid()};
    sem_init(&guard->callers_turn, 0, 0);
    sem_init(&guard->glpks_turn, 0, 0);
    /* The thread inherits this mask, so the host's signals go to the host's threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int refusal = pthread_create(&guard->thread, NULL, serve, guard);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (refusal != 0) {
        sb_fail(work, SB_NO_MEMORY, "out of memory or threads: the LP solver could not start");
        sb_release(work, guard);
        return NULL;
    }
    return guard;
}

void sb_guard_close(SbGuard *guard) {
    if (guard == NULL) {
        return;
    }
    if (getpid() == guard->process) {
        guard->action = NULL;
        sem_post(&guard->glpks_turn);
        pthread_join(guard->thread, NULL);
    }
    sem_destroy(&guard->callers_turn);
    sem_destroy(&guard->glpks_turn);
    sb_release(guard->work, guard);
}
