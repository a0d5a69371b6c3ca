/* Numbers and dates as text. */
#include <math.h>
#include <stdlib.h>

#include "base/calendar.h"
#include "base/number_text.h"
#include "draw/svg.h"
#include "support/testing.h"

static void large_numbers_keep_their_digits(void **state) {
    (void)state;
    assert_string_equal(number_text(1.7e15).text, "1700000000000000");
    assert_string_equal(number_text(9007199254740992.0).text, "9007199254740992");
    assert_string_equal(number_text(1e30).text, "1e+30");
    assert_string_equal(readable_text(17000000000134.5, 0).text, "17000000000134.5");
    assert_string_equal(readable_text(17000000000134.3, 0).text, "17000000000134.3");
    assert_string_equal(readable_text(2251799813685247.5, 0).text, "2251799813685247.5");
}

static void people_see_no_rounding_errors(void **state) {
    (void)state;
    assert_string_equal(readable_text(0.1 + 0.2, 0).text, "0.3");
    assert_string_equal(readable_text(1700000000.1 + 0.2, 0).text, "1700000000.3");
    assert_string_equal(readable_text(-1.0 / 3, 0).text, "-0.3333333333");
    assert_string_equal(readable_text(1e-30, 0).text, "1e-30");
    assert_true(decimal_difference(0.3, 0.1) == 0.2);
    assert_true(decimal_difference(0.1 + 0.2, 0.3) == 0);
    assert_true(decimal_difference(1700000000.3, 1700000000.1) == 0.2);
    assert_true(decimal_difference(1.7e15 + 0.25, 1.7e15) == 0.25);
}

static void neighbours_read_apart(void **state) {
    (void)state;
    for (int power = -28; power < 18; power++) {
        for (int step = 1; step < 200; step++) {
            double low = pow(10, power) * (1 + step / 22.3);
            double high = nextafter(low * (1 + (step % 2) * pow(10, -step % 16)), INFINITY);
            assert_true(strtod(readable_text(low, high - low).text, NULL) <
                        strtod(readable_text(high, high - low).text, NULL));
        }
    }
}

static void a_gap_never_reads_as_zero(void **state) {
    (void)state;
    assert_string_equal(percent_text(0, 3).text, "0.000%");
    assert_string_equal(percent_text(1e-15, 3).text, "<0.001%");
    assert_string_equal(percent_text(0.0125, 3).text, "1.250%");
}

static void an_axis_too_short_for_doubles_has_no_ticks(void **state) {
    (void)state;
    assert_int_equal(scale_ticks(&(Scale){0, 5e-324, 0, 900, false}, 90, "").count, 0);
}

static Legend dated(TimeUnit unit, const char *origin) {
    Legend legend = {.unit = unit, .has_origin = true};
    assert_true(origin_from_iso(origin, &legend.origin));
    return legend;
}

static void assert_date(const Legend *legend, double time, const char *expected) {
    Precision precision = precision_for_time(legend, TO_MINUTES, time);
    assert_string_equal(date_text_at(legend, time, precision, DATE_FOR_PEOPLE).text, expected);
}

static void dates_are_as_precise_as_their_times(void **state) {
    (void)state;
    Legend hours = dated(UNIT_HOUR, "2024-02-28T22:00:00+05:30");
    assert_int_equal(hours.origin.seconds, 1709137800);
    assert_date(&hours, 2, "2024-02-29 00:00");
    assert_date(&hours, 1.0 / 3, "2024-02-28 22:20");
    assert_date(&hours, 1.0 / 7, "2024-02-28 22:08:34");
    assert_date(&hours, 26 - 1e-13, "2024-03-01 00:00");
    assert_date(&hours, 1e18, "");
    assert_int_equal(precision_for_length(&hours, TO_SECONDS, 1e-5), TO_MILLISECONDS);
    Legend seconds = dated(UNIT_SECOND, "1969-12-31T23:59:59.750");
    assert_date(&seconds, 0.25, "1970-01-01 00:00");
    assert_date(&seconds, 0.2499999, "1970-01-01 00:00:00.000");
    assert_date(&seconds, 0.125, "1969-12-31 23:59:59.875");
}

static void a_malformed_origin_is_refused(void **state) {
    (void)state;
    const char *texts[] = {"2025-02-30T00:00:00",
                           "2025-03-14",
                           "2025-03-14T08:00:00+01",
                           "2025-03-14T08:00:00.",
                           "999999999-01-01T00:00:00",
                           "2025-03-14T08:00:00 x",
                           "2025-03-14T08:00:00+999999999:00"};
    for (size_t k = 0; k < sizeof texts / sizeof texts[0]; k++) {
        assert_false(origin_from_iso(texts[k], &(Origin){0}));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(large_numbers_keep_their_digits),
                                       cmocka_unit_test(people_see_no_rounding_errors),
                                       cmocka_unit_test(neighbours_read_apart),
                                       cmocka_unit_test(a_gap_never_reads_as_zero),
                                       cmocka_unit_test(an_axis_too_short_for_doubles_has_no_ticks),
                                       cmocka_unit_test(dates_are_as_precise_as_their_times),
                                       cmocka_unit_test(a_malformed_origin_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
