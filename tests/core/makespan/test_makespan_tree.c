/* Knapsacks, branch and price, and the tree that is its certificate, against brute force. */
#include "makespan/bounds/tree.h"
#include "presolve/presolve.h"
#include "support/bare_work.h"
#include "support/makespan_reference.h"
#include "support/solving.h"
#include "support/testing.h"

enum { MOST_ITEMS = 60, LARGEST_CAPACITY = 400 };

static int64_t best_profit_by_table(const SbItem *items, int32_t count, int32_t capacity) {
    int64_t best[LARGEST_CAPACITY + 1] = {0};
    for (int32_t k = 0; k < count; k++) {
        for (int32_t room = capacity; room >= items[k].weight; room--) {
            int64_t with = best[room - items[k].weight] + items[k].profit;
            best[room] = with > best[room] ? with : best[room];
        }
    }
    return best[capacity];
}

static int64_t packed_profit(const SbNode *node) {
    int64_t profit = 0;
    int64_t room = node->capacity;
    for (int32_t k = 0; k < node->item_count; k++) {
        profit += node->items[k].is_packed ? node->items[k].profit : 0;
        room -= node->items[k].is_packed ? node->items[k].weight : 0;
    }
    assert_true(room >= 0);
    return profit;
}

/* Returns the optimum. */
static int64_t draw_knapsack(SbNode *node, uint64_t seed) {
    SbRandom random = sb_random(seed, 0);
    int32_t capacity = (int32_t)sb_random_between(&random, 1, LARGEST_CAPACITY);
    int64_t heaviest = sb_random_between(&random, 1, capacity);
    node->item_count = (int32_t)sb_random_below(&random, 40);
    for (int32_t k = 0; k < node->item_count; k++) {
        int32_t weight =
            (int32_t)sb_random_between(&random, seed % 3 == 0 ? heaviest * 4 / 5 : 0, heaviest);
        int32_t noise = (int32_t)sb_random_between(&random, 1, 50);
        const int32_t profits[] = {noise, 1, weight + 10, 40000 * weight + noise, noise % 3 + 1};
        node->items[k] = (SbItem){.weight = weight, .profit = profits[seed % 5]};
    }
    int64_t optimum = best_profit_by_table(node->items, node->item_count, capacity);
    int32_t scale = seed % 2 == 0 ? 1 : (1 << SB_WEIGHT_BITS) / capacity;
    for (int32_t k = 0; k < node->item_count; k++) {
        node->items[k].weight *= scale;
    }
    node->capacity = (int64_t)capacity * scale;
    node->best.profit = 0;
    return optimum;
}

static void knapsacks_are_solved_or_bounded(void **state) {
    (void)state;
    BareWork bare;
    SbInstance *instance = generated("unrelated", "n=60 m=1", 0);
    SbNode node = sb_root_node(open_work(&bare, instance, SB_MAKESPAN));
    int split = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        int64_t optimum = draw_knapsack(&node, seed);
        assert_near(sb_knapsack_solve(&node, 0, SB_MOST_CHANGES).most, (double)optimum, 0);
        assert_int_equal(packed_profit(&node), optimum);
        draw_knapsack(&node, seed);
        SbKnapsackProof proof = sb_knapsack_solve(&node, 0, (int32_t)(seed % 60));
        assert_true(proof.most >= (double)optimum);
        assert_int_equal(packed_profit(&node), node.best.profit);
        split += proof.few.count < node.item_count;
    }
    assert_true(split > 250);
    close_work(&bare);
    sb_instance_free(instance);
}

static void no_rates_hide_the_best_packing(void **state) {
    (void)state;
    BareWork bare;
    SbInstance *instance = generated("unrelated", "n=60 m=1", 0);
    SbNode node = sb_root_node(open_work(&bare, instance, SB_MAKESPAN));
    for (uint64_t seed = 0; seed < 3000; seed++) {
        SbRandom random = sb_random(seed, 1);
        double optimum = (double)draw_knapsack(&node, seed);
        double scale = seed % 11 == 0 ? pow(10, (double)(seed % 97)) : 2;
        double count = (double)sb_random_below(&random, node.item_count + 1);
        double most = 0;
        for (int many = 0; many < 2; many++) {
            SbRates rates = {scale * sb_random_unit(&random) * optimum / (double)node.capacity,
                             (0.5 - many) * scale * sb_random_unit(&random) * optimum / (count + 1),
                             count + many};
            most = fmax(most, sb_most_profit(&node, rates, optimum - 1, SB_MOST_CHANGES));
        }
        assert_true(most >= optimum);
    }
    close_work(&bare);
    sb_instance_free(instance);
}

/* From each job's first machine and the longest job, without any other method. */
static void solve_by_tree_alone(SbBest *best) {
    SbWork *work = best->work;
    const SbInstance *instance = work->instance;
    SbPlacement *jobs = SB_NEW(work, SbPlacement, instance->job_count);
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t pair = instance->first_pair[job];
        jobs[job] = (SbPlacement){instance->pair_machine[pair], instance->pair_time[pair]};
    }
    sb_offer_assignment(best, jobs);
    best->incumbent.bound = sb_longest_job(instance);
    static SbLimitTree tree;
    tree = (SbLimitTree){0};
    sb_limit_tree_open(&tree, best);
    for (int round = 0; round < 1000 && !sb_incumbent_is_final(&best->incumbent); round++) {
        SbMessage messages[2] = {0};
        for (int share = 0; share < 2; share++) {
            SbEffort effort = sb_effort(work, 1, 5e4, 0);
            sb_limit_tree_grow(&tree, share, 2, best, &effort, &messages[share]);
        }
        for (int share = 0; share < 2; share++) {
            sb_limit_tree_merge(&tree, &messages[share]);
        }
        sb_limit_tree_review(&tree, best);
    }
}

/* Each leaf claims the optimum as its limit, and in the later trials one more value is wrong. */
static void forge_tree(SbWork *work, double *values, size_t count, double optimum) {
    static const double ODD[] = {0, 1, 2, -1, 0.5, 0x1p24, 0x1p53, 1e100, -1e100, INFINITY};
    for (size_t at = 0; at < count; at += SB_RECORD_HEAD) {
        if (values[at] == SB_LEAF) {
            values[at + SB_RECORD_HEAD] = optimum;
            at += (size_t)values[at + 1];
        }
    }
    SbRandom random = sb_random(count, 0);
    for (int trial = 0; trial < 30; trial++) {
        double *value = &values[sb_random_below(&random, (int64_t)count)];
        double before = *value;
        *value = trial == 0 ? before : ODD[sb_random_below(&random, sizeof ODD / sizeof *ODD)];
        assert_true(sb_makespan_tree_bound(work, values, count - (trial == 29)) <= optimum);
        sb_recover(work);
        *value = before;
    }
}

static void the_tree_alone_proves_the_optimum(void **state) {
    (void)state;
    static const MakespanShape SHAPES[] = {SHAPE_WHOLE, SHAPE_TIES, SHAPE_DECIMAL, SHAPE_IDENTICAL};
    int branched = 0;
    for (uint64_t run = 0; run < 400; run++) {
        SbInstance *instance =
            random_makespan_instance(run / 4 * SHAPE_COUNT + SHAPES[run % 4], 4, 11, 4);
        BareWork bare;
        SbWork *work = open_work(&bare, instance, SB_MAKESPAN);
        SbUnits units = sb_units(instance, SB_MAKESPAN, true);
        double optimum =
            round((double)sb_presolved(&units.time, 0, brute_force_makespan(instance)));
        assert_true(sb_presolve(work, instance, &units,
                                (SbForm){.in_ticks = true, .identical_machines = true}));
        SbBest best = {work, sb_incumbent(work), .prices = (const double[]){1, 1, 1, 1}};
        solve_by_tree_alone(&best);
        assert_near(best.incumbent.cost, optimum, 0);
        assert_near(best.incumbent.bound, optimum, 0);
        size_t count = best.incumbent.certificate.count;
        if (count > 0) {
            assert_near(sb_makespan_tree_bound(work, best.incumbent.values, count), optimum, 0);
            branched += best.incumbent.values[0] != SB_LEAF;
            forge_tree(work, best.incumbent.values, count, optimum);
        }
        close_work(&bare);
        sb_instance_free(instance);
    }
    assert_true(branched > 5);
}

/* Jobs of nearly one length, which only rates on the number of items bound well; many jobs on
 * identical machines; and a gap that takes a branching. */
static void best_proves_what_the_assignment_lp_cannot(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {"n=120 m=6 p_min=100 p_max=120",
                                           "n=110 m=50 p_min=100 p_max=100 job_spread=300",
                                           "n=40 m=12 p_max=10000 job_spread=10000"};
    for (size_t k = 0; k < sizeof SETTINGS / sizeof SETTINGS[0]; k++) {
        SbInstance *instance = generated("unrelated", SETTINGS[k], 0);
        Solved solved = solve_feasibly(instance, SB_MAKESPAN, "best", "effort=5");
        assert_int_equal(solved.result->status, SB_OPTIMAL);
        assert_string_equal(solved.result->certificate.kind, SB_MAKESPAN_TREE_PROOF);
        sb_solver_free(solved.solver);
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(knapsacks_are_solved_or_bounded),
        cmocka_unit_test(no_rates_hide_the_best_packing),
        cmocka_unit_test(the_tree_alone_proves_the_optimum),
        cmocka_unit_test(best_proves_what_the_assignment_lp_cannot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
