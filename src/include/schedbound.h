/* libschedbound: machine schedules that come with a proved lower bound.
 *
 * Build an instance, make a solver for it and a problem, and solve requests. The library opens no
 * file, prints nothing and keeps no global state; one solver belongs to one thread at a time.
 * Indices start at 0. A number that does not apply is NaN. */
#ifndef SCHEDBOUND_H
#define SCHEDBOUND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *sb_version(void);
const char *sb_glpk_version(void);

/* ---- Why a call failed ---- */

typedef enum SbCode {
    SB_OK,
    SB_BAD_INPUT,     /* the instance is malformed, or does not fit the problem */
    SB_BAD_PARAMETER, /* unknown, or outside its range */
    SB_NO_MEMORY,
    SB_OUT_OF_TIME,
    SB_FAULT /* a schedule or bound failed its check, or a solver broke down */
} SbCode;

enum { SB_MESSAGE_SIZE = 400 };

/* Every function that takes an SbError fills it on failure, and accepts NULL. */
typedef struct SbError {
    SbCode code;
    char message[SB_MESSAGE_SIZE];
} SbError;

/* ---- Problems ---- */

typedef enum SbProblem {
    SB_NO_PROBLEM = -1,
    SB_SINGLE,
    SB_SINGLE_PMTN,
    SB_MAKESPAN,
    SB_MAKESPAN_PMTN,
    SB_ORDERS,
    SB_ORDERS_PMTN,
    SB_MINCOST,
    SB_PROBLEM_COUNT
} SbProblem;

const char *sb_problem_name(SbProblem problem);
const char *sb_problem_notation(SbProblem problem);
SbProblem sb_problem_named(const char *name);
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
SbCostKind sb_cost_kind_named(const char *name);

/* ---- Instances ---- */

/* Times, weights and costs are 0 or lie in this range, so that no sum or ratio overflows. */
#define SB_SMALLEST_VALUE 1e-30
#define SB_LARGEST_VALUE 1e18

enum {
    SB_MAX_JOBS = 100000000, /* and as many orders */
    SB_MAX_MACHINES = 10000000,
    SB_MAX_PAIRS = 1000000000, /* and as many entries, and as many order members */
    SB_MAX_ID_BYTES = 255
};

/* Id k is the string at text + offset[k]. With text NULL the ids are "1", "2", ... */
typedef struct SbIds {
    char *text;
    int64_t *offset; /* count + 1 values */
} SbIds;

/* Lists are stored by owner: job j has the pairs first_pair[j] .. first_pair[j + 1] - 1, and so
 * on. A job has pairs or entries, never both. Every array comes from malloc. */
typedef struct SbInstance {
    char *name; /* NULL if it has none */
    int32_t job_count;
    int32_t machine_count;
    int32_t order_count; /* 0: each job is its own order, with the job's weight */
    SbCostKind cost_kind;
    SbIds job_ids;
    SbIds machine_ids;
    SbIds order_ids;

    double *weight;
    double *due;              /* NULL if no job has one; else NaN for a job that is never late */
    double *deadline;         /* NULL if no job has one; else NaN for a job without */
    double *earliness_weight; /* NULL if no job has one; NaN or NULL means the job's weight */

    int64_t *first_pair; /* the machines that a job may use, in rising order */
    int32_t *pair_machine;
    double *pair_time;
    double *pair_release;

    int64_t *first_entry; /* NULL if no job has an entry */
    int32_t *entry_machine;
    double *entry_start;
    double *entry_end;
    double *entry_cost; /* for each unit of the job's weight */

    double *order_weight;
    int64_t *first_member; /* NULL without orders; an order's jobs are in rising order */
    int32_t *member_job;
} SbInstance;

void sb_instance_free(SbInstance *instance);

/* Checks every rule above. Instances from sb_builder_finish have passed it. */
SbCode sb_instance_validate(const SbInstance *instance, SbError *error);

/* Refuses, by field name, the data that the problem cannot honour. */
SbCode sb_instance_fits(const SbInstance *instance, SbProblem problem, SbError *error);

/* `mincost` for entries, due dates or deadlines; `orders` for several machines or orders. */
SbProblem sb_default_problem(const SbInstance *instance);

typedef struct SbIdBuffer {
    char digits[12];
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
void sb_builder_add_entry(SbBuilder *builder, int32_t job, int32_t machine, double start,
                          double end, double cost);
void sb_builder_add_member(SbBuilder *builder, int32_t order, int32_t job);
void sb_builder_set_due(SbBuilder *builder, int32_t job, double due);
void sb_builder_set_deadline(SbBuilder *builder, int32_t job, double deadline);
void sb_builder_set_earliness_weight(SbBuilder *builder, int32_t job, double weight);
/* Frees the builder. Returns NULL on failure. */
SbInstance *sb_builder_finish(SbBuilder *builder, SbError *error);
void sb_builder_discard(SbBuilder *builder);

/* ---- Algorithms and their parameters ---- */

enum { SB_MAX_PARAMETERS = 10 };

typedef struct SbParameter {
    const char *name; /* NULL ends a list */
    const char *help;
    double fallback; /* the default; NaN if the parameter is off unless set */
    double low;
    double high;
    bool excludes_low;
    bool excludes_high;
    bool whole;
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

typedef struct SbAlgorithm {
    const char *name; /* NULL ends a table */
    SbProblem problem;
    bool in_expectation; /* the guarantee is for the mean over seeds */
    bool uses_team;      /* an SbTeam shortens one run */
    const char *summary;
    const char *guarantee; /* as a formula in the parameters */
    /* In a grid the first varies slowest, so one that changes the relaxation comes first. */
    SbParameter parameters[SB_MAX_PARAMETERS + 1];
    void (*solve)(struct SbWork *work, const double *values, struct SbResult *result);
} SbAlgorithm;

/* The problem's algorithms in their listed order; NULL past the last. */
const SbAlgorithm *sb_algorithm_at(SbProblem problem, int index);
const SbAlgorithm *sb_algorithm_named(SbProblem problem, const char *name);

/* ---- Solving ---- */

typedef struct SbPiece {
    int32_t job;
    int32_t machine;
    double start;
    double end;
} SbPiece;

/* How a run ended. */
typedef enum SbStatus {
    SB_PENDING, /* stopped on request */
    SB_OPTIMAL,
    SB_FEASIBLE,
    SB_INFEASIBLE,
    SB_TIMEOUT,
    SB_ERROR,
    SB_STATUS_COUNT
} SbStatus;

const char *sb_status_name(SbStatus status);
SbStatus sb_status_named(const char *name); /* SB_STATUS_COUNT if unknown */

/* The numbers from which sb_verify derives a bound again. The kind says how to read them. */
typedef struct SbCertificate {
    const char *kind; /* NULL if there is none */
    const double *values;
    size_t count;
} SbCertificate;

/* A value that a search tried (an alpha candidate, an estimate of C), and what came of it. */
typedef struct SbTracePoint {
    double at;
    double value;
} SbTracePoint;

typedef struct SbResult {
    SbStatus status;
    double objective;
    double lower_bound;
    double relaxation;
    double guarantee;
    double expected_objective;
    double covered;
    double seconds;
    SbPiece *pieces; /* by machine, then by start */
    size_t piece_count;
    SbCertificate certificate;
    SbTracePoint *trace;
    size_t trace_count;
    char message[SB_MESSAGE_SIZE];
} SbResult;

enum { SB_MAX_TEAM_SIZE = 4096 };

/* Several processes or threads that solve the same request on the same instance, each with its
 * own solver. Member 0 gets the result, which equals the result without a team. */
typedef struct SbTeam {
    int size;
    int member;
    /* Waits for all members, and leaves member k's bytes at all + k * bytes. */
    void (*gather)(void *context, const void *mine, void *all, size_t bytes);
    void *context;
} SbTeam;

typedef struct SbRequest {
    const SbAlgorithm *algorithm;
    double values[SB_MAX_PARAMETERS]; /* by the algorithm's parameters; NaN for the default */
    double time_limit;                /* seconds; 0 for none */
    size_t memory_limit;              /* bytes, the instance included; 0 for none */
    bool wants_trace;
    bool (*should_stop)(void *context); /* polled often; true ends the run as SB_PENDING */
    void *stop_context;
    const SbTeam *team;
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
    double objective;
    double covered;
} SbScore;

/* Checks any schedule against the instance and computes its cost. Shares no code with the
 * algorithms. Only under `mincost` may jobs be left out. */
SbCode sb_check_schedule(const SbInstance *instance, SbProblem problem, const SbPiece *pieces,
                         size_t piece_count, SbScore *score, SbError *error);

typedef struct SbVerdict {
    double bound;    /* what the certificate proves */
    bool recomputed; /* by a combinatorial bound or an exact search, not from stored multipliers */
} SbVerdict;

/* Checks a finished run without the code that made it: the schedule, the objective and, from the
 * certificate, the lower bound. The request gives the algorithm and its parameter values. */
SbCode sb_verify(const SbInstance *instance, const SbRequest *request, const SbResult *result,
                 SbVerdict *verdict, SbError *error);

/* ---- Generated instances ---- */

typedef struct SbGenerator {
    const char *name; /* NULL ends a table */
    SbProblem problem;
    const char *summary;
    SbParameter parameters[SB_MAX_PARAMETERS + 1];
    SbCode (*fill)(SbBuilder *builder, const double *values, uint64_t index, SbError *error);
} SbGenerator;

const SbGenerator *sb_generator_at(int index); /* NULL past the last */
const SbGenerator *sb_generator_named(const char *name);

/* The family's instance number `index`, the same on every machine. NaN values take defaults. */
SbInstance *sb_generate(const SbGenerator *generator, const double *values, uint64_t index,
                        SbError *error);

#ifdef __cplusplus
}
#endif

#endif
