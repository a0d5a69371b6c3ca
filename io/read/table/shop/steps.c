#include "read/table/shop/steps.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/objective.h"
#include "read/table/lookalikes.h"
#include "read/table/numbers.h"

enum { SHARED_W = 1, SHARED_DUE = 2, SHARED_COUNT = 6 };
static const Field SHARED[SHARED_COUNT] = {FIELD_R,        FIELD_W,       FIELD_DUE,
                                           FIELD_DEADLINE, FIELD_ORDER_W, FIELD_EARLINESS_W};

typedef struct Route {
    double values[SHARED_COUNT]; /* the first that its rows give */
    int32_t order;               /* among Steps.orders, or ID_ABSENT */
    uint64_t stem;               /* the digest of what stands before its steps' numbers */
    bool is_numbered;
    int32_t count, first, last;
} Route;

typedef struct Step {
    int32_t job, index;
    double number;
    double release, weight, due;
    bool has_name;
    const char *place;
} Step;

static Route *route_of(const Steps *steps, int32_t job) {
    return (Route *)steps->routes.data + job;
}

static bool find_route(Steps *steps, const Parse *parse, Record *record) {
    int32_t next = steps->jobs.count;
    if (record->ids[FIELD_JOB].size > 0 || next == 0) {
        steps->current =
            parse_add_id(parse, record->place, &steps->jobs, FIELD_JOB, record->ids[FIELD_JOB]);
    }
    record->is_later_step = steps->current < next;
    Route route = {{NAN, NAN, NAN, NAN, NAN, NAN}, ID_ABSENT, .is_numbered = true};
    return steps->current >= 0 &&
           (steps->current < next || buffer_append(&steps->routes, &route, sizeof route) ||
            parse_out_of_memory(parse));
}

bool steps_complete(Steps *steps, const Table *table, Record *record) {
    const Parse *parse = table->parse;
    if (!find_route(steps, parse, record)) {
        return false;
    }
    Route *route = route_of(steps, steps->current);
    Span job = id_table_at(&steps->jobs, steps->current);
    for (int k = 0; k < SHARED_COUNT; k++) {
        double *value = &record->values[SHARED[k]];
        if (table->columns.of[SHARED[k]] == NULL) {
            continue;
        }
        if (SHARED[k] == FIELD_W && !isnan(*value) && !isnan(route->values[k]) &&
            *value != route->values[k]) {
            return parse_fail(
                parse, record->place,
                "job '%s' has w = %g here, but %g in an earlier step: a job has one weight",
                job.text, *value, route->values[k]);
        }
        *value = isnan(*value) ? route->values[k] : *value;
        /* A later step's release date says nothing of the others. */
        bool is_kept = isnan(route->values[k]) && (SHARED[k] != FIELD_R || !record->is_later_step);
        route->values[k] = is_kept ? *value : route->values[k];
    }
    Span *order = &record->ids[FIELD_ORDER];
    if (table->columns.of[FIELD_ORDER] != NULL && !record->is_later_step) {
        route->order = id_table_add(&steps->orders, order->size > 0 ? *order : job);
    }
    *order =
        order->size == 0 && route->order >= 0 ? id_table_at(&steps->orders, route->order) : *order;
    Span step = record->ids[FIELD_STEP];
    snprintf(steps->id, sizeof steps->id, "%s%s%.*s", job.text, step.size > 0 ? "." : "",
             (int)(step.size < SB_MAX_ID_BYTES ? step.size : SB_MAX_ID_BYTES), step.text);
    record->ids[FIELD_JOB] = span_of(steps->id);
    return route->order != ID_NO_MEMORY || parse_out_of_memory(parse);
}

bool steps_add(Steps *steps, const Parse *parse, const Record *record, int32_t step) {
    if ((size_t)step < BUFFER_COUNT(steps->steps, Step)) {
        return ((Step *)steps->steps.data)[step].job == steps->current ||
               parse_fail(parse, record->place,
                          "the id '%s' stands for steps of two jobs: rename one", steps->id);
    }
    Span name = record->ids[FIELD_STEP];
    const double *values = record->values;
    Step own = {
        steps->current, step,         0, values[FIELD_R], values[FIELD_W], values[FIELD_DUE],
        name.size > 0,  record->place};
    Code code = {span_of(""), 0};
    bool is_numbered = number_read(name, DECIMAL_POINT, &own.number) ||
                       number_read(name, DECIMAL_COMMA, &own.number);
    if (!is_numbered && (is_numbered = cell_code(name, &code))) {
        own.number = code.number;
    }
    Route *route = route_of(steps, steps->current);
    uint64_t stem = digest_of(code.stem.text, code.stem.size).low;
    route->is_numbered &= is_numbered && (route->count == 0 || stem == route->stem);
    route->stem = stem;
    route->count++;
    return buffer_append(&steps->steps, &own, sizeof own) || parse_out_of_memory(parse);
}

static int compare_steps(const void *left, const void *right) {
    const Step *a = left;
    const Step *b = right;
    return a->job != b->job         ? a->job - b->job
           : a->number != b->number ? (a->number > b->number ? 1 : -1)
                                    : a->index - b->index;
}

static int compare_indices(const void *left, const void *right) {
    return ((const Step *)left)->index - ((const Step *)right)->index;
}

/* What the steps say beyond one weight, one due date and one release date for their job. */
typedef struct Extras {
    Occurrences dues, releases;
} Extras;

static bool chain(Route *route, const Step *first, const Table *table, Precedence *precedence,
                  Extras *extras) {
    const Parse *parse = table->parse;
    const Step *last = first + route->count - 1;
    double due = isnan(last->due) ? route->values[SHARED_DUE] : last->due;
    double weight = isnan(route->values[SHARED_W]) ? 1 : route->values[SHARED_W];
    bool is_own_order = table->columns.of[FIELD_ORDER] == NULL;
    route->first = first->index;
    route->last = last->index;
    for (const Step *step = first; step <= last; step++) {
        if (route->count > 1 && (!step->has_name || (step > first && route->is_numbered &&
                                                     step[-1].number == step->number))) {
            return parse_fail(parse, step->place,
                              "this row of a job with several steps has no step of its own");
        }
        if (step > first && !parse_ignores(parse, FIELD_AFTER) &&
            !precedence_add(parse, precedence, (Arc){step->index, step[-1].index, step->place})) {
            return false;
        }
        if (is_own_order) {
            sb_builder_set_field(parse->builder, job_field_named("w"), step->index,
                                 step == last ? weight : 0);
            sb_builder_set_due(parse->builder, step->index, step == last ? due : NAN);
        }
        if (is_own_order && !isnan(step->due) && step->due != due) {
            occurrences_add(&extras->dues, step->place);
        }
    }
    if (is_own_order && objective_in_force(parse) == OBJECTIVE_FLOW &&
        fmax(last->release, 0) != fmax(first->release, 0)) {
        occurrences_add(&extras->releases, last->place);
    }
    return true;
}

bool steps_finish(Steps *steps, const Table *table, Precedence *precedence) {
    const Parse *parse = table->parse;
    Step *all = steps->steps.data;
    size_t count = BUFFER_COUNT(steps->steps, Step);
    if (count == 0) {
        return true;
    }
    for (Step *step = all; step < all + count; step++) {
        step->number = route_of(steps, step->job)->is_numbered ? step->number : 0;
    }
    qsort(all, count, sizeof *all, compare_steps);
    Extras extras = {{0}, {0}};
    for (const Step *step = all; step < all + count; step += route_of(steps, step->job)->count) {
        if (!chain(route_of(steps, step->job), step, table, precedence, &extras)) {
            return false;
        }
    }
    qsort(all, count, sizeof *all, compare_indices);
    parse_note(parse, "a job's steps run in turn, by their numbers or else as listed; it is "
                      "complete when its last step is");
    parse_warn_of(parse, extras.dues, "step", "with a due date of its own",
                  "only that of a job's last step counts");
    parse_warn_of(parse, extras.releases, "last step", "with a release date of its own",
                  "the job's flow time counts from then");
    warn_of_lookalikes(parse, &steps->jobs, FIELD_JOB);
    return true;
}

int32_t steps_find_end(const Steps *steps, Span job, bool is_last) {
    int32_t index = id_table_find(&steps->jobs, job);
    const Route *route = index != ID_ABSENT ? route_of(steps, index) : NULL;
    return route == NULL || route->count == 0 ? ID_ABSENT : is_last ? route->last : route->first;
}

Span steps_job_of(const Steps *steps, int32_t step) {
    return id_table_at(&steps->jobs, ((const Step *)steps->steps.data)[step].job);
}

void steps_free(Steps *steps) {
    id_table_free(&steps->jobs);
    id_table_free(&steps->orders);
    buffer_free(&steps->routes);
    buffer_free(&steps->steps);
}
