#include "read/schedule/listing.h"

#include "base/shop_time.h"
#include "read/table/cells.h"
#include "read/table/titles.h"

bool listing_open(Listing *listing, const ScheduleReading *reading, GivenSchedule *schedule) {
    const SbInstance *instance = reading->instance;
    *listing = (Listing){reading, .schedule = schedule};
    return names_open(&listing->jobs, FIELD_JOB, &instance->job_ids, instance->job_count) &&
           names_open(&listing->machines, FIELD_MACHINE, &instance->machine_ids,
                      instance->machine_count);
}

void listing_free(Listing *listing) {
    names_free(&listing->jobs);
    names_free(&listing->machines);
    id_table_free(&listing->unknown_machines);
    buffer_free(&listing->rows);
}

void listing_start_text(Listing *listing, const Parse *parse) {
    listing->parse = parse;
    listing->counted = parse->text.text;
    listing->line = parse->first_line;
}

static uint64_t line_at(Listing *listing, const char *place) {
    if (place < listing->counted) {
        listing_start_text(listing, listing->parse);
    }
    listing->line += span_line_breaks(span_between(listing->counted, place));
    listing->counted = place;
    return listing->line;
}

static void add_unknown(GivenSchedule *schedule, uint64_t line, int32_t job, Span id) {
    UnknownId unknown = {line, job, schedule->text.size};
    buffer_append(&schedule->unknowns, &unknown, sizeof unknown);
    buffer_append(&schedule->text, id.text, id.size);
    buffer_append(&schedule->text, "", 1);
}

static int32_t find(Listing *listing, const char *place, const Names *names, Span id) {
    int32_t index = names_find_exact(names, id);
    if (index != ID_ABSENT) {
        return index;
    }
    index = names_find(names, id);
    if (index != ID_ABSENT && !listing->has_warned) {
        listing->has_warned = true;
        parse_warn(listing->parse, place,
                   "'%.*s' is taken for the %s '%s', and so is any other id that differs only in "
                   "its form",
                   SHOWN(id), field_name(names->field), id_table_at(&names->exact, index).text);
    }
    return index;
}

/* -1 if the job has a choice. */
static int32_t only_machine(const SbInstance *instance, int32_t job) {
    int64_t pair = instance->first_pair[job];
    if (instance->machine_count == 1) {
        return 0;
    }
    return !instance->identical_machines && instance->first_pair[job + 1] == pair + 1
               ? instance->pair_machine[pair]
               : -1;
}

bool titles_kind_of_row(Span title) {
    return span_among(title, "kind type activity event");
}

bool listing_skips_setup(Listing *listing, Span text) {
    if (!has_setups(listing->reading->instance) || !title_has_word(text, SETUP_WORDS)) {
        return false;
    }
    if (!listing->has_setup_rows) {
        listing->has_setup_rows = true;
        parse_note(listing->parse,
                   "rows of setups are passed over: each job must leave time for its own");
    }
    return true;
}

bool listing_add(Listing *listing, const char *place, Span job, Span machine, RowTimes times) {
    Listed row = {find(listing, place, &listing->jobs, job), 0, line_at(listing, place), times};
    if (job.size == 0) {
        return parse_fail(listing->parse, place, "this piece names no job");
    }
    if (row.job == ID_ABSENT) {
        if (!listing_skips_setup(listing, job)) {
            add_unknown(listing->schedule, row.line, -1, job);
        }
        return true;
    }
    row.machine = machine.size > 0 ? find(listing, place, &listing->machines, machine)
                                   : only_machine(listing->reading->instance, row.job);
    if (row.machine < 0 && machine.size == 0) {
        return parse_fail(listing->parse, place,
                          "the job '%.*s' may use several machines, and the schedule does not say "
                          "which",
                          SHOWN(job));
    }
    if (row.machine < 0) {
        int32_t unknown = id_table_add(&listing->unknown_machines, machine);
        if (unknown < 0) {
            return parse_out_of_memory(listing->parse);
        }
        row.machine = -1 - unknown;
    }
    return buffer_append(&listing->rows, &row, sizeof row) || parse_out_of_memory(listing->parse);
}

/* The longest run of words that is an id, so that ids may hold spaces. */
Span listing_take_job(const Listing *listing, Span *jobs) {
    static const char GAPS[] = " \t,;|[]()\"";
    Span first = {0};
    while (jobs->size > 0 && first.size == 0) {
        Span longest = {0};
        for (size_t size = 1;
             size <= jobs->size && (size <= listing->jobs.longest || first.size == 0); size++) {
            Span id = {jobs->text, size};
            if (size == jobs->size || span_has(span_of(GAPS), id.text[size])) {
                first = first.size == 0 ? id : first;
                longest = id_table_find(&listing->jobs.exact, id) >= 0 ? id : longest;
            }
        }
        if (longest.size > 0) {
            first = longest;
        } else if (span_has(span_of(GAPS), jobs->text[0])) {
            first.size = 0;
        }
        *jobs = span_after(*jobs, first.size > 0 ? first.size : 1);
        if (longest.size == 0 && span_among(first, "- -> > => \xE2\x86\x92")) {
            first.size = 0;
        }
    }
    bool is_quoted = first.size > 2 && first.text[0] == '\'' && span_end(first)[-1] == '\'';
    return is_quoted ? (Span){first.text + 1, first.size - 2} : first;
}

bool listing_add_sequence(Listing *listing, const char *place, Span jobs, Span machine) {
    Span rest = jobs;
    bool is_one = names_find(&listing->jobs, jobs) != ID_ABSENT;
    bool has_known = false;
    for (Span id; !is_one && !has_known && (id = listing_take_job(listing, &rest)).size > 0;) {
        has_known = names_find(&listing->jobs, id) != ID_ABSENT;
    }
    if (!has_known) {
        return (!is_one && listing_take_job(listing, &(Span){jobs.text, jobs.size}).size == 0) ||
               listing_add(listing, place, jobs, machine, NO_TIMES);
    }
    for (Span id; (id = listing_take_job(listing, &jobs)).size > 0;) {
        if (!listing_add(listing, place, id, machine, NO_TIMES)) {
            return false;
        }
    }
    return true;
}

/* Machines that are alike and have no ids may go by any names, if all of them are new. */
static bool may_rename_machines(const Listing *listing) {
    const SbInstance *instance = listing->reading->instance;
    const IdTable *unknown = &listing->unknown_machines;
    const Listed *rows = listing->rows.data;
    bool may = unknown->count > 0 && unknown->count <= instance->machine_count &&
               instance->machine_ids.text == NULL &&
               (instance->identical_machines || instance->machine_count == 1);
    for (int32_t k = 0; may && k < unknown->count; k++) {
        Span name = id_table_at(unknown, k);
        may = !starts_as_value(name) && !cell_names_machine(name);
    }
    for (size_t k = 0; may && k < BUFFER_COUNT(listing->rows, Listed); k++) {
        may = rows[k].machine < 0;
    }
    return may;
}

void listing_settle_machines(Listing *listing) {
    bool is_renamed = may_rename_machines(listing);
    if (is_renamed) {
        parse_note(listing->parse, "the instance's machines have no names, so those of the "
                                   "schedule are numbered as they come");
    }
    Listed *rows = listing->rows.data;
    size_t kept = 0;
    for (size_t k = 0; k < BUFFER_COUNT(listing->rows, Listed); k++) {
        Listed row = rows[k];
        if (row.machine < 0 && !is_renamed) {
            add_unknown(listing->schedule, row.line, row.job,
                        id_table_at(&listing->unknown_machines, -1 - row.machine));
        } else {
            row.machine = row.machine < 0 ? -1 - row.machine : row.machine;
            rows[kept++] = row;
        }
    }
    listing->rows.size = kept * sizeof *rows;
}
