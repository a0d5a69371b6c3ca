#include "support/solving.h"

#include <pthread.h>
#include <stdio.h>

#include "support/testing.h"

enum { MAX_MEMBERS = 16 };

static void read_settings(const SbParameter *parameters, const char *settings, double *values) {
    for (int index = 0; index < SB_MAX_PARAMETERS; index++) {
        values[index] = NAN;
    }
    for (const char *at = settings + strspn(settings, " "); *at != '\0'; at += strspn(at, " ")) {
        char name[32];
        size_t length = strcspn(at, "=");
        snprintf(name, sizeof name, "%.*s", (int)length, at);
        int index = sb_parameter_index(parameters, name);
        require(index >= 0 && at[length] == '=', "no parameter '%s'", name);
        char *end = NULL;
        values[index] = strtod(at + length + 1, &end);
        at = end;
    }
}

SbInstance *finished(SbBuilder *builder) {
    SbError error;
    SbInstance *instance = sb_builder_finish(builder, &error);
    require(instance != NULL, "%s", error.message);
    return instance;
}

SbInstance *generated(const char *family, const char *settings, uint64_t index) {
    const SbGenerator *generator = sb_generator_named(family);
    require(generator != NULL, "no family '%s'", family);
    double values[SB_MAX_PARAMETERS];
    read_settings(generator->parameters, settings, values);
    SbError error;
    SbInstance *instance = sb_generate(generator, values, index, &error);
    require(instance != NULL, "%s", error.message);
    return instance;
}

SbRequest request_for(SbProblem problem, const char *algorithm, const char *settings) {
    SbRequest request = sb_request(sb_algorithm_named(problem, algorithm));
    require(request.algorithm != NULL, "no algorithm '%s'", algorithm);
    read_settings(request.algorithm->parameters, settings, request.values);
    return request;
}

static SbSolver *solver_for(const SbInstance *instance, const SbRequest *request) {
    SbError error;
    SbSolver *solver = sb_solver_new(instance, request->algorithm->problem, &error);
    require(solver != NULL, "%s", error.message);
    return solver;
}

Solved solve_request(const SbInstance *instance, const SbRequest *request) {
    Solved solved = {.solver = solver_for(instance, request)};
    solved.result = sb_solve(solved.solver, request);
    const char *message = solved.result->message;
    require(strstr(message, "misses the guarantee") == NULL &&
                (request->memory_limit > 0 || strstr(message, "fell out of step") == NULL),
            "%s: %s", request->algorithm->name, message);
    SbVerdict verdict;
    SbError error;
    require(sb_verify(instance, request, solved.result, &verdict, &error) == SB_OK, "%s: %s",
            request->algorithm->name, error.message);
    return solved;
}

Solved solve_feasibly(const SbInstance *instance, SbProblem problem, const char *algorithm,
                      const char *settings) {
    SbRequest request = request_for(problem, algorithm, settings);
    Solved solved = solve_request(instance, &request);
    SbStatus status = solved.result->status;
    require(status == SB_OPTIMAL || status == SB_FEASIBLE, "%s %s: %s: %s", algorithm, settings,
            sb_status_name(status), solved.result->message);
    return solved;
}

typedef struct Member {
    SbTeam team;
    SbRequest request;
    Solved solved;
    pthread_barrier_t *barrier;
    const void **offers;
} Member;

static void gather_from_threads(void *context, const void *mine, void *all, size_t bytes) {
    Member *member = context;
    member->offers[member->team.member] = mine;
    pthread_barrier_wait(member->barrier);
    for (int other = 0; other < member->team.size; other++) {
        char *place = (char *)all + (size_t)other * bytes;
        if (place != member->offers[other]) {
            memcpy(place, member->offers[other], bytes);
        }
    }
    pthread_barrier_wait(member->barrier);
}

static void *run_member(void *context) {
    Member *member = context;
    member->solved.result = sb_solve(member->solved.solver, &member->request);
    return NULL;
}

Solved solve_in_team(const SbInstance *instance, const SbRequest *request, int size) {
    require(size >= 1 && size <= MAX_MEMBERS, "a team of %d", size);
    Member members[MAX_MEMBERS];
    pthread_t threads[MAX_MEMBERS];
    const void *offers[MAX_MEMBERS];
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, (unsigned)size);
    for (int k = 0; k < size; k++) {
        members[k] = (Member){.team = {size, k, gather_from_threads, &members[k]},
                              .request = *request,
                              .solved = {.solver = solver_for(instance, request)},
                              .barrier = &barrier,
                              .offers = offers};
        members[k].request.team = &members[k].team;
        assert_int_equal(pthread_create(&threads[k], NULL, run_member, &members[k]), 0);
    }
    for (int k = 0; k < size; k++) {
        pthread_join(threads[k], NULL);
        if (k > 0) {
            sb_solver_free(members[k].solved.solver);
        }
    }
    pthread_barrier_destroy(&barrier);
    return members[0].solved;
}

void assert_same_result(const SbResult *a, const SbResult *b) {
    assert_int_equal(a->status, b->status);
    assert_string_equal(a->message, b->message);
    const double numbers[][2] = {{a->objective, b->objective},
                                 {a->lower_bound, b->lower_bound},
                                 {a->relaxation, b->relaxation},
                                 {a->guarantee, b->guarantee},
                                 {a->expected_objective, b->expected_objective},
                                 {a->covered, b->covered}};
    for (size_t k = 0; k < sizeof numbers / sizeof numbers[0]; k++) {
        require(numbers[k][0] == numbers[k][1] || (isnan(numbers[k][0]) && isnan(numbers[k][1])),
                "field %zu is %.17g and %.17g", k, numbers[k][0], numbers[k][1]);
    }
    assert_int_equal(a->piece_count, b->piece_count);
    assert_memory_equal(a->pieces, b->pieces, a->piece_count * sizeof *a->pieces);
    assert_int_equal(a->certificate.count, b->certificate.count);
    assert_memory_equal(a->certificate.values, b->certificate.values,
                        a->certificate.count * sizeof(double));
    assert_int_equal(a->trace_count, b->trace_count);
    assert_memory_equal(a->trace, b->trace, a->trace_count * sizeof *a->trace);
}
