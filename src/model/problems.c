#include "model/problems.h"

#include "model/error.h"
#include "model/fields.h"
#include "model/instance.h"

#define FIELD(name) (1U << (unsigned)SB_FIELD_##name)
#define DUE_DATES (FIELD(DUE) | FIELD(EARLINESS_WEIGHT))
#define ENTRIES (FIELD(ENTRY_START) | FIELD(ENTRY_END) | FIELD(ENTRY_COST))
#define JOBS (FIELD(TIME) | FIELD(RELEASE) | FIELD(WEIGHT))
#define WEIGHTS (FIELD(WEIGHT) | FIELD(ORDER_WEIGHT))

/* A field in neither set is refused, so that a new field is never dropped unnoticed. */
static const struct {
    unsigned honours;
    unsigned passes_over; /* only another objective would read these; they restrict no schedule */
    bool has_one_machine;
} PROBLEMS[SB_PROBLEM_COUNT] = {
    [SB_SINGLE] = {JOBS, DUE_DATES, true},
    [SB_SINGLE_PMTN] = {JOBS, DUE_DATES, true},
    [SB_MAKESPAN] = {FIELD(TIME), DUE_DATES | WEIGHTS, false},
    [SB_MAKESPAN_PMTN] = {FIELD(TIME), DUE_DATES | WEIGHTS, false},
    [SB_ORDERS] = {JOBS | FIELD(ORDER_WEIGHT), DUE_DATES, false},
    [SB_ORDERS_PMTN] = {JOBS | FIELD(ORDER_WEIGHT), DUE_DATES, false},
    [SB_MINCOST] = {JOBS | DUE_DATES | FIELD(DEADLINE) | ENTRIES, 0, false}};

/* How a refusal names a field and drops it, where that is not by the field's name. */
static const struct {
    const char *plural;
    const char *to_ignore; /* "" if it cannot be dropped */
} WORDS[SB_FIELD_COUNT] = {[SB_FIELD_DEADLINE] = {"deadlines", NULL},
                           [SB_FIELD_RELEASE] = {"release dates", NULL},
                           [SB_FIELD_ENTRY_START] = {"entries", ""},
                           [SB_FIELD_ORDER_WEIGHT] = {"orders", "orders"}};

static bool has_due_cost(const SbInstance *instance) {
    return instance->cost_kind == SB_TARDINESS || instance->cost_kind == SB_EARLINESS_TARDINESS;
}

bool sb_field_matters(const SbInstance *instance, SbProblem problem, const SbField *field) {
    unsigned unread = (instance->order_count > 0 ? FIELD(WEIGHT) : 0) |
                      (has_due_cost(instance) ? 0 : FIELD(DUE)) |
                      (instance->cost_kind == SB_EARLINESS_TARDINESS ? 0 : FIELD(EARLINESS_WEIGHT));
    return sb_field_values(instance, field) != NULL &&
           (PROBLEMS[problem].honours & ~unread & 1U << (unsigned)(field - SB_FIELDS)) != 0;
}

bool sb_sums_completions(const SbInstance *instance, SbProblem problem) {
    return problem == SB_MINCOST ? instance->cost_kind == SB_COMPLETION : !sb_is_makespan(problem);
}

/* Every pair has a release date, so only one above 0 counts. */
static bool has_field(const SbInstance *instance, int field) {
    const double *values = sb_field_values(instance, &SB_FIELDS[field]);
    int64_t count = values == NULL ? 0 : sb_owner_count(instance, SB_FIELDS[field].owner);
    while (field == SB_FIELD_RELEASE && count > 0 && values[count - 1] == 0) {
        count--;
    }
    return count > 0;
}

static SbProblem orders_for(SbProblem problem) {
    return sb_problem_is_preemptive(problem) ? SB_ORDERS_PMTN : SB_ORDERS;
}

static SbCode refuse(SbProblem problem, int field, SbError *error) {
    const char *name = SB_FIELDS[field].name;
    const char *to_ignore = WORDS[field].to_ignore != NULL ? WORDS[field].to_ignore : name;
    bool is_for_orders = (PROBLEMS[SB_ORDERS].honours & 1U << (unsigned)field) != 0;
    return sb_error(error, SB_BAD_INPUT, "problem '%s' cannot honour %s: use --problem %s%s%s",
                    sb_problem_name(problem),
                    WORDS[field].plural != NULL ? WORDS[field].plural : name,
                    sb_problem_name(is_for_orders ? orders_for(problem) : SB_MINCOST),
                    to_ignore[0] != '\0' ? ", or drop them with --ignore " : "", to_ignore);
}

SbCode sb_instance_fits(const SbInstance *instance, SbProblem problem, SbError *error) {
    if (problem < 0 || problem >= SB_PROBLEM_COUNT) {
        return sb_error(error, SB_BAD_PARAMETER, "there is no such problem");
    }
    /* With deadlines or entries, the advice of the refusals below is the one that works. */
    if (PROBLEMS[problem].has_one_machine && instance->machine_count > 1 &&
        instance->deadline == NULL && instance->first_entry == NULL) {
        return sb_error(error, SB_BAD_INPUT,
                        "problem '%s' has one machine, but the instance has %d machines: use "
                        "--problem %s",
                        sb_problem_name(problem), instance->machine_count,
                        sb_problem_name(orders_for(problem)));
    }
    unsigned accepted = PROBLEMS[problem].honours | PROBLEMS[problem].passes_over;
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        if ((accepted & 1U << (unsigned)field) == 0 && has_field(instance, field)) {
            return refuse(problem, field, error);
        }
    }
    if (problem == SB_MINCOST && has_due_cost(instance) && instance->due == NULL &&
        sb_pair_count(instance) > 0) {
        return sb_error(error, SB_BAD_INPUT,
                        "the cost '%s' needs due dates: add them, or choose --cost flow or "
                        "--cost completion",
                        sb_cost_kind_name(instance->cost_kind));
    }
    return SB_OK;
}
