/* Sidney's decomposition and the trees of its blocks, against dynamic programming and brute force.
 */
#include "exact/general/prover.h"
#include "support/bare_work.h"
#include "support/general_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/general/kinds.h"
#include "verify/general/sidney/poset.h"

enum { MOST_JOBS = 14 };
typedef enum Times { WHOLE, IRRATIONAL, WIDE, UNIT } Times;

typedef struct Jobs {
    int count;
    double time[MOST_JOBS];
    double weight[MOST_JOBS];
    unsigned after[MOST_JOBS];
} Jobs;

static double draw(SbRandom *random, Times times) {
    double whole = (double)sb_random_below(random, 5);
    return times == UNIT    ? 1
           : times == WHOLE ? whole
           : times == WIDE  ? pow(997, whole - 1)
                            : whole * M_PI;
}

/* In the bipartite form the first half has the time and the second the weight, which makes it hard.
 */
static Jobs random_jobs(uint64_t seed, int count, Times times, bool is_bipartite) {
    SbRandom random = sb_random(seed, 0);
    Jobs jobs = {.count = count};
    for (int job = 0; job < count; job++) {
        bool is_late = job >= count / 2;
        jobs.time[job] = is_bipartite && is_late ? 0 : draw(&random, times);
        jobs.weight[job] = is_bipartite && !is_late ? 0 : draw(&random, times);
        for (int before = 0; before < (is_bipartite ? is_late * (count / 2) : job); before++) {
            jobs.after[job] |= (unsigned)(sb_random_below(&random, is_bipartite ? 2 : 4) == 0)
                               << (unsigned)before;
        }
    }
    return jobs;
}

/* As orders, each job with a weight is the order of itself and all that precedes it. */
static SbInstance *instance_of(const Jobs *jobs, bool as_orders, double origin) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_add_machine(builder, NULL);
    sb_builder_set_objective(builder, as_orders ? SB_AS_COST_KIND : SB_MIN_COMPLETION);
    unsigned members[MOST_JOBS];
    for (int job = 0; job < jobs->count; job++) {
        sb_builder_add_job(builder, NULL, jobs->weight[job]);
        sb_builder_allow_everywhere(builder, job, jobs->time[job], origin);
        members[job] = 1U << (unsigned)job;
        for (unsigned rest = jobs->after[job]; rest != 0; rest &= rest - 1) {
            members[job] |= members[__builtin_ctz(rest)];
            if (!as_orders) {
                sb_builder_add_predecessor(builder, job, __builtin_ctz(rest));
            }
        }
        int32_t order = as_orders ? sb_builder_add_order(builder, NULL, jobs->weight[job]) : -1;
        for (unsigned rest = as_orders ? members[job] : 0; rest != 0; rest &= rest - 1) {
            sb_builder_add_member(builder, order, __builtin_ctz(rest));
        }
    }
    return finished(builder);
}

static double optimum_of(const Jobs *jobs, double origin) {
    static double least[1U << MOST_JOBS];
    for (unsigned set = 1; set < 1U << (unsigned)jobs->count; set++) {
        double end = origin;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            end += jobs->time[__builtin_ctz(rest)];
        }
        least[set] = INFINITY;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            int last = __builtin_ctz(rest);
            if ((jobs->after[last] & ~set) == 0) {
                least[set] =
                    sb_min(least[set & ~(rest & -rest)] + jobs->weight[last] * end, least[set]);
            }
        }
    }
    return least[(1U << (unsigned)jobs->count) - 1];
}

static double derive(SbWork *work, const double *values, size_t count) {
    double bound = sb_sidney_bound(work, values, count, 1);
    bound = sb_failed(work) ? 0 : sb_round_bound_up(work, bound);
    sb_recover(work);
    return bound;
}

/* The prover alone, which knows no schedule. Returns its bound, and counts its trees that branch.
 */
static double prove(const SbInstance *instance, double optimum, int *branched) {
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_GENERAL);
    SbIncumbent incumbent = sb_incumbent(work);
    void *state = SB_SIDNEY_PROVER.open(work, NULL);
    SbEffort effort = sb_effort(work, 1, 1e12, 0);
    while (SB_SIDNEY_PROVER.prepare(state, &incumbent, &(SbBestSchedule){.searched = 1e9}).tasks >
           0) {
        SbMessage message = {0};
        SB_SIDNEY_PROVER.run(state, 0, 1, &effort, &message);
        SB_SIDNEY_PROVER.merge(state, &message);
    }
    assert_false(sb_failed(work));
    assert_at_most(incumbent.bound, optimum);
    double *values = incumbent.values;
    size_t count = incumbent.certificate.count;
    for (size_t at = sb_arc_count(sb_poset(work)); at < count; at += 1 + (size_t)values[at]) {
        at += 1 + (size_t)values[at];
        *branched += values[at] > 2 + values[at + 2];
    }
    assert_true(count == 0 || derive(work, values, count) == incumbent.bound);
    SbRandom random = sb_random(count, 0);
    for (int trial = 0; trial < 16 && count > 0; trial++) {
        size_t place = (size_t)sb_random_below(&random, (int64_t)count);
        double old = values[place];
        const double changes[] = {0, -old, old + 1, old - 1, old + 0.3, 2 * old, 1e300, INFINITY};
        values[place] = changes[trial % 8];
        assert_at_most(derive(work, values, count - (trial == 0)), optimum);
        values[place] = old;
    }
    close_work(&bare);
    return incumbent.bound;
}

static void trees_prove_the_optimum(void **state) {
    (void)state;
    int branched = 0;
    for (uint64_t seed = 0; seed < 240; seed++) {
        bool is_bipartite = seed % 3 > 0;
        Jobs jobs = random_jobs(seed, is_bipartite ? MOST_JOBS : 1 + (int)(seed / 3 % 11), seed % 4,
                                is_bipartite);
        SbInstance *instance = instance_of(&jobs, seed % 5 == 0, 0);
        double optimum = optimum_of(&jobs, 0);
        assert_at_most(optimum, prove(instance, optimum, &branched));
        sb_instance_free(instance);
    }
    assert_in_range(branched, 5, 240);
}

static void flows_hold_for_every_shop(void **state) {
    (void)state;
    int positive = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        SbObjective objective =
            seed % 2 == 0 ? SB_MIN_COMPLETION : SHOP_OBJECTIVE[seed / 2 % SHOP_OBJECTIVES];
        SbInstance *instance =
            random_shop(seed, 2 + (int)(seed % 3), objective, 1, seed % 7 == 0 ? 3 : 0);
        positive += prove(instance, shop_optimum(instance), &(int){0}) > 0;
        sb_instance_free(instance);
    }
    assert_in_range(positive, 100, 300);
}

static void sidney_keeps_its_guarantee_and_best_is_optimal(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 120; seed++) {
        Jobs jobs = random_jobs(seed, 1 + (int)(seed % 11), seed % 4, seed % 3 == 0);
        double origin = seed % 7 == 0 && seed % 4 == WHOLE ? 1e9 : 0;
        SbInstance *instance = instance_of(&jobs, seed % 5 == 0, origin);
        double optimum = optimum_of(&jobs, origin);
        Solved solved = solve_feasibly(instance, SB_GENERAL, "sidney", "");
        assert_near(solved.result->guarantee, 2, 0);
        assert_at_most(solved.result->lower_bound, optimum);
        assert_at_most(solved.result->objective, 2 * solved.result->relaxation);
        SbResult forged = *solved.result;
        SbRequest request = request_for(SB_GENERAL, "sidney", "");
        forged.relaxation = 1.001 * forged.relaxation + 1;
        assert_int_equal(sb_verify(instance, &request, &forged, &(SbVerdict){0}, NULL), SB_FAULT);
        sb_solver_free(solved.solver);

        solved = solve_feasibly(instance, SB_GENERAL, "best", "effort=1");
        require(solved.result->status == SB_OPTIMAL, "seed %d: %.17g to %.17g, not %.17g",
                (int)seed, solved.result->lower_bound, solved.result->objective, optimum);
        assert_near(solved.result->objective, optimum, 1e-9 * optimum);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void sidney_names_what_it_cannot_honour(void **state) {
    (void)state;
    static const char *const NAMES[] = {"several machines", "release dates",  "deadlines",
                                        "setups",           "closed periods", "objectives"};
    for (int k = 0; k < 6; k++) {
        SbBuilder *builder = sb_builder_new();
        for (int machine = 0; machine <= (k == 0); machine++) {
            sb_builder_add_machine(builder, NULL);
        }
        for (int job = 0; job < 2; job++) {
            sb_builder_add_job(builder, NULL, 1);
            sb_builder_allow_everywhere(builder, job, 2, k == 1 ? job : 0);
        }
        sb_builder_set_objective(builder, k == 5 ? SB_MIN_MAKESPAN : SB_MIN_COMPLETION);
        sb_builder_set_setup(builder, 0, k == 3);
        if (k == 2) {
            sb_builder_set_deadline(builder, 0, 3);
        } else if (k == 4) {
            sb_builder_add_closed(builder, 0, 1, 2);
        }
        SbInstance *instance = finished(builder);
        SbRequest request = request_for(SB_GENERAL, "sidney", "");
        Solved solved = solve_request(instance, &request);
        assert_int_equal(solved.result->status, SB_ERROR);
        assert_contains(solved.result->message, NAMES[k]);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

static void shared_orders_on_one_machine_are_proved_by_any_team(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=300 m=1 orders=100 spread=0 sharing=0.4", 0);
    for (int k = 0; k < 2; k++) {
        SbRequest request = request_for(k == 0 ? SB_GENERAL : SB_ORDERS, "best", "effort=1");
        Solved alone = solve_request(instance, &request);
        Solved team = solve_in_team(instance, &request, 3);
        assert_int_equal(alone.result->status, SB_OPTIMAL);
        assert_contains(alone.result->certificate.kind, SB_SIDNEY_PROOF);
        assert_same_result(alone.result, team.result);
        sb_solver_free(alone.solver);
        sb_solver_free(team.solver);
    }
    sb_instance_free(instance);
}

static void any_memory_limit_gives_a_schedule_or_says_why_not(void **state) {
    (void)state;
    SbInstance *instance = generated("orders", "n=24 m=1 orders=12 spread=0 sharing=1", 0);
    for (int k = 0; k < 3; k++) {
        SbRequest request = request_for(k < 2 ? SB_GENERAL : SB_ORDERS, k == 0 ? "sidney" : "best",
                                        k == 0 ? "" : "effort=0.01");
        int schedules = 0;
        for (size_t limit = 300; limit < 400000; limit += limit / 8) {
            request.memory_limit = limit;
            Solved solved = solve_request(instance, &request);
            if (solved.result->status == SB_ERROR) {
                assert_contains(solved.result->message, "memory limit");
            }
            schedules += solved.result->status != SB_ERROR;
            sb_solver_free(solved.solver);
        }
        assert_in_range(schedules, 10, 55);
    }
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_prove_the_optimum),
        cmocka_unit_test(flows_hold_for_every_shop),
        cmocka_unit_test(sidney_keeps_its_guarantee_and_best_is_optimal),
        cmocka_unit_test(sidney_names_what_it_cannot_honour),
        cmocka_unit_test(any_memory_limit_gives_a_schedule_or_says_why_not),
        cmocka_unit_test(shared_orders_on_one_machine_are_proved_by_any_team)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
