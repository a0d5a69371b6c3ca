/* Vallada and Ruiz's instances: "n m 1", "m", then for each job m pairs "machine time", with the
 * machines counted from 0. The word SSD may follow, and then for each machine "Mk" and a
 * matrix of setup times, whose row is the earlier job. */
#include <stdio.h>
#include <stdlib.h>

#include "read/sets/sets.h"
#include "read/sets/words.h"

/* The head's third number counts the stages of a flow shop, and some files leave it out. */
static bool read_head(Words *words, int32_t *jobs, int32_t *machines) {
    if (!words_whole(words, "the number of jobs", 1, SB_MAX_JOBS, jobs) ||
        !words_whole(words, "the number of machines", 1, SB_MAX_MACHINES, machines)) {
        return false;
    }
    Span rest = words->rest;
    int32_t unused = 0;
    return (words_count(span_take_line(&rest)) == 0 ||
            words_whole(words, "the number of stages", 1, 1, &unused)) &&
           words_whole(words, "the repeated number of machines", *machines, *machines, &unused);
}

bool vallada_is_shown_by(const Parse *parse) {
    Fault unheard;
    Parse quiet = *parse;
    quiet.fault = &unheard;
    Words words = words_of_file(&quiet);
    int32_t jobs = 0;
    int32_t machines = 0;
    if (!read_head(&words, &jobs, &machines) || machines == 1) {
        return false;
    }
    for (int64_t pair = 0; pair < (int64_t)jobs * machines; pair++) {
        int32_t machine = (int32_t)(pair % machines);
        if (!words_whole(&words, "a machine", machine, machine, &machine) ||
            words_take(&words.rest).size == 0) {
            return false;
        }
    }
    return true;
}

/* Cuts the text at the word SSD, and returns that word; empty if there is none. */
static Span cut_at_setups(Words *words) {
    Span rest = words->rest;
    Span word = words_take(&rest);
    while (word.size > 0 && !span_among(word, "ssd")) {
        word = words_take(&rest);
    }
    words->rest = word.size > 0 ? span_between(words->rest.text, word.text) : words->rest;
    return word;
}

static bool read_job(Words *words, int32_t machines, int32_t *last_job) {
    int32_t job = sb_builder_add_job(words->parse->builder, NULL, 1);
    for (int32_t k = 0; k < machines; k++) {
        int32_t machine = 0;
        double time = 0;
        if (!words_whole(words, "a machine", 0, machines - 1, &machine)) {
            return false;
        }
        if (last_job[machine] == job + 1) {
            return parse_fail(words->parse, words->last.text, "job %d has machine %d twice",
                              job + 1, machine);
        }
        last_job[machine] = job + 1;
        if (!words_amount(words, "a time", &time)) {
            return false;
        }
        sb_builder_allow(words->parse->builder, job, machine, time, 0);
    }
    return true;
}

FieldSet vallada_scan_fields(Parse *parse) {
    Words words = words_of_file(parse);
    return cut_at_setups(&words).size > 0 ? FIELD_BIT(FIELD_SETUP) : 0;
}

/* A job has no setup of its own, so a time of 0 needs no row. */
static bool read_setups(Words *words, int32_t jobs, int32_t machines) {
    SbBuilder *builder = words->parse->builder;
    for (int32_t job = 0; job < jobs; job++) {
        sb_builder_set_family(builder, job, sb_builder_add_family(builder, NULL));
    }
    for (int32_t machine = 0; machine < machines; machine++) {
        char label[16];
        snprintf(label, sizeof label, "M%d", machine);
        if (!words_label(words, label)) {
            return false;
        }
        for (int32_t from = 0; from < jobs; from++) {
            for (int32_t to = 0; to < jobs; to++) {
                double time = 0;
                if (!words_amount(words, "a setup time", &time)) {
                    return false;
                }
                if (time > 0 && from != to) {
                    sb_builder_add_setup(builder, machine, from, to, time);
                }
            }
        }
    }
    return words_expect(words, 0);
}

bool vallada_read(Parse *parse) {
    Words words = words_of_file(parse);
    int32_t jobs = 0;
    int32_t machines = 0;
    if (!read_head(&words, &jobs, &machines)) {
        return false;
    }
    Span setups = cut_at_setups(&words);
    if (!words_expect(&words, 2 * (int64_t)jobs * machines)) {
        return false;
    }
    int32_t *last_job = calloc((size_t)machines, sizeof *last_job); /* + 1, for each machine */
    bool is_sound = last_job != NULL || parse_out_of_memory(parse);
    for (int32_t machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(parse->builder, NULL);
    }
    for (int32_t job = 0; last_job != NULL && is_sound && job < jobs; job++) {
        is_sound = read_job(&words, machines, last_job);
    }
    free(last_job);
    if (!is_sound || setups.size == 0 || parse_ignores(parse, FIELD_SETUP)) {
        return is_sound;
    }
    words.rest = span_between(span_end(setups), span_end(parse->text));
    words.last = setups;
    return read_setups(&words, jobs, machines);
}
