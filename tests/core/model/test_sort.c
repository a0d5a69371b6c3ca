#include "support/testing.h"
#include "toolkit/random.h"
#include "toolkit/sort.h"

static double value_of_shape(SbRandom *random, int shape) {
    double unit = sb_random_unit(random);
    const double values[] = {unit - 0.5, floor(4 * unit),
                             ldexp(unit, (int)sb_random_between(random, -99, 99)),
                             1 + ldexp(floor(1000 * unit), -52)};
    return values[shape];
}

static void the_sort_is_stable_on_every_shape(void **state) {
    (void)state;
    SbPool pool = {0};
    SbWork work = {.request = &(SbRequest){0}, .deadline = INFINITY, .pool = &pool};
    SbRandom random = sb_random(1, 0);
    for (int64_t count = 0; count < 30000; count = 3 * count + 1) {
        for (int shape = 0; shape < 4; shape++) {
            SbKeyed *items = SB_NEW(&work, SbKeyed, count);
            double *values = SB_NEW(&work, double, count);
            for (int64_t k = 0; k < count; k++) {
                values[k] = value_of_shape(&random, shape);
                items[k] = (SbKeyed){sb_key_of(values[k]), k};
            }
            assert_true(sb_sort(&work, items, (size_t)count));
            for (int64_t k = 1; k < count; k++) {
                double before = values[items[k - 1].index];
                double after = values[items[k].index];
                assert_true(before < after ||
                            (before == after && items[k - 1].index < items[k].index));
            }
        }
    }
    sb_release_pool(&work, &pool);
    assert_int_equal(work.bytes_in_use, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_sort_is_stable_on_every_shape)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
