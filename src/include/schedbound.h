/* libschedbound: machine schedules that come with a proved lower bound.
 *
 * Build an instance, make a solver for it and a problem, and solve requests. The library opens no
 * file, prints nothing and keeps no global state; one solver belongs to one thread at a time.
 * Indices start at 0. A number that does not apply is NaN.
 *
 * Releases add fields at the end of a struct, and zero keeps the earlier meaning. So start a struct
 * that you fill yourself from {0}. */
#ifndef SCHEDBOUND_H
#define SCHEDBOUND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The shared library exports what this header declares, and nothing else. */
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

const char *sb_version(void);
const char *sb_glpk_version(void);

/* ---- Why a call failed ---- */

typedef enum SbCode {
    SB_OK,
    SB_BAD_INPUT,     /* the instance is malformed, or does not fit the problem */
    SB_BAD_PARAMETER, /* unknown, or outside its range */
    SB_NO_MEMORY,     /* the system's, or the request's limit */
    SB_OUT_OF_TIME,   /* the time limit came before an answer */
    SB_FAULT          /* a schedule or bound failed its check, or a solver broke down */
} SbCode;

enum { SB_MESSAGE_SIZE = 400 };

/* Every function that takes an SbError fills it on failure, and accepts NULL. */
typedef struct SbError {
    SbCode code;                   /* what the call returned, or would have */
    char message[SB_MESSAGE_SIZE]; /* UTF-8; names the place and the cause */
} SbError;

/* ---- Problems ---- */

typedef enum SbProblem {
    SB_NO_PROBLEM = -1,
    SB_SINGLE,        /* 1 | r_j | sum w_j C_j */
    SB_SINGLE_PMTN,   /* 1 | r_j, pmtn | sum w_j C_j */
    SB_MAKESPAN,      /* R || Cmax */
    SB_MAKESPAN_PMTN, /* R | pmtn | Cmax */
    SB_ORDERS,        /* R | r_ij | sum w_L C_L, over the orders L */
    SB_ORDERS_PMTN,   /* R | r_ij, pmtn | sum w_L C_L */
    SB_MINCOST, /* the cheapest schedule for a share of the weight, by SbCostKind or entries */
    SB_GENERAL, /* any SbObjective but earliness, with precedence, setups and closed periods */
    SB_PROBLEM_COUNT
} SbProblem;

const char *sb_problem_name(SbProblem problem);
const char *sb_problem_notation(SbProblem problem);
SbProblem sb_problem_named(const char *name); /* SB_NO_PROBLEM if unknown */
bool sb_problem_is_preemptive(SbProblem problem);

/* What a `mincost` job without entries pays for completing at C. */
typedef enum SbCostKind {
    SB_NO_COST = -1,
    SB_TARDINESS,           /* w max(0, C - due) */
    SB_EARLINESS_TARDINESS, /* that, plus earliness_w max(0, due - C) */
    SB_FLOW,                /* w (C - r), with the job's earliest release date */
    SB_COMPLETION,          /* w C */
    SB_COST_KIND_COUNT
} SbCostKind;

const char *sb_cost_kind_name(SbCostKind kind);
SbCostKind sb_cost_kind_named(const char *name); /* SB_NO_COST if unknown */

/* What `general` minimises. With orders, all but the makespan run over the orders. */
typedef enum SbObjective {
    SB_NO_OBJECTIVE = -1,
    SB_AS_COST_KIND,            /* the objective that has the name of the instance's cost_kind */
    SB_MIN_COMPLETION,          /* sum w C */
    SB_MIN_FLOW,                /* sum w (C - the earliest release date) */
    SB_MIN_TARDINESS,           /* sum w max(0, C - due) */
    SB_MIN_EARLINESS_TARDINESS, /* which only `mincost` takes */
    SB_MIN_LATE_JOBS,           /* sum w over those with C > due */
    SB_MIN_MAX_TARDINESS,       /* the largest max(0, C - due) */
    SB_MIN_MAKESPAN,            /* the largest C of any job */
    SB_OBJECTIVE_COUNT
} SbObjective;

const char *sb_objective_name(SbObjective objective); /* "" for SB_AS_COST_KIND */
SbObjective sb_objective_named(const char *name);     /* SB_NO_OBJECTIVE if unknown */

/* ---- Instances ---- */

/* Times, weights and costs are 0 or lie in this range, so that no sum or ratio overflows. */
#define SB_SMALLEST_VALUE 1e-30
#define SB_LARGEST_VALUE 1e18

enum {
    SB_MAX_JOBS = 100000000, /* and as many orders */
    SB_MAX_MACHINES = 10000000,
    SB_MAX_PAIRS = 1000000000, /* and as many of each other list's items */
    SB_MAX_ID_BYTES = 255
};

/* Id k is the string at text + offset[k]. With text NULL the ids are "1", "2", ... */
typedef struct SbIds {
    char *text;      /* the ids in a row, each with its NUL */
    int64_t *offset; /* count + 1 values */
} SbIds;

/* Lists are stored by owner: job j has the pairs first_pair[j] .. first_pair[j + 1] - 1, and so
 * on. A job has pairs or entries, never both. Every array comes from malloc. */
typedef struct SbInstance {
    char *name;            /* NULL if it has none */
    int32_t job_count;     /* at least 1 */
    int32_t machine_count; /* at least 1 */
    int32_t order_count;   /* 0: each job is its own order, with the job's weight */
    SbCostKind cost_kind;  /* read by `mincost`; for `general` see objective */
    SbIds job_ids;         /* job_count ids */
    SbIds machine_ids;     /* machine_count ids */
    SbIds order_ids;       /* order_count ids */

    double *weight;           /* of each job */
    double *due;              /* NULL if no job has one; else NaN for a job that is never late */
    double *deadline;         /* NULL if no job has one; else NaN for a job without */
    double *earliness_weight; /* NULL if no job has one; NaN or NULL means the job's weight */

    int64_t *first_pair;   /* job_count + 1 values; a pair is a job and a machine that it may use */
    int32_t *pair_machine; /* in rising order within a job */
    double *pair_time;     /* the job's processing time on that machine */
    double *pair_release;  /* its earliest start there */

    int64_t *first_entry;   /* job_count + 1 values; NULL if no job has an entry */
    int32_t *entry_machine; /* an entry is one interval of one machine in which a job may run */
    double *entry_start;    /* of that interval */
    double *entry_end;      /* at least its start */
    double *entry_cost;     /* for each unit of the job's weight */

    double *order_weight;  /* NULL without orders */
    int64_t *first_member; /* order_count + 1 values; NULL without orders */
    int32_t *member_job;   /* in rising order within an order */

    /* Each job has exactly one pair, with machine 0, which holds for every machine. Only
     * sb_builder_allow_everywhere makes such instances. */
    bool identical_machines;

    /* The rest is for `general`. Any array may be NULL, and an optional value NaN. */
    SbObjective objective; /* sb_objective_of resolves SB_AS_COST_KIND */
    double *order_due;     /* of each order; NaN for one that is never late */

    int64_t *first_predecessor; /* job_count + 1 values */
    int32_t *predecessor;       /* ends before the job starts; in rising order, without a cycle */

    int32_t family_count; /* at most SB_MAX_JOBS */
    SbIds family_ids;     /* family_count ids */
    int32_t *family;      /* of each job; -1 for one of its own, which no listed setup names */
    double *setup;        /* of each job, after another family, where no listed setup applies */

    int64_t setup_count;    /* listed setups, in rising order of machine, from and to */
    int32_t *setup_machine; /* -1 for any machine that has no such row itself */
    int32_t *setup_from;    /* a family; -1 for the machine's start */
    int32_t *setup_to;      /* a family */
    double *setup_time;     /* open time that must pass between the two jobs */

    int64_t *first_closed; /* machine_count + 1 values */
    double *closed_start;  /* a machine's closed periods rise, and neither touch nor are empty */
    double *closed_end;    /* after its last one, a machine stays open */
    double *pause;         /* of each job: 1 if it stops for closed periods, 0 if it must fit */
} SbInstance;

void sb_instance_free(SbInstance *instance);

/* Checks every rule above. Instances from sb_builder_finish have passed it. */
SbCode sb_instance_validate(const SbInstance *instance, SbError *error);

/* Refuses, by field name, the data that the problem cannot honour. */
SbCode sb_instance_fits(const SbInstance *instance, SbProblem problem, SbError *error);

/* `general` for what only it honours; else `mincost` for entries, due dates or deadlines, and
 * `orders` for several machines or orders. */
SbProblem sb_default_problem(const SbInstance *instance);

/* What `general` minimises on this instance; never SB_AS_COST_KIND. */
SbObjective sb_objective_of(const SbInstance *instance);

/* The setup that the machine needs for the job after the job `before`, or at its start if that is
 * -1. Jobs of length zero need none, and do not count as `before`. */
double sb_setup_time(const SbInstance *instance, int32_t machine, int32_t before, int32_t job);

/* What an array of the instance has a value for. */
typedef enum SbOwner {
    SB_OF_JOB,
    SB_OF_PAIR,
    SB_OF_ENTRY,
    SB_OF_ORDER,
    SB_OF_SETUP,
    SB_OF_CLOSED
} SbOwner;

/* What a value measures, and so how it changes with the origin and the unit of time. */
typedef enum SbQuantity { SB_INSTANT, SB_DURATION, SB_WEIGHT, SB_UNIT_COST, SB_FLAG } SbQuantity;

/* Describes one of SbInstance's arrays of doubles, for code that treats them all alike. */
typedef struct SbField {
    const char *name;    /* as in JSON and result files; unique for its owner */
    SbOwner owner;       /* whose values these are */
    SbQuantity quantity; /* what they measure */
    size_t offset;       /* of the array's pointer within SbInstance */
    bool is_optional;    /* the array may be NULL, and a value NaN */
} SbField;

/* NULL past the last. Releases add fields at the end. */
const SbField *sb_field_at(int index);
/* The field's array, which may be NULL. */
double *sb_field_values(const SbInstance *instance, const SbField *field);
/* How many jobs, pairs, entries, orders, listed setups or closed periods the instance has. */
int64_t sb_owner_count(const SbInstance *instance, SbOwner owner);

typedef struct SbIdBuffer {
    char digits[12]; /* private to sb_id */
} SbIdBuffer;

/* The id at an index. A default id is written into the buffer. */
const char *sb_id(const SbIds *ids, int32_t index, SbIdBuffer *buffer);

/* A builder takes the parts of an instance in any order. It remembers its first failure, which
 * sb_builder_finish reports, so no other call needs checking, not even sb_builder_new. An id may
 * be NULL; ids are not compared with each other. */
typedef struct SbBuilder SbBuilder;

SbBuilder *sb_builder_new(void);
void sb_builder_set_name(SbBuilder *builder, const char *name);
void sb_builder_set_cost_kind(SbBuilder *builder, SbCostKind kind);
/* These three return the new index. An instance that adds no machine has one. */
int32_t sb_builder_add_machine(SbBuilder *builder, const char *id);
int32_t sb_builder_add_job(SbBuilder *builder, const char *id, double weight);
int32_t sb_builder_add_order(SbBuilder *builder, const char *id, double weight);
void sb_builder_allow(SbBuilder *builder, int32_t job, int32_t machine, double time,
                      double release);
/* Allows every machine, those added later too. If there are several and all jobs come this way,
 * the instance has identical_machines and takes O(jobs + machines); else the pairs are listed. */
void sb_builder_allow_everywhere(SbBuilder *builder, int32_t job, double time, double release);
void sb_builder_add_entry(SbBuilder *builder, int32_t job, int32_t machine, double start,
                          double end, double cost);
void sb_builder_add_member(SbBuilder *builder, int32_t order, int32_t job);
void sb_builder_set_due(SbBuilder *builder, int32_t job, double due);
void sb_builder_set_deadline(SbBuilder *builder, int32_t job, double deadline);
void sb_builder_set_earliness_weight(SbBuilder *builder, int32_t job, double weight);
/* Sets any field of a job or an order. NaN changes nothing. */
void sb_builder_set_field(SbBuilder *builder, const SbField *field, int32_t owner, double value);
/* Divides the times of the jobs that are allowed everywhere. */
void sb_builder_set_speed(SbBuilder *builder, int32_t machine, double speed);
void sb_builder_set_objective(SbBuilder *builder, SbObjective objective);
void sb_builder_set_order_due(SbBuilder *builder, int32_t order, double due);
/* The predecessor may be added later. Repeats count once. */
void sb_builder_add_predecessor(SbBuilder *builder, int32_t job, int32_t predecessor);
int32_t sb_builder_add_family(SbBuilder *builder, const char *id);
void sb_builder_set_family(SbBuilder *builder, int32_t job, int32_t family);
void sb_builder_set_setup(SbBuilder *builder, int32_t job, double time);
/* Between two families. The machine and `from` may be -1, as in SbInstance. */
void sb_builder_add_setup(SbBuilder *builder, int32_t machine, int32_t from, int32_t to,
                          double time);
/* Periods that overlap or touch become one, and empty ones go. */
void sb_builder_add_closed(SbBuilder *builder, int32_t machine, double start, double end);
void sb_builder_set_pause(SbBuilder *builder, int32_t job, bool pauses);
/* Frees the builder. Returns NULL on failure. */
SbInstance *sb_builder_finish(SbBuilder *builder, SbError *error);
void sb_builder_discard(SbBuilder *builder);

/* ---- Algorithms and their parameters ---- */

enum { SB_MAX_PARAMETERS = 10 };

typedef struct SbParameter {
    const char *name;       /* NULL ends a list */
    const char *help;       /* one line */
    double fallback;        /* the default; NaN if the parameter is off unless set */
    double low;             /* the lower end of its range */
    double high;            /* the upper end; may be INFINITY */
    bool excludes_low;      /* values must be above low */
    bool excludes_high;     /* values must be below high */
    bool whole;             /* values must be whole numbers */
    const char *replaces;   /* the parameter that this one switches off, or NULL */
    const char *range_note; /* why the range ends where it does, or NULL */
} SbParameter;

int sb_parameter_count(const SbParameter *parameters);
int sb_parameter_index(const SbParameter *parameters, const char *name); /* -1 if absent */
SbCode sb_parameter_accepts(const SbParameter *parameter, double value, SbError *error);
/* Writes the range in words, such as "in (0, 1]". */
void sb_parameter_range(const SbParameter *parameter, char *text, size_t size);
/* Checks the values that are set, and gives the others (NaN) their defaults. */
SbCode sb_parameters_complete(const SbParameter *parameters, double *values, SbError *error);

struct SbWork;
struct SbResult;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is fixed */
typedef struct SbAlgorithm {
    const char *name;      /* NULL ends a table */
    SbProblem problem;     /* the one that it solves */
    bool in_expectation;   /* the guarantee is for the mean over seeds */
    bool uses_team;        /* an SbTeam or threads shorten one run */
    const char *summary;   /* one line */
    const char *guarantee; /* as a formula in the parameters */
    /* In a grid the first varies slowest, so one that changes the relaxation comes first. */
    SbParameter parameters[SB_MAX_PARAMETERS + 1];
    /* Private to the library, like all that follows: call sb_solve. */
    void (*solve)(struct SbWork *work, const double *values, struct SbResult *result);
    bool takes_ticks;              /* it gets the instance in presolved units, not as given */
    bool takes_identical_machines; /* it gets them as one class, not as listed pairs */
} SbAlgorithm;

/* The problem's algorithms in their listed order; NULL past the last. */
const SbAlgorithm *sb_algorithm_at(SbProblem problem, int index);
const SbAlgorithm *sb_algorithm_named(SbProblem problem, const char *name);

/* ---- Solving ---- */

/* A job runs on a machine for an interval. It has several pieces only with preemption, or
 * where it pauses. */
typedef struct SbPiece {
    int32_t job;     /* its index in the instance */
    int32_t machine; /* likewise */
    double start;    /* in the instance's units */
    double end;      /* equals start for a job of length zero */
} SbPiece;

/* How a run ended. */
typedef enum SbStatus {
    SB_PENDING,    /* stopped on request */
    SB_OPTIMAL,    /* a schedule, and a proof that none is cheaper */
    SB_FEASIBLE,   /* a schedule, and a lower bound that leaves a gap */
    SB_INFEASIBLE, /* a proof that no schedule exists */
    SB_TIMEOUT,    /* neither a schedule nor that proof, within the time or effort */
    SB_ERROR,      /* the message says what failed */
    SB_STATUS_COUNT
} SbStatus;

const char *sb_status_name(SbStatus status);
SbStatus sb_status_named(const char *name); /* SB_STATUS_COUNT if unknown */

/* The numbers from which sb_verify derives a bound again. The kind says how to read them. */
typedef struct SbCertificate {
    const char *kind;     /* NULL if there is none */
    const double *values; /* the manual gives each kind's layout */
    size_t count;         /* of values */
} SbCertificate;

/* A value that a search tried (an alpha candidate, an estimate of C), and what came of it. The
 * trace of `best` has two points for each moment: (seconds, objective), (seconds, lower bound). */
typedef struct SbTracePoint {
    double at;    /* what was tried */
    double value; /* the cost or profit there */
} SbTracePoint;

/* The rules by which a run's status was judged. */
enum {
    SB_RULES_TOLERANCE = 0, /* release 0.1: `optimal` within 1e-9 of the whole objective */
    SB_RULES_EXACT = 1 /* on the cost that a schedule can change, and exact for short decimals */
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is fixed */
typedef struct SbResult {
    SbStatus status;    /* only SB_OPTIMAL and SB_FEASIBLE come with a schedule and its cost */
    double objective;   /* the schedule's cost, as the checker computes it */
    double lower_bound; /* no schedule for the request costs less; the certificate proves it */
    double relaxation;  /* the value that the algorithm's theorem compares against */
    double guarantee;   /* objective <= guarantee * relaxation; see SbAlgorithm.in_expectation */
    double expected_objective; /* over all seeds, where the algorithm can compute it */
    double covered;  /* the share of the weight that is scheduled; below 1 only under `mincost` */
    double seconds;  /* of wall-clock time in sb_solve */
    SbPiece *pieces; /* by machine, then by start */
    size_t piece_count;            /* 0 without a schedule */
    SbCertificate certificate;     /* for lower_bound, or for SB_INFEASIBLE */
    SbTracePoint *trace;           /* only if the request wants it */
    size_t trace_count;            /* of its points */
    char message[SB_MESSAGE_SIZE]; /* why the run failed, a remark on it, or "" */
    int32_t rules;                 /* sb_solve sets SB_RULES_EXACT; keep it with a stored result */
    bool was_stopped;              /* by should_stop, so it has not used all its time or effort */
    double flow_time;              /* what sb_flow_time gives, without its second check */
    double flow_lower_bound;       /* likewise; sb_verify reads neither */
} SbResult;

enum { SB_MAX_TEAM_SIZE = 4096 };

/* Several processes or threads that solve the same request on the same instance, each with its
 * own solver. Member 0 gets the result, which equals the result without a team. */
typedef struct SbTeam {
    int size;   /* at most SB_MAX_TEAM_SIZE */
    int member; /* this one's number, from 0 */
    /* Waits for all members, and leaves member k's bytes at all + k * bytes. */
    void (*gather)(void *context, const void *mine, void *all, size_t bytes);
    void *context; /* for gather */
} SbTeam;

/* The state of a run after an improvement. Only the run's last report has passed the checker. */
typedef struct SbProgress {
    double seconds;     /* since sb_solve began */
    double objective;   /* NaN before the first schedule */
    double lower_bound; /* at most the objective */
    const char *method; /* what found the schedule, or the kind of bound */
} SbProgress;

/* The callbacks run on the thread that called sb_solve. What they get lasts until they return. */
typedef struct SbRequest {
    const SbAlgorithm *algorithm;       /* one of the solver's problem */
    double values[SB_MAX_PARAMETERS];   /* by the algorithm's parameters; NaN for the default */
    double time_limit;                  /* seconds; 0 for none */
    size_t memory_limit;                /* bytes, the instance included; 0 for none */
    bool wants_trace;                   /* fills the result's trace, where the algorithm has one */
    bool (*should_stop)(void *context); /* polled often; true ends the run as SB_PENDING */
    void *stop_context;                 /* for should_stop */
    const SbTeam *team;                 /* NULL to work alone */

    int threads; /* the most that the run may use, in each member of a team; 0 for one */
    bool
        keeps_best; /* a stop delivers the best schedule and bound so far, if there is a schedule */
    double gap_limit; /* `best` ends once objective - lower_bound <= gap_limit * objective */
    /* For `best`: pieces to start from, and optionally a certificate. Both are checked, and the
     * result is no worse in either. It may be the solver's own last result. */
    const SbResult *start;
    void (*on_progress)(void *context, const SbProgress *progress); /* for each improvement */
    void (*on_snapshot)(void *context, const SbResult *so_far);     /* checked, as a result is */
    double snapshot_interval; /* the least seconds between two snapshots */
    void *progress_context;   /* for on_progress and on_snapshot */
} SbRequest;

/* A request with default parameters and no limits. */
SbRequest sb_request(const SbAlgorithm *algorithm);
SbCode sb_request_set(SbRequest *request, const char *name, double value, SbError *error);

/* A solver keeps what runs on one instance can share, such as a solved LP. What it keeps never
 * changes a result. The instance must outlive it. */
typedef struct SbSolver SbSolver;

SbSolver *sb_solver_new(const SbInstance *instance, SbProblem problem, SbError *error);
void sb_solver_free(SbSolver *solver);

/* Runs one algorithm and checks its schedule. Any failure becomes the result's status and message.
 * The result belongs to the solver, and lasts until its next run. */
const SbResult *sb_solve(SbSolver *solver, const SbRequest *request);

/* ---- Checking ---- */

typedef struct SbScore {
    double objective; /* the schedule's cost */
    double covered;   /* the share of the weight that it holds */
} SbScore;

/* Checks any schedule against the instance and computes its cost. Shares no code with the
 * algorithms. Only under `mincost` may jobs be left out. */
SbCode sb_check_schedule(const SbInstance *instance, SbProblem problem, const SbPiece *pieces,
                         size_t piece_count, SbScore *score, SbError *error);

/* The rules of a schedule, with the `found` and `limit` of a violation. Releases add rules. */
typedef enum SbRule {
    SB_RULE_INDICES,         /* a piece names a job and a machine of the instance */
    SB_RULE_INTERVAL,        /* its end is finite, and not before its start: end, start */
    SB_RULE_PREEMPTION,      /* a job has one piece, unless the problem is preemptive */
    SB_RULE_MACHINE,         /* the job may use the machine */
    SB_RULE_ENTRY,           /* a job with entries runs as one of them */
    SB_RULE_RELEASE,         /* start, release date */
    SB_RULE_DEADLINE,        /* end, deadline */
    SB_RULE_ZERO_LENGTH,     /* such a job is one piece, as soon as it may be: end, that moment */
    SB_RULE_LENGTH,          /* the share of the job that is done, its time on this machine */
    SB_RULE_EVERY_JOB,       /* no job is left out */
    SB_RULE_MACHINE_OVERLAP, /* start, the other piece's end */
    SB_RULE_JOB_OVERLAP,     /* a job runs on one machine at a time: likewise */
    SB_RULE_COVERAGE,        /* the share of the weight that is scheduled, phi */
    SB_RULE_BUDGET,          /* objective, budget */
    SB_RULE_PRECEDENCE,      /* start, the end of a predecessor, whose last is the other piece */
    SB_RULE_SETUP,           /* start, the setup's end; the other piece is the job before, or -1 */
    SB_RULE_CLOSED,          /* no work in a closed period: its start, its end */
    SB_RULE_PAUSE /* a job stops only while its machine is closed: the other piece's end, start */
} SbRule;

typedef struct SbViolation {
    SbRule rule;   /* that is broken */
    int32_t job;   /* -1 for indices, coverage and budget */
    int64_t piece; /* among those given; -1 for a job left out, coverage and budget */
    int64_t
        other_piece; /* in an overlap, the earlier piece that ends last; else see SbRule, or -1 */
    double found;    /* see SbRule */
    double limit;    /* see SbRule */
} SbViolation;

/* The same checker, which here calls `report` for every broken rule, and then returns SB_FAULT. The
 * request gives the problem, and `phi` or `budget`. The budget is checked if all else holds. */
SbCode sb_list_violations(const SbInstance *instance, const SbRequest *request,
                          const SbPiece *pieces, size_t piece_count,
                          void (*report)(void *context, const SbViolation *violation),
                          void *context, SbScore *score, SbError *error);

/* A result's objective and bound, less what completing at the release dates would cost. */
typedef struct SbFlowTime {
    double objective;   /* the weighted flow time */
    double lower_bound; /* at least 0 */
} SbFlowTime;

/* Late release dates make any gap in completion time look small; the gap in flow time does not
 * depend on the origin. Both are NaN unless the result has a schedule of all jobs, and the
 * objective is weighted completion time. */
SbFlowTime sb_flow_time(const SbInstance *instance, SbProblem problem, const SbResult *result);

/* The figures of a result that sb_verify may be unable to derive. */
enum { SB_UNCHECKED_RELAXATION = 1, SB_UNCHECKED_GUARANTEE = 2, SB_UNCHECKED_EXPECTATION = 4 };

typedef struct SbVerdict {
    double bound;    /* what the certificate proves */
    bool recomputed; /* by a combinatorial bound or an exact search, not from stored multipliers */
    bool replayed;   /* the solver's own search ran again, so a fault in it would pass */
    bool optimal_by_tolerance; /* under SB_RULES_TOLERANCE only: a better schedule may exist */
    unsigned unchecked;        /* SB_UNCHECKED_ flags */
} SbVerdict;

/* Checks a finished run: the schedule, the objective, the status, the lower bound from the
 * certificate, and the theorem's figures. It trusts no field, and SB_FAULT names a false one. It
 * does not check the seconds, trace or message, nor that this algorithm made the schedule. The
 * request gives the algorithm and its parameter values. */
SbCode sb_verify(const SbInstance *instance, const SbRequest *request, const SbResult *result,
                 SbVerdict *verdict, SbError *error);

/* ---- Generated instances ---- */

typedef struct SbGenerator {
    const char *name;                              /* NULL ends a table */
    SbProblem problem;                             /* the one that its instances are meant for */
    const char *summary;                           /* one line */
    SbParameter parameters[SB_MAX_PARAMETERS + 1]; /* the order of sb_generate's values */
    /* Private to the library: call sb_generate. */
    SbCode (*fill)(SbBuilder *builder, const double *values, uint64_t index, SbError *error);
} SbGenerator;

const SbGenerator *sb_generator_at(int index); /* NULL past the last */
const SbGenerator *sb_generator_named(const char *name);

/* The family's instance number `index`, the same on every machine. NaN values take defaults. */
SbInstance *sb_generate(const SbGenerator *generator, const double *values, uint64_t index,
                        SbError *error);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
