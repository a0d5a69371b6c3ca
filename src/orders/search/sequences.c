/* Annealing for any instance. A job's due date is the end of its first order, and a moved job goes
 * about where its due date belongs. Most jobs do not end their order, so most moves leave the
 * objective as it is; a small charge on the jobs' own ends leads across these plateaus. */
#include "orders/search/annealer.h"
#include "orders/search/lines.h"
#include "orders/search/search.h"

/* Of 16 kinds of move, the first shift an order, and the last push a neighbour. */
enum { SHIFTS = 2, FIRST_PUSH = 11 };
static const double GUIDANCE = 0.2;
static const double HEAT = 1;
static const double AMPLE_UNITS = 3e3;

typedef struct Sequences {
    SbOrdersAnnealer annealer;
    SbLines lines;
    const int32_t *fast;
    double mean_time;
} Sequences;

static double due_date(const SbLines *lines, int32_t job) {
    const SbOrderBook *book = lines->book;
    if (!lines->has_orders) {
        return lines->end[job];
    }
    double due = INFINITY;
    for (int64_t k = book->first_link[job]; k < book->first_link[job + 1]; k++) {
        due = lines->order_end[book->link_order[k]] < due ? lines->order_end[book->link_order[k]]
                                                          : due;
    }
    return due;
}

/* Just after the last job that is due by then. */
static int32_t place_by_due_date(SbLines *lines, const SbLine *line, double due) {
    int32_t start = lines->preempts ? line->count : sb_place_after(line, due);
    int32_t place = start;
    while (place > 0 && (line->stops[place - 1].end > due ||
                         due_date(lines, line->stops[place - 1].job) > due)) {
        place--;
    }
    lines->units += 20 + 3 * (start - place);
    return place;
}

/* Moves the job to about the place of the due date. Returns that place, or -1. */
static int32_t move_job(Sequences *state, int32_t job, int64_t pair, double due, int32_t jitter) {
    SbLines *lines = &state->lines;
    if (sb_lift_job(lines, job, pair) < 0) {
        return -1;
    }
    const SbLine *line = sb_line_of(lines, pair);
    int32_t place = place_by_due_date(lines, line, due) + jitter;
    place = place < 0 ? 0 : place > line->count ? line->count : place;
    sb_drop_job(lines, pair, place);
    return place;
}

/* Mostly 0, and more often earlier than later, where a gap may be waiting. */
static int32_t draw_jitter(Sequences *state) {
    static const int32_t JITTERS[] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, 1, 1, -2, -3};
    int32_t draw = sb_draw(&state->annealer, 16);
    return draw < 15 ? JITTERS[draw] : sb_draw(&state->annealer, 24) - 18;
}

/* Most moves to a machine that is much slower or releases the job too late would only be undone. */
static bool is_promising(Sequences *state, int32_t job, int64_t pair, double due) {
    const SbInstance *instance = state->lines.book->instance;
    double time = instance->pair_time[pair];
    double loss = time - instance->pair_time[state->lines.pair[job]];
    double late = instance->pair_release[pair] + time - due;
    double allowance = state->mean_time * sb_draw_exponential(&state->annealer);
    return loss <= 1.5 * allowance && late <= 2 * allowance && late <= due / 2;
}

/* Moves a job, and perhaps a neighbour at its new place out of the way. */
static void relocate(Sequences *state, int32_t job, bool pushes) {
    SbOrdersAnnealer *annealer = &state->annealer;
    SbLines *lines = &state->lines;
    const SbInstance *instance = lines->book->instance;
    int64_t pair = sb_draw_pair(annealer, state->fast, job);
    int64_t old_pair = lines->pair[job];
    double due = due_date(lines, job);
    if (!is_promising(state, job, pair, due)) {
        return;
    }
    int32_t place = move_job(state, job, pair, due, draw_jitter(state));
    const SbLine *line = sb_line_of(lines, pair);
    int32_t offset = sb_draw(annealer, 6) - 3;
    int32_t neighbour = place + offset + (offset >= 0);
    if (!pushes || pair == old_pair || place < 0 || neighbour < 0 || neighbour >= line->count) {
        return;
    }
    int32_t pushed = line->stops[neighbour].job;
    int64_t onward = sb_draw(annealer, 4) == 0
                         ? sb_pair_on(instance, pushed, instance->pair_machine[old_pair])
                         : sb_draw_pair(annealer, state->fast, pushed);
    due = due_date(lines, pushed);
    if (onward >= 0 && is_promising(state, pushed, onward, due)) {
        move_job(state, pushed, onward, due, draw_jitter(state));
    }
}

/* Gives the job's order the due date of a neighbour on its machine, and moves its jobs to match. */
static void shift_order(Sequences *state, int32_t job) {
    SbOrdersAnnealer *annealer = &state->annealer;
    SbLines *lines = &state->lines;
    const SbOrderBook *book = lines->book;
    int64_t links = book->first_link[job + 1] - book->first_link[job];
    int32_t order = book->link_order[book->first_link[job] + sb_draw(annealer, links)];
    const SbLine *line = sb_line_of(lines, lines->pair[job]);
    double old_due = lines->order_end[order];
    int32_t offset = sb_draw(annealer, 2 + 2 * sb_draw(annealer, 4));
    int32_t place =
        sb_place_after(line, old_due) + (offset % 2 == 0 ? offset / 2 : -2 - offset / 2);
    if (place < 0 || place >= line->count) {
        return;
    }
    double due = due_date(lines, line->stops[place].job) * (offset % 2 == 0 ? 1 : 1 - 1e-12);
    for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
        int32_t member = book->member_job[k];
        bool is_concerned =
            due < old_due ? lines->end[member] > due : due_date(lines, member) == old_due;
        if (is_concerned && move_job(state, member, lines->pair[member], due, 0) < 0) {
            break;
        }
    }
}

static void try_move(void *search) {
    Sequences *state = search;
    SbOrdersAnnealer *annealer = &state->annealer;
    int32_t job = sb_draw_job(annealer);
    SbLines *lines = &state->lines;
    int32_t kind = sb_draw(annealer, 16);
    if (kind < SHIFTS && lines->has_orders) {
        shift_order(state, job);
    } else {
        relocate(state, job, kind >= FIRST_PUSH);
    }
    if (lines->edit_count > 0) {
        SbRise rise = sb_price_edits(lines);
        double guidance = GUIDANCE * annealer->left;
        if (rise.of_orders + guidance * rise.of_jobs < sb_tolerated_rise(annealer)) {
            sb_commit_edits(lines);
            annealer->cost += rise.of_orders;
        } else {
            sb_undo_edits(lines);
        }
    }
    annealer->units += 35 + 1.3 * lines->units;
    lines->units = 0;
}

static void save(const void *search, SbOrdersPlan *plan) {
    const Sequences *state = search;
    sb_save_orders_lines(&state->lines, plan);
}

void sb_anneal_orders_sequences(SbOrdersProgress *progress, SbEffort *effort) {
    const SbOrderBook *book = progress->book;
    Sequences state = {.mean_time = sb_orders_mean_time(progress),
                       .fast = sb_orders_fast_pairs(progress->work)};
    if (sb_open_orders_lines(progress->work, book, &progress->best, &state.lines)) {
        double length = (double)book->counted_jobs / book->instance->machine_count;
        state.annealer = sb_orders_annealer(progress, effort, HEAT,
                                            AMPLE_UNITS * (20 + length) * book->counted_jobs);
        sb_run_orders_annealer(&state.annealer, &state, try_move, save);
    }
    sb_close_orders_lines(&state.lines);
}
