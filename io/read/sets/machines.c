/* The sets for parallel machines: `matrix`, `pcmax`, `frangioni` and `open-shop`. */
#include <stdio.h>

#include "read/sets/sets.h"
#include "read/sets/words.h"

static bool read_job_count(Words *words, int32_t *jobs) {
    return words_whole(words, "the number of jobs", 1, SB_MAX_JOBS, jobs);
}

static bool read_machines(Words *words, int32_t *machines) {
    if (!words_whole(words, "the number of machines", 1, SB_MAX_MACHINES, machines)) {
        return false;
    }
    for (int32_t machine = 0; machine < *machines; machine++) {
        sb_builder_add_machine(words->parse->builder, NULL);
    }
    return true;
}

bool matrix_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t jobs = 0;
    int32_t machines = 0;
    if (!read_job_count(&words, &jobs) || !read_machines(&words, &machines)) {
        return false;
    }
    Span after_header = words.rest;
    if (words_count(span_take_line(&after_header)) == 1) { /* Braun's third number */
        Span third = words_take(&words.rest);
        parse_note(parse, "the first line's third number, %.*s, is not used", SHOWN(third));
        words.rest = after_header;
    }
    if (!words_expect(&words, (int64_t)jobs * machines)) {
        return false;
    }
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_add_job(parse->builder, NULL, 1);
        for (int32_t machine = 0; machine < machines; machine++) {
            double time = 0;
            if (!words_amount(&words, "a time", &time)) {
                return false;
            }
            sb_builder_allow(parse->builder, job, machine, time, 0);
        }
    }
    return true;
}

static bool read_identical_times(Words *words, int32_t jobs) {
    SbBuilder *builder = words->parse->builder;
    for (int32_t job = 0; job < jobs; job++) {
        double time = 0;
        if (!words_amount(words, "a time", &time)) {
            return false;
        }
        sb_builder_allow_everywhere(builder, sb_builder_add_job(builder, NULL, 1), time, 0);
    }
    return true;
}

bool frangioni_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t machines = 0;
    int32_t jobs = 0;
    return read_machines(&words, &machines) && read_job_count(&words, &jobs) &&
           words_expect(&words, jobs) && read_identical_times(&words, jobs);
}

bool pcmax_read(Parse *parse) {
    Words words = words_of_file(parse);
    Span first = words_take(&words.rest);
    if (!span_is(first, "p") || !span_is(words_take(&words.rest), "p_cmax")) {
        return parse_fail(parse, first.text, "a pcmax file starts with 'p p_cmax JOBS MACHINES'");
    }
    int32_t jobs = 0;
    int32_t machines = 0;
    if (!read_job_count(&words, &jobs) || !read_machines(&words, &machines) ||
        !words_expect(&words, (int64_t)jobs + 1)) {
        return false;
    }
    double time = 0;
    return read_identical_times(&words, jobs) && words_amount(&words, "the closing 0", &time) &&
           (time == 0 || parse_fail(parse, words.last.text,
                                    "expected the closing 0 after %d times, but found '%.*s'", jobs,
                                    SHOWN(words.last)));
}

static void add_fixed_job(SbBuilder *builder, int32_t order, int32_t machine, double time) {
    char id[32];
    snprintf(id, sizeof id, "%d/%d", order + 1, machine + 1);
    int32_t job = sb_builder_add_job(builder, id, 1);
    sb_builder_allow(builder, job, machine, time, 0);
    sb_builder_add_member(builder, order, job);
}

bool open_shop_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t machines = 0;
    int32_t orders = 0;
    if (!read_machines(&words, &machines) ||
        !words_whole(&words, "the number of orders", 1, SB_MAX_JOBS, &orders) ||
        !words_expect(&words, (int64_t)orders * machines)) {
        return false;
    }
    for (int32_t order = 0; order < orders; order++) {
        sb_builder_add_order(parse->builder, NULL, 1);
        bool has_job = false;
        for (int32_t machine = 0; machine < machines; machine++) {
            double time = 0;
            if (!words_amount(&words, "a time", &time)) {
                return false;
            }
            if (time > 0) {
                add_fixed_job(parse->builder, order, machine, time);
                has_job = true;
            }
        }
        if (!has_job) { /* an order needs a job, and this one ends at 0 */
            add_fixed_job(parse->builder, order, 0, 0);
        }
    }
    return true;
}
