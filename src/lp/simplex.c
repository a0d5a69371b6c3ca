/* One solve: the primal simplex method from the current basis, then ever more cautious ones. */
#include <limits.h>
#include <math.h>

#include "lp/model.h"

enum { ATTEMPTS = 4, MILLISECONDS_BETWEEN_LOOKS = 2 };
static const double GLPK_TOLERANCE = 1e-7;

typedef struct Attempt {
    SbLp *lp;
    SbLpOptions options;
    int number;
    int step_limit;
    int code;   /* what glp_simplex returned */
    int status; /* of its solution */
} Attempt;

static glp_smcp settings_of(const Attempt *attempt) {
    const SbLpOptions *options = &attempt->options;
    glp_smcp settings;
    glp_init_smcp(&settings);
    /* The guard hears the progress lines, and looks at the clock and at stop requests. */
    settings.msg_lev = GLP_MSG_ON;
    settings.out_dly = MILLISECONDS_BETWEEN_LOOKS;
    settings.out_frq = MILLISECONDS_BETWEEN_LOOKS;
    settings.it_lim = attempt->step_limit;
    settings.meth = attempt->number % 2 == 1 ? GLP_DUALP : GLP_PRIMAL;
    bool is_last = attempt->number == ATTEMPTS - 1;
    if (is_last) {
        settings.pricing = GLP_PT_STD;
    }
    double tolerance = options->tolerance > 0 ? options->tolerance : GLPK_TOLERANCE;
    settings.tol_bnd = is_last ? fmax(tolerance, GLPK_TOLERANCE) : tolerance;
    settings.tol_dj = settings.tol_bnd;
    return settings;
}

/* Attempts 1 and 3 use the dual method. Attempt 2 scales the LP and starts from a triangular
 * basis. Attempt 3 starts from the slacks, with textbook pricing and GLPK's own tolerances. */
static void run_attempt(glp_prob *problem, void *context) {
    Attempt *attempt = context;
    sb_lp_apply_edits(problem, attempt->lp);
    glp_unscale_prob(problem);
    if (attempt->number == 2) {
        glp_scale_prob(problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
        glp_adv_basis(problem, 0);
    } else if (attempt->number == 3) {
        glp_std_basis(problem);
    }
    glp_smcp settings = settings_of(attempt);
    glp_set_it_cnt(problem, 0);
    attempt->code = glp_simplex(problem, &settings);
    if (attempt->code == GLP_EBADB || attempt->code == GLP_ESING || attempt->code == GLP_ECOND) {
        glp_adv_basis(problem, 0);
        attempt->code = glp_simplex(problem, &settings);
    }
    attempt->status = glp_get_status(problem);
    attempt->lp->steps += glp_get_it_cnt(problem);
}

static const char *trouble_of(const Attempt *attempt) {
    if (attempt->code != 0) {
        return attempt->code == GLP_EITLIM ? "stalled" : "lost its numerical footing";
    }
    return attempt->status == GLP_UNBND ? "called the LP unbounded" : "called the LP infeasible";
}

SbLpOutcome sb_lp_solve(SbLp *lp, SbLpOptions options) {
    if (lp == NULL) {
        return SB_LP_FAILED;
    }
    int64_t stall = options.stall_steps > 0
                        ? options.stall_steps
                        : 2000 + 30 * (int64_t)lp->row_count + 3 * (int64_t)lp->column_count;
    stall = stall < INT_MAX ? stall : INT_MAX - 1;
    int64_t last_step = options.step_budget > 0 ? lp->steps + options.step_budget : INT64_MAX;
    Attempt attempt = {.lp = lp, .options = options};
    for (; attempt.number < ATTEMPTS; attempt.number++) {
        int64_t left = last_step - lp->steps;
        attempt.step_limit = (int)(left < stall ? left : stall);
        lp->problem =
            sb_must_stop(lp->work) ? NULL : sb_guard_run(lp->guard, run_attempt, &attempt);
        if (lp->problem == NULL) {
            return SB_LP_FAILED;
        }
        if (attempt.code == 0 && attempt.status == GLP_OPT) {
            return SB_LP_OPTIMAL;
        }
        if (attempt.code == 0 && attempt.status == GLP_NOFEAS && options.may_be_infeasible) {
            return SB_LP_INFEASIBLE;
        }
        if (lp->steps >= last_step) {
            return SB_LP_UNFINISHED;
        }
    }
    sb_fail(lp->work, SB_FAULT, "the LP solver GLPK %s, with the last of %d methods too",
            trouble_of(&attempt), ATTEMPTS);
    return SB_LP_FAILED;
}
