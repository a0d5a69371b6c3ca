#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include <glpk.h>

#include "lp/lp.h"
#include "support/bare_work.h"
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

/* Minimise -3x - 2y with x + y <= 4 and x + 3y <= 6: x = 4, y = 0. */
static SbLp *small_lp(SbWork *work) {
    SbLp *lp = sb_lp_new(work);
    sb_lp_add_row(lp, -INFINITY, 4, NULL, 0);
    sb_lp_add_row(lp, -INFINITY, 6, NULL, 0);
    sb_lp_add_column(lp, -3, 0, INFINITY, (SbLpTerm[]){{0, 1}, {1, 1}}, 2);
    sb_lp_add_column(lp, -2, 0, INFINITY, (SbLpTerm[]){{0, 1}, {1, 3}}, 2);
    return lp;
}

/* A random packing LP. With 3000 rows it takes GLPK many seconds. */
static SbLp *packing_lp(SbWork *work, int32_t rows) {
    enum { TERMS = 10 };
    SbRandom random = sb_random(1, 0);
    SbLp *lp = sb_lp_new(work);
    for (int32_t row = 0; row < rows; row++) {
        sb_lp_add_row(lp, -INFINITY, 1, NULL, 0);
    }
    for (int32_t column = 0; column < 2 * rows; column++) {
        SbLpTerm terms[TERMS];
        for (int32_t k = 0; k < TERMS; k++) {
            int32_t row = k + TERMS * (int32_t)sb_random_below(&random, rows / TERMS);
            terms[k] = (SbLpTerm){row, sb_random_unit(&random)};
        }
        sb_lp_add_column(lp, -1, 0, INFINITY, terms, TERMS);
    }
    return lp;
}

static void assert_optimum(SbLp *lp, double optimum) {
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){0}), SB_LP_OPTIMAL);
    assert_near(sb_lp_objective(lp), optimum, 1e-12);
}

static void grows_and_shrinks_between_warm_solves(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    assert_optimum(lp, -12);
    assert_near(sb_lp_dual(lp, 0), -3, 1e-12);
    assert_near(sb_lp_reduced_cost(lp, 1), 1, 1e-12);
    assert_int_equal(sb_lp_add_row(lp, -INFINITY, 3.5, (SbLpTerm[]){{0, 1}}, 1), 2);
    assert_optimum(lp, -11.5);
    assert_near(sb_lp_value(lp, 1), 0.5, 1e-12);
    assert_int_equal(sb_lp_add_column(lp, -1, 0, 7, NULL, 0), 2);
    assert_optimum(lp, -18.5);
    int64_t steps = sb_lp_steps(lp);
    sb_lp_drop_columns(lp, (bool[]){false, false, true});
    assert_optimum(lp, -11.5);
    assert_int_equal(sb_lp_steps(lp), steps);
    assert_near(sb_lp_value(lp, 2), 0, 0);
    sb_lp_free(lp);
    assert_int_equal(bare.work.bytes_in_use, 0);
}

static void starts_from_a_given_basis_and_replaces_a_bad_one(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_place_column(lp, 0, SB_LP_BASIC);
    sb_lp_place_row(lp, 0, SB_LP_AT_HIGH);
    assert_optimum(lp, -12);
    assert_int_equal(sb_lp_steps(lp), 0);
    sb_lp_place_column(lp, 1, SB_LP_BASIC);
    assert_optimum(lp, -12);
    sb_lp_free(lp);
}

static void a_budget_of_steps_can_be_renewed(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = packing_lp(open_work(&bare, NULL, SB_MAKESPAN), 50);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.step_budget = 5}), SB_LP_UNFINISHED);
    assert_int_equal(sb_lp_steps(lp), 5);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.step_budget = 5000}), SB_LP_OPTIMAL);
    sb_lp_free(lp);
}

static void another_method_follows_a_stall(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_add_column(lp, -4, 0, INFINITY, (SbLpTerm[]){{0, 1}, {1, 3}}, 2);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.stall_steps = 2}), SB_LP_OPTIMAL);
    assert_near(sb_lp_objective(lp), -13, 1e-12);
    sb_lp_free(lp);
}

static void infeasibility_is_believed_only_on_request(void **state) {
    (void)state;
    BareWork bare;
    SbLp *lp = small_lp(open_work(&bare, NULL, SB_MAKESPAN));
    sb_lp_add_row(lp, 5, 6, (SbLpTerm[]){{0, 1}}, 1);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){.may_be_infeasible = true}), SB_LP_INFEASIBLE);
    assert_int_equal(sb_lp_solve(lp, (SbLpOptions){0}), SB_LP_FAILED);
    assert_contains(bare.work.failure.message, "called the LP infeasible, with the last of 4");
    sb_lp_free(lp);
}

typedef enum Trouble { NO_TROUBLE, REPEATED_INDEX, NOT_A_NUMBER, STALL, LONG_SOLVE } Trouble;

/* An algorithm that meets the trouble in values[0], and else schedules the one job. */
static void solve_with_trouble(SbWork *work, const double *values, SbResult *result) {
    Trouble trouble = (Trouble)values[0];
    SbLp *lp = packing_lp(work, trouble == LONG_SOLVE ? 3000 : 50);
    if (trouble == REPEATED_INDEX || trouble == NOT_A_NUMBER) {
        SbLpTerm terms[] = {{0, 1}, {0, trouble == NOT_A_NUMBER ? NAN : 1}};
        sb_lp_add_row(lp, 0, 1, terms, 2);
    }
    sb_lp_solve(lp, (SbLpOptions){.stall_steps = trouble == STALL ? 3 : 0});
    sb_lp_free(lp);
    static SbPiece piece = {0, 0, 0, 1};
    result->pieces = &piece;
    result->piece_count = 1;
    result->lower_bound = 0;
}

static const SbAlgorithm TROUBLED = {.name = "troubled",
                                     .problem = SB_MAKESPAN,
                                     .parameters = {{.name = "trouble", .high = LONG_SOLVE}},
                                     .solve = solve_with_trouble};

/* A program that uses GLPK itself, with more memory than any limit of these tests. */
typedef struct Host {
    glp_prob *problem;
    size_t bytes;
    int lines_heard;
    jmp_buf escape;
} Host;

enum { HOST_LIMIT_MIB = 9, HOST_BLOCK_BYTES = 8 << 20 };

static int host_hears(void *host, const char *text) {
    (void)text;
    return ++((Host *)host)->lines_heard;
}

static void host_escapes(void *host) {
    longjmp(((Host *)host)->escape, 1);
}

static void open_host(Host *host) {
    *host = (Host){.problem = glp_create_prob()};
    glp_add_cols(host->problem, 1);
    glp_set_col_bnds(host->problem, 1, GLP_DB, 2, 3);
    glp_set_obj_coef(host->problem, 1, 7);
    glp_alloc(1, HOST_BLOCK_BYTES);
    glp_mem_limit(HOST_LIMIT_MIB);
    glp_term_hook(host_hears, host);
    glp_error_hook(host_escapes, host);
    glp_term_out(GLP_OFF);
    glp_mem_usage(NULL, NULL, &host->bytes, NULL);
}

static void assert_host_untouched(Host *host) {
    size_t bytes = 0;
    size_t peak = 0;
    glp_mem_usage(NULL, NULL, &bytes, &peak);
    assert_int_equal(bytes, host->bytes);
    assert_int_equal(peak, host->bytes);
    assert_int_equal(host->lines_heard, 0);
    assert_int_equal(glp_term_out(GLP_ON), GLP_OFF);
    assert_int_equal(glp_simplex(host->problem, NULL), 0);
    assert_near(glp_get_obj_val(host->problem), 14, 0);
    assert_true(host->lines_heard > 0);
    if (setjmp(host->escape) == 0) {
        glp_alloc(1, HOST_BLOCK_BYTES);
        fail_msg("the host's memory limit is gone");
    }
    glp_free_env();
}

/* The run fails in silence, the solver's next run succeeds, and the host notices neither. */
static void assert_costs_one_run(Trouble trouble, SbRequest request, SbStatus status,
                                 const char *message) {
    static Host host;
    open_host(&host);
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 1), 0, 1, 0);
    SbInstance *instance = finished(builder);
    SbSolver *solver = sb_solver_new(instance, SB_MAKESPAN, NULL);
    FILE *output = tmpfile();
    require(output != NULL && fflush(stdout) == 0, "no temporary file");
    int terminal = dup(STDOUT_FILENO);
    dup2(fileno(output), STDOUT_FILENO);
    request.values[0] = trouble;
    const SbResult *result = sb_solve(solver, &request);
    fflush(stdout);
    dup2(terminal, STDOUT_FILENO);
    close(terminal);
    assert_int_equal(lseek(fileno(output), 0, SEEK_END), 0);
    fclose(output);
    assert_int_equal(result->status, status);
    assert_contains(result->message, message);
    request = sb_request(&TROUBLED);
    request.memory_limit = 1 << 20;
    assert_int_equal(sb_solve(solver, &request)->status, SB_FEASIBLE);
    sb_solver_free(solver);
    sb_instance_free(instance);
    assert_host_untouched(&host);
}

static void an_internal_error_costs_one_run(void **state) {
    (void)state;
    assert_costs_one_run(REPEATED_INDEX, sb_request(&TROUBLED), SB_ERROR, "duplicate column");
    assert_costs_one_run(NOT_A_NUMBER, sb_request(&TROUBLED), SB_ERROR, "out of range");
}

static void a_stall_costs_one_run(void **state) {
    (void)state;
    assert_costs_one_run(STALL, sb_request(&TROUBLED), SB_ERROR, "GLPK stalled");
}

static void the_time_limit_costs_one_run(void **state) {
    (void)state;
    SbRequest request = sb_request(&TROUBLED);
    request.time_limit = 0.05;
    assert_costs_one_run(LONG_SOLVE, request, SB_TIMEOUT, "time limit");
}

static void the_memory_limit_costs_one_run(void **state) {
    (void)state;
    SbRequest request = sb_request(&TROUBLED);
    request.memory_limit = 5 << 20; /* the model fits, the simplex method does not */
    assert_costs_one_run(LONG_SOLVE, request, SB_ERROR, "memory limit of 5 MiB");
}

static pthread_t host_thread;
static volatile sig_atomic_t signals_taken;

static void take_signal(int number) {
    (void)number;
    signals_taken++;
}

/* The host blocks the signal, so only a thread of ours could take it. */
static bool stops_at_the_fifth_look(void *looks) {
    assert_true(pthread_equal(pthread_self(), host_thread));
    kill(getpid(), SIGUSR1);
    return ++*(int *)looks >= 5;
}

static void stop_requests_and_signals_stay_on_the_hosts_thread(void **state) {
    (void)state;
    host_thread = pthread_self();
    BareWork bare;
    SbLp *lp = packing_lp(open_work(&bare, NULL, SB_MAKESPAN), 50); /* before the host blocks */
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGUSR1);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = take_signal}, NULL);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    int looks = 0;
    SbRequest request = sb_request(&TROUBLED);
    request.should_stop = stops_at_the_fifth_look;
    request.stop_context = &looks;
    assert_costs_one_run(LONG_SOLVE, request, SB_PENDING, "");
    sb_lp_free(lp);
    assert_int_equal(signals_taken, 0);
    pthread_sigmask(SIG_UNBLOCK, &blocked, NULL);
    assert_int_equal(signals_taken, 1);
}

static void a_forked_child_loses_the_open_lp_but_solves_new_ones(void **state) {
    (void)state;
    BareWork bare;
    SbWork *work = open_work(&bare, NULL, SB_MAKESPAN);
    SbLp *lp = small_lp(work);
    assert_optimum(lp, -12);
    pid_t child = fork();
    if (child == 0) {
        bool is_lost = sb_lp_solve(lp, (SbLpOptions){0}) == SB_LP_FAILED;
        sb_lp_free(lp);
        sb_recover(work);
        _exit(is_lost && sb_lp_solve(small_lp(work), (SbLpOptions){0}) == SB_LP_OPTIMAL ? 0 : 1);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_optimum(lp, -12);
    sb_lp_free(lp);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grows_and_shrinks_between_warm_solves),
        cmocka_unit_test(starts_from_a_given_basis_and_replaces_a_bad_one),
        cmocka_unit_test(a_budget_of_steps_can_be_renewed),
        cmocka_unit_test(another_method_follows_a_stall),
        cmocka_unit_test(infeasibility_is_believed_only_on_request),
        cmocka_unit_test(an_internal_error_costs_one_run),
        cmocka_unit_test(a_stall_costs_one_run),
        cmocka_unit_test(the_time_limit_costs_one_run),
        cmocka_unit_test(the_memory_limit_costs_one_run),
        cmocka_unit_test(stop_requests_and_signals_stay_on_the_hosts_thread),
        cmocka_unit_test(a_forked_child_loses_the_open_lp_but_solves_new_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
