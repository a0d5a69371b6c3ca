/* Annealing for any instance. A job's due date is the end of its first order, and a moved job often
 * goes about where its due date belongs. Soft ends of the orders, and a small charge on the jobs'
 * own ends, lead across the objective's plateaus. */
#include "orders/heuristics/annealer.h"
#include "orders/heuristics/sequences.h"

/* Of 16 kinds of move, the first shift an order, and the last push a neighbour. */
enum { SHIFTS = 2, FIRST_PUSH = 11, FIRST_PUSH_WITH_GAPS = 7 };
/* Of 16 moved jobs, so many keep their time, and so many go to their release date. */
enum { KEEP = 6, EARLY = 4 };
/* The first charge on the jobs' ends. It fades, so that the objective alone decides in the end. */
static const double GUIDANCE = 0.05;
static const double FIRST_TEMPERATURE = 0.3;
/* After anneal_levels.c or beam.c. */
static const double POLISHING_TEMPERATURE = 0.01;
static const double AMPLE_UNITS = 3e3;
/* In mean times of a job, and as a share of that. */
static const double SOFTNESS = 0.2;
static const double LAST_SOFTNESS = 0.03;

typedef struct Search {
    SbOrdersAnnealer annealer;
    SbSequences sequences;
    bool shifts_orders;
    bool has_gaps; /* before release dates, which no preemption fills */
    double mean_time;
    double unmeasured; /* units since the true cost was found */
} Search;

static double due_date(const SbSequences *sequences, int32_t job) {
    const SbOrdersModel *model = sequences->model;
    if (!sequences->has_orders) {
        return sequences->end[job];
    }
    double due = INFINITY;
    for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
        due = sb_min(sequences->order_end[model->link_order[k]].end, due);
    }
    return due;
}

/* Just after the last job that is due by then. */
static int32_t place_by_due_date(SbSequences *sequences, const SbSequence *sequence, double due) {
    int32_t start = sequences->preempts ? sequence->count : sb_place_after(sequence, due);
    int32_t place = start;
    while (place > 0 && (sequence->operations[place - 1].end > due ||
                         due_date(sequences, sequence->operations[place - 1].job) > due)) {
        place--;
    }
    sequences->units += 20 + 3 * (start - place);
    return place;
}

/* Moves the job to about the place of the due date, or of the moment if that is not NaN. Returns
 * that place, or -1. */
static int32_t move_job(Search *state, int32_t job, SbPlacement on, double due, double moment,
                        int32_t jitter) {
    SbSequences *sequences = &state->sequences;
    if (sb_remove_job(sequences, job, on) < 0) {
        return -1;
    }
    const SbSequence *sequence = sb_sequence_of(sequences, on);
    int32_t place = jitter + (isnan(moment) ? place_by_due_date(sequences, sequence, due)
                                            : sb_place_after(sequence, moment));
    place = place < 0 ? 0 : place > sequence->count ? sequence->count : place;
    sb_insert_job(sequences, on, place);
    return place;
}

/* Mostly 0, and more often earlier than later, where a gap may be waiting. */
static int32_t draw_jitter(Search *state) {
    static const int32_t JITTERS[] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, 1, 1, -2, -3};
    int32_t draw = sb_draw(&state->annealer, 16);
    return draw < 15 ? JITTERS[draw] : sb_draw(&state->annealer, 24) - 18;
}

/* A job may also keep its time, or fill a gap soon after its release. */
static double draw_moment(Search *state, int32_t job, SbPlacement on) {
    const SbSequences *sequences = &state->sequences;
    const SbInstance *instance = sequences->model->instance;
    int32_t draw = !state->has_gaps ? 16 : sb_draw(&state->annealer, 16);
    double earliest = instance->pair_release[on.pair] + state->mean_time / 2;
    double start = sequences->end[job] - instance->pair_time[sequences->on[job].pair];
    return draw < KEEP           ? sb_max(earliest, start + state->mean_time / 2)
           : draw < KEEP + EARLY ? earliest
                                 : NAN;
}

/* Most moves to a machine that is much slower or releases the job too late would only be undone. */
static bool is_promising(Search *state, int32_t job, SbPlacement on, double due) {
    const SbInstance *instance = state->sequences.model->instance;
    double time = instance->pair_time[on.pair];
    double loss = time - instance->pair_time[state->sequences.on[job].pair];
    double late = instance->pair_release[on.pair] + time - due;
    double allowance = state->mean_time * sb_exponential(sb_random_bits(&state->annealer.random));
    return loss <= 1.5 * allowance && late <= 2 * allowance && late <= due / 2;
}

/* Moves a job, and perhaps a neighbour at its new place out of the way. */
static void relocate(Search *state, int32_t job, bool pushes) {
    SbOrdersAnnealer *annealer = &state->annealer;
    SbSequences *sequences = &state->sequences;
    SbPlacement on = sb_draw_placement(annealer, job);
    SbPlacement old = sequences->on[job];
    double due = due_date(sequences, job);
    if (!is_promising(state, job, on, due)) {
        return;
    }
    int32_t place = move_job(state, job, on, due, draw_moment(state, job, on), draw_jitter(state));
    const SbSequence *sequence = sb_sequence_of(sequences, on);
    int32_t offset = sb_draw(annealer, 6) - 3;
    int32_t neighbour = place + offset + (offset >= 0);
    if (!pushes || on.machine == old.machine || place < 0 || neighbour < 0 ||
        neighbour >= sequence->count) {
        return;
    }
    int32_t pushed = sequence->operations[neighbour].job;
    SbPlacement onward = sb_draw(annealer, 4) == 0
                             ? sb_placement_on(sequences->model, pushed, old.machine)
                             : sb_draw_placement(annealer, pushed);
    due = due_date(sequences, pushed);
    if (onward.pair >= 0 && is_promising(state, pushed, onward, due)) {
        move_job(state, pushed, onward, due, draw_moment(state, pushed, onward),
                 draw_jitter(state));
    }
}

/* Gives the job's order the due date of a neighbour on its machine, and moves its jobs to match. */
static void shift_order(Search *state, int32_t job) {
    SbOrdersAnnealer *annealer = &state->annealer;
    SbSequences *sequences = &state->sequences;
    const SbOrdersModel *model = sequences->model;
    int64_t links = model->first_link[job + 1] - model->first_link[job];
    int32_t order = model->link_order[model->first_link[job] + sb_draw(annealer, links)];
    const SbSequence *sequence = sb_sequence_of(sequences, sequences->on[job]);
    double old_due = sequences->order_end[order].end;
    int32_t offset = sb_draw(annealer, 2 + 2 * sb_draw(annealer, 4));
    int32_t place =
        sb_place_after(sequence, old_due) + (offset % 2 == 0 ? offset / 2 : -2 - offset / 2);
    if (place < 0 || place >= sequence->count) {
        return;
    }
    double due = due_date(sequences, sequence->operations[place].job);
    due = offset % 2 == 0 ? due : nextafter(due, 0);
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t member = model->member_job[k];
        bool is_concerned =
            due < old_due ? sequences->end[member] > due : due_date(sequences, member) == old_due;
        if (is_concerned && move_job(state, member, sequences->on[member], due, NAN, 0) < 0) {
            break;
        }
    }
}

static double softness(const Search *state) {
    return SOFTNESS * (state->annealer.left + LAST_SOFTNESS) *
           fmax(state->mean_time, SB_SMALLEST_VALUE);
}

static void try_move(void *search) {
    Search *state = search;
    SbOrdersAnnealer *annealer = &state->annealer;
    int32_t job = sb_draw_job(annealer);
    SbSequences *sequences = &state->sequences;
    int32_t kind = sb_draw(annealer, 16);
    if (kind < SHIFTS && state->shifts_orders) {
        shift_order(state, job);
    } else {
        relocate(state, job, kind >= (state->has_gaps ? FIRST_PUSH_WITH_GAPS : FIRST_PUSH));
    }
    if (sequences->edit_count > 0) {
        SbRise rise = sb_evaluate_edits(sequences);
        double guidance = GUIDANCE * annealer->left;
        if (sb_accepts(annealer, rise.of_orders + guidance * rise.of_jobs)) {
            sb_commit_edits(sequences);
            annealer->cost = sequences->has_orders ? INFINITY : annealer->cost + rise.of_orders;
        } else {
            sb_undo_edits(sequences);
        }
    }
    state->unmeasured += sequences->units;
    if (isinf(annealer->cost) &&
        state->unmeasured > 40.0 * (double)sequences->model->member_count) {
        annealer->cost = sb_soften_sequences(sequences, softness(state));
        state->unmeasured = 0;
    }
    annealer->units += 35 + 1.3 * sequences->units;
    sequences->units = 0;
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Search *state = search;
    sb_save_orders_sequences(&state->sequences, plan);
}

void sb_anneal_orders_sequences(SbOrdersRun *run, bool is_polish, SbEffort *effort) {
    const SbOrdersModel *model = run->model;
    bool has_levels = sb_has_large_orders(model) && model->order_count <= SB_MOST_ANNEALED_LEVELS;
    Search state = {.has_gaps = model->has_release_dates && !model->is_preemptive,
                    .shifts_orders = sb_has_real_orders(model) && !has_levels,
                    .mean_time = sb_orders_mean_time(run)};
    if (sb_open_orders_sequences(run->work, model, &run->best, &state.sequences)) {
        double length = (double)model->counted_jobs / model->instance->machine_count;
        state.annealer = sb_orders_annealer(
            run, effort, is_polish || has_levels ? POLISHING_TEMPERATURE : FIRST_TEMPERATURE,
            AMPLE_UNITS * (20 + length) * model->counted_jobs);
        sb_soften_sequences(&state.sequences, softness(&state));
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    sb_close_orders_sequences(&state.sequences);
}
