/* `best` for 1 | r_j | sum w_j C_j and 1 | r_j, pmtn | sum w_j C_j: what runs when.
 *
 * Starts from the cheapest of the papers' schedules and never gets dearer, so the guarantee of
 * `best-alpha` carries over. After a short run of the primal heuristics the schedule is cut into
 * groups that do not meet, and each group's gap is narrowed: see rounds.h. Small groups are dealt
 * out to the team's tasks, and a large one gets them all.
 *
 * The start takes O(n log^2 n); the effort or the time limit sets the rest. */
#include "exact/single/search.h"
#include "single/algorithms.h"
#include "single/heuristics/sequence.h"
#include "single/heuristics/start.h"
#include "single/rounds.h"

/* What effort = 1 buys. */
static const double UNITS = 1e9;
static const double UNITS_A_JOB = 2e3;
/* For each task before the cut: a narrow beam, or with preemption a short annealing. */
static const double FIRST_UNITS_A_JOB = 8e3;
static const double FIRST_UNITS_A_JOB_PMTN = 1.5e3;
/* Of a task with small groups, in the first pass. A longer one would hold up the snapshots. */
static const double FIRST_PASS_UNITS = 3e9;

enum {
    LEAST_JOBS_FOR_HEURISTICS = 30, /* fewer go straight to the search */
    ALWAYS_EXACT_JOBS = 15,         /* whose states all fit into the widest search */
    PLAIN_SEARCH_JOBS = 40,         /* beyond, a search without prices hardly ever ends */
    PLAIN_SEARCH_WIDTH = 150,       /* so that one which does not end costs little */
    PASS_GROWTH = 4
};

typedef struct Best {
    SbWork *work;
    SbResult *result;
    SbStart start;   /* the first member's */
    double deadline; /* less the time to finish */
    SbDecomposition groups;
    double lp_bound;
    SbRandom random;

    /* One pass over the open groups. */
    SbKeyed *open; /* heads, by rising size */
    int32_t small_count;
    int tasks;
    bool is_plain;
    int32_t *searched; /* by head: its size when the search without prices last ran */
} Best;

static void deliver(void *context, SbResult *result) {
    const Best *best = context;
    result->lower_bound = best->lp_bound;
    result->certificate = (SbCertificate){.kind = SB_SINGLE_LP_PROOF};
    if (best->groups.blocks > 0) {
        sb_report_decomposition(best->work, &best->groups, result);
    }
    sb_report_cheaper(best->work, &best->start, &best->groups.all, best->groups.order, result);
}

static void announce(const Best *best, const char *method) {
    const SbDecomposition *groups = &best->groups;
    double cost = sb_sequence_value(best->work, &groups->all, groups->order, NULL).cost;
    double bound = sb_decomposition_bound(best->work, groups, best->lp_bound);
    if (!sb_failed(best->work)) {
        sb_announce(best->work, (double)(cost + groups->all.instant_cost), bound, method);
    }
}

/* Small groups go first, so that what they leave of their shares goes to the larger ones. */
static void visit_small_groups(void *context, int task, SbEffort *effort, SbMessage *message) {
    const Best *best = context;
    SbWork *work = best->work;
    double jobs_left = 0;
    for (int32_t k = task; k < best->small_count; k += best->tasks) {
        jobs_left += (double)best->open[k].key;
    }
    for (int32_t k = task; k < best->small_count && !effort->is_over; k += best->tasks) {
        SbAttempt attempt = sb_attempt_begin(work, &best->groups, (int32_t)best->open[k].index);
        int32_t jobs = attempt.group.count;
        SbGroupRounds rounds = {&attempt, true, .random = sb_random(best->random.state, k)};
        SbEffort share = sb_effort_part(effort, best->is_plain ? 1 : jobs / jobs_left);
        if (best->is_plain && !sb_failed(work)) {
            sb_run_search(&attempt, (SbPart){.group = &attempt.group},
                          jobs <= ALWAYS_EXACT_JOBS ? SB_SEARCH_MOST_WIDTH : PLAIN_SEARCH_WIDTH,
                          &share);
        }
        while (!best->is_plain && !sb_failed(work) && sb_run_group_round(&rounds, &share)) {
        }
        share.spent += 400 + 10.0 * jobs;
        sb_effort_join(work, effort, &share);
        sb_message_write(work, message, &best->open[k].index, sizeof(int64_t));
        sb_attempt_send(&attempt, message);
        sb_group_rounds_release(&rounds);
        SB_RELEASE(work, attempt.order, attempt.incumbent.values);
        jobs_left -= jobs;
    }
}

/* A group that another has absorbed meanwhile is visited again as part of that. */
static void merge_small_groups(void *context, int task, SbMessage *message) {
    (void)task;
    Best *best = context;
    for (const int64_t *head;
         !sb_failed(best->work) && (head = sb_message_read(message, sizeof *head)) != NULL;) {
        SbAttempt attempt = sb_attempt_receive(best->work, message);
        best->searched[*head] = attempt.group.count;
        if (!sb_failed(best->work) && sb_is_open(best->work, &best->groups, (int32_t)*head)) {
            sb_attempt_keep(&best->groups, (int32_t)*head, &attempt, true);
        }
        SB_RELEASE(best->work, attempt.order, attempt.incumbent.values);
    }
}

static void visit_large_group(Best *best, int32_t head, SbEffort *effort) {
    SbAttempt attempt = sb_attempt_begin(best->work, &best->groups, head);
    SbGroupRounds rounds = {&attempt, false, .random = {sb_random_bits(&best->random)}};
    for (bool goes_on = !sb_failed(best->work); goes_on;) {
        goes_on = sb_run_group_round(&rounds, effort);
        sb_attempt_keep(&best->groups, head, &attempt, !goes_on);
        announce(best, "heuristics, prices and search");
    }
    sb_group_rounds_release(&rounds);
    SB_RELEASE(best->work, attempt.order, attempt.incumbent.values);
}

/* The search without prices is quick, and enough for most small groups, so those that it has not
 * seen come first and alone. Returns the number of groups. */
static int32_t list_open_groups(Best *best, double *jobs) {
    int32_t count = 0;
    best->is_plain = false;
    for (int32_t head = 0; head < best->groups.blocks; head++) {
        if (!sb_is_open(best->work, &best->groups, head)) {
            continue;
        }
        int32_t size = sb_group_at(&best->groups, head).count;
        bool is_plain = size <= PLAIN_SEARCH_JOBS && size != best->searched[head];
        count = is_plain && !best->is_plain ? 0 : count;
        best->is_plain = best->is_plain || is_plain;
        best->open[count] = (SbKeyed){(uint64_t)size, head};
        count += is_plain == best->is_plain;
        *jobs += size;
    }
    return sb_sort(best->work, best->open, (size_t)count) ? count : 0;
}

/* Returns whether any group was open. */
static bool visit_open_groups(Best *best, SbEffort *effort, double *most_units) {
    SbWork *work = best->work;
    double jobs = 0;
    int32_t count = list_open_groups(best, &jobs);
    best->tasks = sb_task_count(work, effort);
    sb_random_bits(&best->random);
    double small_jobs = 0;
    for (best->small_count = 0;
         best->small_count < count &&
         (best->is_plain || 2.0 * best->tasks * (double)best->open[best->small_count].key <= jobs);
         best->small_count++) {
        small_jobs += (double)best->open[best->small_count].key;
    }
    effort->spent += 30.0 * best->groups.all.count;
    if (best->small_count > 0) {
        SbEffort share = sb_effort_part(effort, best->is_plain ? 1 : small_jobs / jobs);
        sb_run_round(
            work, &share,
            &(SbRound){best->tasks, *most_units, visit_small_groups, merge_small_groups, best});
        sb_effort_rejoin(work, effort, &share);
        announce(best, "search by groups");
        *most_units *= best->is_plain ? 1 : PASS_GROWTH;
    }
    jobs -= small_jobs;
    for (int32_t k = best->small_count; k < count && !effort->is_over; k++) {
        if (sb_is_open(work, &best->groups, (int32_t)best->open[k].index)) {
            SbEffort share = sb_effort_part(effort, (double)best->open[k].key / jobs);
            visit_large_group(best, (int32_t)best->open[k].index, &share);
            sb_effort_rejoin(work, effort, &share);
        }
        jobs -= (double)best->open[k].key;
    }
    return count > 0;
}

static void improve(Best *best, SbEffort *effort) {
    SbWork *work = best->work;
    SbDecomposition *groups = &best->groups;
    const SbGroup *all = &groups->all;
    double cost = sb_sequence_value(work, all, groups->order, NULL).cost;
    double bound = (double)(best->lp_bound - all->instant_cost);
    SbAttempt whole = {*all, groups->order, {.work = work, .cost = cost, .bound = bound}, false};
    if (all->count >= LEAST_JOBS_FOR_HEURISTICS && !sb_attempt_is_final(&whole) &&
        !(all->is_preemptive && sb_weights_are_equal(all))) {
        SbGroupRounds rounds = {&whole, false, .random = best->random};
        SbEffort half = sb_effort_part(effort, 0.5);
        sb_run_heuristics(&rounds, &half,
                          (all->is_preemptive ? FIRST_UNITS_A_JOB_PMTN : FIRST_UNITS_A_JOB) *
                              all->count);
        sb_effort_rejoin(work, effort, &half);
        announce(best, "heuristics");
    }
    sb_decompose(work, groups);
    announce(best, "decomposition");
    best->open = SB_NEW(work, SbKeyed, groups->blocks);
    best->searched = SB_ZEROED(work, int32_t, groups->blocks);
    for (double units = FIRST_PASS_UNITS; !effort->is_over && !work->is_ending &&
                                          !sb_failed(work) &&
                                          visit_open_groups(best, effort, &units);) {
    }
}

/* What the first member tells the others before its order. */
typedef struct Opening {
    double cost;
    double lp_bound;
    double reserve;
} Opening;

static void find_start(void *context, int task, SbEffort *effort, SbMessage *message) {
    (void)task;
    (void)effort;
    Best *best = context;
    SbWork *work = best->work;
    if (sb_best_start(work, &best->start, best->result)) {
        Opening opening = {(double)(best->start.cost + best->start.jobs->instant_cost),
                           best->result->lower_bound, best->start.reserve};
        bool searches = sb_parameter(work, "effort") > 0 &&
                        !sb_proves_optimal(work, opening.lp_bound, opening.cost);
        SbGroup all = {0};
        work->deadline -= opening.reserve;
        int32_t *order = searches ? sb_start_as_group(work, &best->start, &all) : NULL;
        bool has_order = order != NULL && !sb_failed(work);
        if (sb_best_goes_on(work, best->result)) {
            sb_message_write(work, message, &opening, sizeof opening);
            sb_message_write(work, message, order, has_order * (size_t)all.count * sizeof *order);
        }
        best->groups.all = all;
        sb_release(work, order);
    }
}

static void merge_start(void *context, int task, SbMessage *message) {
    (void)task;
    Best *best = context;
    SbWork *work = best->work;
    const Opening *opening = sb_message_read(message, sizeof *opening);
    best->lp_bound = opening->lp_bound;
    best->deadline -= opening->reserve;
    sb_deliver_by(work, deliver, best);
    sb_announce(work, opening->cost, opening->lp_bound, "the papers' algorithms");
    SbDecomposition *groups = &best->groups;
    if (message->read < message->size) {
        groups->all = groups->all.job != NULL ? groups->all : sb_whole_group(work, false, NULL);
        size_t size = (size_t)groups->all.count * sizeof *groups->order;
        groups->order = sb_message_copy(work, message, size);
    }
}

void sb_solve_single_best(SbWork *work, const double *values, SbResult *result) {
    (void)values;
    Best best = {work, result, .deadline = work->deadline,
                 .random = sb_random((uint64_t)sb_parameter(work, "seed"), 0)};
    if (!sb_run_opening(work,
                        &(SbRound){.run = find_start, .merge = merge_start, .context = &best})) {
        return;
    }
    if (best.groups.order != NULL) {
        work->deadline = best.deadline;
        SbEffort effort = sb_effort(work, sb_parameter(work, "effort"),
                                    UNITS + UNITS_A_JOB * best.groups.all.count, 0);
        work->deadline = INFINITY; /* outside the tasks, members must not go by their own clocks */
        sb_effort_agree(work, &effort);
        if (!effort.is_over) {
            improve(&best, &effort);
        }
    }
    if (best.start.jobs != NULL && sb_best_goes_on(work, result)) {
        sb_deliver(work, result);
    }
}
