/* Cicirello's instances of weighted tardiness with setups. Labelled sections list the times, the
 * weights and the due dates, and then rows "i j s". The jobs count from 0, and -1 is the start. */
#include "read/sets/sets.h"
#include "read/sets/words.h"
#include "read/shop/families.h"

/* Moves to the first line that starts with the label. */
static bool find_line(Words *words, const char *label) {
    for (Span rest = words->rest; rest.size > 0;) {
        Span from_line = rest;
        if (span_starts(span_trimmed(span_take_line(&rest)), label)) {
            words->rest = from_line;
            return words_label(words, label);
        }
    }
    return parse_fail(words->parse, NULL, "there is no line '%s', which a wtsds file has", label);
}

/* Checks a section of numbers, and leaves its start for reading them again. */
static bool pass_section(Words *words, const char *label, const char *what, int32_t jobs,
                         Words *section) {
    bool is_sound = words_label(words, label);
    *section = *words;
    double value = 0;
    for (int32_t job = 0; is_sound && job < jobs; job++) {
        is_sound = words_amount(words, what, &value);
    }
    return is_sound;
}

static bool read_setups(Words *words, int32_t jobs, Families *families) {
    for (;;) {
        Span rest = words->rest;
        Span first = words_take(&rest);
        if (first.size == 0 || is_letter(first.text[0])) {
            return words_label(words, "End Problem Specification") && words_expect(words, 0);
        }
        ListedSetup setup = {.machine = -1, .from = -1, .place = first.text};
        words->rest = span_is(first, "-1") ? rest : words->rest;
        if ((!span_is(first, "-1") && !words_whole(words, "a job", 0, jobs - 1, &setup.from)) ||
            !words_whole(words, "a job", 0, jobs - 1, &setup.to) ||
            !words_amount(words, "a setup time", &setup.time) ||
            !families_add_setup(words->parse, families, setup)) {
            return false;
        }
    }
}

bool wtsds_read(Parse *parse) {
    static const char *const SECTIONS[3][2] = {
        {"Process Times:", "a time"}, {"Weights:", "a weight"}, {"Duedates:", "a due date"}};
    Words words = words_of_file(parse);
    Words sections[3];
    int32_t jobs = 0;
    bool is_sound = find_line(&words, "Problem Size:") &&
                    words_whole(&words, "the number of jobs", 1, SB_MAX_JOBS, &jobs) &&
                    find_line(&words, "Begin Problem Specification");
    for (int k = 0; k < 3; k++) {
        is_sound =
            is_sound && pass_section(&words, SECTIONS[k][0], SECTIONS[k][1], jobs, &sections[k]);
    }
    Families families = {0};
    for (int32_t job = 0; is_sound && job < jobs; job++) {
        double values[3] = {0};
        for (int k = 0; k < 3; k++) {
            words_amount(&sections[k], SECTIONS[k][1], &values[k]);
        }
        sb_builder_add_job(parse->builder, NULL, values[1]);
        sb_builder_allow(parse->builder, job, 0, values[0], 0);
        sb_builder_set_due(parse->builder, job, values[2]);
        is_sound = families_set(parse, NULL, &families, job,
                                span_of(sb_id(&(SbIds){0}, job, &(SbIdBuffer){{0}})));
    }
    is_sound =
        is_sound && words_label(&words, "Setup Times:") && read_setups(&words, jobs, &families) &&
        (parse_ignores(parse, FIELD_SETUP) || families_hand_over(parse, &families, &families.ids));
    families_free(&families);
    return is_sound;
}
