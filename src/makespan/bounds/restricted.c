/* A column's variable is the time that it moves, on the slower of its two machines. So no
 * coefficient exceeds 1, and GLPK's absolute tolerances are shares of C and of the duals' sum,
 * whatever range the times have. */
#include "makespan/bounds/restricted.h"

#include "toolkit/numbers.h"

#include <math.h>

enum { MAKESPAN_COLUMN = 0, FIRST_MOVE_COLUMN = 1 };
static const double TOLERANCE = 1e-11;
static const double NOISE_FRACTION = 1e-11;
static const double UNITS_A_STEP_AND_LINE = 25;

static double time_of(const SbRestricted *restricted, int64_t pair) {
    return restricted->work->instance->pair_time[pair];
}

static double scale_of(const SbRestricted *restricted, int32_t job, int64_t pair) {
    return fmax(time_of(restricted, pair), time_of(restricted, restricted->home[job]));
}

static double load_coefficient(const SbRestricted *restricted, int32_t job, int64_t pair) {
    return (time_of(restricted, pair) - time_of(restricted, restricted->home[job])) /
           scale_of(restricted, job, pair);
}

static double share_coefficient(const SbRestricted *restricted, int32_t job, int64_t pair) {
    return time_of(restricted, restricted->home[job]) / scale_of(restricted, job, pair);
}

typedef double Coefficient(const SbRestricted *restricted, int32_t job, int64_t pair);

/* A row over the job's columns so far, and C. */
static int32_t add_job_row(SbRestricted *restricted, int32_t job, Coefficient *coefficient,
                           double of_makespan, double high) {
    const SbInstance *instance = restricted->work->instance;
    SbLpTerm *terms = SB_NEW(restricted->work, SbLpTerm,
                             instance->first_pair[job + 1] - instance->first_pair[job]);
    if (terms == NULL) {
        return SB_NO_INDEX;
    }
    int32_t count = 0;
    terms[count++] = (SbLpTerm){MAKESPAN_COLUMN, of_makespan};
    for (int32_t k = restricted->jobs[job].first_column; k != SB_NO_INDEX;
         k = restricted->columns[k].next) {
        terms[count++] = (SbLpTerm){FIRST_MOVE_COLUMN + k,
                                    coefficient(restricted, job, restricted->columns[k].pair)};
    }
    int32_t row = sb_lp_add_row(restricted->lp, -INFINITY, high, terms, count);
    sb_release(restricted->work, terms);
    return row;
}

static void add_load_row(SbRestricted *restricted, int32_t job) {
    double at_home = time_of(restricted, restricted->home[job]) / restricted->form.floor;
    restricted->jobs[job].load_row = add_job_row(restricted, job, load_coefficient, -1, -at_home);
}

static bool needs_load_row(const SbRestricted *restricted, int32_t job, int64_t pair) {
    return isinf(restricted->form.limit) && restricted->jobs[job].load_row == SB_NO_INDEX &&
           time_of(restricted, pair) > restricted->form.floor;
}

/* The first basis is the home assignment itself. A machine that no job may use gets no row. */
static void add_machine_rows(SbRestricted *restricted) {
    const SbInstance *instance = restricted->work->instance;
    double *load = restricted->machine_dual; /* zeros, and free until the first solve */
    for (int32_t job = 0; job < instance->job_count; job++) {
        int64_t home = restricted->home[job];
        load[instance->pair_machine[home]] += instance->pair_time[home] / restricted->form.floor;
    }
    for (int64_t pair = 0; pair < instance->first_pair[instance->job_count]; pair++) {
        restricted->machine_row[instance->pair_machine[pair]] = true;
    }
    sb_lp_add_column(restricted->lp, 1, 1, INFINITY, NULL, 0);
    int32_t fullest = instance->pair_machine[0];
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        SbLpTerm term = {MAKESPAN_COLUMN, -1};
        restricted->machine_row[machine] =
            restricted->machine_row[machine]
                ? sb_lp_add_row(restricted->lp, -INFINITY, -load[machine], &term, 1)
                : SB_NO_INDEX;
        fullest = load[machine] > load[fullest] ? machine : fullest;
    }
    if (load[fullest] > 1) {
        sb_lp_place_column(restricted->lp, MAKESPAN_COLUMN, SB_LP_BASIC);
        sb_lp_place_row(restricted->lp, restricted->machine_row[fullest], SB_LP_AT_HIGH);
    }
}

SbRestricted sb_restricted_open(SbWork *work, SbAssignmentLp form, const int64_t *home) {
    const SbInstance *instance = work->instance;
    SbRestricted restricted = {.work = work, .form = form, .home = home};
    restricted.machine_row = SB_ZEROED(work, int32_t, instance->machine_count);
    restricted.jobs = SB_NEW(work, SbJobRows, instance->job_count);
    restricted.machine_dual = SB_ZEROED(work, double, instance->machine_count);
    restricted.job_dual = SB_ZEROED(work, double, instance->job_count);
    restricted.lp = sb_lp_new(work);
    if (sb_failed(work)) {
        return restricted;
    }
    add_machine_rows(&restricted);
    for (int32_t job = 0; job < instance->job_count; job++) {
        restricted.jobs[job] = (SbJobRows){SB_NO_INDEX, SB_NO_INDEX, SB_NO_INDEX};
        if (needs_load_row(&restricted, job, home[job])) {
            add_load_row(&restricted, job);
        }
    }
    return restricted;
}

void sb_restricted_close(SbRestricted *restricted) {
    sb_lp_free(restricted->lp);
    sb_release(restricted->work, restricted->machine_row);
    sb_release(restricted->work, restricted->jobs);
    sb_release(restricted->work, restricted->columns);
    sb_release(restricted->work, restricted->machine_dual);
    sb_release(restricted->work, restricted->job_dual);
}

void sb_restricted_add(SbRestricted *restricted, int32_t job, int64_t pair) {
    if (restricted->column_count == restricted->column_capacity) {
        int32_t capacity = 2 * restricted->column_capacity + 64;
        SbMoveColumn *columns =
            sb_resize(restricted->work, restricted->columns, (size_t)capacity, sizeof *columns);
        if (columns == NULL) {
            return;
        }
        restricted->columns = columns;
        restricted->column_capacity = capacity;
    }
    const int32_t *pair_machine = restricted->work->instance->pair_machine;
    SbJobRows *rows = &restricted->jobs[job];
    int64_t home = restricted->home[job];
    double at_home = time_of(restricted, home);
    if (rows->share_row == SB_NO_INDEX && rows->first_column != SB_NO_INDEX) {
        rows->share_row =
            add_job_row(restricted, job, share_coefficient, 0, at_home / restricted->form.floor);
    }
    if (needs_load_row(restricted, job, pair)) {
        add_load_row(restricted, job);
    }
    double scale = scale_of(restricted, job, pair);
    SbLpTerm terms[4] = {
        {restricted->machine_row[pair_machine[pair]], time_of(restricted, pair) / scale},
        {restricted->machine_row[pair_machine[home]], -at_home / scale}};
    int32_t count = 2;
    if (rows->share_row != SB_NO_INDEX) {
        terms[count++] = (SbLpTerm){rows->share_row, share_coefficient(restricted, job, pair)};
    }
    if (rows->load_row != SB_NO_INDEX) {
        terms[count++] = (SbLpTerm){rows->load_row, load_coefficient(restricted, job, pair)};
    }
    sb_lp_add_column(restricted->lp, 0, 0, scale / restricted->form.floor, terms, count);
    restricted->columns[restricted->column_count] = (SbMoveColumn){pair, rows->first_column, 0};
    rows->first_column = restricted->column_count++;
}

static double weight_of_row(const SbRestricted *restricted, int32_t row) {
    return row == SB_NO_INDEX ? 0 : fmax(0, -sb_lp_dual(restricted->lp, row));
}

static void keep_solution(SbRestricted *restricted) {
    const SbInstance *instance = restricted->work->instance;
    restricted->value = sb_lp_value(restricted->lp, MAKESPAN_COLUMN) * restricted->form.floor;
    for (int32_t machine = 0; machine < instance->machine_count; machine++) {
        restricted->machine_dual[machine] =
            weight_of_row(restricted, restricted->machine_row[machine]);
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        const SbJobRows *rows = &restricted->jobs[job];
        restricted->job_dual[job] = weight_of_row(restricted, rows->load_row);
        for (int32_t k = rows->first_column; k != SB_NO_INDEX; k = restricted->columns[k].next) {
            SbMoveColumn *column = &restricted->columns[k];
            column->fraction = fmax(0, sb_lp_value(restricted->lp, FIRST_MOVE_COLUMN + k)) *
                               restricted->form.floor / scale_of(restricted, job, column->pair);
        }
    }
}

bool sb_restricted_solve(SbRestricted *restricted, double *budget) {
    SbLp *lp = restricted->lp;
    double step_cost = UNITS_A_STEP_AND_LINE * (sb_lp_row_count(lp) + sb_lp_column_count(lp));
    if (*budget < step_cost || sb_failed(restricted->work)) {
        return false;
    }
    int64_t before = sb_lp_steps(lp);
    SbLpOptions options = {.tolerance = TOLERANCE,
                           .step_budget = (int64_t)fmin(*budget / step_cost, 1e15)};
    SbLpOutcome outcome = sb_lp_solve(lp, options);
    *budget -= step_cost * (double)(sb_lp_steps(lp) - before);
    if (outcome == SB_LP_OPTIMAL) {
        keep_solution(restricted);
    }
    return outcome == SB_LP_OPTIMAL;
}

static SbShare share_of(const SbRestricted *restricted, int32_t job, int64_t pair,
                        double fraction) {
    return (SbShare){job, restricted->work->instance->pair_machine[pair], fraction,
                     time_of(restricted, pair), 0};
}

/* Drops the noise and scales the rest to a sum of 1. Returns the number of shares. */
static size_t read_job(const SbRestricted *restricted, int32_t job, SbShare *shares) {
    size_t count = 0;
    double total = 0;
    int32_t first = restricted->column_count > 0 ? restricted->jobs[job].first_column : SB_NO_INDEX;
    for (int32_t k = first; k != SB_NO_INDEX; k = restricted->columns[k].next) {
        const SbMoveColumn *column = &restricted->columns[k];
        if (column->fraction > NOISE_FRACTION) {
            shares[count++] = share_of(restricted, job, column->pair, column->fraction);
            total += column->fraction;
        }
    }
    if (1 - total > NOISE_FRACTION) {
        shares[count++] = share_of(restricted, job, restricted->home[job], 1 - total);
        total = 1;
    }
    for (size_t k = 0; k < count; k++) {
        shares[k].fraction /= total;
    }
    return count;
}

void sb_restricted_read(const SbRestricted *restricted, SbRelaxation *relaxation) {
    SbWork *work = restricted->work;
    const SbInstance *instance = work->instance;
    double *load = SB_ZEROED(work, double, instance->machine_count);
    SbShare *shares =
        load == NULL
            ? NULL
            : SB_NEW(work, SbShare, (int64_t)instance->job_count + restricted->column_count);
    size_t count = 0;
    double value = 0;
    double longest = 0;
    for (int32_t job = 0; shares != NULL && job < instance->job_count; job++) {
        double own_load = 0;
        for (size_t end = count + read_job(restricted, job, shares + count); count < end; count++) {
            const SbShare *share = &shares[count];
            own_load += share->fraction * share->time;
            load[share->machine] += share->fraction * share->time;
            value = sb_max(load[share->machine], value);
            longest = sb_max(share->time, longest);
        }
        value = isinf(restricted->form.limit) && own_load > value ? own_load : value;
    }
    sb_release(work, load);
    relaxation->shares = shares;
    relaxation->share_count = count;
    relaxation->value = value;
    relaxation->longest = longest;
}
