#include <math.h>

#include "orders/bounds/matching.h"
#include "support/bare_work.h"
#include "support/orders_cases.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { SIZE = 12 };

/* A permutation is cheapest if under some tolls each row has its cheapest column. */
static void assert_proved_cheapest(const SbMatching *matching, const double *cost) {
    for (int32_t row = 0; row < SIZE; row++) {
        int32_t own = matching->column_of[row];
        assert_in_range(own, 0, SIZE - 1);
        assert_int_equal(matching->row_of[own], row);
        for (int32_t column = 0; column < SIZE; column++) {
            assert_at_most(cost[row * SIZE + own] + matching->potential[own],
                           cost[row * SIZE + column] + matching->potential[column]);
        }
    }
}

static void finds_the_cheapest_from_any_tolls(void **state) {
    (void)state;
    SbInstance *instance = shared_orders_instance();
    BareWork bare;
    SbWork *work = open_work(&bare, instance, SB_ORDERS);
    SbMatching matching = sb_matching_new(work, SIZE);
    SbRandom random = sb_random(1, 0);
    for (int trial = 0; trial < 200; trial++) {
        double cost[SIZE * SIZE];
        for (int k = 0; k < SIZE * SIZE; k++) {
            cost[k] = (double)sb_random_below(&random, 1 + trial);
        }
        sb_match_cheapest(work, &matching, cost);
        assert_proved_cheapest(&matching, cost);
    }
    close_work(&bare);
    sb_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_the_cheapest_from_any_tolls)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
