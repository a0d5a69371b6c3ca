/* GLPK ends the process on an error unless its error hook jumps away, after which its whole
 * environment must be freed. The hooks are set only during our calls, so a program that also uses
 * GLPK finds its terminal as it left it. */
#include "lp/guard.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MEBIBYTE = 1 << 20 };

static void escape_from_error(void *context) {
    longjmp(((SbLp *)context)->escape, 1);
}

/* Swallows all output. The simplex method's progress lines are also our only chance to look at
 * stop requests without restarting it. */
static int hear(void *context, const char *text) {
    SbLp *lp = context;
    if (glp_at_error()) {
        if (lp->complaint[0] == '\0') {
            snprintf(lp->complaint, sizeof lp->complaint, "%.*s", (int)strcspn(text, "\n"), text);
        }
    } else if (sb_must_stop(lp->work)) {
        longjmp(lp->escape, 1);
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
    if (left / MEBIBYTE >= INT_MAX) {
        return true;
    }
    size_t held = 0;
    glp_mem_usage(NULL, NULL, &held, NULL);
    if (held > left) {
        return fail_for_memory(work);
    }
    glp_mem_limit((int)(left / MEBIBYTE) + 1);
    return true;
}

static bool shut_down(SbLp *lp) {
    glp_free_env();
    lp->problem = NULL;
    if (strstr(lp->complaint, "memory allocation limit") != NULL ||
        strstr(lp->complaint, "no memory") != NULL) {
        return fail_for_memory(lp->work);
    }
    return sb_fail(lp->work, SB_FAULT, "the LP solver GLPK broke down: %s", lp->complaint);
}

bool sb_lp_guard(SbLp *lp, SbLpAction *action, void *context) {
    if (!pass_on_memory_limit(lp->work)) {
        return false;
    }
    int terminal = glp_term_out(GLP_ON);
    glp_term_hook(hear, lp);
    glp_error_hook(escape_from_error, lp);
    if (setjmp(lp->escape) != 0) {
        return shut_down(lp);
    }
    action(lp, context);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    glp_term_out(terminal);
    if (lp->work->request->memory_limit > 0) {
        glp_mem_limit(INT_MAX);
    }
    return true;
}

static void create_problem(SbLp *lp, void *context) {
    (void)context;
    lp->problem = glp_create_prob();
}

SbLp *sb_lp_new(SbWork *work) {
    SbLp *lp = sb_failed(work) ? NULL : SB_ZEROED(work, SbLp, 1);
    if (lp == NULL) {
        return NULL;
    }
    lp->work = work;
    int start = glp_init_env(); /* 0: started now, 1: was running */
    lp->started_glpk = start == 0;
    if (start > 1) {
        sb_fail(work, SB_NO_MEMORY, "the LP solver GLPK could not start");
    }
    if (start > 1 || !sb_lp_guard(lp, create_problem, NULL)) {
        sb_lp_free(lp);
        return NULL;
    }
    return lp;
}

void sb_lp_free(SbLp *lp) {
    if (lp == NULL) {
        return;
    }
    if (lp->started_glpk) {
        glp_free_env();
    } else if (lp->problem != NULL) {
        glp_delete_prob(lp->problem);
    }
    sb_release(lp->work, lp->indices);
    sb_release(lp->work, lp->values);
    sb_release(lp->work, lp);
}
