#include "read/table/shop/shop.h"

#include <math.h>
#include <stdlib.h>

#include "read/table/lookalikes.h"
#include "read/table/shop/columns.h"
#include "read/table/shop/links.h"
#include "read/table/shop/setups.h"

/* A plan that is given to `check` may idle for a year, or wait for due dates up to ten years off.
 */
enum { SPARE_WEEKS = 53, FURTHEST_DUE_WEEKS = 522 };

typedef struct ShopJob {
    const char *place;
    double setup, pause; /* NaN if its rows do not say */
    double share;        /* the largest week_share of a machine that it fits; else NaN */
    double misfit;       /* its least time on a machine whose shifts it does not fit; else NaN */
    int longest_shift;   /* of that machine */
} ShopJob;

static ShopJob *job_at(const Shop *shop, int32_t job) {
    return (ShopJob *)shop->jobs.data + job;
}

bool shop_open(Shop **shop, const Table *table) {
    const Parse *parse = table->parse;
    *shop = NULL;
    if (shop_columns_fields(table) == 0) {
        return true;
    }
    if (columns_have_entries(&table->columns)) {
        return parse_fail(
            parse, NULL,
            "entries cannot be combined with predecessors, setups, speeds or closed periods");
    }
    *shop = calloc(1, sizeof **shop);
    if (*shop == NULL) {
        return parse_out_of_memory(parse);
    }
    (*shop)->table = table;
    return machine_tables_read(&(*shop)->machines, parse) &&
           (table->columns.of[FIELD_STEP] == NULL ||
            setups_gather_names(parse, &(*shop)->setup_names));
}

void shop_free(Shop *shop) {
    if (shop != NULL) {
        machine_tables_free(&shop->machines);
        families_free(&shop->families);
        id_table_free(&shop->setup_names);
        steps_free(&shop->steps);
        buffer_free(&shop->jobs);
        buffer_free(&shop->row_jobs);
        free(shop->speeds.values);
        free(shop);
    }
}

bool shop_needs_machines(const Shop *shop) {
    return shop != NULL &&
           (shop->table->parse->sides != NULL || machine_tables_have_shifts(&shop->machines));
}

static bool read_pause(const Parse *parse, const Record *record, double *pause) {
    Span cell = record->ids[FIELD_PAUSE];
    *pause = span_among(cell, "1 1.0 true yes y x ja wahr oui si")  ? 1
             : span_among(cell, "0 0.0 false no n nein falsch non") ? 0
                                                                    : NAN;
    return !isnan(*pause) || cell_is_empty(cell, FIELD_P) ||
           parse_fail(
               parse, record->place,
               "whether a job may pause is yes or no, not '%.*s' (--ignore pause drops the column)",
               SHOWN(cell));
}

static bool refuse_change(const Parse *parse, const Record *record, Field field) {
    return parse_fail(
        parse, record->place, "job '%.*s' has another %s here than in its first row%s",
        SHOWN(record->ids[FIELD_JOB]), field_name(field),
        field == FIELD_SETUP ? ": list setups that depend on the machine with --setups" : "");
}

/* A step's family may be its job, where the setups name that. */
static bool add_family(Shop *shop, const Record *record, int32_t job) {
    const Parse *parse = shop->table->parse;
    Span id = record->ids[FIELD_FAMILY];
    if (id.size == 0 && shop->setup_names.count > 0 &&
        shop->table->columns.of[FIELD_FAMILY] == NULL &&
        id_table_find(&shop->setup_names, steps_job_of(&shop->steps, job)) != ID_ABSENT) {
        id = steps_job_of(&shop->steps, job);
    }
    Span earlier = families_of(&shop->families, job);
    return id.size == 0 ||
           (earlier.size == 0
                ? families_set(parse, record->place, &shop->families, job, id)
                : span_equal(id, earlier) || refuse_change(parse, record, FIELD_FAMILY));
}

static double in_unit(const Shop *shop, double time, TimeUnit unit) {
    return unit_converted(time, shop->table->parse->scale.unit, unit);
}

bool shop_add_row(Shop *shop, const Record *record, int32_t job) {
    const Parse *parse = shop->table->parse;
    ShopJob given = {record->place, record->values[FIELD_SETUP], NAN, NAN, NAN, 0};
    if (!buffer_append(&shop->row_jobs, &job, sizeof job)) {
        return parse_out_of_memory(parse);
    }
    if (job < 0) {
        return true;
    }
    if (!read_pause(parse, record, &given.pause) ||
        (shop->table->columns.of[FIELD_STEP] != NULL &&
         !steps_add(&shop->steps, parse, record, job))) {
        return false;
    }
    if ((size_t)job == BUFFER_COUNT(shop->jobs, ShopJob) &&
        !buffer_append(&shop->jobs, &given, sizeof given)) {
        return parse_out_of_memory(parse);
    }
    const ShopJob *kept = job_at(shop, job);
    if (!isnan(given.setup) && given.setup != fmax(kept->setup, 0)) {
        return refuse_change(parse, record, FIELD_SETUP);
    }
    if (!isnan(given.pause) && given.pause != kept->pause) {
        return refuse_change(parse, record, FIELD_PAUSE);
    }
    sb_builder_set_setup(parse->builder, job, given.setup);
    sb_builder_set_field(parse->builder, job_field_named("pause"), job, given.pause);
    if (machine_tables_have_shifts(&shop->machines)) {
        double due = in_unit(shop, fmax(record->values[FIELD_DUE], record->values[FIELD_DEADLINE]),
                             UNIT_WEEK);
        shop->latest = due <= FURTHEST_DUE_WEEKS ? fmax(shop->latest, due) : shop->latest;
    }
    return add_family(shop, record, job);
}

bool shop_admits(Shop *shop, int32_t job, Span machine, double time, double release) {
    if (!machine_tables_have_shifts(&shop->machines)) {
        return true;
    }
    ShopJob *own = job_at(shop, job);
    bool pauses =
        isnan(own->pause) ? shop->table->parse->options->pause != PAUSE_NO : own->pause == 1;
    const Week *week = machine_week(&shop->machines, machine);
    double share = week_share(week, in_unit(shop, time, UNIT_MINUTE), pauses);
    if (isinf(share)) {
        own->longest_shift = time >= own->misfit ? own->longest_shift : week_longest_shift(week);
        own->misfit = fmin(own->misfit, time);
        return false;
    }
    own->share = fmax(own->share, share);
    shop->latest = fmax(shop->latest, in_unit(shop, release, UNIT_WEEK));
    return true;
}

/* Past the last release date and listed period, a schedule that starts each job as early as its
 * sequence allows ends with a chain of jobs, each of which takes at most its share of the open
 * time. Between machines with different shifts, each link may lose another week. */
static bool count_weeks(const Shop *shop, const IdTable *jobs, const IdTable *machines,
                        double longest_setup, bool has_arcs, double *weeks) {
    const Parse *parse = shop->table->parse;
    double minute_share = 0;
    for (int32_t machine = 0; machine < machines->count; machine++) {
        const Week *week = machine_week(&shop->machines, id_table_at(machines, machine));
        minute_share = fmax(minute_share, week_share(week, 1, true));
    }
    *weeks =
        fmax(shop->latest, in_unit(shop, shop->machines.last_end, UNIT_WEEK)) + 1 + SPARE_WEEKS;
    for (int32_t job = 0; job < jobs->count; job++) {
        const ShopJob *own = job_at(shop, job);
        if (isnan(own->share) && !isnan(own->misfit)) {
            TimeUnit unit = parse->scale.unit;
            return parse_fail(
                parse, own->place,
                "job '%s' fits no open period: it takes %.6g %s without a pause, and the "
                "longest shift has %.6g %s. %s",
                id_table_at(jobs, job).text, own->misfit, unit_symbol(unit),
                unit_converted(own->longest_shift, UNIT_MINUTE, unit), unit_symbol(unit),
                isnan(own->pause) ? "Leave out --no-pause, or add a column pause" : "Let it pause");
        }
        *weeks += fmax(own->share, 0) +
                  minute_share * in_unit(shop, fmax(own->setup, longest_setup), UNIT_MINUTE) +
                  (has_arcs && shop->machines.weeks.size > 0);
    }
    return true;
}

static void warn_of_doubts(const Shop *shop) {
    const Parse *parse = shop->table->parse;
    const Columns *columns = &shop->table->columns;
    const Column *time = columns->of[FIELD_P];
    if (shop->machines.has_speeds &&
        (columns->of[FIELD_MACHINE] != NULL || columns->machines.count > 0)) {
        parse_warn(parse, NULL,
                   "the speeds are not used, since the jobs' times are given by machine (--ignore "
                   "speed confirms that)");
    }
    TimeUnit unit =
        time != NULL && time->title.unit != UNIT_UNSET ? time->title.unit : parse->scale.unit;
    if (machine_tables_have_shifts(&shop->machines) && unit >= UNIT_DAY) {
        parse_warn(parse, NULL,
                   "a day of work is 24 open hours, however long the shifts are: give working days "
                   "in hours");
    }
}

bool shop_finish(Shop *shop, const IdTable *jobs, const IdTable *machines) {
    const Table *table = shop->table;
    const Parse *parse = table->parse;
    Column *const *of = table->columns.of;
    Precedence precedence = {0};
    double longest_setup = 0;
    double weeks = 0;
    warn_of_lookalikes(parse, &shop->families.ids, FIELD_FAMILY);
    bool is_sound =
        jobs->count == 0 ||
        (steps_finish(&shop->steps, table, &precedence) &&
         ((of[FIELD_AFTER] == NULL && of[FIELD_BEFORE] == NULL) ||
          links_read(table, shop->row_jobs.data, jobs, &shop->steps, &precedence)) &&
         precedence_finish(parse, &precedence, jobs) &&
         families_close(parse, &shop->families, jobs) &&
         (parse_ignores(parse, FIELD_SETUP) ||
          setups_read(parse, &shop->families, jobs, machines, of[FIELD_SETUP] != NULL,
                      &longest_setup)) &&
         (!machine_tables_have_shifts(&shop->machines) ||
          count_weeks(shop, jobs, machines, longest_setup, precedence.count > 0, &weeks)) &&
         machine_tables_finish(&shop->machines, parse, machines, weeks));
    free(precedence.arcs);
    if (is_sound) {
        warn_of_doubts(shop);
    }
    return is_sound;
}
