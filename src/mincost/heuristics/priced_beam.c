/* A state is a set of jobs, and when each machine is free. Its score is the Lagrangian bound of
 * what follows from it: the reduced costs of its jobs, the price of its idle time, and the regrets
 * of the jobs that wait. Where the prices leave much open, it is drawn towards a known schedule.
 * One state always follows that schedule, so the search recovers where the prices mislead it. */
#include "mincost/heuristics/priced_beam.h"

#include "mincost/heuristics/regrets.h"
#include "mincost/heuristics/timing.h"
#include "toolkit/beam.h"

enum { MOST_MACHINES = 64, LISTS = 512, CHILDREN = 6 };
/* The regrets cover the time of so many jobs of the known schedule, and move on after so many. */
enum { STRETCH_JOBS = 3 * SB_REGRET_SLOTS, STRETCH_STEPS = SB_REGRET_SLOTS };
/* A longer schedule needs a wider beam to pass the annealed one. */
static const double LEAST_WIDTH = 20;
static const double LEAST_WIDTH_A_JOB = 0.04;
static const double LISTS_A_JOB = 8; /* in the time of a mean one */
/* What a job costs that runs sooner than in the known schedule, in gaps for each job. It is drawn
 * from so many halvings of this. */
static const double STRONGEST_PULL = 32;
enum { PULL_HALVINGS = 7 };
/* Of the searches, so many know the relaxation's schedule instead of the best. */
static const double HINTED_SHARE = 0.15;
/* Free times count as equal within this part of a mean job. */
static const double TIME_GRAIN = 1e-3;

typedef struct State {
    SbSlotSet waiting;
    double loss;   /* reduced costs and idle time */
    double free[]; /* by machine; rising if they are identical */
} State;

/* The slots by what they lose if they start on a class in a short stretch of time. A list serves a
 * few steps, in which some slots may get other jobs. */
typedef struct List {
    int32_t stale; /* from this step on */
    int32_t name;
    int32_t count;
    uint8_t slots[SB_REGRET_SLOTS];
} List;

typedef struct Search {
    const SbCostModel *model;
    SbBeam beam;
    SbRegrets regrets;
    size_t state_size;
    char *states[2];
    SbKeyed *known; /* its options by their starts */
    int32_t
        follower;    /* the state that can still become the known schedule or a better one, or -1 */
    State *followed; /* room for its child */
    int32_t admitted;
    int32_t place[SB_REGRET_SLOTS]; /* there */
    SbSlotSet used;
    SbSlotSet later; /* than this step, in the known schedule */
    List *lists;
    double lists_a_tick;
    double pull;
    double cells_a_tick;
} Search;

static double state_units(const SbCostModel *model) {
    return 300 + 40.0 * model->machine_count;
}

double sb_priced_beam_units(const SbCostIncumbent *incumbent) {
    const SbCostModel *model = incumbent->model;
    bool suits =
        incumbent->goal.phi == 1 && incumbent->meets_goal && model->machine_count <= MOST_MACHINES;
    for (int32_t k = 0; suits && k < model->option_count; k++) {
        const SbOption *option = &model->options[k];
        suits = option->length > 0 &&
                (k == 0 || option->job != option[-1].job || option->machine != option[-1].machine);
    }
    double width = LEAST_WIDTH + LEAST_WIDTH_A_JOB * model->job_count;
    double table = sb_regret_units(model, sb_min(model->job_count, STRETCH_JOBS));
    return suits ? (width * state_units(model) + 2 * table) * model->job_count : INFINITY;
}

static State *state_at(const Search *search, int32_t step, int32_t index) {
    return (State *)(search->states[step % 2] + search->state_size * (size_t)index);
}

/* Where the job goes if the machine is free from this time on. */
static inline double end_after(const SbRegrets *regrets, const SbOption *option, double free) {
    double end = sb_option_end(option, sb_max(free, option->release));
    double due = sb_min(option->due, option->deadline);
    return option->early > 0 && end < due &&
                   option->early * (due - end) > sb_paid_by(regrets, option->machine, due) -
                                                     sb_paid_by(regrets, option->machine, end)
               ? due
               : end;
}

static const List *list_at(Search *search, int32_t machine_class, double time) {
    const SbRegrets *regrets = &search->regrets;
    int32_t stretch = (int32_t)sb_min(time * search->lists_a_tick, 1e7);
    int32_t name = stretch * search->model->class_count + machine_class;
    List *list = &search->lists[name % LISTS];
    if (list->stale > search->beam.step && list->name == name) {
        return list;
    }
    *list = (List){search->beam.step + 1 + search->model->machine_count / 2, name, .count = 0};
    time = (stretch + 0.5) / search->lists_a_tick;
    double before = sb_paid_by(regrets, machine_class, time);
    double share = 0;
    double turn = regrets->mean_length / search->model->machine_count;
    const float *regret =
        regrets->regret + sb_cell_at(regrets->stretch, time, &share) * SB_REGRET_SLOTS;
    const float *later =
        regrets->regret + (sb_cell_at(regrets->stretch, time + turn, &share) + 1) * SB_REGRET_SLOTS;
    SbKeyed keyed[SB_REGRET_SLOTS];
    for (int32_t slot = 0; slot < SB_REGRET_SLOTS; slot++) {
        const SbOption *option = regrets->options[machine_class * SB_REGRET_SLOTS + slot];
        if (option != NULL && sb_has_slot(search->used, slot)) {
            double end = end_after(regrets, option, time);
            double ahead = (search->place[slot] - search->beam.step) / (double)CHILDREN;
            /* Of the jobs that are due, Smith's rule puts those first whose regret rises fast. */
            double urgency =
                (later[slot] - regret[slot]) * regrets->mean_length / (option->length + turn / 4);
            double loss = sb_option_cost(option, end) + sb_paid_by(regrets, machine_class, end) -
                          before - regrets->least[slot] - regret[slot] - urgency +
                          search->pull * ahead / (1 + fabs(ahead));
            keyed[list->count++] = (SbKeyed){sb_key_of(loss), slot};
        }
    }
    sb_sort(search->beam.work, keyed, (size_t)list->count);
    for (int32_t k = 0; k < list->count; k++) {
        list->slots[k] = (uint8_t)keyed[k].index;
    }
    search->beam.units += 300 + 35 * list->count;
    return list;
}

/* The machine takes the next job, and those that are free sooner wait for it. */
typedef struct Turn {
    int32_t machine;
    double loss; /* with their idle time, less the price of the machine's time so far */
    double next; /* when the first of the others is free */
} Turn;

static Turn turn_of(const Search *search, const State *state, int32_t machine) {
    const SbRegrets *regrets = &search->regrets;
    double now = state->free[machine];
    Turn turn = {machine, state->loss - sb_paid_by(regrets, machine, now), INFINITY};
    for (int32_t other = 0; other < search->model->machine_count; other++) {
        double free = sb_max(state->free[other], now);
        if (state->free[other] < now) {
            turn.loss +=
                sb_paid_by(regrets, other, now) - sb_paid_by(regrets, other, state->free[other]);
        }
        turn.next = other != machine ? sb_min(free, turn.next) : turn.next;
    }
    return turn;
}

static inline double loss_after(const SbRegrets *regrets, Turn turn, int32_t slot, double end) {
    const SbOption *option = regrets->options[turn.machine * SB_REGRET_SLOTS + slot];
    return turn.loss + sb_option_cost(option, end) + sb_paid_by(regrets, turn.machine, end) -
           regrets->least[slot];
}

static void add_candidates(Search *search, int32_t parent, Turn turn) {
    const SbRegrets *regrets = &search->regrets;
    const State *state = state_at(search, search->beam.step, parent);
    double now = state->free[turn.machine];
    const List *list = list_at(search, turn.machine, now);
    int strays = 0;
    for (int word = 0; word < SB_SLOT_WORDS; word++) {
        strays += __builtin_popcountll(search->later.words[word] & ~state->waiting.words[word]);
    }
    for (int32_t k = 0, tried = 0; k < list->count && tried < CHILDREN; k++) {
        int32_t slot = list->slots[k];
        const SbOption *option = regrets->options[turn.machine * SB_REGRET_SLOTS + slot];
        if (!sb_has_slot(state->waiting, slot) || option == NULL) {
            continue;
        }
        tried++;
        double end = end_after(regrets, option, now);
        double score = loss_after(regrets, turn, slot, end) +
                       search->pull * (strays + sb_has_slot(search->later, slot));
        if (score > search->beam.cutoff || end > option->deadline) {
            continue;
        }
        SbSlotSet waiting = state->waiting;
        sb_put_slot(&waiting, slot, false);
        score += sb_regret_at(regrets, waiting, sb_min(end, turn.next));
        sb_beam_add(&search->beam, score, (SbBeamMove){parent, slot, turn.machine});
        search->beam.units += 30;
    }
    search->beam.units += state_units(search->model) / 3;
}

/* Machines that differ take their turns from the first that is free, while waiting is cheap. */
static void expand(Search *search, int32_t parent) {
    const State *state = state_at(search, search->beam.step, parent);
    uint64_t passed = 0;
    for (int32_t k = 0; k < search->model->class_count; k++) {
        int32_t machine = __builtin_ctzll(~passed);
        for (int32_t other = machine + 1; other < search->model->class_count; other++) {
            bool is_sooner =
                state->free[other] < state->free[machine] && (passed >> (unsigned)other & 1U) == 0;
            machine = is_sooner ? other : machine;
        }
        passed |= 1ULL << (unsigned)machine;
        Turn turn = turn_of(search, state, machine);
        double loss = turn.loss + sb_paid_by(&search->regrets, machine, state->free[machine]);
        if (k > 0 && loss + sb_regret_at(&search->regrets, state->waiting, state->free[machine]) >
                         search->beam.cutoff) {
            break;
        }
        add_candidates(search, parent, turn);
    }
}

/* Returns its key. */
static uint64_t make_child(const Search *search, const State *parent, SbBeamMove move,
                           State *child) {
    const SbRegrets *regrets = &search->regrets;
    int32_t machines = search->model->machine_count;
    bool is_sorted = search->model->class_count == 1;
    double now = parent->free[move.machine];
    double end =
        end_after(regrets, regrets->options[move.machine * SB_REGRET_SLOTS + move.job], now);
    child->loss = loss_after(regrets, turn_of(search, parent, move.machine), move.job, end);
    child->waiting = parent->waiting;
    sb_put_slot(&child->waiting, move.job, false);
    uint64_t key = sb_hash_of(0, sb_hash_of(0, child->waiting.words[0]) + child->waiting.words[1]);
    for (int32_t k = 0; k < machines; k++) {
        double next = k + 1 < machines ? parent->free[k + 1] : INFINITY;
        child->free[k] = is_sorted ? sb_min(sb_max(k > 0 ? parent->free[k] : 0, end), next)
                         : k == move.machine ? end
                                             : sb_max(parent->free[k], now);
        key += sb_hash_of_cell(k + 1, child->free[k] * search->cells_a_tick);
    }
    return key;
}

/* A slot is free again once all states have run its job. */
static void renew_slots(Search *search) {
    const SbCostModel *model = search->model;
    SbSlotSet used = {{0}};
    SbSlotSet admitted = {{0}};
    double now = INFINITY;
    for (int32_t k = 0; k < search->beam.count; k++) {
        const State *state = state_at(search, search->beam.step, k);
        for (int word = 0; word < SB_SLOT_WORDS; word++) {
            used.words[word] |= state->waiting.words[word];
        }
        for (int32_t machine = 0; machine < model->class_count; machine++) {
            now = sb_min(state->free[machine], now);
        }
    }
    if (search->beam.step % STRETCH_STEPS == 0) {
        int32_t last = search->beam.step + STRETCH_JOBS;
        double end = last < model->job_count ? sb_number_of(search->known[last].key) : INFINITY;
        search->beam.units += sb_move_regrets(&search->regrets, now, end, used);
    }
    for (int32_t slot = 0; slot < SB_REGRET_SLOTS; slot++) {
        if (!sb_has_slot(used, slot) && search->admitted < model->job_count) {
            search->place[slot] = search->admitted;
            search->beam.units += sb_admit_job(
                &search->regrets, model->options[search->known[search->admitted++].index].job, slot,
                now);
            sb_put_slot(&admitted, slot, true);
            sb_put_slot(&used, slot, true);
        }
        sb_put_slot(&search->later, slot,
                    sb_has_slot(used, slot) && search->place[slot] > search->beam.step);
    }
    for (int32_t k = 0; k < search->beam.count; k++) {
        for (int word = 0; word < SB_SLOT_WORDS; word++) {
            state_at(search, search->beam.step, k)->waiting.words[word] |= admitted.words[word];
        }
    }
    search->used = used;
}

/* But for what depends on its set of jobs alone. */
static double cost_of(const Search *search, const State *state) {
    double cost = state->loss;
    for (int32_t k = 0; k < search->model->machine_count; k++) {
        cost -= sb_paid_by(&search->regrets, k / search->model->class_size, state->free[k]);
    }
    return cost;
}

/* Of the same jobs: it has cost no more, and its machines are free no later. */
static bool dominates(const Search *search, const State *state, const State *other) {
    bool is_sooner = memcmp(&state->waiting, &other->waiting, sizeof state->waiting) == 0;
    for (int32_t k = 0; is_sooner && k < search->model->machine_count; k++) {
        is_sooner = state->free[k] <= other->free[k];
    }
    return is_sooner && cost_of(search, state) <= cost_of(search, other);
}

/* The history gets the option for the slot. Returns the new state, or NULL. */
static const State *keep(Search *search, SbBeamMove move, uint64_t salt) {
    SbBeam *beam = &search->beam;
    State *child = state_at(search, beam->step + 1, beam->count);
    uint64_t key = make_child(search, state_at(search, beam->step, move.parent), move, child);
    move.job = (int32_t)(search->regrets.options[move.machine * SB_REGRET_SLOTS + move.job] -
                         search->model->options);
    beam->units += 40 + 12.0 * search->model->machine_count;
    return sb_beam_keep(beam, move, key + salt) ? child : NULL;
}

/* Its parent is -1 if there is no follower, or its next job has no slot yet. */
static SbBeamMove known_move(const Search *search) {
    int32_t step = search->beam.step;
    for (int32_t slot = 0; slot < SB_REGRET_SLOTS && search->follower >= 0; slot++) {
        if (search->place[slot] == step && sb_has_slot(search->used, slot)) {
            return (SbBeamMove){search->follower, slot,
                                search->model->options[search->known[step].index].machine};
        }
    }
    return (SbBeamMove){-1, 0, 0};
}

static void take_step(Search *search) {
    SbBeam *beam = &search->beam;
    renew_slots(search);
    for (int32_t parent = 0; parent < beam->count; parent++) {
        expand(search, parent);
    }
    sb_beam_sort(beam);
    SbBeamMove known = known_move(search);
    if (known.parent >= 0) {
        make_child(search, state_at(search, beam->step, known.parent), known, search->followed);
    }
    search->follower = -1;
    for (const SbBeamMove *move; (move = sb_beam_next(beam)) != NULL;) {
        const State *child = keep(search, *move, 0);
        if (child != NULL && known.parent >= 0 && search->follower < 0 &&
            dominates(search, child, search->followed)) {
            search->follower = beam->count - 1;
        }
    }
    if (known.parent >= 0 && search->follower < 0 && keep(search, known, 2) != NULL) {
        search->follower = beam->count - 1;
    }
    sb_beam_end_step(beam);
}

static void read_best(const Search *search, SbSlots *schedule) {
    const SbCostModel *model = search->model;
    int32_t best = 0;
    double least = INFINITY;
    for (int32_t k = 0; k < search->beam.count; k++) {
        double cost = cost_of(search, state_at(search, model->job_count, k));
        best = cost < least ? k : best;
        least = sb_min(cost, least);
    }
    for (int32_t step = model->job_count - 1; step >= 0; step--) {
        SbBeamMove move = sb_beam_move(&search->beam, step, best);
        schedule->slots[step].option = move.job;
        best = move.parent;
    }
    double free[MOST_MACHINES] = {0};
    for (SbSlot *slot = schedule->slots; slot < schedule->slots + model->job_count; slot++) {
        const SbOption *option = &model->options[slot->option];
        double *own = &free[option->machine];
        slot->member = 0;
        for (int32_t member = 1; member < model->class_size; member++) {
            slot->member = own[member] < own[slot->member] ? member : slot->member;
        }
        slot->end = own[slot->member] = end_after(&search->regrets, option, own[slot->member]);
    }
    schedule->count = model->job_count;
    if (sb_slots_sort(search->beam.work, model, schedule)) {
        sb_time_what_fits(search->beam.work, model, schedule);
    }
}

void sb_search_priced_beam(const SbCostIncumbent *incumbent, const SbPriceTask *prices,
                           SbRandom *random, SbEffort *effort, SbSlots *schedule) {
    SbWork *work = incumbent->bounds.work;
    const SbCostModel *model = incumbent->model;
    const SbSlots *best = &incumbent->schedule;
    int32_t jobs = model->job_count;
    size_t size = sizeof(State) + (size_t)model->machine_count * sizeof(double);
    Search search = {model,
                     sb_beam_new(work, effort, jobs, state_units(model), (double)size),
                     sb_regrets_new(work, model, prices->best, best),
                     size,
                     .known = SB_NEW(work, SbKeyed, jobs),
                     .followed = sb_allocate(work, 1, size),
                     .lists = SB_ZEROED(work, List, LISTS)};
    for (int k = 0; k < 2; k++) {
        search.states[k] = sb_allocate_zeroed(work, (size_t)search.beam.most_width, size);
    }
    bool is_hinted = sb_random_unit(random) < HINTED_SHARE;
    for (int32_t k = 0; k < jobs && !sb_failed(work); k++) {
        const SbOption *option = &model->options[best->slots[k].option];
        double end = is_hinted ? prices->hints[option->job].end : best->slots[k].end;
        search.known[k] = (SbKeyed){sb_key_of(end - option->length), best->slots[k].option};
    }
    search.follower = is_hinted ? -1 : 0;
    search.lists_a_tick = LISTS_A_JOB / search.regrets.mean_length;
    search.cells_a_tick = 1 / (TIME_GRAIN * search.regrets.mean_length);
    search.pull = ldexp(STRONGEST_PULL * (best->cost - prices->bound) / jobs,
                        -(int)sb_random_below(random, PULL_HALVINGS));
    sb_sort(work, search.known, (size_t)jobs);
    while (sb_beam_goes_on(&search.beam)) {
        take_step(&search);
    }
    if (sb_beam_is_complete(&search.beam)) {
        read_best(&search, schedule);
    }
    sb_beam_free(&search.beam);
    sb_regrets_free(work, &search.regrets);
    SB_RELEASE(work, search.states[0], search.states[1], search.known, search.followed,
               search.lists);
}
