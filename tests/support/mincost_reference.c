#include "support/mincost_reference.h"

#include "support/testing.h"
#include "toolkit/random.h"

typedef struct Draw {
    SbRandom random;
    double unit;
} Draw;

static int number(Draw *draw, int low, int high) {
    return (int)sb_random_between(&draw->random, low, high);
}

/* Dividing gives the double nearest to a decimal, as a reader would. */
static double scaled(const Draw *draw, int time) {
    return draw->unit < 1 ? time / (1 / draw->unit) : time * draw->unit;
}

static void add_random_job(SbBuilder *builder, Draw *draw, int machines, int span, int style) {
    int weight = number(draw, 0, 11) == 0 ? 0 : number(draw, 1, style % 2 == 0 ? 2 : 6);
    int32_t job = sb_builder_add_job(builder, NULL, weight);
    if (style < 2 || (style < 4 && number(draw, 0, 1) == 0)) {
        for (int count = number(draw, 0, 40) == 0 ? 0 : number(draw, 1, 5); count > 0; count--) {
            int start = number(draw, 0, 2 * span);
            int end = start + (number(draw, 0, 15) == 0 ? 0 : number(draw, 1, 4));
            int machine = number(draw, 0, machines - 1);
            sb_builder_add_entry(builder, job, machine, scaled(draw, start), scaled(draw, end),
                                 scaled(draw, number(draw, 0, 9)));
        }
        return;
    }
    int release = style >= 8 ? 0 : number(draw, 0, span / 2);
    for (int machine = 0; machine < machines; machine++) {
        int time = number(draw, 0, 19) == 0 ? 0 : number(draw, 1, 6);
        int own_release = release + (style < 8 && number(draw, 0, 3) == 0 ? 2 : 0);
        if (machine == job % machines || number(draw, 0, 3) > 0) {
            sb_builder_allow(builder, job, machine, scaled(draw, time), scaled(draw, own_release));
        }
    }
    if (job == 0 || number(draw, 0, 15) > 0) {
        sb_builder_set_due(builder, job, scaled(draw, release + number(draw, 0, span / 2)));
    }
    if (style % 4 == 2 && number(draw, 0, 1) == 0) {
        sb_builder_set_deadline(builder, job, scaled(draw, release + number(draw, 4, 4 + span)));
    }
    if (number(draw, 0, 1) == 0) {
        sb_builder_set_earliness_weight(builder, job, number(draw, 0, 5));
    }
}

SbInstance *random_mincost(uint64_t seed, int jobs, double unit) {
    Draw draw = {sb_random(seed, 4), unit};
    SbBuilder *builder = sb_builder_new();
    int machines = number(&draw, 0, 2) > 0 ? 1 : number(&draw, 2, 3);
    int style = number(&draw, 0, 9);
    for (int machine = 0; machine < machines; machine++) {
        sb_builder_add_machine(builder, NULL);
    }
    for (int job = 0; job < jobs; job++) {
        add_random_job(builder, &draw, machines, 3 * jobs / machines, style);
    }
    sb_builder_set_due(builder, 0, scaled(&draw, 3));
    int kind = number(&draw, 0, 5);
    sb_builder_set_cost_kind(builder, (SbCostKind)(kind % SB_COST_KIND_COUNT));
    return finished(builder);
}

SbInstance *window_instance(const WindowJob *jobs, int count, SbCostKind kind) {
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, kind);
    for (int k = 0; k < count; k++) {
        int32_t job = sb_builder_add_job(builder, NULL, jobs[k].weight);
        sb_builder_allow(builder, job, 0, jobs[k].time, jobs[k].release);
        if (!isnan(jobs[k].due)) {
            sb_builder_set_due(builder, job, jobs[k].due);
        }
        if (!isnan(jobs[k].deadline)) {
            sb_builder_set_deadline(builder, job, jobs[k].deadline);
        }
    }
    return finished(builder);
}

Solved solve_mincost(const SbInstance *instance, const char *name, const char *parameter,
                     double value) {
    SbRequest request = request_for(SB_MINCOST, name, "");
    assert_int_equal(sb_request_set(&request, parameter, value, NULL), SB_OK);
    return solve_request(instance, &request);
}

typedef struct Pieces {
    SbPiece pieces[4096];
    double costs[4096];
    int count;
} Pieces;

/* The checker says whether a piece is allowed, and what it costs. */
static void list_piece(const SbInstance *instance, SbPiece piece, Pieces *list) {
    SbScore score;
    if (sb_check_schedule(instance, SB_MINCOST, &piece, 1, &score, NULL) == SB_OK) {
        require(list->count < 4096, "too many pieces");
        list->pieces[list->count] = piece;
        list->costs[list->count++] = score.objective;
    }
}

static void list_pieces(const SbInstance *instance, int machine, int end, Pieces *list) {
    for (int32_t job = 0; job < instance->job_count; job++) {
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            if (instance->pair_machine[k] == machine && instance->pair_time[k] <= end) {
                list_piece(instance, (SbPiece){job, machine, end - instance->pair_time[k], end},
                           list);
            }
        }
        for (int64_t k = instance->first_entry == NULL ? 0 : instance->first_entry[job];
             instance->first_entry != NULL && k < instance->first_entry[job + 1]; k++) {
            if (instance->entry_machine[k] == machine && instance->entry_end[k] == end) {
                list_piece(instance, (SbPiece){job, machine, instance->entry_start[k], end}, list);
            }
        }
    }
}

static int horizon_of(const SbInstance *instance) {
    double last = 0;
    double load = 0;
    for (int32_t job = 0; job < instance->job_count; job++) {
        double longest = 0;
        for (int64_t k = instance->first_pair[job]; k < instance->first_pair[job + 1]; k++) {
            last = fmax(last, instance->pair_release[k]);
            longest = fmax(longest, instance->pair_time[k]);
        }
        last = instance->due == NULL ? last : fmax(last, instance->due[job]);
        load += longest;
    }
    for (int64_t k = 0;
         instance->first_entry != NULL && k < instance->first_entry[instance->job_count]; k++) {
        last = fmax(last, instance->entry_end[k]);
    }
    return (int)(last + load) + 1;
}

static void add_job_to_sets(const double *without, int sets, int job, double cost, double *with) {
    for (int set = 0; set < sets; set++) {
        if ((set >> job) & 1) {
            double total = without[set ^ (1 << job)] + cost;
            with[set] = total < with[set] ? total : with[set];
        }
    }
}

/* Extends the costs by one machine, moment by moment. */
static void add_machine(const SbInstance *instance, int machine, MincostOptima *optima) {
    int sets = 1 << instance->job_count;
    int horizon = horizon_of(instance);
    size_t row = (size_t)sets;
    double *by_time = malloc((size_t)(horizon + 1) * row * sizeof *by_time);
    Pieces *list = calloc(1, sizeof *list);
    require(by_time != NULL && list != NULL, "out of memory");
    for (int end = 0; end <= horizon; end++) {
        double *now = by_time + end * row;
        memcpy(now, end == 0 ? optima->cost : now - row, row * sizeof *now);
        int first = list->count;
        list_pieces(instance, machine, end, list);
        for (int k = first; k < list->count; k++) {
            if (list->pieces[k].start < end) {
                add_job_to_sets(by_time + (int)list->pieces[k].start * row, sets,
                                list->pieces[k].job, list->costs[k], now);
            }
        }
    }
    memcpy(optima->cost, by_time + horizon * row, row * sizeof *by_time);
    for (int k = 0; k < list->count; k++) {
        if (list->pieces[k].start == list->pieces[k].end) {
            add_job_to_sets(optima->cost, sets, list->pieces[k].job, list->costs[k], optima->cost);
        }
    }
    free(list);
    free(by_time);
}

void find_mincost_optima(const SbInstance *instance, MincostOptima *optima) {
    require(instance->job_count <= MINCOST_MOST_JOBS, "too many jobs");
    optima->job_count = instance->job_count;
    double total = 0;
    for (int job = 0; job < instance->job_count; job++) {
        total += instance->weight[job];
    }
    for (int set = 0; set < 1 << instance->job_count; set++) {
        double weight = 0;
        for (int job = 0; job < instance->job_count; job++) {
            weight += (set >> job) & 1 ? instance->weight[job] : 0;
        }
        optima->cost[set] = set == 0 ? 0 : INFINITY;
        optima->share[set] = total > 0 ? weight / total : 1;
    }
    for (int machine = 0; machine < instance->machine_count; machine++) {
        add_machine(instance, machine, optima);
    }
}

double cheapest_covering(const MincostOptima *optima, double phi) {
    double cheapest = INFINITY;
    for (int set = 0; set < 1 << optima->job_count; set++) {
        cheapest = optima->share[set] >= phi - 1e-12 ? fmin(cheapest, optima->cost[set]) : cheapest;
    }
    return cheapest;
}

double cheapest_with_every_job(const MincostOptima *optima) {
    return optima->cost[(1 << optima->job_count) - 1];
}

double most_covered_within(const MincostOptima *optima, double budget) {
    double most = 0;
    for (int set = 0; set < 1 << optima->job_count; set++) {
        most = optima->cost[set] <= budget ? fmax(most, optima->share[set]) : most;
    }
    return most;
}
