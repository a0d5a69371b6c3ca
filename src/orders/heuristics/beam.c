/* Beam search for small orders without release dates. Each machine runs its
 * jobs in the sequence of their orders, so a partial schedule is the machines' loads. Annealing is
 * slow here, since a job that changes machines unbalances them for all later orders.
 *
 * A partial schedule is judged by the rest's cost on the pooled machine, and by how uneven its
 * loads are: now, and once the coming jobs have gone to the machines that suit them. */
#include <string.h>

#include "orders/bounds/bounds.h"
#include "orders/heuristics/annealer.h"
#include "orders/heuristics/branches.h"
#include "toolkit/beam.h"

enum { MOST_OPTIONS = 5, LEAST_WIDTH = 20 };
/* With fewer, the pooled machine says little about the rest. */
enum { LEAST_JOBS_A_MACHINE = 6 };
static const double MOST_LOADS = 4e6;
/* These three are in mean times of a job: how far an order ends after the mean load, how much a
 * slower machine may waste, and the waste from which a job counts on its fastest. */
static const double OVERHANG = 0.8;
static const double MOST_WASTE = 0.6;
static const double DECISIVE_WASTE = 0.03;
/* What the variance of the loads costs, now and with the coming jobs. */
static const double UNEVENNESS = 0.4;
static const double COMING_UNEVENNESS = 0.3;
/* Slow machines cost in proportion to the weight that waits, so early jobs look further ahead. */
static const double FORESIGHT = 0.5;
/* Of states whose loads fall into the same cells only the best is kept, or the beam would fill with
 * near twins. The cells shrink so that about as many as its width span this many mean times. */
static const double CELLS_SPAN = 3.5;

/* A job by its place in the ranking. */
typedef struct Job {
    SbPlacement options[MOST_OPTIONS]; /* the least waste first; unused on identical machines */
    int option_count;
    double demand; /* on its first machine, unless it has as good a choice */
    double rate;   /* at which weight is completed from here on */
    double reach;  /* in time, of the foresight */
} Job;

typedef struct State {
    double cost; /* of the orders that are complete */
    uint64_t cells;
    int32_t branch; /* that led to it */
} State;

typedef struct Layer {
    State *states;
    double *loads; /* by state: each machine's load, and then the same less the demands */
    SbOrderBranch *branches;
} Layer;

typedef struct Beam {
    SbWork *work;
    const SbOrdersModel *model;
    int32_t machines;
    SbBeam states; /* a move's job is its branch, until the state is kept */
    double *speed; /* by machine; they sum to 1 */
    double mean_time;
    double cells_a_tick;
    SbRanking ranking;
    Job *jobs;
    double *demands; /* by step and machine: of the ranking's jobs so far, and the next ones' */
    Layer now;
    Layer next;
    int32_t *followers; /* by branch: the first and the end of the next layer's */
    uint64_t *seen;
} Beam;

static double state_units(const SbOrdersModel *model) {
    return 700 + 70.0 * model->instance->machine_count;
}

static double state_bytes(const SbOrdersModel *model) {
    return SB_MOST_ORDER_BRANCHES * sizeof(SbOrderBranch) + 16.0 * model->instance->machine_count;
}

bool sb_suits_beam(const SbOrdersModel *model, double units) {
    double jobs = model->counted_jobs;
    double machines = model->instance->machine_count;
    return !model->has_release_dates && sb_has_real_orders(model) && machines > 1 &&
           !sb_has_fixed_machines(model) && jobs <= 2 * machines * model->order_count &&
           jobs >= LEAST_JOBS_A_MACHINE * machines && jobs * machines <= MOST_LOADS &&
           sb_beam_width(units, model->counted_jobs, state_units(model), state_bytes(model)) >=
               LEAST_WIDTH;
}

static double time_of(const Beam *beam, SbPlacement on) {
    return beam->model->instance->pair_time[on.pair];
}

static double size_of(const Beam *beam, SbPlacement on) {
    return beam->speed[on.machine] * time_of(beam, on);
}

static void list_options(const Beam *beam, SbRankedJob ranked, Job *job) {
    double mean_size = beam->mean_time / beam->machines;
    for (int32_t k = 0; k < sb_placement_count(beam->model, ranked.job); k++) {
        SbPlacement on = sb_placement(beam->model, ranked.job, k);
        int place = job->option_count;
        while (place > 0 && size_of(beam, job->options[place - 1]) > size_of(beam, on)) {
            place--;
        }
        if (place < MOST_OPTIONS) {
            job->option_count += job->option_count < MOST_OPTIONS;
            memmove(&job->options[place + 1], &job->options[place],
                    (size_t)(job->option_count - 1 - place) * sizeof on);
            job->options[place] = on;
        }
    }
    double waste = job->option_count > 1 ? size_of(beam, job->options[1]) - ranked.size : INFINITY;
    job->demand = time_of(beam, job->options[0]) * sb_min(waste / DECISIVE_WASTE / mean_size, 1);
    while (job->option_count > 2 && size_of(beam, job->options[job->option_count - 1]) >
                                        ranked.size + MOST_WASTE * mean_size) {
        job->option_count--;
    }
}

static void look_ahead(Beam *beam) {
    size_t machines = (size_t)beam->machines;
    size_t count = (size_t)beam->model->counted_jobs;
    double left = 0;
    for (size_t place = count; place-- > 0;) {
        SbRankedJob ranked = beam->ranking.jobs[place];
        Job *job = &beam->jobs[place];
        double *coming = beam->demands + place * machines;
        list_options(beam, ranked, job);
        left += ranked.size;
        job->rate = beam->ranking.orders[ranked.rank].waiting / (left + beam->mean_time / 2);
        job->reach = FORESIGHT * sqrt(beam->mean_time * left);
        memcpy(coming, coming + machines, machines * sizeof *coming);
        coming[job->options[0].machine] += job->demand;
        for (size_t k = 0; k < machines; k++) {
            coming[k] *= job->reach / (job->reach + beam->mean_time / beam->machines);
        }
    }
    double *before = memset(beam->next.loads, 0, machines * sizeof *before);
    for (size_t place = 0; place < count; place++) {
        before[beam->jobs[place].options[0].machine] += beam->jobs[place].demand;
        for (size_t k = 0; k < machines; k++) {
            beam->demands[(place + 1) * machines + k] += before[k];
        }
    }
}

/* Weighted by the speeds. */
typedef struct Moments {
    double sum;
    double squares;
} Moments;

static inline Moments with_added(Moments moments, double speed, double value, double amount) {
    return (Moments){moments.sum + speed * amount,
                     moments.squares + speed * amount * (2 * value + amount)};
}

static inline double variance(Moments moments) {
    return moments.squares - moments.sum * moments.sum;
}

/* Identical machines offer the first that is free, and those after which the job ends nearest to
 * the latest. */
static int options_at(const Beam *beam, int32_t place, const double *load, double latest,
                      SbPlacement *options) {
    const Job *job = &beam->jobs[place];
    memcpy(options, job->options, sizeof job->options);
    if (beam->model->class_size == 1) {
        return job->option_count;
    }
    double start = latest - time_of(beam, options[0]);
    options[0].machine = options[1].machine = 0;
    for (int32_t k = 1; k < beam->machines; k++) {
        options[0].machine = load[k] < load[options[0].machine] ? k : options[0].machine;
        bool is_nearer = fabs(load[k] - start) < fabs(load[options[1].machine] - start);
        options[1].machine = is_nearer ? k : options[1].machine;
    }
    return 2;
}

static void add_candidates(Beam *beam, int32_t step, int32_t parent, int32_t first, int32_t end) {
    const double *speed = beam->speed;
    const double *load = beam->now.loads + (size_t)parent * 2 * (size_t)beam->machines;
    const double *spare = load + beam->machines;
    const double *demand = beam->demands + (size_t)(step + 1) * (size_t)beam->machines;
    Moments loads = {0, 0};
    Moments coming = {0, 0};
    double latest = 0;
    for (int32_t k = 0; k < beam->machines; k++) {
        loads = with_added(loads, speed[k], 0, load[k]);
        coming = with_added(coming, speed[k], 0, spare[k] + demand[k]);
        latest = sb_max(load[k], latest);
    }
    double rate = beam->jobs[step].rate;
    double coming_rate = COMING_UNEVENNESS * rate * beam->jobs[step].reach / beam->mean_time;
    for (int32_t index = first; index < end; index++) {
        const SbOrderBranch *branch = &beam->next.branches[index];
        const Job *job = &beam->jobs[branch->job];
        int32_t own = job->options[0].machine;
        Moments without = with_added(coming, speed[own], spare[own] + demand[own], -job->demand);
        SbPlacement options[MOST_OPTIONS];
        int count = options_at(beam, branch->job, load, latest, options);
        for (int k = 0; k < count; k++) {
            int32_t machine = options[k].machine;
            double time = time_of(beam, options[k]);
            Moments after = with_added(loads, speed[machine], load[machine], time);
            double expected = spare[machine] + demand[machine] - (machine == own) * job->demand;
            double level = after.sum + branch->rest + OVERHANG * beam->mean_time;
            double order_end =
                sb_max(sb_max(load[machine] + time, latest), branch->member >= 0 ? level : 0);
            double score =
                beam->now.states[parent].cost + branch->to.cost + branch->to.waiting * level +
                (branch->from.waiting - branch->to.waiting) * order_end +
                UNEVENNESS * rate * variance(after) +
                coming_rate * variance(with_added(without, speed[machine], expected, time));
            sb_beam_add(&beam->states, score, (SbBeamMove){parent, index, machine});
        }
    }
}

static uint64_t cell_of(const Beam *beam, int32_t machine, double load) {
    return sb_hash_of_cell(beam->model->class_size > 1 ? 0 : machine, load * beam->cells_a_tick);
}

/* Equal for branches that leave the same jobs to do. */
static uint64_t key_of(const SbOrderBranch *branch) {
    const SbOrdersDone *done = branch->member < 0 ? &branch->to : &branch->from;
    return sb_hash_of((uint64_t)done->first, done->done) * 3 +
           (uint64_t)(branch->member + 1) * 0x9E3779B97F4A7C15ULL;
}

/* States that leave the same jobs to do share their branches. */
static void expand(Beam *beam) {
    int32_t step = beam->states.step;
    size_t size = 2 * (size_t)beam->states.count;
    int32_t branches = 0;
    memset(beam->seen, 0, size * sizeof *beam->seen);
    for (int32_t parent = 0; parent < beam->states.count; parent++) {
        const SbOrderBranch *last =
            step > 0 ? &beam->now.branches[beam->now.states[parent].branch] : NULL;
        uint64_t key = last != NULL ? key_of(last) | 1U : 1;
        uint64_t *slot = sb_slot_of_key(beam->seen, size, key);
        int32_t *range = beam->followers + 2 * (slot - beam->seen);
        if (*slot == 0) {
            *slot = key;
            range[0] = branches;
            range[1] = branches += sb_order_branches(
                &beam->ranking, last, beam->next.branches + branches, &beam->states.units);
        }
        add_candidates(beam, step, parent, range[0], range[1]);
    }
    beam->states.units += beam->states.count * state_units(beam->model) / 2;
}

static void keep_if_new(Beam *beam, SbBeamMove move) {
    size_t machines = (size_t)beam->machines;
    const SbOrderBranch *branch = &beam->next.branches[move.job];
    const double *old = beam->now.loads + (size_t)move.parent * 2 * machines;
    State state = beam->now.states[move.parent];
    state.branch = move.job;
    move.job = beam->ranking.jobs[branch->job].job;
    int32_t machine = move.machine;
    double time = time_of(beam, sb_placement_on(beam->model, move.job, machine));
    state.cells +=
        cell_of(beam, machine, old[machine] + time) - cell_of(beam, machine, old[machine]);
    if (!sb_beam_keep(&beam->states, move, state.cells + key_of(branch))) {
        return;
    }
    size_t index = (size_t)beam->states.count - 1;
    double *load = memcpy(beam->next.loads + index * 2 * machines, old, 2 * machines * sizeof *old);
    const Job *job = &beam->jobs[branch->job];
    load[machine] += time;
    load[machines + (size_t)machine] += time;
    load[machines + (size_t)job->options[0].machine] -= job->demand;
    double latest = 0;
    for (size_t k = 0; k < machines && branch->member < 0; k++) {
        latest = sb_max(load[k], latest);
    }
    state.cost += (branch->from.waiting - branch->to.waiting) * latest;
    beam->next.states[index] = state;
}

static void offer_best(const Beam *beam, SbOrdersRun *run) {
    int32_t best = 0;
    for (int32_t k = 1; k < beam->states.count; k++) {
        best = beam->now.states[k].cost < beam->now.states[best].cost ? k : best;
    }
    for (int32_t step = beam->model->counted_jobs - 1; step >= 0; step--) {
        SbBeamMove move = sb_beam_move(&beam->states, step, best);
        run->trial.sequence[step] = move.job;
        run->trial.on[move.job] = sb_placement_on(beam->model, move.job, move.machine);
        best = move.parent;
    }
    sb_offer_trial(run);
}

static Layer layer_new(const Beam *beam) {
    int64_t width = beam->states.most_width;
    return (Layer){SB_ZEROED(beam->work, State, width),
                   SB_ZEROED(beam->work, double, width * 2 * beam->machines),
                   SB_NEW(beam->work, SbOrderBranch, SB_MOST_ORDER_BRANCHES * width)};
}

static void rank(Beam *beam, const double *key) {
    const SbOrdersModel *model = beam->model;
    const SbInstance *instance = model->instance;
    double *size = SB_NEW(beam->work, double, instance->job_count);
    if (!sb_failed(beam->work) && sb_balance_machines(beam->work, model, beam->speed)) {
        double sum = sb_pooled_speed(model, beam->speed);
        for (int32_t machine = beam->machines - 1; machine >= 0; machine--) {
            beam->speed[machine] = beam->speed[machine / model->class_size] / sum;
        }
        for (int32_t job = 0; job < instance->job_count; job++) {
            size[job] =
                sb_pooled_size(instance, beam->speed, sb_lightest_pair(instance, beam->speed, job));
            beam->mean_time +=
                sb_job_counts(model, job) ? size[job] * beam->machines / model->counted_jobs : 0;
        }
        beam->mean_time = sb_max(beam->mean_time, SB_SMALLEST_VALUE);
        beam->ranking = sb_rank_orders(beam->work, model, key, size);
    }
    sb_release(beam->work, size);
}

static void search(Beam *beam, SbOrdersRun *run) {
    double cells = sb_power_of_2(sb_log_2(beam->states.most_width) / (beam->machines - 1));
    beam->cells_a_tick =
        cells / CELLS_SPAN / beam->mean_time * (0.7 + sb_random_unit(&run->random));
    while (sb_beam_goes_on(&beam->states)) {
        expand(beam);
        sb_beam_sort(&beam->states);
        for (const SbBeamMove *move; (move = sb_beam_next(&beam->states)) != NULL;) {
            keep_if_new(beam, *move);
        }
        sb_beam_end_step(&beam->states);
        Layer old = beam->now;
        beam->now = beam->next;
        beam->next = old;
    }
    if (sb_beam_is_complete(&beam->states)) {
        offer_best(beam, run);
    }
}

void sb_search_orders_beam(SbOrdersRun *run, const double *key, SbEffort *effort) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    int32_t jobs = model->counted_jobs;
    int32_t machines = model->instance->machine_count;
    sb_spend(work, effort, 10 * sb_orders_pass_units(model));
    SbBeam states = sb_beam_new(work, effort, jobs, state_units(model), state_bytes(model));
    Beam beam = {work,
                 model,
                 machines,
                 states,
                 SB_NEW(work, double, machines),
                 .jobs = SB_ZEROED(work, Job, jobs),
                 .demands = SB_ZEROED(work, double, (jobs + 1) * machines),
                 .followers = SB_NEW(work, int32_t, 4 * states.most_width),
                 .seen = SB_NEW(work, uint64_t, 2 * states.most_width)};
    beam.now = layer_new(&beam);
    beam.next = layer_new(&beam);
    rank(&beam, key);
    if (beam.ranking.jobs != NULL && !sb_failed(work)) {
        look_ahead(&beam);
        search(&beam, run);
    }
    sb_ranking_free(work, &beam.ranking);
    sb_beam_free(&beam.states);
    SB_RELEASE(work, beam.speed, beam.jobs, beam.demands, beam.followers, beam.seen,
               beam.now.states, beam.now.loads, beam.now.branches, beam.next.states,
               beam.next.loads, beam.next.branches);
}
