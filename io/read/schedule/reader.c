#include "read/schedule/reader.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "read/json/scanner.h"
#include "read/schedule/breaches.h"
#include "read/schedule/forms.h"
#include "read/schedule/timing.h"
#include "read/table/dates.h"
#include "read/table/rows.h"
#include "read/text/source.h"

/* "[3, 1, 2]" on each line is a list for each machine, and no JSON. */
static bool is_json(Span text) {
    text = span_trimmed(text);
    Span inside = span_trimmed(span_after(text, text.size > 0));
    return span_starts(text, "{") ||
           (span_starts(text, "[") && (span_starts(inside, "{") || json_is_one_value(text)));
}

static bool read_text(Listing *listing, Parse *parse, bool is_workbook) {
    if (span_trimmed(parse->text).size == 0) {
        return parse_fail(parse, NULL, "the file is empty");
    }
    if (!is_workbook && !parse_decode(parse)) {
        return false;
    }
    listing_start_text(listing, parse);
    bool is_sound = is_workbook            ? schedule_read_workbook(listing)
                    : is_json(parse->text) ? schedule_read_json(listing)
                                           : schedule_read_text(listing);
    if (is_sound) {
        listing_settle_machines(listing);
    }
    return is_sound && timing_make_pieces(listing);
}

static bool has_ids_like_comments(const Names *jobs) {
    bool has = false;
    for (int32_t job = 0; !has && job < jobs->count; job++) {
        has = starts_as_comment(id_table_at(&jobs->exact, job), SEPARATOR_TAB);
    }
    return has;
}

static bool read_with(GivenSchedule *schedule, const char *path, const ScheduleReading *reading,
                      ReadOptions *options, Fault *fault) {
    Source source = {0};
    Listing listing = {0};
    bool is_sound = (source_open_memory(&source, path, reading->memory, options->encoding, fault) &&
                     source_peek_all(&source, fault) &&
                     (listing_open(&listing, reading, schedule) || fault_out_of_memory(fault))) ||
                    fault_set(fault, "%s: %s", path, fault->text);
    if (is_sound) {
        if (has_ids_like_comments(&listing.jobs)) {
            options->chosen[CHOICE_HASH] = HASH_DATA;
        }
        Span text = source_ahead(&source);
        /* DOS's end of file */
        text.size -= !source.is_workbook && text.size > 0 && text.text[text.size - 1] == '\x1A';
        Parse parse = {path,
                       text,
                       1,
                       .is_utf8 = source.encoding != NULL,
                       .options = options,
                       .listener = reading->listener,
                       .fault = fault};
        is_sound = read_text(&listing, &parse, source.is_workbook);
        free(parse.converted);
    }
    listing_free(&listing);
    source_close(&source);
    return is_sound;
}

/* Those that say how a person writes, and not where a table's parts are. */
static bool inherit_options(ReadOptions *own, const ReadOptions *given) {
    static const Choice INHERITED[] = {CHOICE_DECIMAL, CHOICE_DATES, CHOICE_CLOCK,
                                       CHOICE_EMPTY,   CHOICE_HASH,  CHOICE_HIDDEN};
    bool has_any = given->encoding[0] != '\0';
    memcpy(own->encoding, given->encoding, sizeof own->encoding);
    for (size_t k = 0; k < sizeof INHERITED / sizeof INHERITED[0]; k++) {
        own->chosen[INHERITED[k]] = given->chosen[INHERITED[k]];
        has_any = has_any || given->chosen[INHERITED[k]] != 0;
    }
    return has_any;
}

/* An instance in JSON has no legend, but the user may still say what its numbers mean. */
static Legend legend_with_options(const Legend *legend, const ReadOptions *options) {
    Legend fuller = *legend;
    Moment moment;
    fuller.unit =
        fuller.unit != UNIT_UNSET ? fuller.unit : (TimeUnit)options->chosen[CHOICE_TIME_UNIT];
    if (!fuller.has_origin && fuller.unit != UNIT_UNSET &&
        date_moment(span_of(options->time_origin), DATES_UNSET, &moment)) {
        fuller.has_origin = true;
        fuller.origin =
            (Origin){moment.seconds, moment.fraction, moment.zone_offset, moment.has_zone};
    }
    return fuller;
}

static void hear_doubt(void *context, bool is_warning, const char *line) {
    (void)line;
    *(bool *)context |= is_warning;
}

/* The instance's options must not spoil a file that `solve` wrote, with its decimal points and
 * UTF-8. So they count only for a file that raises a doubt without them. */
static bool reads_by_itself(const char *path, ScheduleReading reading) {
    struct stat status;
    bool has_doubt = false;
    ReadOptions none = read_options_default();
    GivenSchedule trial = {0};
    Fault unheard;
    reading.listener = &(InputListener){hear_doubt, &has_doubt};
    bool does = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                read_with(&trial, path, &reading, &none, &unheard) && !has_doubt &&
                trial.unknowns.size == 0;
    given_schedule_free(&trial);
    return does;
}

bool given_schedule_read(GivenSchedule *schedule, const char *path, const ScheduleReading *reading,
                         Fault *fault) {
    ReadOptions options = read_options_default();
    ScheduleReading own = *reading;
    Legend legend = legend_with_options(own.legend, own.options != NULL ? own.options : &options);
    own.legend = &legend;
    schedule->path = path;
    if (own.options != NULL && own.memory != NULL) {
        options = *own.options;
    } else if (own.options != NULL && inherit_options(&options, own.options) &&
               reads_by_itself(path, own)) {
        options = read_options_default();
    }
    return read_with(schedule, path, &own, &options, fault);
}

void given_schedule_free(GivenSchedule *schedule) {
    buffer_free(&schedule->pieces);
    buffer_free(&schedule->lines);
    buffer_free(&schedule->unknowns);
    buffer_free(&schedule->text);
}

bool read_feasible_schedule(const char *path, const ScheduleReading *reading,
                            const SbRequest *request, Buffer *pieces, Fault *fault) {
    GivenSchedule schedule = {0};
    Breaches breaches = {reading->instance, reading->legend, .schedule = &schedule};
    bool is_sound = given_schedule_read(&schedule, path, reading, fault) &&
                    breaches_find(&breaches, request, fault);
    if (is_sound && breaches.items.size > 0) {
        BreachText text;
        breach_describe(&breaches, breaches.items.data, &text);
        is_sound = fault_set(fault, "%s: %s ('schedbound check' lists every broken rule)",
                             text.place.text, text.message.text);
    }
    if (is_sound) {
        *pieces = schedule.pieces;
        schedule.pieces = (Buffer){0};
    }
    buffer_free(&breaches.items);
    given_schedule_free(&schedule);
    return is_sound;
}
