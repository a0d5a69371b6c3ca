#include "support/general_reference.h"

#include <math.h>

#include "toolkit/random.h"

enum { MOST_MACHINES = 3, FAMILIES = 3 };
enum {
    PRECEDENCE = 1,
    SETUPS = 2,
    CLOSED = 4,
    RELEASES = 8,
    ORDERS = 16,
    UNRELATED = 32,
    ZEROS = 64
};

const SbObjective SHOP_OBJECTIVE[SHOP_OBJECTIVES] = {SB_MIN_COMPLETION,    SB_MIN_FLOW,
                                                     SB_MIN_TARDINESS,     SB_MIN_LATE_JOBS,
                                                     SB_MIN_MAX_TARDINESS, SB_MIN_MAKESPAN};

typedef struct Draw {
    SbBuilder *builder;
    SbRandom random;
    uint64_t features;
    int machines;
    int span;
    double unit;
    double origin;
} Draw;

static int draw(Draw *d, int low, int high) {
    return (int)sb_random_between(&d->random, low, high);
}

static bool has(const Draw *d, unsigned feature) {
    return (d->features & feature) != 0;
}

/* Dividing gives the doubles nearest to decimals. */
static double in_units(const Draw *d, int ticks) {
    return d->unit < 1 ? ticks / (1 / d->unit) : ticks * d->unit;
}

static double instant(const Draw *d, int ticks) {
    return d->origin + in_units(d, ticks);
}

static void add_job(Draw *d, int job, bool has_deadlines) {
    int least = has(d, ZEROS) ? 0 : 1;
    sb_builder_add_job(d->builder, NULL, draw(d, least, 4));
    int release = has(d, RELEASES) ? draw(d, 0, d->span / 2) : 0;
    int surely = draw(d, 0, d->machines - 1);
    for (int machine = 0; has(d, UNRELATED) && machine < d->machines; machine++) {
        if (machine == surely || draw(d, 0, 3) > 0) {
            double time = in_units(d, draw(d, least, 7));
            sb_builder_allow(d->builder, job, machine, time,
                             instant(d, release + (release > 0 ? draw(d, 0, 2) : 0)));
        }
    }
    if (!has(d, UNRELATED)) {
        sb_builder_allow_everywhere(d->builder, job, in_units(d, draw(d, least, 7)),
                                    instant(d, release));
    }
    if (job == 0 || draw(d, 0, 5) > 0) {
        sb_builder_set_due(d->builder, job, instant(d, draw(d, 0, d->span)));
    }
    if (has_deadlines && draw(d, 0, 1) > 0) {
        sb_builder_set_deadline(d->builder, job, instant(d, release + draw(d, 7, 10 + d->span)));
    }
    sb_builder_set_pause(d->builder, job, has(d, CLOSED) && draw(d, 0, 1) > 0);
}

static void add_setups(Draw *d, int jobs) {
    for (int family = 0; family < FAMILIES; family++) {
        sb_builder_add_family(d->builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        sb_builder_set_family(d->builder, job, draw(d, -1, FAMILIES - 1));
        sb_builder_set_setup(d->builder, job, draw(d, 0, 1) > 0 ? in_units(d, draw(d, 0, 3)) : NAN);
    }
    for (int machine = draw(d, -1, 0); machine >= -1; machine--) {
        for (int cell = 0; cell < (FAMILIES + 1) * FAMILIES; cell++) {
            if (draw(d, 0, 2) > 0) {
                sb_builder_add_setup(d->builder, machine, cell / FAMILIES - 1, cell % FAMILIES,
                                     in_units(d, draw(d, 0, 1) > 0 ? draw(d, 0, 8) : 1));
            }
        }
    }
}

static void add_calendars(Draw *d) {
    bool is_common = draw(d, 0, 1) > 0;
    for (int period = 0; period < 3 * (is_common ? 1 : d->machines); period++) {
        int start = draw(d, 0, d->span + 5);
        int end = start + draw(d, 1, 4);
        for (int machine = 0; machine < d->machines; machine++) {
            if (is_common || machine == period % d->machines) {
                sb_builder_add_closed(d->builder, machine, instant(d, start), instant(d, end));
            }
        }
    }
}

static void add_orders(Draw *d, int jobs) {
    for (int order = draw(d, 1, 3), index = 0; index < order; index++) {
        sb_builder_add_order(d->builder, NULL, draw(d, has(d, ZEROS) ? 0 : 1, 4));
        if (index == 0 || draw(d, 0, 5) > 0) {
            sb_builder_set_order_due(d->builder, index, instant(d, draw(d, 0, d->span)));
        }
        for (int job = 0, surely = draw(d, 0, jobs - 1); job < jobs; job++) {
            if (job == surely || draw(d, 0, 2) == 0) {
                sb_builder_add_member(d->builder, index, job);
            }
        }
    }
}

SbInstance *random_shop(uint64_t seed, int jobs, SbObjective objective, double unit,
                        double origin) {
    Draw d = {sb_builder_new(), sb_random(seed, 16), .unit = unit, .origin = origin};
    d.features = sb_random_bits(&d.random);
    d.machines = draw(&d, 1, MOST_MACHINES);
    d.span = 4 + 4 * jobs / d.machines;
    for (int machine = 0; machine < d.machines; machine++) {
        sb_builder_add_machine(d.builder, NULL);
    }
    bool has_deadlines = draw(&d, 0, 3) == 0;
    for (int job = 0; job < jobs; job++) {
        add_job(&d, job, has_deadlines);
    }
    /* The shift keeps the jobs' numbers from being a topological order. */
    int shift = draw(&d, 0, jobs - 1);
    for (int arc = 0; has(&d, PRECEDENCE) && arc < jobs * jobs; arc++) {
        if (arc / jobs < arc % jobs && draw(&d, 0, 3) == 0) {
            sb_builder_add_predecessor(d.builder, (arc % jobs + shift) % jobs,
                                       (arc / jobs + shift) % jobs);
        }
    }
    if (has(&d, SETUPS)) {
        add_setups(&d, jobs);
    }
    if (has(&d, CLOSED)) {
        add_calendars(&d);
    }
    if (has(&d, ORDERS) && draw(&d, 0, 1) > 0) {
        add_orders(&d, jobs);
    }
    sb_builder_set_objective(d.builder, objective);
    return finished(d.builder);
}

typedef struct Partial {
    double end[SHOP_MOST_JOBS]; /* -1 until the job is scheduled */
    int last[MOST_MACHINES];
    double since; /* the latest start */
    int count;
} Partial;

static bool is_open(const SbInstance *instance, int machine, double tick, double length) {
    const int64_t *first = instance->first_closed;
    for (int64_t k = first != NULL ? first[machine] : 0; first != NULL && k < first[machine + 1];
         k++) {
        if (tick < instance->closed_end[k] && tick + length > instance->closed_start[k]) {
            return false;
        }
    }
    return true;
}

static double after_work(const SbInstance *instance, int machine, double tick, double amount) {
    while (amount > 0) {
        amount -= is_open(instance, machine, tick++, 1);
    }
    return tick;
}

static double setup_before(const SbInstance *instance, int machine, int before, int job) {
    int to = instance->family != NULL ? instance->family[job] : -1;
    int from = before < 0                                 ? -1
               : to >= 0 && instance->family[before] >= 0 ? instance->family[before]
                                                          : -2;
    double time =
        (to < 0 || from != to) && instance->setup != NULL ? fmax(instance->setup[job], 0) : 0;
    for (int64_t row = 0; row < instance->setup_count; row++) {
        if (instance->setup_from[row] == from && instance->setup_to[row] == to &&
            (instance->setup_machine[row] < 0 || instance->setup_machine[row] == machine)) {
            time = instance->setup_time[row]; /* a machine's own row comes later */
        }
    }
    return time;
}

static double cost_of(const SbInstance *instance, const double *end) {
    SbObjective objective = sb_objective_of(instance);
    bool has_orders = instance->order_count > 0 && objective != SB_MIN_MAKESPAN;
    double total = 0;
    for (int k = 0; k < (has_orders ? instance->order_count : instance->job_count); k++) {
        double last = 0;
        double release = INFINITY;
        for (int64_t at = has_orders ? instance->first_member[k] : k;
             at < (has_orders ? instance->first_member[k + 1] : k + 1); at++) {
            int64_t job = has_orders ? instance->member_job[at] : at;
            last = fmax(last, end[job]);
            for (int64_t pair = instance->first_pair[job]; pair < instance->first_pair[job + 1];
                 pair++) {
                release = fmin(release, instance->pair_release[pair]);
            }
        }
        const double *due = has_orders ? instance->order_due : instance->due;
        double late = due != NULL && last > due[k] ? last - due[k] : 0;
        double weight = (has_orders ? instance->order_weight : instance->weight)[k];
        total = objective == SB_MIN_COMPLETION      ? total + weight * last
                : objective == SB_MIN_FLOW          ? total + weight * (last - release)
                : objective == SB_MIN_TARDINESS     ? total + weight * late
                : objective == SB_MIN_LATE_JOBS     ? total + weight * (late > 0)
                : objective == SB_MIN_MAX_TARDINESS ? fmax(total, late)
                                                    : fmax(total, last);
    }
    return total;
}

/* -1 while a predecessor is missing. */
static double predecessors_end(const SbInstance *instance, const Partial *partial, int job) {
    const int64_t *first = instance->first_predecessor;
    double ready = 0;
    for (int64_t k = first != NULL ? first[job] : 0;
         first != NULL && ready >= 0 && k < first[job + 1]; k++) {
        double end = partial->end[instance->predecessor[k]];
        ready = end < 0 ? -1 : fmax(ready, end);
    }
    return ready;
}

/* Jobs join in the order of their starts. */
static double extend(const SbInstance *instance, const Partial *partial) {
    double best =
        partial->count == instance->job_count ? cost_of(instance, partial->end) : INFINITY;
    for (int job = 0; job < instance->job_count; job++) {
        double ready = partial->end[job] < 0 ? predecessors_end(instance, partial, job) : -1;
        int64_t first = instance->first_pair[job];
        int64_t count = instance->identical_machines ? instance->machine_count
                                                     : instance->first_pair[job + 1] - first;
        for (int k = 0; ready >= 0 && k < count; k++) {
            int64_t pair = instance->identical_machines ? first : first + k;
            int machine = instance->identical_machines ? k : instance->pair_machine[pair];
            double time = instance->pair_time[pair];
            Partial next = *partial;
            next.since = fmax(ready, instance->pair_release[pair]);
            if (time > 0) {
                int before = partial->last[machine];
                double setup = setup_before(instance, machine, before, job);
                next.since =
                    fmax(next.since, after_work(instance, machine,
                                                before < 0 ? 0 : partial->end[before], setup));
                bool pauses = instance->pause != NULL && instance->pause[job] == 1;
                while (!is_open(instance, machine, next.since, pauses ? 1 : time)) {
                    next.since++;
                }
                next.last[machine] = job;
            }
            next.end[job] = after_work(instance, machine, next.since, time);
            next.count++;
            if (next.since >= partial->since &&
                !(instance->deadline != NULL && next.end[job] > instance->deadline[job])) {
                best = fmin(best, extend(instance, &next));
            }
        }
    }
    return best;
}

double shop_optimum(const SbInstance *instance) {
    Partial empty = {.last = {-1, -1, -1}};
    for (int job = 0; job < SHOP_MOST_JOBS; job++) {
        empty.end[job] = -1;
    }
    return extend(instance, &empty);
}
