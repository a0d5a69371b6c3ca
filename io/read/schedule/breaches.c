#include "read/schedule/breaches.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/calendar.h"
#include "base/number_text.h"
#include "base/shop_time.h"

static uint64_t line_of(const GivenSchedule *schedule, int64_t piece) {
    return piece < 0 ? 0 : ((const uint64_t *)schedule->lines.data)[piece];
}

static const SbPiece *piece_at(const Breaches *breaches, int64_t piece) {
    return (const SbPiece *)breaches->schedule->pieces.data + piece;
}

typedef struct Search {
    Breaches *breaches;
    bool *has_unknown_machine; /* by job: it is in the file, and so neither missing nor short */
} Search;

static void add(Breaches *breaches, Breach breach) {
    breach.number = BUFFER_COUNT(breaches->items, Breach);
    buffer_append(&breaches->items, &breach, sizeof breach);
}

static void keep_violation(void *context, const SbViolation *violation) {
    const Search *search = context;
    const GivenSchedule *schedule = search->breaches->schedule;
    bool is_about_job = violation->rule == SB_RULE_EVERY_JOB || violation->rule == SB_RULE_LENGTH;
    if (!is_about_job || !search->has_unknown_machine[violation->job]) {
        add(search->breaches, (Breach){*violation, NULL, line_of(schedule, violation->piece),
                                       .other_line = line_of(schedule, violation->other_piece)});
    }
}

static int by_line(const void *left, const void *right) {
    const Breach *a = left;
    const Breach *b = right;
    if (a->line != b->line) {
        return a->line - 1 < b->line - 1 ? -1 : 1; /* 0 comes last */
    }
    return (a->number > b->number) - (a->number < b->number);
}

bool breaches_find(Breaches *breaches, const SbRequest *request, Fault *fault) {
    const GivenSchedule *schedule = breaches->schedule;
    Search search = {breaches, calloc((size_t)breaches->instance->job_count, sizeof(bool))};
    if (search.has_unknown_machine == NULL) {
        return fault_out_of_memory(fault);
    }
    for (size_t k = 0; k < BUFFER_COUNT(schedule->unknowns, UnknownId); k++) {
        const UnknownId *unknown = (const UnknownId *)schedule->unknowns.data + k;
        add(breaches, (Breach){{SB_RULE_INDICES, unknown->job, -1, -1, NAN, NAN},
                               unknown,
                               .line = unknown->line});
        if (unknown->job >= 0) {
            search.has_unknown_machine[unknown->job] = true;
        }
    }
    SbError error;
    SbCode code = sb_list_violations(breaches->instance, request, schedule->pieces.data,
                                     BUFFER_COUNT(schedule->pieces, SbPiece), keep_violation,
                                     &search, &breaches->score, &error);
    free(search.has_unknown_machine);
    if (code != SB_OK && code != SB_FAULT) {
        return fault_set(fault, "%s", error.message);
    }
    if (breaches->items.size > 0) {
        breaches->score.objective = NAN;
        qsort(breaches->items.data, BUFFER_COUNT(breaches->items, Breach), sizeof(Breach), by_line);
    }
    return !breaches->items.failed || fault_out_of_memory(fault);
}

const char *breach_rule(const Breach *breach) {
    static const char *const NAMES[] = {[SB_RULE_INTERVAL] = "interval",
                                        [SB_RULE_PREEMPTION] = "preemption",
                                        [SB_RULE_MACHINE] = "forbidden-machine",
                                        [SB_RULE_ENTRY] = "entry",
                                        [SB_RULE_RELEASE] = "release",
                                        [SB_RULE_DEADLINE] = "deadline",
                                        [SB_RULE_ZERO_LENGTH] = "zero-length",
                                        [SB_RULE_LENGTH] = "length",
                                        [SB_RULE_EVERY_JOB] = "missing-job",
                                        [SB_RULE_MACHINE_OVERLAP] = "overlap",
                                        [SB_RULE_JOB_OVERLAP] = "job-overlap",
                                        [SB_RULE_COVERAGE] = "coverage",
                                        [SB_RULE_BUDGET] = "budget",
                                        [SB_RULE_PRECEDENCE] = "precedence",
                                        [SB_RULE_SETUP] = "setup",
                                        [SB_RULE_CLOSED] = "closed",
                                        [SB_RULE_PAUSE] = "pause"};
    if (breach->unknown != NULL) {
        return breach->unknown->job < 0 ? "unknown-job" : "unknown-machine";
    }
    return NAMES[breach->violation.rule];
}

/* The two values of a violation, with the digits that tell them apart. */
typedef struct Values {
    CalendarText found, limit;
} Values;

static Values moments_of(const Legend *legend, const SbViolation *violation) {
    double apart = fabs(violation->found - violation->limit);
    Precision precision = precision_for_time(legend, TO_MINUTES, violation->found);
    precision = precision_for_time(legend, precision, violation->limit);
    precision = precision_for_length(legend, precision, apart);
    return (Values){moment_text(legend, violation->found, precision, apart),
                    moment_text(legend, violation->limit, precision, apart)};
}

static double length_found(const SbViolation *violation) {
    return violation->found * violation->limit;
}

static void describe_length(const Breaches *breaches, const SbViolation *violation,
                            BreachText *text) {
    const SbPiece *piece = piece_at(breaches, violation->piece);
    double found = length_found(violation);
    double apart = fabs(found - violation->limit);
    bool is_split = fabs(found - (piece->end - piece->start)) > 1e-12 * found;
    const char *in_all = job_pauses(breaches->instance, piece->job)
                             ? " without its pauses"
                             : " in all (at this machine's speed)";
    fault_set(&text->message, "job '%s' runs for %s%s, but takes %s on machine '%s'", text->jobs[0],
              length_text(breaches->legend, found, apart).text, is_split ? in_all : "",
              length_text(breaches->legend, violation->limit, apart).text, text->machine);
}

static const char *line_noun(const Breaches *breaches) {
    return breaches->schedule->sheet[0] != '\0' ? "row" : "line";
}

static void describe_overlap(const Breaches *breaches, const Breach *breach, Values times,
                             BreachText *text) {
    const SbInstance *instance = breaches->instance;
    const SbPiece *other = piece_at(breaches, breach->violation.other_piece);
    const char *noun = line_noun(breaches);
    unsigned long long line = breach->other_line;
    if (breach->violation.rule == SB_RULE_JOB_OVERLAP) {
        fault_set(&text->message,
                  "job '%s' starts on machine '%s' at %s, while it still runs on machine '%s' "
                  "until %s (%s %llu)",
                  text->jobs[0], text->machine, times.found.text,
                  sb_id(&instance->machine_ids, other->machine, &(SbIdBuffer){{0}}),
                  times.limit.text, noun, line);
        return;
    }
    text->jobs[1] = sb_id(&instance->job_ids, other->job, &text->buffers[1]);
    fault_set(&text->message,
              "job '%s' starts on machine '%s' at %s, while job '%s' runs there until %s (%s %llu)",
              text->jobs[0], text->machine, times.found.text, text->jobs[1], times.limit.text, noun,
              line);
}

static void describe_setup(const Breaches *breaches, const Breach *breach, Values times,
                           BreachText *text) {
    const SbInstance *instance = breaches->instance;
    const SbViolation *violation = &breach->violation;
    int32_t before = -1;
    Fault after = {"as the first job"};
    if (violation->other_piece >= 0) {
        before = piece_at(breaches, violation->other_piece)->job;
        text->jobs[1] = sb_id(&instance->job_ids, before, &text->buffers[1]);
        fault_set(&after, "after job '%s' (%s %llu)", text->jobs[1], line_noun(breaches),
                  (unsigned long long)breach->other_line);
    }
    double setup = sb_setup_time(instance, piece_at(breaches, violation->piece)->machine, before,
                                 violation->job);
    fault_set(&text->message,
              "job '%s' starts on machine '%s' at %s, but %s it needs a setup of %s, which lasts "
              "until %s",
              text->jobs[0], text->machine, times.found.text, after.text,
              length_text(breaches->legend, setup, 0).text, times.limit.text);
}

static void describe_closed(const Breaches *breaches, const SbViolation *violation, Values closed,
                            BreachText *text) {
    const SbPiece *piece = piece_at(breaches, violation->piece);
    Values own =
        moments_of(breaches->legend, &(SbViolation){.found = piece->start, .limit = piece->end});
    bool spans_it = piece->start < violation->found && piece->end > violation->limit;
    fault_set(
        &text->message, "job '%s' runs from %s to %s, but machine '%s' is closed from %s to %s%s",
        text->jobs[0], own.found.text, own.limit.text, text->machine, closed.found.text,
        closed.limit.text,
        spans_it && !job_pauses(breaches->instance, piece->job) ? ", and the job may not pause"
                                                                : "");
}

static void describe_shop_rule(const Breaches *breaches, const Breach *breach, BreachText *text) {
    const SbViolation *violation = &breach->violation;
    Values times = moments_of(breaches->legend, violation);
    unsigned long long line = breach->other_line;
    if (violation->rule == SB_RULE_SETUP) {
        describe_setup(breaches, breach, times, text);
    } else if (violation->rule == SB_RULE_CLOSED) {
        describe_closed(breaches, violation, times, text);
    } else if (violation->rule == SB_RULE_PAUSE) {
        fault_set(
            &text->message,
            "job '%s' stops at %s (%s %llu) and goes on at %s on machine '%s', but it may "
            "pause only while its machine is closed, and must go on there as soon as it opens",
            text->jobs[0], times.found.text, line_noun(breaches), line, times.limit.text,
            text->machine);
    } else {
        text->jobs[1] = sb_id(&breaches->instance->job_ids,
                              piece_at(breaches, violation->other_piece)->job, &text->buffers[1]);
        fault_set(&text->message,
                  "job '%s' starts at %s, before its predecessor '%s' ends at %s (%s %llu)%s",
                  text->jobs[0], times.found.text, text->jobs[1], times.limit.text,
                  line_noun(breaches), line,
                  breaches->schedule->is_retimed
                      ? ", which the order on the machines keeps from going first"
                      : "");
    }
}

static void describe_piece(const Breaches *breaches, const Breach *breach, BreachText *text) {
    static const char *const COMPARISONS[][2] = {
        [SB_RULE_INTERVAL] = {"ends at", "before its start at"},
        [SB_RULE_RELEASE] = {"starts at", "before its release date,"},
        [SB_RULE_DEADLINE] = {"ends at", "after its deadline,"},
        [SB_RULE_ZERO_LENGTH] = {"has length zero and ends at",
                                 "but must be one piece at its release date,"}};
    const int64_t *first = breaches->instance->first_predecessor;
    const SbViolation *violation = &breach->violation;
    const char *job = text->jobs[0];
    switch (violation->rule) {
    case SB_RULE_PREEMPTION:
        fault_set(&text->message,
                  "job '%s' is scheduled again, but the problem allows no preemption", job);
        break;
    case SB_RULE_MACHINE:
        fault_set(&text->message, "job '%s' may not use machine '%s'", job, text->machine);
        break;
    case SB_RULE_ENTRY:
        fault_set(&text->message, "job '%s' has no entry with these times on machine '%s'", job,
                  text->machine);
        break;
    case SB_RULE_LENGTH:
        describe_length(breaches, violation, text);
        break;
    case SB_RULE_MACHINE_OVERLAP:
    case SB_RULE_JOB_OVERLAP:
        describe_overlap(breaches, breach, moments_of(breaches->legend, violation), text);
        break;
    case SB_RULE_PRECEDENCE:
    case SB_RULE_SETUP:
    case SB_RULE_CLOSED:
    case SB_RULE_PAUSE:
        describe_shop_rule(breaches, breach, text);
        break;
    default: {
        Values times = moments_of(breaches->legend, violation);
        bool waits = violation->rule == SB_RULE_ZERO_LENGTH && first != NULL &&
                     first[violation->job] < first[violation->job + 1];
        fault_set(&text->message, "job '%s' %s %s, %s %s", job, COMPARISONS[violation->rule][0],
                  times.found.text,
                  waits ? "but must be one piece as soon as it is released and its predecessors "
                          "have ended, at"
                        : COMPARISONS[violation->rule][1],
                  times.limit.text);
    }
    }
}

static const char *unknown_id(const Breaches *breaches, const Breach *breach) {
    return (const char *)breaches->schedule->text.data + breach->unknown->text;
}

static void locate(const GivenSchedule *schedule, unsigned long long line, Fault *place) {
    if (line == 0) {
        fault_set(place, "%s", schedule->path);
    } else if (schedule->sheet[0] == '\0') {
        fault_set(place, "%s:%llu", schedule->path, line);
    } else {
        fault_set(place, "%s: sheet '%s', row %llu", schedule->path, schedule->sheet, line);
    }
}

void breach_describe(const Breaches *breaches, const Breach *breach, BreachText *text) {
    const SbInstance *instance = breaches->instance;
    const SbViolation *violation = &breach->violation;
    double apart = fabs(violation->found - violation->limit);
    text->jobs[0] =
        violation->job < 0 ? NULL : sb_id(&instance->job_ids, violation->job, &text->buffers[0]);
    text->jobs[1] = text->machine = NULL;
    locate(breaches->schedule, breach->line, &text->place);
    if (breach->unknown != NULL && violation->job < 0) {
        text->jobs[0] = unknown_id(breaches, breach);
        fault_set(&text->message, "the instance has no job '%s'", text->jobs[0]);
    } else if (breach->unknown != NULL) {
        text->machine = unknown_id(breaches, breach);
        fault_set(&text->message, "job '%s' is on machine '%s', which the instance does not have",
                  text->jobs[0], text->machine);
    } else if (violation->piece >= 0) {
        text->machine = sb_id(&instance->machine_ids, piece_at(breaches, violation->piece)->machine,
                              &text->buffers[2]);
        describe_piece(breaches, breach, text);
    } else if (violation->rule == SB_RULE_EVERY_JOB) {
        fault_set(&text->message, "job '%s' is not scheduled", text->jobs[0]);
    } else {
        bool is_cost = violation->rule == SB_RULE_BUDGET;
        fault_set(&text->message, "the schedule %s %s%s %s", is_cost ? "costs" : "covers",
                  readable_text(violation->found, apart).text,
                  is_cost ? ", more than the budget of" : " of the weight, less than phi =",
                  readable_text(violation->limit, apart).text);
    }
}

/* The miss is a last digit's, or lies below a step of the written times that cannot hit the limit.
 */
static bool may_be_rounding(const SbViolation *violation, double step) {
    SbRule rule = violation->rule;
    double found = rule == SB_RULE_LENGTH ? length_found(violation) : violation->found;
    double miss = fabs(found - violation->limit);
    bool is_of_time = (rule >= SB_RULE_RELEASE && rule <= SB_RULE_JOB_OVERLAP) ||
                      rule == SB_RULE_PRECEDENCE || rule == SB_RULE_SETUP;
    return is_of_time && (miss < 1e-13 * fabs(violation->limit) ||
                          (miss < step && fabs(remainder(violation->limit, step)) > 1e-6 * step));
}

const char *breaches_hint(const Breaches *breaches) {
    const SbInstance *instance = breaches->instance;
    const Breach *items = breaches->items.data;
    bool is_rounded = false;
    for (size_t k = 0; k < BUFFER_COUNT(breaches->items, Breach); k++) {
        const UnknownId *unknown = items[k].unknown;
        if (unknown != NULL && strcmp(unknown_id(breaches, &items[k]), "0") == 0 &&
            (unknown->job < 0 ? instance->job_ids : instance->machine_ids).text == NULL) {
            return "jobs and machines without ids are numbered from 1, not from 0";
        }
        is_rounded = is_rounded || may_be_rounding(&items[k].violation, breaches->schedule->step);
    }
    return is_rounded && !breaches->schedule->is_retimed
               ? "the times look rounded, and the rules are checked exactly: write more digits, or "
                 "use --retime, which keeps the order and starts each job as early as it can"
               : NULL;
}
