/* Tobita and Kasahara's Standard Task Graphs: n, then n + 2 rows "id p k" with k predecessors.
 * Tasks 0 and n + 1 only mark the graph's entry and exit, so the jobs are tasks 1 to n. */
#include <stdlib.h>

#include "read/sets/sets.h"
#include "read/sets/words.h"
#include "read/shop/precedence.h"

/* Without a precedence, the row is only checked. */
static bool read_task(Words *words, int32_t task, int32_t jobs, Precedence *precedence) {
    const Parse *parse = words->parse;
    bool is_job = task > 0 && task <= jobs;
    double time = 0;
    int32_t count = 0;
    if (!words_whole(words, "the task's number", task, task, &count) ||
        !words_amount(words, "a time", &time) ||
        !words_whole(words, "the number of predecessors", 0, task > 0 ? jobs + 1 : 0, &count)) {
        return false;
    }
    if (!is_job && time != 0) {
        return parse_fail(parse, words->last.text,
                          "task %d marks the graph's %s, so its time must be 0", task,
                          task == 0 ? "entry" : "exit");
    }
    if (is_job && precedence != NULL) {
        sb_builder_allow_everywhere(parse->builder, sb_builder_add_job(parse->builder, NULL, 1),
                                    time, 0);
    }
    for (int32_t k = 0; k < count; k++) {
        int32_t other = 0;
        if (!words_whole(words, "a predecessor", 0, jobs, &other) ||
            (is_job && other > 0 && precedence != NULL &&
             !precedence_add(parse, precedence, (Arc){task - 1, other - 1, words->last.text}))) {
            return false;
        }
    }
    return true;
}

static bool read_tasks(const Parse *parse, int32_t *jobs, Precedence *precedence) {
    Words words = words_of_file(parse);
    bool is_sound = words_whole(&words, "the number of tasks", 1, SB_MAX_JOBS, jobs);
    for (int32_t task = 0; is_sound && task <= *jobs + 1; task++) {
        is_sound = read_task(&words, task, *jobs, precedence);
    }
    return is_sound && words_expect(&words, 0);
}

bool stg_is_shown_by(const Parse *parse) {
    Fault unheard;
    Parse quiet = *parse;
    quiet.fault = &unheard;
    return read_tasks(&quiet, &(int32_t){0}, NULL);
}

bool stg_read(Parse *parse) {
    Precedence precedence = {0};
    IdTable ids = {0};
    int32_t jobs = 0;
    bool is_sound =
        read_tasks(parse, &jobs, &precedence) && parse_number_ids(parse, &ids, jobs) &&
        (parse_ignores(parse, FIELD_AFTER) || precedence_finish(parse, &precedence, &ids));
    if (is_sound && parse->options->machines == 0) {
        parse_warn(parse, NULL,
                   "a task graph names no machines, so there is one: --machines gives more");
    }
    id_table_free(&ids);
    free(precedence.arcs);
    return is_sound;
}
