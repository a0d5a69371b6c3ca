/* Rounds of tasks give every team the result of a lone solver. */
#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "toolkit/tasks.h"

typedef struct Search {
    SbWork *work;
    uint64_t state; /* depends on every message, and on their order */
    int rounds;
} Search;

static void run(void *context, int task, SbEffort *effort, SbMessage *message) {
    const Search *search = context;
    SbRandom random = sb_random(search->state, (uint64_t)task);
    for (int64_t left = sb_random_below(&random, 50); left > 0; left--) {
        sb_message_write(search->work, message, &(uint64_t){sb_random_bits(&random)}, 8);
        sb_spend(search->work, effort, 1e5);
    }
    if (search->work->request->memory_limit > 0 && search->rounds == 3 && task == 5) {
        sb_allocate(search->work, SIZE_MAX / 4, 1);
    }
}

static void merge(void *context, int task, SbMessage *message) {
    Search *search = context;
    for (const uint64_t *word; (word = sb_message_read(message, 8)) != NULL;) {
        search->state = search->state * 31 + *word + (uint64_t)task;
    }
}

static void solve(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    Search search = {.work = work};
    SbEffort effort = sb_effort(work, 1, 3e8, 0);
    sb_effort_agree(work, &effort);
    SbRound round = {7, 1e7, run, merge, &search};
    while (sb_run_round(work, &effort, &round)) {
        search.rounds++;
    }
    result->pieces = SB_ZEROED(work, SbPiece, 1);
    result->piece_count = 1;
    result->lower_bound = 0;
    sb_remark(result, "%d rounds, %llx", search.rounds, (unsigned long long)search.state);
}

static const SbAlgorithm SEARCH = {
    .name = "search", .problem = SB_SINGLE, .uses_team = true, .solve = solve};

static void compare_teams(SbRequest request, const char *start) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, NULL, 1), 0, 0, 0);
    SbInstance *instance = finished(builder);
    Solved alone = solve_in_team(instance, &request, 1);
    assert_contains(alone.result->message, start);
    for (int size = 2; size < 10; size += 3) {
        Solved team = solve_in_team(instance, &request, size);
        assert_int_equal(team.result->status, SB_OPTIMAL);
        if (request.time_limit == 0) {
            assert_same_result(alone.result, team.result);
        }
        sb_solver_free(team.solver);
        SbRequest threaded = request;
        threaded.threads = 3;
        team = solve_in_team(instance, &threaded, size - 1);
        assert_int_equal(team.result->status, SB_OPTIMAL);
        if (request.time_limit == 0) {
            assert_same_result(alone.result, team.result);
        }
        sb_solver_free(team.solver);
    }
    sb_solver_free(alone.solver);
    sb_instance_free(instance);
}

static void a_team_of_any_size_merges_the_same_messages(void **state) {
    (void)state;
    compare_teams(sb_request(&SEARCH), " rounds");
}

static void a_task_without_memory_ends_the_search_but_not_the_run(void **state) {
    (void)state;
    SbRequest request = sb_request(&SEARCH);
    request.memory_limit = 1 << 20;
    compare_teams(request, "3 rounds");
}

static void a_team_stops_together_at_a_time_limit(void **state) {
    (void)state;
    SbRequest request = sb_request(&SEARCH);
    request.time_limit = 0.02;
    compare_teams(request, " rounds");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_team_of_any_size_merges_the_same_messages),
        cmocka_unit_test(a_task_without_memory_ends_the_search_but_not_the_run),
        cmocka_unit_test(a_team_stops_together_at_a_time_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
