/* Exchanges two blocks of jobs, within a machine or between two; one block may be empty. The new
 * sequences are runs of the old ones (Kramer and Subramanian 2019). Where the guide is convex, a
 * run's slope bounds its new cost at once, which refuses most moves. */
#include "general/heuristics/annealing.h"
#include "general/heuristics/blocks.h"

static const double UNITS_A_MOVE = 200;
static const double UNITS_A_STEP = 22;

/* A machine's new sequence. */
typedef struct Change {
    int32_t machine;
    int32_t kept; /* its first jobs */
    int run_count;
    SbBlock runs[4];
} Change;

typedef struct Annealer {
    SbListWindow *window;
    SbRandom *random;
    SbMachineSequence *sequences;
    int32_t *place;   /* of each job */
    int32_t *pending; /* room for the jobs of two changes */
    bool is_convex;
    double steps;
} Annealer;

static double slope_at(const SbListWindow *window, const SbWindowJob *job, double end) {
    return (end > job->due ? job->weight : 0) +
           (end > job->price.limit + window->target ? job->price.rate : 0) +
           (end > job->price.deadline ? window->penalty : 0);
}

static void time_sequence(Annealer *annealer, int32_t machine, int32_t kept) {
    SbListWindow *window = annealer->window;
    SbMachineSequence *sequence = &annealer->sequences[machine];
    SbPlacedJob *slots = sequence->slots;
    for (int32_t place = kept + 1; place <= sequence->count; place++) {
        SbPlacedJob *slot = &slots[place];
        SbWindowOption option = sb_window_option(window, slot->job, machine);
        slot->state = slot[-1].state;
        double end = sb_window_step(window, false, slot->job, machine, 0, &slot->state);
        bool waits = option.time > 0 && option.ready > 0 && end == option.ready + option.time;
        slot->tally = sb_tally_sum(window, slot[-1].tally, sb_job_tally(window, slot->job, end));
        slot->slope = slot[-1].slope +
                      (option.time > 0 ? slope_at(window, &window->jobs[slot->job], end) : 0);
        slot[-1].busy_end = waits ? place - 1 : place;
        annealer->place[slot->job] = place;
        window->machine_of[slot->job] = machine;
        sb_describe_setups(window, machine, slot);
    }
    slots[sequence->count + 1] = (SbPlacedJob){.job = -1};
    SbPlacedJob *last = &slots[sequence->count];
    last->busy_end = sequence->count;
    for (int32_t place = sequence->count - 1; annealer->is_convex && place > 0; place--) {
        slots[place].busy_end = slots[place].busy_end > place ? slots[place + 1].busy_end : place;
    }
    sequence->tally =
        sb_tally_sum(window, last->tally, sb_machine_tally(window, machine, last->state.free));
    annealer->steps += 2 * (sequence->count - kept) + 0.2 * kept;
}

/* The machine's new guide, or a bound on it. It may return anything above `most` once it is there.
 */
SB_SPECIALISED double guide_of(Annealer *annealer, bool is_plain, const Change *change,
                               bool is_bound, double most) {
    const SbListWindow *window = annealer->window;
    const SbMachineSequence *own = &annealer->sequences[change->machine];
    int32_t machine_class = window->machines[change->machine].machine_class;
    SbWindowState state = own->slots[change->kept].state;
    double guide = own->slots[change->kept].tally.guide;
    int32_t steps = 0;
    for (const SbBlock *run = change->runs; run < change->runs + change->run_count; run++) {
        const SbPlacedJob *slots = annealer->sequences[run->machine].slots;
        const SbPlacedJob *last = &slots[run->end - 1];
        bool is_alike = window->machines[run->machine].machine_class == machine_class;
        bool is_tail =
            last == &own->slots[own->count] && run + 1 == change->runs + change->run_count;
        for (const SbPlacedJob *slot = &slots[run->first]; slot <= last; slot++, steps++) {
            if (!is_alike && isinf(sb_window_option(window, slot->job, change->machine).time)) {
                return INFINITY;
            }
            guide += sb_job_guide(
                window, is_plain, slot->job,
                sb_window_step(window, is_plain, slot->job, change->machine, 0, &state));
            double delay = state.free - slot->state.free;
            if (!is_alike || state.last != slot->state.last) {
                continue;
            }
            if (is_bound || delay == 0 ||
                (is_tail && delay > 0 && guide + own->tally.guide - slot->tally.guide > most)) {
                const SbPlacedJob *reached =
                    &slots[slot->busy_end] < last ? &slots[slot->busy_end] : last;
                guide += last->tally.guide - slot->tally.guide +
                         (is_bound ? delay * (reached->slope - slot->slope) : 0);
                state = last->state;
                state.free += is_bound && reached == last ? delay : 0;
                steps++;
                break;
            }
        }
    }
    annealer->steps += steps;
    return guide + sb_machine_guide(window, change->machine, state.free);
}

static void apply(Annealer *annealer, const Change *changes, int count) {
    int32_t *job = annealer->pending;
    int32_t lengths[2];
    for (int k = 0; k < count; k++) {
        lengths[k] = changes[k].kept;
        for (const SbBlock *run = changes[k].runs; run < changes[k].runs + changes[k].run_count;
             run++) {
            for (int32_t place = run->first; place < run->end; place++, lengths[k]++) {
                *job++ = annealer->sequences[run->machine].slots[place].job;
            }
        }
    }
    job = annealer->pending;
    for (int k = 0; k < count; k++) {
        SbMachineSequence *sequence = &annealer->sequences[changes[k].machine];
        sequence->count = lengths[k];
        for (int32_t place = changes[k].kept + 1; place <= sequence->count; place++) {
            sequence->slots[place].job = *job++;
        }
        time_sequence(annealer, changes[k].machine, changes[k].kept);
    }
}

static void write_list(const Annealer *annealer, int32_t *list, int32_t *machine_of) {
    for (int32_t machine = 0; machine < annealer->window->machine_count; machine++) {
        const SbMachineSequence *sequence = &annealer->sequences[machine];
        for (int32_t place = 1; place <= sequence->count; place++) {
            machine_of[ *list++ = sequence->slots[place].job] = machine;
        }
    }
}

static void keep_if_best(Annealer *annealer) {
    SbListWindow *window = annealer->window;
    SbTally tally = annealer->sequences[0].tally;
    for (int32_t machine = 1; machine < window->machine_count; machine++) {
        tally = sb_tally_sum(window, tally, annealer->sequences[machine].tally);
    }
    double target = window->target;
    if (sb_window_improves(window, tally)) {
        write_list(annealer, window->best_list, window->best_machine_of);
        annealer->steps += 0.2 * window->job_count;
    }
    for (int32_t machine = 0; window->target != target && machine < window->machine_count;
         machine++) {
        time_sequence(annealer, machine, 0);
    }
}

static void add_run(Change *change, SbBlock run) {
    change->runs[change->run_count] = run;
    change->run_count += run.first < run.end;
}

/* Returns the number of changes, which is 0 if the blocks overlap. */
static int exchange(const Annealer *annealer, SbBlock a, SbBlock b, Change *changes) {
    if (a.machine == b.machine) {
        SbBlock early = a.first < b.first ? a : b;
        SbBlock late = a.first < b.first ? b : a;
        changes->machine = a.machine;
        changes->kept = early.first - 1;
        changes->run_count = 0;
        add_run(changes, late);
        add_run(changes, (SbBlock){a.machine, early.end, late.first});
        add_run(changes, early);
        bool is_change = early.end <= late.first && changes->run_count > 1;
        add_run(changes, (SbBlock){a.machine, late.end, annealer->sequences[a.machine].count + 1});
        return is_change;
    }
    for (int k = 0; k < 2; k++) {
        SbBlock own = k == 0 ? a : b;
        changes[k].machine = own.machine;
        changes[k].kept = own.first - 1;
        changes[k].run_count = 0;
        add_run(&changes[k], k == 0 ? b : a);
        add_run(&changes[k],
                (SbBlock){own.machine, own.end, annealer->sequences[own.machine].count + 1});
    }
    return 2;
}

SB_SPECIALISED void try_move(Annealer *annealer, bool is_plain, uint64_t kind, SbCooling *cooling) {
    Change changes[2];
    SbBlock blocks[2];
    annealer->steps += 0.3 * sb_draw_blocks(annealer->window, annealer->sequences, annealer->place,
                                            kind, annealer->random, blocks);
    int count = exchange(annealer, blocks[0], blocks[1], changes);
    if (count == 0) {
        return;
    }
    double old = annealer->sequences[changes[0].machine].tally.guide +
                 (count > 1 ? annealer->sequences[changes[1].machine].tally.guide : 0);
    double most = old + sb_accepted_rise(annealer->random, cooling->temperature);
    double guides[2] = {0, 0};
    for (int k = 0; annealer->is_convex && k < count; k++) {
        guides[k] = guide_of(annealer, is_plain, &changes[k], true, INFINITY);
    }
    for (int k = 0; k < count && guides[0] + guides[1] <= most; k++) {
        guides[k] =
            guide_of(annealer, is_plain, &changes[k], false,
                     count > 1 && k == 0 && !annealer->is_convex ? INFINITY : most - guides[1 - k]);
    }
    if (guides[0] + guides[1] <= most) {
        apply(annealer, changes, count);
        keep_if_best(annealer);
    }
}

void sb_anneal_machines(SbListWindow *window, SbCooling *cooling) {
    SbWork *work = cooling->work;
    const SbShop *shop = window->shop;
    int32_t jobs = window->job_count;
    SbPlacedJob *slots = SB_NEW(work, SbPlacedJob, (jobs + 2) * window->machine_count);
    Annealer annealer = {window,
                         &cooling->random,
                         SB_NEW(work, SbMachineSequence, window->machine_count),
                         SB_NEW(work, int32_t, jobs),
                         SB_NEW(work, int32_t, jobs),
                         !shop->has_calendars && shop->form != SB_LATE_WEIGHT,
                         0};
    if (!sb_failed(work)) {
        for (int32_t machine = 0; machine < window->machine_count; machine++) {
            SbMachineSequence *sequence = &annealer.sequences[machine];
            *sequence = (SbMachineSequence){.slots = slots + (size_t)machine * (size_t)(jobs + 2)};
            sequence->slots[0] =
                (SbPlacedJob){window->machines[machine].first,
                              .tally.value = shop->form == SB_LARGEST_TARDINESS ? -INFINITY : 0};
            sequence->slots[0].row = sb_setup_row(shop, sequence->slots[0].state.last);
            for (int32_t job = 0; job < jobs; job++) {
                if (window->machine_of[job] == machine) {
                    sequence->slots[++sequence->count].job = job;
                }
            }
            time_sequence(&annealer, machine, 0);
        }
        keep_if_best(&annealer);
        do {
            annealer.steps = 0;
            uint64_t kind = sb_random_bits(annealer.random);
            for (int move = 0; move < SB_MOVES_A_BATCH; move++) {
                sb_is_plain(shop) ? try_move(&annealer, true, kind, cooling)
                                  : try_move(&annealer, false, kind, cooling);
            }
        } while (
            sb_cool(cooling, UNITS_A_MOVE * SB_MOVES_A_BATCH +
                                 UNITS_A_STEP * (shop->has_calendars ? 2 : 1) * annealer.steps));
        write_list(&annealer, window->list, window->machine_of);
    }
    SB_RELEASE(work, slots, annealer.sequences, annealer.place, annealer.pending);
}
