/* Numbers, units, durations and dates in a table's cells. */
#include <time.h>

#include "io/read/reading.h"
#include "read/table/dates.h"
#include "read/text/decimal.h"
#include "toolkit/random.h"

static void numbers_follow_the_mark_that_the_table_shows(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("decimal comma", "p;w\n1,5;2\n", "{p:1.5,w:2}"),
        READS("in one column", "p\n1,5\n", "{p:1.5}"),
        READS("a later cell settles it", "p;w\n1.234;2\n3;0,5\n", "[{p:1234,w:2},{p:3,w:0.5}]"),
        READS("so does another column", "p,w\n\"1,234\",0.5\n", "{p:1234,w:0.5}"),
        READS("groups",
              "p;w;r\n1 234,5;1'000;1\xC2\xA0"
              "000\xC2\xA0"
              "000\n",
              "{p:1234.5,r:1000000,w:1000}"),
        READS("Indian groups", "p\tw\n1,23,456\t1\n", "{p:123456}"),
        READS("leading zero", "p;w\n0,125;1\n", "{p:0.125}"),
        READS("point between commas", "p,w\n1.234,1\n", "{p:1.234}"),
        READS("point between tabs", "p\tw\n1.234\t1\n", "{p:1.234}",
              .remark = "warning: in:2: '1.234'"),
        READS("exponents and signs", "p;w\n1,5E+03;+2\n", "{p:1500,w:2}"),
        READS("money and shares", "p,w\n1,$2.50\n1,3 \xE2\x82\xAC\n1,50%\n",
              "w:2.5},{p:1,w:3},{p:1,w:0.5}"),
        READS("full width", "p,w\n\xEF\xBC\x91\xEF\xBC\x8E\xEF\xBC\x95,1\n", "{p:1.5}"),
        REFUSED("doubtful comma", "p,w\n5,1\n\"1,234\",1\n",
                ":3: '1,234' may have decimals or thousands",
                .remark = "--decimal point or --decimal comma"),
        REFUSED("doubtful point", "p;w\n1.234;1\n", ":2: '1.234' may have"),
        READS("as thousands", "p;w\n1,234;1\n", "{p:1234}", "--decimal point"),
        READS("as decimals", "p;w\n1,234;1\n", "{p:1.234}", "--decimal comma"),
        REFUSED("both marks", "p;w\n1.5;1\n2,5;1\n",
                ":3: '2,5' in the column 'p' has a decimal comma"),
        REFUSED("bad groups", "p;w\n1 23;1\n", ":2: '1 23' in the column 'p' is not a number"),
        REFUSED("negative", "p,r\n1,-2\n", ":2: '-2' in the column 'r' is negative"),
        REFUSED("typeset minus",
                "p,r\n1,\xE2\x88\x92"
                "2\n",
                ":2: ", .remark = "is negative"),
        REFUSED("nan", "p,w\n1,NaN\n", ":2: 'NaN' in the column 'w' is not a finite number"),
        REFUSED("overflow", "p,w\n1e400,1\n", ":2: '1e400' in the column 'p' is too large"),
        REFUSED("many digits", "p\n99999999999999999999999\n", ":2: ", .remark = "is too large"),
        REFUSED("hexadecimal", "p,w\n1,0x10\n", ":2: '0x10' in the column 'w' is not a number"),
        REFUSED("formula error", "p,w\n1,#DIV/0!\n", ":2: ", .remark = "spreadsheet"),
    };
    CHECK_CASES(CASES);
}

static void units_are_converted_or_refused(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("one unit", "processing time (hours),due date (hours)\n1.5,4\n", "{p:1.5,due:4}",
              .remark = "times are in hours"),
        READS("to that of p", "p [min],ready_h,Due in days\n30,1.5,2\n", "{p:30,r:90,due:2880}"),
        READS("to the one asked for", "p_min,due_d\n30,2\n", "{p:0.5,due:48}", "--time-unit hours"),
        READS("full-width brackets", "p\xEF\xBC\x88h\xEF\xBC\x89,r (min)\n1,30\n", "{p:1,r:0.5}"),
        READS("in a second row", "job,p,r\n,[h],min\na,1,30\n", "{id:a,p:1,r:0.5}"),
        READS("in --columns", "1,30\n", "{p:1,r:0.5}", "--columns p(h),r(min)"),
        READS("by machine", "p_a (h),p_b (min)\n1,30\n", "{p:[1,0.5]}"),
        READS("in cells", "p\n1.5 h\n45min\n1h 30m\nPT2H\nP1DT1M\n",
              "[{p:90},{p:45},{p:90},{p:120},{p:1441}]"),
        READS("clocks",
              "p,r\n1:30:00,0\n100:00:01.5,2-00:00:10\n1 days 00:01:00,\"1 day, 0:00:01\"\n",
              "[{p:5400},{p:360001.5,r:172810},{p:86460,r:86401}]"),
        READS("times of day", "p (h),r\n1,12:30 AM\n1,1:30 pm\n", "[{p:1,r:0.5},{p:1,r:13.5}]"),
        READS("one unit for all", "p (h),due\n1,4\n", "{p:1,due:4}",
              .remark = "warning: in: 'due' has no unit"),
        READS("an unknown unit throughout", "p (shifts),due (Shifts)\n1,4\n", "{p:1,due:4}"),
        REFUSED("two parts", "p\n1:30\n", ":2: '1:30' may be hours and minutes",
                .remark = "--clock h:mm"),
        READS("as hours", "p\n1:30\n", "{p:5400}", "--clock h:mm --time-unit s"),
        READS("as minutes", "p (mm:ss)\n1:30\n", "{p:90}"),
        REFUSED("bare beside a clock", "p,due\n1:30:00,4\n",
                ": the column 'due' has numbers without a unit"),
        READS("and with its unit", "p,due\n1:30:00,4\n", "{p:1.5,due:4}", "--time-unit h"),
        REFUSED("bare beside two units", "p (h),r (min),due\n1,1,1\n",
                ": the column 'due' has numbers"),
        REFUSED("bare among units", "p\n2 h\n30\n", ": the column 'p' has numbers"),
        REFUSED("unknown beside known", "p (h),due (shifts)\n1,4\n",
                ": the unit of the column 'due (shifts)'"),
        REFUSED("serial dates", "p (h),due\n1,45352.5\n",
                ": the column 'due' may hold a spreadsheet's dates"),
        REFUSED("months", "p\nP1M\n", ":2: 'P1M' in the column 'p' is not"),
        REFUSED("sixty minutes", "p\n1:60:00\n", ":2: '1:60:00' in the column 'p' is not"),
        REFUSED("negative clock", "p\n-0:30:00\n", ":2: '-0:30:00' in the column 'p' is negative"),
    };
    CHECK_CASES(CASES);
}

#define DATED(release, due) "p (h);r;due\n1;" release ";" due "\n"

static void dates_count_from_the_earliest_release(void **state) {
    (void)state;
    static const Case CASES[] = {
        READS("ISO",
              "p (h),r,due\n1,2024-03-01 08:00,2024-03-02\n2,2024-02-28T08:00:00,2024/03/01\n",
              "[{p:1,r:48,due:64},{p:2,due:40}]", .remark = "time 0 is 2024-02-28 08:00:00"),
        READS("zones", DATED("2024-03-01T08:00:00+02:00", "2024-03-01 08:00Z"), "{p:1,due:2}"),
        READS("a day above 12 settles it", DATED("01/03/2024", "13/03/2024"), "{p:1,due:288}"),
        READS("American", DATED("3/1/24 11:00 PM", "3/13/24"), "{p:1,due:265}"),
        READS("dotted", DATED("01.03.2024", "02.03.2024"), "{p:1,due:24}"),
        READS("names", DATED("Fri, 1st March 2024", "Mar 2, 2024 06:00"), "{p:1,due:30}"),
        READS("short names", DATED("01-Mar-24", "02-Mar-24"), "{p:1,due:24}"),
        REFUSED("day or month", DATED("01/03/2024", "02/03/2024"),
                ":2: the date '01/03/2024' may have the day or the month first"),
        READS("day first", DATED("01/03/2024", "02/03/2024"), "{p:1,due:24}", "--dates dmy"),
        READS("month first", DATED("01/03/2024", "02/03/2024"), "{p:1,due:744}", "--dates mdy"),
        REFUSED("or year", DATED("24/03/01", "24/03/02"), ":2: ", .remark = "dmy, mdy or ymd"),
        REFUSED("both orders", DATED("13/03/2024", "03/14/2024"),
                ":2: ", .remark = "another order"),
        REFUSED("no such day", DATED("2023-02-01", "2023-02-29"),
                ":2: '2023-02-29' in the column 'due' is not"),
        REFUSED("one zone", DATED("2024-03-01 08:00", "2024-03-01 09:00Z"),
                ":2: ", .remark = "time zone"),
        REFUSED("overdue", DATED("2024-03-02", "2024-03-01"),
                ":2: ", .remark = "--time-origin '2024-03-01 00:00:00'"),
        REFUSED("no start", "p (h),due\n1,2024-03-02\n", ":2: ", .remark = "--time-origin"),
        READS("a given start", "p (h),due\n1,2024-03-02\n", "{p:1,due:16}",
              "--time-origin 2024-03-01 08:00"),
        REFUSED("bare beside days", "p,r\n1,2024-03-01\n",
                ": the column 'p' has numbers without a unit"),
        READS("a log", "run_time,submit_time\n5.0,2019-01-01 08:55:55\n7.0,2019-01-01 08:56:05\n",
              "single {jobs:[{p:5},{p:7,r:10}]}",
              .remark = "warning: in: 'run_time' has no unit, and is read as seconds"),
        REFUSED("dates and numbers", "p (h),r\n1,2024-03-01\n1,5\n",
                ":2: the column 'r' mixes dates"),
        REFUSED("a date as a length", "p\n2024-03-01\n",
                ":2: ", .remark = "is a date, where a number belongs"),
    };
    CHECK_CASES(CASES);
}

static void decimals_round_as_strtod_does(void **state) {
    (void)state;
    SbRandom random = sb_random(2, 0);
    for (int trial = 0; trial < 50000; trial++) {
        char text[64];
        snprintf(text, sizeof text, trial % 4 == 0 ? "%.*e" : "%.*f", trial % 19,
                 sb_random_unit(&random) * pow(10, trial % 17));
        double value = -1;
        require(decimal_read(span_of(text), &value) && value == strtod(text, NULL), "%s", text);
    }
}

static void dates_agree_with_the_c_library(void **state) {
    (void)state;
    SbRandom random = sb_random(3, 0);
    for (int trial = 0; trial < 5000; trial++) {
        Moment written = {.seconds = sb_random_between(&random, -3000000000, 9000000000)};
        Moment read = {0};
        assert_true(date_moment(span_of(date_text(written).text), DATES_UNSET, &read));
        assert_int_equal(read.seconds, written.seconds);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_follow_the_mark_that_the_table_shows),
        cmocka_unit_test(units_are_converted_or_refused),
        cmocka_unit_test(dates_count_from_the_earliest_release),
        cmocka_unit_test(decimals_round_as_strtod_does),
        cmocka_unit_test(dates_agree_with_the_c_library),
    };
    return RUN_READING_TESTS(tests);
}
