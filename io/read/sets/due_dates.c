/* The sets with due dates on one machine: `sips`, `orlib-wt` and `orlib-sch`. */
#include <math.h>

#include "read/sets/sets.h"
#include "read/sets/words.h"

enum { ORLIB_WT_INSTANCES = 125, ORLIB_SCH_DUE_DATES = 4 };

static void add_job(SbBuilder *builder, double time, double weight, double due) {
    int32_t job = sb_builder_add_job(builder, NULL, weight);
    sb_builder_allow(builder, job, 0, time, 0);
    sb_builder_set_due(builder, job, due);
}

bool sips_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t jobs = 0;
    if (!words_whole(&words, "the number of jobs", 1, SB_MAX_JOBS, &jobs) ||
        !words_expect(&words, 3 * (int64_t)jobs)) {
        return false;
    }
    for (int32_t job = 0; job < jobs; job++) {
        double time = 0;
        double due = 0;
        double weight = 0;
        if (!words_amount(&words, "a time", &time) || !words_amount(&words, "a due date", &due) ||
            !words_amount(&words, "a weight", &weight)) {
            return false;
        }
        add_job(parse->builder, time, weight, due);
    }
    return true;
}

/* From the first to the last of the next words. Its text is NULL if there are too few. */
static Span take_words(Span *text, int64_t count) {
    Span first = words_take(text);
    Span last = first;
    for (int64_t k = 1; k < count && last.size > 0; k++) {
        last = words_take(text);
    }
    return last.size > 0 ? span_between(first.text, span_end(last)) : (Span){0};
}

static const char *last_place(const Parse *parse) {
    return span_end(span_trimmed(parse->text));
}

bool orlib_wt_split(const Parse *parse, Parts *parts) {
    int64_t count = words_count(parse->text);
    int64_t jobs = parse->options->jobs_each;
    if (count == 0 || count % (3 * (jobs > 0 ? jobs : ORLIB_WT_INSTANCES)) != 0) {
        return parse_fail(parse, last_place(parse),
                          "the file's %lld numbers do not make %s with three numbers a job: it is "
                          "truncated, or needs its number of jobs in --jobs-each",
                          (long long)count, jobs > 0 ? "whole instances" : "125 instances");
    }
    int64_t each = jobs > 0 ? 3 * jobs : count / ORLIB_WT_INSTANCES;
    Span rest = parse->text;
    for (int64_t taken = 0; taken < count; taken += each) {
        if (!parts_add(parse, parts, take_words(&rest, each), 0)) {
            return false;
        }
    }
    return true;
}

bool orlib_wt_read(Parse *parse) {
    int64_t jobs = words_count(parse->text) / 3;
    Words times = words_of_file(parse);
    Words weights = times;
    take_words(&weights.rest, jobs);
    Words dues = weights;
    take_words(&dues.rest, jobs);
    for (int64_t job = 0; job < jobs; job++) {
        double time = 0;
        double weight = 0;
        double due = 0;
        if (!words_amount(&times, "a time", &time) ||
            !words_amount(&weights, "a weight", &weight) ||
            !words_amount(&dues, "a due date", &due)) {
            return false;
        }
        add_job(parse->builder, time, weight, due);
    }
    return true;
}

bool orlib_sch_split(const Parse *parse, Parts *parts) {
    Words words = words_of_file(parse);
    int32_t instances = 0;
    if (!words_whole(&words, "the number of instances", 1, INT32_MAX, &instances)) {
        return false;
    }
    for (int32_t instance = 0; instance < instances; instance++) {
        int32_t jobs = 0;
        if (!words_whole(&words, "the number of jobs", 1, SB_MAX_JOBS, &jobs)) {
            return false;
        }
        Span rows = take_words(&words.rest, 3 * (int64_t)jobs);
        if (rows.text == NULL) {
            return parse_fail(parse, last_place(parse),
                              "the file ends within instance %d of %d: it is truncated",
                              instance + 1, instances);
        }
        for (int variant = 0; variant < ORLIB_SCH_DUE_DATES; variant++) {
            if (!parts_add(parse, parts, span_between(words.last.text, span_end(rows)), variant)) {
                return false;
            }
        }
        words.last = span_after(rows, rows.size);
    }
    return words_expect(&words, 0);
}

bool orlib_sch_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t jobs = 0;
    if (!words_whole(&words, "the number of jobs", 1, SB_MAX_JOBS, &jobs)) {
        return false;
    }
    double total = 0;
    for (int32_t job = 0; job < jobs; job++) {
        double time = 0;
        double earliness_weight = 0;
        double weight = 0;
        if (!words_amount(&words, "a time", &time) ||
            !words_amount(&words, "an earliness weight", &earliness_weight) ||
            !words_amount(&words, "a weight", &weight)) {
            return false;
        }
        add_job(parse->builder, time, weight, NAN);
        sb_builder_set_earliness_weight(parse->builder, job, earliness_weight);
        total += time;
    }
    /* h in fifths, since 0.6 as a double would round some whole products down. */
    int fifths = parse->variant + 1;
    double due = floor(fifths * total / 5);
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_set_due(parse->builder, job, due);
    }
    parse_note(parse, "h = 0.%d, so the common due date is %.0f", 2 * fifths, due);
    return true;
}
