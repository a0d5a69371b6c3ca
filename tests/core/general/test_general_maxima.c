/* The provers of the largest tardiness, each alone, and their certificates, against brute force. */
#include "exact/general/prover.h"
#include "exact/replays.h"
#include "general/bounds/provers.h"
#include "model/problems.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/general_reference.h"
#include "support/testing.h"
#include "toolkit/random.h"
#include "verify/general/maximum/energy.h"

enum { SHOPS = 420 };

typedef struct Case {
    BareWork bare;
    SbWork *work;
    SbInstance *instance;
    const SbShop *shop;
    double optimum;
    SbCertificate prices; /* of the tours, for the searches after them */
    int seed;
} Case;

/* Beyond brute force, the cost of a checked schedule, which each exact prover must then reach. */
static double optimum_of(const SbInstance *instance) {
    if (instance->job_count <= 6) {
        return shop_optimum(instance);
    }
    SbRequest request = request_for(
        SB_GENERAL, "best", sb_objective_of(instance) == SB_MIN_COMPLETION ? "effort=0.01" : "");
    Solved solved = solve_request(instance, &request);
    double optimum = solved.result->piece_count > 0 ? solved.result->objective : INFINITY;
    sb_solver_free(solved.solver);
    return optimum;
}

/* Every third shop has a sum as its objective, so that only its deadlines can be refuted. */
static void open_case(Case *c, int seed) {
    SbObjective objective =
        (SbObjective[]){SB_MIN_MAKESPAN, SB_MIN_MAX_TARDINESS, SB_MIN_COMPLETION}[seed % 3];
    double unit = seed % 7 == 0 ? 0.1 : seed % 7 == 1 ? sqrt(2) : 1;
    double origin = seed % 7 == 2 ? 3 : seed % 7 == 3 ? 1e9 : 0;
    int jobs = seed % 10 == 9 ? 8 + seed % 4 : origin > 3 ? 4 : 2 + seed % 4 + (seed % 20 == 0);
    SbInstance *whole = random_shop((uint64_t)seed, jobs, objective, 1, origin);
    c->instance = random_shop((uint64_t)seed, jobs, objective, unit, origin);
    c->work = open_work(&c->bare, c->instance, SB_GENERAL);
    SbUnits units = sb_units(c->instance, SB_GENERAL, true);
    assert_true(sb_presolve(c->work, c->instance, &units, (SbForm){true, true}));
    c->optimum = (double)sb_presolved_cost(&units, optimum_of(whole) * unit);
    c->optimum = units.is_whole ? round(c->optimum) : c->optimum + 1e-13;
    c->shop = sb_whole_shop(c->work);
    c->seed = seed;
    c->prices = (SbCertificate){0};
    sb_instance_free(whole);
}

static void close_case(Case *c) {
    close_work(&c->bare);
    sb_instance_free(c->instance);
}

static double derive(Case *c, SbCertificate certificate) {
    const SbProofKind *kind = SB_GENERAL_PROOFS;
    while (kind->name != NULL && strcmp(kind->name, certificate.kind) != 0) {
        kind++;
    }
    kind = kind->name != NULL ? kind : SB_GENERAL_REPLAYS;
    double bound = kind->derive(c->work, certificate.values, certificate.count, 1);
    require(sb_failed(c->work) || bound <= c->optimum * (1 + 1e-12),
            "seed %d: %s gives %.17g, above %.17g", c->seed, kind->name, bound, c->optimum);
    return bound;
}

/* The prover is told of a poor schedule, or of none. */
static SbIncumbent prove(Case *c, const SbProver *prover, void *state) {
    SbIncumbent incumbent = sb_incumbent(c->work);
    incumbent.bound = c->shop->form == SB_LARGEST_TARDINESS
                          ? sb_shop_cost(c->shop, c->shop->earliest_end) / c->shop->scale
                          : 0;
    incumbent.certificate = c->prices;
    incumbent.cost = c->seed % 11 == 0 ? INFINITY : c->optimum + 9;
    for (int round = 0;
         prover->prepare(state, &incumbent, NULL).tasks > 0 && isfinite(incumbent.bound); round++) {
        require(round < 3000, "seed %d: %s does not end", c->seed, prover->name);
        SbEffort effort = {.allowed = 1e4 * (round + 1), .deadline = INFINITY};
        SbMessage message = {0};
        prover->run(state, 0, 1, &effort, &message);
        prover->merge(state, &message);
    }
    require(!sb_failed(c->work), "seed %d: %s", c->seed, c->work->failure.message);
    if (incumbent.values != NULL) {
        double bound = derive(c, incumbent.certificate);
        require(!sb_failed(c->work) && bound == incumbent.bound,
                "seed %d: %s claims %.17g, not %.17g", c->seed, prover->name, incumbent.bound,
                bound);
    }
    return incumbent;
}

/* Raises the limit, and disturbs the other values. */
static void forge(Case *c, SbCertificate certificate) {
    SbRandom random = sb_random((uint64_t)c->seed, 1);
    double *values = SB_NEW(c->work, double, certificate.count);
    for (int trial = 0; trial < 8; trial++) {
        memcpy(values, certificate.values, certificate.count * sizeof *values);
        values[0] = trial == 0 ? INFINITY : ceil(c->optimum * c->shop->scale);
        if (trial > 1) {
            double *value = &values[sb_random_below(&random, (int64_t)certificate.count)];
            double forged[] = {0,       1,          -1,         0.5,   *value + 1, *value - 1,
                               -*value, *value / 2, *value * 2, 1e308, INFINITY,   -INFINITY};
            *value = forged[sb_random_below(&random, sizeof forged / sizeof *forged)];
        }
        derive(c, (SbCertificate){certificate.kind, values, certificate.count - (trial == 7)});
        assert_true(trial < 7 || sb_failed(c->work));
        sb_recover(c->work);
    }
}

static void provers_never_pass_the_optimum(void **state) {
    (void)state;
    int tight[8] = {0};
    int infeasible = 0;
    for (int seed = 0; seed < SHOPS; seed++) {
        Case c;
        open_case(&c, seed);
        for (int k = 1; SB_PROVERS[k] != &SB_ARC_PROVER; k++) {
            const SbProver *prover = SB_PROVERS[k];
            void *opened = prover->open(c.work, c.shop);
            SbIncumbent incumbent = opened != NULL ? prove(&c, prover, opened) : (SbIncumbent){0};
            bool is_exact =
                strcmp(prover->name, "forward") == 0 || strcmp(prover->name, "by-machine") == 0;
            bool is_asked = isinf(c.optimum) || (seed % 3 < 2 && isfinite(incumbent.cost));
            require(opened == NULL || !is_exact || !is_asked ||
                        incumbent.bound >= c.optimum * (1 - 1e-9) - 1e-9,
                    "seed %d: %s ends at %.17g, below %.17g", seed, prover->name, incumbent.bound,
                    c.optimum);
            if (incumbent.values != NULL) {
                c.prices = strcmp(prover->name, "tours") == 0 ? incumbent.certificate : c.prices;
                forge(&c, incumbent.certificate);
                tight[k] += incumbent.bound >= c.optimum * (1 - 1e-9);
                infeasible += isinf(incumbent.bound) != 0;
            }
        }
        close_case(&c);
    }
    for (int k = 1; SB_PROVERS[k] != &SB_ARC_PROVER; k++) {
        require(tight[k] > SHOPS / 30, "%s is tight %d times", SB_PROVERS[k]->name, tight[k]);
    }
    assert_true(infeasible > SHOPS / 100);
}

/* Short jobs with room to spare on two machines, and in their midst three that need one tick more
 * than their window has. */
static void an_overload_among_many_jobs_proves_infeasibility(void **state) {
    (void)state;
    SbBuilder *builder = sb_builder_new();
    sb_builder_add_machine(builder, NULL);
    sb_builder_add_machine(builder, NULL);
    for (int job = 0; job < 3000; job++) {
        bool is_planted = job >= 1700 && job < 1703;
        double release = is_planted ? 17000 : 10 * job;
        sb_builder_add_job(builder, NULL, 1);
        sb_builder_allow_everywhere(builder, job, is_planted ? 7 : 1 + job % 9, release);
        sb_builder_set_deadline(builder, job, release + (is_planted ? 10 : 100));
    }
    sb_builder_set_objective(builder, SB_MIN_COMPLETION);
    SbInstance *instance = finished(builder);
    SbRequest request = request_for(SB_GENERAL, "best", "");
    Solved solved = solve_request(instance, &request);
    assert_int_equal(solved.result->status, SB_INFEASIBLE);
    assert_contains(solved.result->certificate.kind, SB_ENERGY_PROOF);
    sb_solver_free(solved.solver);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(provers_never_pass_the_optimum),
        cmocka_unit_test(an_overload_among_many_jobs_proves_infeasibility)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
