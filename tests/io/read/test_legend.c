#include <string.h>

#include "base/legend.h"
#include "support/testing.h"

static Buffer packed_example(void) {
    static const char *const TEXTS[] = {"Customer", "Note", "Müller", "", "Acme", "=1+1\nrush"};
    Legend legend = {UNIT_HOUR, true, {-86400, 0.25, -5 * 3600, true}, .column_count = 2};
    for (size_t k = 0; k < sizeof TEXTS / sizeof TEXTS[0]; k++) {
        assert_true(legend_add_text(&legend, TEXTS[k], strlen(TEXTS[k])));
    }
    Buffer bytes = {0};
    assert_true(legend_pack(&legend, &bytes));
    legend_free(&legend);
    assert_true(legend_is_empty(&legend));
    return bytes;
}

static void a_legend_survives_packing(void **state) {
    (void)state;
    Buffer bytes = packed_example();
    Legend legend;
    assert_true(legend_unpack(&legend, bytes.data, bytes.size));
    assert_int_equal(legend.unit, UNIT_HOUR);
    assert_true(legend.has_origin && legend.origin.has_zone);
    assert_true(legend.origin.seconds == -86400 && legend.origin.fraction == 0.25);
    assert_int_equal(legend.origin.zone_offset, -5 * 3600);
    assert_string_equal(legend_title(&legend, 1), "Note");
    assert_string_equal(legend_cell(&legend, 0, 0), "Müller");
    assert_string_equal(legend_cell(&legend, 1, 1), "=1+1\nrush");
    assert_string_equal(legend_cell(&legend, 2, 0), "");
    legend_free(&legend);
    buffer_free(&bytes);
}

static void damaged_bytes_are_refused(void **state) {
    (void)state;
    Buffer bytes = packed_example();
    Legend legend;
    assert_false(legend_unpack(&legend, bytes.data, 10));
    assert_false(legend_unpack(&legend, bytes.data, bytes.size - 1));
    assert_false(legend_unpack(&legend, bytes.data, bytes.size - sizeof "=1+1\nrush"));
    unsigned char *byte = bytes.data;
    for (size_t last = 7; last < 72; last += 8) { /* of each word, and one in the text */
        byte[last] ^= 0x80U;
        assert_false(legend_unpack(&legend, bytes.data, bytes.size));
        assert_true(legend_is_empty(&legend));
        byte[last] ^= 0x80U;
    }
    buffer_free(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_legend_survives_packing),
        cmocka_unit_test(damaged_bytes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
