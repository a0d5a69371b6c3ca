#include "model/problems.h"

#include "model/error.h"
#include "model/fields.h"
#include "model/instance.h"

#define FIELD(name) (1U << (unsigned)SB_FIELD_##name)
#define DUE_DATES (FIELD(DUE) | FIELD(EARLINESS_WEIGHT))
#define ENTRIES (FIELD(ENTRY_START) | FIELD(ENTRY_END) | FIELD(ENTRY_COST))
#define JOBS (FIELD(TIME) | FIELD(RELEASE) | FIELD(WEIGHT))
#define WEIGHTS (FIELD(WEIGHT) | FIELD(ORDER_WEIGHT))
#define SETUPS (FIELD(SETUP) | FIELD(SETUP_TIME))
#define CALENDARS (FIELD(CLOSED_START) | FIELD(CLOSED_END) | FIELD(PAUSE))
/* Without closed periods, nothing pauses. */
#define IDLE (FIELD(ORDER_DUE) | FIELD(PAUSE))

/* A field in neither set is refused, so that a new field is never dropped unnoticed. */
static const struct {
    unsigned honours;
    unsigned passes_over; /* only another objective would read these; they restrict no schedule */
    bool has_one_machine;
} PROBLEMS[SB_PROBLEM_COUNT] = {
    [SB_SINGLE] = {JOBS, DUE_DATES | IDLE, true},
    [SB_SINGLE_PMTN] = {JOBS, DUE_DATES | IDLE, true},
    [SB_MAKESPAN] = {FIELD(TIME), DUE_DATES | IDLE | WEIGHTS, false},
    [SB_MAKESPAN_PMTN] = {FIELD(TIME), DUE_DATES | IDLE | WEIGHTS, false},
    [SB_ORDERS] = {JOBS | FIELD(ORDER_WEIGHT), DUE_DATES | IDLE, false},
    [SB_ORDERS_PMTN] = {JOBS | FIELD(ORDER_WEIGHT), DUE_DATES | IDLE, false},
    [SB_MINCOST] = {JOBS | DUE_DATES | FIELD(DEADLINE) | ENTRIES, IDLE, false},
    [SB_GENERAL] = {JOBS | FIELD(ORDER_WEIGHT) | FIELD(DUE) | FIELD(ORDER_DUE) | FIELD(DEADLINE) |
                        SETUPS | CALENDARS,
                    FIELD(EARLINESS_WEIGHT), false}};

/* How a refusal names a field and drops it, where that is not by the field's name. */
static const struct {
    const char *plural;
    const char *to_ignore; /* "" if it cannot be dropped */
} WORDS[SB_FIELD_COUNT] = {[SB_FIELD_DEADLINE] = {"deadlines", NULL},
                           [SB_FIELD_RELEASE] = {"release dates", NULL},
                           [SB_FIELD_ENTRY_START] = {"entries", ""},
                           [SB_FIELD_ORDER_WEIGHT] = {"orders", "orders"},
                           [SB_FIELD_SETUP] = {"setups", NULL},
                           [SB_FIELD_SETUP_TIME] = {"setups", "setups"},
                           [SB_FIELD_CLOSED_START] = {"closed periods", "closed"}};

static bool has_due_cost(const SbInstance *instance) {
    return instance->cost_kind == SB_TARDINESS || instance->cost_kind == SB_EARLINESS_TARDINESS;
}

static bool reads_due_dates(SbObjective objective) {
    return objective != SB_MIN_COMPLETION && objective != SB_MIN_FLOW &&
           objective != SB_MIN_MAKESPAN;
}

static unsigned unread_by_general(const SbInstance *instance) {
    SbObjective objective = sb_objective_of(instance);
    return (instance->order_count > 0 ? FIELD(WEIGHT) | FIELD(DUE) : 0) |
           (reads_due_dates(objective) ? 0 : FIELD(DUE) | FIELD(ORDER_DUE)) |
           (sb_is_maximum(objective) ? WEIGHTS : 0);
}

bool sb_field_matters(const SbInstance *instance, SbProblem problem, const SbField *field) {
    unsigned unread = (instance->order_count > 0 ? FIELD(WEIGHT) : 0) |
                      (has_due_cost(instance) ? 0 : FIELD(DUE)) |
                      (instance->cost_kind == SB_EARLINESS_TARDINESS ? 0 : FIELD(EARLINESS_WEIGHT));
    unread = problem == SB_GENERAL ? unread_by_general(instance) : unread;
    return sb_field_values(instance, field) != NULL &&
           (PROBLEMS[problem].honours & ~unread & 1U << (unsigned)(field - SB_FIELDS)) != 0;
}

bool sb_sums_completions(const SbInstance *instance, SbProblem problem) {
    return problem == SB_GENERAL   ? sb_objective_of(instance) == SB_MIN_COMPLETION
           : problem == SB_MINCOST ? instance->cost_kind == SB_COMPLETION
                                   : !sb_is_makespan(problem);
}

/* A release date or a setup counts only if it is above 0. */
static bool has_field(const SbInstance *instance, int field) {
    const double *values = sb_field_values(instance, &SB_FIELDS[field]);
    int64_t count = values == NULL ? 0 : sb_owner_count(instance, SB_FIELDS[field].owner);
    bool is_void_at_0 = ((FIELD(RELEASE) | SETUPS) & 1U << (unsigned)field) != 0;
    while (is_void_at_0 && count > 0 && !(values[count - 1] > 0)) {
        count--;
    }
    return count > 0;
}

static SbProblem orders_for(SbProblem problem) {
    return sb_problem_is_preemptive(problem) ? SB_ORDERS_PMTN : SB_ORDERS;
}

static bool has_shop_rules(const SbInstance *instance) {
    return sb_predecessor_count(instance) > 0 || sb_closed_count(instance) > 0 ||
           has_field(instance, SB_FIELD_SETUP) || has_field(instance, SB_FIELD_SETUP_TIME);
}

SbProblem sb_default_problem(const SbInstance *instance) {
    if (has_shop_rules(instance) || instance->order_due != NULL ||
        instance->objective != SB_AS_COST_KIND) {
        return SB_GENERAL;
    }
    if (instance->first_entry != NULL || instance->due != NULL || instance->deadline != NULL) {
        return SB_MINCOST;
    }
    return instance->machine_count > 1 || instance->order_count > 0 ? SB_ORDERS : SB_SINGLE;
}

static SbCode refuse(SbProblem problem, const char *what, SbProblem instead, const char *to_ignore,
                     SbError *error) {
    return sb_error(error, SB_BAD_INPUT, "problem '%s' cannot honour %s: use --problem %s%s%s",
                    sb_problem_name(problem), what, sb_problem_name(instead),
                    to_ignore[0] != '\0' ? ", or drop them with --ignore " : "", to_ignore);
}

static SbCode refuse_field(const SbInstance *instance, SbProblem problem, int field,
                           SbError *error) {
    const char *name = SB_FIELDS[field].name;
    unsigned bit = 1U << (unsigned)field;
    SbProblem instead = has_shop_rules(instance) && (bit & ENTRIES) == 0 ? SB_GENERAL
                        : (PROBLEMS[SB_ORDERS].honours & bit) != 0       ? orders_for(problem)
                                                                         : SB_MINCOST;
    return refuse(problem, WORDS[field].plural != NULL ? WORDS[field].plural : name, instead,
                  WORDS[field].to_ignore != NULL ? WORDS[field].to_ignore : name, error);
}

static SbCode check_objective(const SbInstance *instance, SbError *error) {
    SbObjective objective = sb_objective_of(instance);
    if (objective == SB_MIN_EARLINESS_TARDINESS) {
        return sb_error(error, SB_BAD_INPUT,
                        "the objective 'earliness-tardiness' cannot be combined with predecessors, "
                        "setups, closed periods or orders: the nearest is --objective tardiness");
    }
    bool has_orders = instance->order_count > 0;
    if (reads_due_dates(objective) && (has_orders ? instance->order_due : instance->due) == NULL) {
        return sb_error(error, SB_BAD_INPUT,
                        "the objective '%s' needs due dates, and no %s has one",
                        sb_objective_name(objective), has_orders ? "order" : "job");
    }
    return SB_OK;
}

SbCode sb_instance_fits(const SbInstance *instance, SbProblem problem, SbError *error) {
    if (problem < 0 || problem >= SB_PROBLEM_COUNT) {
        return sb_error(error, SB_BAD_PARAMETER, "there is no such problem");
    }
    if (problem == SB_GENERAL && instance->first_entry != NULL && has_shop_rules(instance)) {
        return sb_error(error, SB_BAD_INPUT,
                        "entries cannot be combined with predecessors, setups or closed periods");
    }
    if (problem != SB_GENERAL && sb_predecessor_count(instance) > 0) {
        return refuse(problem, "predecessors", SB_GENERAL, "after", error);
    }
    /* With deadlines or entries, the advice of the refusals below is the one that works. */
    if (PROBLEMS[problem].has_one_machine && instance->machine_count > 1 &&
        instance->deadline == NULL && instance->first_entry == NULL && !has_shop_rules(instance)) {
        return sb_error(error, SB_BAD_INPUT,
                        "problem '%s' has one machine, but the instance has %d machines: use "
                        "--problem %s",
                        sb_problem_name(problem), instance->machine_count,
                        sb_problem_name(orders_for(problem)));
    }
    unsigned accepted = PROBLEMS[problem].honours | PROBLEMS[problem].passes_over;
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        if ((accepted & 1U << (unsigned)field) == 0 && has_field(instance, field)) {
            return refuse_field(instance, problem, field, error);
        }
    }
    if (problem == SB_MINCOST && has_due_cost(instance) && instance->due == NULL &&
        sb_pair_count(instance) > 0) {
        return sb_error(error, SB_BAD_INPUT,
                        "the cost '%s' needs due dates: add them, or choose --cost flow or "
                        "--cost completion",
                        sb_cost_kind_name(instance->cost_kind));
    }
    return problem == SB_GENERAL ? check_objective(instance, error) : SB_OK;
}
