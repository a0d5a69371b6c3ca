#include "exact/general/sequences.h"

#include "exact/general/failures.h"
#include "exact/general/priced_rest.h"
#include "exact/general/shaving.h"
#include "exact/replays.h"
#include "verify/tree.h"

enum { ROOT_STEPS = 200, SHAVING_ROUNDS = 5, CLOSING = -1 };

/* The job goes next on the machine in this slot, or the machine takes no more. */
typedef struct Move {
    double key; /* the least is tried first */
    double start;
    double end;
    int32_t job;
    int32_t slot;
} Move;

typedef struct Node {
    SbPartial partial;
    Move made;
    Move *moves; /* those still to try, the first at the end */
    int32_t move_count;
    int32_t wait_count;
    SbWait waits[SB_SMALL_JOBS];
} Node;

struct SbSequences {
    SbWork *work;
    SbWindows windows;
    SbWay way;
    SbSmallShop small;
    SbFailures failures;
    SbOutlook outlook;
    SbPricedRest rest;
    Node *nodes;
    int32_t depth; /* -1 once all has failed */
    double units;
};

bool sb_way_suits(const SbShop *shop, SbWay way) {
    return shop->machine_count <= SB_SMALL_MACHINES &&
           !(way == SB_BY_MACHINE && shop->has_precedence);
}

size_t sb_sequences_count(const SbShop *shop, SbWay way) {
    bool takes_prices = way != SB_BACKWARD && shop->has_setups && shop->job_count <= SB_SMALL_JOBS;
    return takes_prices ? SB_TOURS_PRICES + (size_t)shop->job_count + 1 : 2;
}

SbSequences *sb_sequences_new(SbWork *work, SbWindows windows, SbWay way) {
    const SbShop *shop = windows.shop;
    int64_t jobs = shop->job_count < SB_SMALL_JOBS ? shop->job_count : SB_SMALL_JOBS;
    int64_t depth = jobs + shop->machine_count + 1;
    SbSequences *search = SB_ZEROED(work, SbSequences, 1);
    Node *nodes = SB_NEW(work, Node, depth);
    Move *moves = SB_NEW(work, Move, depth * (jobs * shop->machine_count + 1));
    if (sb_failed(work)) {
        return NULL;
    }
    search->work = work;
    search->windows = windows;
    search->way = way;
    search->failures = (SbFailures){work, .small = &search->small};
    search->rest.tours =
        sb_sequences_count(shop, way) > 2 ? sb_tours_new(work, windows) : (SbTours){0};
    search->nodes = nodes;
    nodes[0].moves = moves;
    return search;
}

/* Unless the move is late, or wastes more of the weighted open time than can be spared. */
static void offer(SbSequences *search, Node *node, int j, SbSmallOption option, int64_t slot) {
    const SbSmallShop *small = &search->small;
    const SbOutlook *outlook = &search->outlook;
    const SbSmallJob *job = &small->jobs[j];
    const SbSmallMachine *machine = &node->partial.machines[slot];
    int32_t k = option.machine_class;
    int32_t before = machine->last < 0 ? -1 : small->jobs[machine->last].original;
    double setup = small->has_setups ? sb_shop_setup(small->shop, k, before, job->original) : 0;
    search->outlook.units += 30;
    if (!sb_small_place(small, job, &option, option.start, machine->free, setup)) {
        return;
    }
    double used = option.time == 0
                      ? 0
                      : sb_small_open(small, k, option.end) -
                            sb_small_open(small, k, machine->free) + outlook->waiver[k];
    double waste = node->partial.weights[k] * used - outlook->work[j];
    int bearer = sb_first_job(job->family & node->partial.left);
    if (outlook->work[j] > 0 &&
        waste - (bearer != j ? outlook->change[bearer] : 0) > outlook->slack) {
        return;
    }
    bool is_chronological = search->way != SB_BY_MACHINE;
    Move move = {is_chronological && small->has_setups
                     ? option.start
                     : waste + job->deadline - job->shortest * is_chronological,
                 option.start, option.end, j, (int32_t)slot};
    int32_t place = node->move_count++;
    for (; place > 0 && node->moves[place - 1].key <= move.key; place--) {
        node->moves[place] = node->moves[place - 1];
    }
    node->moves[place] = move;
}

/* Each of these jobs, on the machines in these slots, or without one. */
static void offer_all(SbSequences *search, Node *node, SbJobSet jobs, int64_t from, int64_t to) {
    const int64_t *first = search->small.shop->machines.first;
    SB_EACH_JOB(j, jobs) {
        const SbSmallJob *job = &search->small.jobs[j];
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            int32_t k = option->machine_class;
            for (int64_t slot = first[k]; slot < first[k + 1] && isfinite(option->amount); slot++) {
                if (option->time == 0 ? slot == first[k] : slot >= from && slot < to) {
                    offer(search, node, j, *option, slot);
                }
            }
        }
    }
}

/* Giffler and Thompson (1960): on the machine where a job could end first, the next job starts
 * before that end. Otherwise that job could move there and delay nothing. */
static void offer_active(SbSequences *search, Node *node, SbJobSet available) {
    const SbSmallShop *small = &search->small;
    SbSmallOption soonest = {.end = INFINITY};
    int soonest_job = 0;
    SB_EACH_JOB(j, available) {
        const SbSmallJob *job = &small->jobs[j];
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            if (isfinite(option->amount) && option->end < soonest.end) {
                soonest = *option;
                soonest_job = j;
            }
        }
    }
    SB_EACH_JOB(j, soonest.time > 0 ? available : sb_job_set(soonest_job)) {
        const SbSmallJob *job = &small->jobs[j];
        for (const SbSmallOption *option = job->options; option < job->options_end; option++) {
            if (option->machine_class == soonest.machine_class && isfinite(option->amount) &&
                (soonest.time == 0 || (option->time > 0 && option->start < soonest.end))) {
                offer(search, node, j, *option, small->shop->machines.first[option->machine_class]);
            }
        }
    }
}

static void list_moves(SbSequences *search, Node *node) {
    const SbSmallShop *small = &search->small;
    const SbPartial *partial = &node->partial;
    int32_t machines = small->shop->machine_count;
    SbJobSet available = 0;
    SB_EACH_JOB(j, partial->left) {
        available |= (small->jobs[j].before & partial->left) == 0 ? sb_job_set(j) : 0;
    }
    node->move_count = 0;
    if (search->way == SB_BY_MACHINE) {
        /* The one that has begun, if any: it sorts last among the open machines of its class. */
        int32_t slot = 0;
        while (slot + 1 < machines && isinf(partial->machines[slot].free)) {
            slot++;
        }
        while (slot + 1 < machines && isfinite(partial->machines[slot + 1].free) &&
               small->shop->class_of[partial->machines[slot + 1].id] ==
                   small->shop->class_of[partial->machines[slot].id]) {
            slot++;
        }
        if (isfinite(partial->machines[slot].free)) {
            node->moves[node->move_count++] = (Move){INFINITY, .job = CLOSING, .slot = slot};
        }
        offer_all(search, node, available, slot, slot + 1);
    } else if (small->keeps_order || small->has_setups) {
        offer_all(search, node,
                  small->keeps_order ? sb_job_set(sb_first_job(available)) : available, 0,
                  machines);
    } else {
        offer_active(search, node, available);
    }
}

/* Returns whether the node needs a search. */
static bool open_node(SbSequences *search, Node *node, int steps) {
    SbSmallShop *small = &search->small;
    SbPartial *partial = &node->partial;
    SbOutlook *outlook = &search->outlook;
    bool needs_heads = small->shop->has_precedence || (!small->has_setups && !small->keeps_order);
    if ((search->rest.values != NULL && !sb_rest_is_covered(&search->rest, small, partial)) ||
        (!needs_heads && sb_has_failed(&search->failures, partial, false, outlook)) ||
        !sb_find_heads(small, partial, outlook) ||
        (needs_heads && sb_has_failed(&search->failures, partial, true, outlook)) ||
        !sb_work_fits(small, partial, steps, outlook)) {
        return false;
    }
    double free = INFINITY;
    for (int32_t slot = 0; slot < small->shop->machine_count; slot++) {
        free = sb_min(free, partial->machines[slot].free);
    }
    node->wait_count = 0;
    SB_EACH_JOB(j, partial->left) {
        if (outlook->ready[j] > (small->jobs[j].shortest > 0 ? free : -INFINITY)) {
            node->waits[node->wait_count++] = (SbWait){outlook->ready[j], j};
        }
    }
    list_moves(search, node);
    return true;
}

static bool precedes(const SbSmallMachine *a, const SbSmallMachine *b) {
    return a->family != b->family && isfinite(a->free + b->free) ? a->family < b->family
                                                                 : a->free < b->free;
}

static void make_move(SbSequences *search, Node *node, Move move) {
    const SbSmallShop *small = &search->small;
    SbPartial *partial = &node->partial;
    SbSmallMachine *machines = partial->machines;
    SbSmallMachine machine = {INFINITY, machines[move.slot].id, -1, -1};
    node->made = move;
    node->made.slot = machine.id;
    if (move.job != CLOSING) {
        partial->left &= ~sb_job_set(move.job);
        search->outlook.end[move.job] = machine.free = move.end;
        if (small->has_setups) {
            machine.last = (int16_t)move.job;
            machine.family = (int16_t)sb_first_job(small->jobs[move.job].family);
            partial->since = search->way == SB_BY_MACHINE ? partial->since : move.start;
        }
        machine = move.start < move.end ? machine : machines[move.slot];
    }
    const int64_t *first = small->shop->machines.first + small->shop->class_of[machine.id];
    int32_t slot = move.slot;
    for (; slot > first[0] && precedes(&machine, &machines[slot - 1]); slot--) {
        machines[slot] = machines[slot - 1];
    }
    for (; slot + 1 < first[1] && precedes(&machines[slot + 1], &machine); slot++) {
        machines[slot] = machines[slot + 1];
    }
    machines[slot] = machine;
}

void sb_sequences_start(SbSequences *search, const double *values) {
    SbSmallShop *small = &search->small;
    const SbShop *shop = search->windows.shop;
    sb_windows_set(&search->windows, values[0]);
    if (search->rest.tours.stops != NULL) {
        sb_price_rest(&search->rest, values);
        search->outlook.units += search->rest.tours.units;
        search->rest.tours.units = 0;
    }
    bool is_backward = search->way == SB_BACKWARD;
    bool shaves = shop->has_precedence && shop->job_count <= SB_SMALL_JOBS && !shop->has_setups &&
                  !shop->has_calendars;
    /* The search's own direction comes last, which leaves its deadlines in the order of the arcs.
     */
    for (int round = 0; shaves && round < SHAVING_ROUNDS; round++) {
        sb_shave(search->work, &search->windows, !is_backward, small, &search->outlook);
        shaves = sb_shave(search->work, &search->windows, is_backward, small, &search->outlook);
    }
    sb_small_shop_fill(search->work, &search->windows, is_backward, small);
    sb_failures_clear(&search->failures);
    search->nodes[0].partial = sb_empty_schedule(small);
    search->units = 0;
    search->outlook.units +=
        0.2 * search->failures.mask + shop->job_count * (100 + 20.0 * shop->class_count) +
        (small->has_setups ? 20.0 * shop->class_count : 3) * small->job_count * small->job_count;
    search->depth =
        !sb_failed(search->work) && open_node(search, search->nodes, ROOT_STEPS) ? 0 : -1;
}

SbAnswer sb_sequences_run(SbSequences *search, SbEffort *effort, double most) {
    for (;;) {
        double units = search->outlook.units + 80;
        search->outlook.units = 0;
        search->units += units;
        bool goes_on = sb_spend(search->work, effort, units) && search->units < most;
        if (sb_failed(search->work) || search->depth < 0) {
            return sb_failed(search->work) ? SB_UNDECIDED : SB_REFUTED;
        }
        Node *node = &search->nodes[search->depth];
        if (!goes_on) {
            return SB_UNDECIDED;
        }
        if (node->move_count == 0) {
            sb_failures_add(&search->failures, &node->partial, node->waits, node->wait_count);
            search->depth--;
            continue;
        }
        Node *child = node + 1;
        Move move = node->moves[--node->move_count];
        child->partial = node->partial;
        child->moves = node->moves + node->move_count;
        make_move(search, child, move);
        if (child->partial.left == 0) {
            return SB_MET;
        }
        search->depth += open_node(search, child, 1);
    }
}

double sb_sequences_units(const SbSequences *search) {
    return search->units;
}

void sb_sequences_schedule(const SbSequences *search, SbPiece *pieces) {
    bool is_backward = search->way == SB_BACKWARD;
    for (int32_t depth = 1; depth <= search->depth + 1; depth++) {
        Move move = search->nodes[depth].made;
        if (move.job != CLOSING) {
            int32_t job = search->small.jobs[move.job].original;
            pieces[job] = (SbPiece){job, move.slot, is_backward ? -move.end : move.start,
                                    is_backward ? -move.start : move.end};
        }
    }
}

static double replay(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    SbWindows windows;
    if (!sb_stored_windows(work, values, count, &windows)) {
        return 0;
    }
    SbWay way =
        sb_is_whole_in(values[count - 1], 0, SB_BY_MACHINE) ? (SbWay)values[count - 1] : SB_FORWARD;
    if (values[count - 1] != (double)way || !sb_way_suits(windows.shop, way) ||
        count != sb_sequences_count(windows.shop, way)) {
        sb_fail(work, SB_FAULT, "it needs a limit, and a way of searching that suits the shop");
        return 0;
    }
    SbSequences *search = sb_sequences_new(work, windows, way);
    if (sb_failed(work)) {
        return 0;
    }
    SbEffort effort = {.allowed = INFINITY, .deadline = INFINITY};
    sb_sequences_start(search, values);
    bool is_refuted = sb_sequences_run(search, &effort, 2 * SB_SEQUENCES_MOST_UNITS) == SB_REFUTED;
    return !sb_must_stop(work) && is_refuted ? sb_refuted_bound(windows.shop, values[0]) : 0;
}

const SbProofKind SB_GENERAL_REPLAYS[] = {{SB_SEQUENCES_PROOF, SB_REPLAYED, replay, true, true},
                                          {.name = NULL}};
