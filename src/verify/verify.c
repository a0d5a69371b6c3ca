/* Holds every field of a result against the instance. Each test is written so that NaN fails it. */
#include <float.h>
#include <string.h>

#include "model/instance.h"
#include "model/problems.h"
#include "presolve/presolve.h"
#include "presolve/special_cases.h"
#include "verify/proofs.h"

/* Beyond this, two orders of summing whole numbers with margins can differ by 1. */
static const double LARGEST_REPEATABLE_BOUND = 0x1p46;
/* For an objective that the caller summed. */
static const double OBJECTIVE_TOLERANCE = 1e-12;

typedef struct Audit {
    SbWork work;
    const SbInstance *given;
    const SbResult *result;
    const SbProofKind *const *replays;
    SbUnits units;
    SbValue value;
    double certified;    /* what the derivation returned, in the user's units */
    double bound;        /* presolved and rounded up */
    double derived_size; /* the bound in ticks, with the offset if the derivation had it */
    SbVerdict *verdict;
} Audit;

static const SbProofKind *find_kind(const SbProofKind *const *tables, const char *name) {
    for (; *tables != NULL; tables++) {
        for (const SbProofKind *kind = *tables; kind->name != NULL; kind++) {
            if (strcmp(kind->name, name) == 0) {
                return kind;
            }
        }
    }
    return NULL;
}

/* Takes the units off a certificate in ticks. */
static bool open_certificate(Audit *audit, SbCertificate *certificate, bool *in_ticks) {
    size_t prefix = strlen(SB_TICKS_PREFIX);
    *in_ticks = certificate->count == 0; /* then nothing in it has a unit */
    if (strncmp(certificate->kind, SB_TICKS_PREFIX, prefix) == 0) {
        double units[SB_UNIT_VALUES];
        sb_write_units(&audit->units, units);
        for (size_t k = 0; k < SB_UNIT_VALUES; k++) {
            if (k >= certificate->count || certificate->values[k] != units[k]) {
                return sb_fail(&audit->work, SB_FAULT,
                               "the certificate's units are not those of the instance");
            }
        }
        *certificate =
            (SbCertificate){certificate->kind + prefix, certificate->values + SB_UNIT_VALUES,
                            certificate->count - SB_UNIT_VALUES};
        *in_ticks = true;
    }
    for (size_t k = 0; k < certificate->count; k++) {
        if (isnan(certificate->values[k])) {
            return sb_fail(&audit->work, SB_FAULT,
                           "the %s certificate proves nothing: it holds NaN", certificate->kind);
        }
    }
    return true;
}

static bool derive_bound(Audit *audit, double coverage) {
    static const SbProofKind *const CHECKED[] = {SB_SINGLE_PROOFS,
                                                 SB_MAKESPAN_PROOFS,
                                                 SB_ORDERS_PROOFS,
                                                 SB_MINCOST_PROOFS,
                                                 SB_ARC_PROOFS,
                                                 SB_GENERAL_PROOFS,
                                                 NULL};
    SbWork *work = &audit->work;
    SbCertificate certificate = audit->result->certificate;
    audit->verdict->recomputed = true;
    if (work->problem != SB_MINCOST && sb_job_without_machine(audit->given) >= 0) {
        audit->bound = INFINITY;
        return true;
    }
    bool in_ticks = false;
    if (certificate.kind == NULL || !open_certificate(audit, &certificate, &in_ticks)) {
        return !sb_failed(work); /* no presolved cost is negative */
    }
    const SbProofKind *kind = find_kind(CHECKED, certificate.kind);
    kind = kind != NULL ? kind : find_kind(audit->replays, certificate.kind);
    if (kind == NULL) {
        return sb_fail(work, SB_FAULT, "the certificate's kind '%s' is unknown", certificate.kind);
    }
    double bound = NAN;
    double shift = 0;
    /* The whole shop depends on whether times are ticks, also where they need no conversion. */
    in_ticks = in_ticks || (work->problem == SB_GENERAL && sb_units_are_given(&audit->units));
    if (sb_presolve(work, audit->given, &audit->units,
                    (SbForm){in_ticks, kind->takes_identical_machines})) {
        SbProblem own = work->problem;
        SbUnits units = work->units;
        /* An equal problem's family may have solved it, always in presolved units. */
        if (in_ticks || sb_units_are_given(&audit->units)) {
            work->units = audit->units;
            shift = sb_recast(work, sb_problem_of_kind(work, kind->name));
            work->units = work->problem != own ? work->units : units;
        }
        bound = kind->derive(work, certificate.values, certificate.count, coverage);
        bound = work->problem != own ? sb_round_bound_up(work, bound) - shift : bound;
        work->problem = own;
        work->units = units;
    }
    if (isnan(bound) || (bound == INFINITY && !kind->proves_infeasibility)) {
        sb_fail(work, SB_FAULT, "its arithmetic overflows");
    }
    if (sb_failed(work)) {
        SbError cause = work->failure;
        sb_recover(work);
        return sb_fail(work, cause.code, "the %s certificate proves nothing: %s", kind->name,
                       cause.message);
    }
    audit->certified = sb_given_cost(&work->units, bound);
    audit->bound = sb_presolved_bound(work, &audit->units, bound);
    audit->derived_size =
        audit->bound - (in_ticks ? 0 : (double)sb_presolved_cost(&audit->units, 0));
    audit->verdict->recomputed = kind->basis != SB_FROM_MULTIPLIERS;
    audit->verdict->replayed = kind->basis == SB_REPLAYED;
    return true;
}

/* How far a stored cost may be from ours by rounding, in the user's units. */
static double rounding_of(const Audit *audit, double cost, double share) {
    const SbUnits *units = &audit->units;
    double ticks = fmax((double)sb_presolved_cost(units, cost) - units->fixed_cost, 0);
    double noise = sb_units_are_decimal(units) || !units->time.is_exact ? 8 * units->noise : 0;
    return sb_given_amount(units, share * ticks + noise) + 8 * DBL_EPSILON * cost;
}

static bool check_schedule(Audit *audit) {
    SbWork *work = &audit->work;
    const SbResult *result = audit->result;
    if (sb_check_pieces(audit->given, work->problem, &audit->units, result->pieces,
                        result->piece_count, &audit->value, &work->failure) != SB_OK ||
        sb_check_demand(work->request, &audit->value, result->objective, &work->failure) != SB_OK) {
        return false;
    }
    double cost = sb_given_cost(&audit->units, audit->value.cost);
    bool is_exact =
        sb_units_as_given(&audit->units).is_whole && audit->value.ends_on_ticks && cost <= 0x1p53;
    if (!(fabs(result->objective - cost) <=
          (is_exact ? 0 : rounding_of(audit, cost, OBJECTIVE_TOLERANCE)))) {
        return sb_fail(work, SB_FAULT, "the objective is %.17g, but the schedule costs %.17g",
                       result->objective, cost);
    }
    if (!(fabs(result->covered - audit->value.covered) <= SB_COVERAGE_TOLERANCE)) {
        return sb_fail(work, SB_FAULT, "covered is %.17g, but the schedule covers %.17g",
                       result->covered, audit->value.covered);
    }
    return result->lower_bound <= result->objective ||
           sb_fail(work, SB_FAULT, "the lower bound %.17g is not at most the objective %.17g",
                   result->lower_bound, result->objective);
}

static bool check_bound(Audit *audit) {
    const SbUnits *units = &audit->units;
    double cost = (double)audit->value.cost;
    audit->bound = sb_bound_with_fixed_cost(units, audit->bound, &audit->value);
    double proved = sb_given_cost(units, audit->bound);
    double sums = units->rounding * audit->derived_size;
    if (audit->bound > cost + sb_cost_tolerance(units, cost) + sums + 8 * units->noise) {
        return sb_fail(&audit->work, SB_FAULT,
                       "the certificate gives %.17g, more than the schedule costs", proved);
    }
    double slack = rounding_of(audit, proved, SB_TOLERANCE) + sb_given_amount(units, sums);
    if (units->is_whole && audit->derived_size < LARGEST_REPEATABLE_BOUND) {
        slack = fmin(slack, sb_given_amount(units, 0.5));
    }
    return audit->result->lower_bound <= proved + slack ||
           sb_fail(&audit->work, SB_FAULT, "the lower bound is %.17g, but only %.17g is proved",
                   audit->result->lower_bound, proved);
}

static bool check_optimality(Audit *audit) {
    const SbResult *result = audit->result;
    if (result->status != SB_OPTIMAL ||
        sb_bound_meets(&audit->units, audit->bound, &audit->value)) {
        return true;
    }
    double gap = result->objective - result->lower_bound;
    audit->verdict->optimal_by_tolerance =
        result->rules == SB_RULES_TOLERANCE && gap <= SB_TOLERANCE * result->objective &&
        (gap < 1 || !sb_optimum_is_whole(audit->given, audit->work.problem));
    return audit->verdict->optimal_by_tolerance ||
           sb_fail(&audit->work, SB_FAULT, "the status is optimal, but the bound leaves a gap");
}

static void check_figure(Audit *audit, const char *name, double stored, SbFigure figure,
                         unsigned flag) {
    SbWork *work = &audit->work;
    if (isnan(stored)) {
        return;
    }
    double low = figure.low * (1 - SB_TOLERANCE);
    double high = figure.high * (1 + SB_TOLERANCE);
    if (flag != SB_UNCHECKED_GUARANTEE) {
        low = figure.state == SB_UNDERIVED && figure.low <= 0
                  ? 0
                  : sb_given_cost(&work->units, figure.low);
        high = sb_given_cost(&work->units, figure.high);
        low -= rounding_of(audit, low, SB_TOLERANCE) + 4 * work->units.rounding * low;
        high += rounding_of(audit, high, SB_TOLERANCE) + 4 * work->units.rounding * high;
    }
    bool fits = figure.state != SB_ABSENT && (isfinite(stored) || figure.state == SB_DERIVED) &&
                stored >= low && stored <= high;
    /* A caller may have left the field zero, or brought an algorithm of their own. */
    bool is_foreign = audit->result->rules == SB_RULES_TOLERANCE &&
                      (stored == 0 || work->request->algorithm->solve == NULL);
    if (fits ? figure.state == SB_UNDERIVED : is_foreign) {
        audit->verdict->unchecked |= flag;
    } else if (!fits && figure.state == SB_ABSENT) {
        sb_fail(work, SB_FAULT, "the %s is %.17g, but this run can have none", name, stored);
    } else if (!fits) {
        sb_fail(work, SB_FAULT, "the %s is %.17g, but must lie between %.17g and %.17g", name,
                stored, low, high);
    }
}

static bool check_figures(Audit *audit) {
    static SbDeriveFigures *const FIGURES[SB_PROBLEM_COUNT] = {
        sb_single_figures, sb_single_figures, sb_makespan_figures, sb_makespan_figures,
        sb_orders_figures, sb_orders_figures, sb_mincost_figures,  sb_general_figures};
    SbWork *work = &audit->work;
    const SbResult *result = audit->result;
    const SbAlgorithm *algorithm = work->request->algorithm;
    SbFigures figures = {.stored = result};
    SbForm form = {algorithm->takes_ticks, algorithm->takes_identical_machines};
    bool has_figures = !isnan(result->relaxation) || !isnan(result->guarantee) ||
                       !isnan(result->expected_objective);
    if (has_figures && result->status != SB_INFEASIBLE && algorithm->solve != NULL &&
        sb_presolve(work, audit->given, &audit->units, form)) {
        figures.cost = (double)sb_presolved_cost(&work->units, result->objective);
        FIGURES[work->problem](work, (double)sb_presolved_cost(&work->units, audit->certified),
                               &figures);
    }
    check_figure(audit, "relaxation", result->relaxation, figures.relaxation,
                 SB_UNCHECKED_RELAXATION);
    check_figure(audit, "guarantee", result->guarantee, figures.guarantee, SB_UNCHECKED_GUARANTEE);
    check_figure(audit, "expected objective", result->expected_objective,
                 figures.expected_objective, SB_UNCHECKED_EXPECTATION);
    if (result->guarantee > 0 && isnan(result->relaxation)) {
        return sb_fail(work, SB_FAULT,
                       "there is a guarantee, but no relaxation for it to multiply");
    }
    return !sb_failed(work) &&
           (sb_guarantee_holds(algorithm, result) ||
            sb_fail(work, SB_FAULT, "the objective is above guarantee x relaxation"));
}

/* Zero passes, for structs that callers fill. */
static bool claims_no_schedule(Audit *audit) {
    const SbResult *result = audit->result;
    bool is_infeasible = result->status == SB_INFEASIBLE;
    const double figures[] = {result->objective,
                              result->covered,
                              result->expected_objective,
                              result->guarantee,
                              is_infeasible ? NAN : result->lower_bound,
                              is_infeasible ? NAN : result->relaxation};
    bool is_bare = result->piece_count == 0;
    for (size_t k = 0; k < sizeof figures / sizeof figures[0]; k++) {
        is_bare = is_bare &&
                  (isnan(figures[k]) || (figures[k] == 0 && result->rules == SB_RULES_TOLERANCE));
    }
    return is_bare || sb_fail(&audit->work, SB_FAULT,
                              "the status is %s, but the run has a schedule or its figures",
                              sb_status_name(result->status));
}

static bool check_infeasibility(Audit *audit) {
    SbWork *work = &audit->work;
    double phi = sb_parameter(work, "phi");
    if (work->problem == SB_MINCOST && isnan(phi)) {
        return sb_fail(work, SB_FAULT,
                       "the status is infeasible, but the empty schedule keeps to any budget");
    }
    return derive_bound(audit, phi) &&
           (audit->bound == INFINITY ||
            sb_fail(work, SB_FAULT, "the status is infeasible, but nothing proves it")) &&
           claims_no_schedule(audit) && check_figures(audit);
}

static bool check_claims(Audit *audit) {
    SbWork *work = &audit->work;
    if (audit->result->status == SB_INFEASIBLE) {
        return check_infeasibility(audit);
    }
    double phi = sb_parameter(work, "phi");
    return check_schedule(audit) && derive_bound(audit, isnan(phi) ? audit->value.covered : phi) &&
           check_bound(audit) && check_optimality(audit) && check_figures(audit);
}

SbCode sb_verify_with(const SbProofKind *const *replays, const SbInstance *instance,
                      const SbRequest *request, const SbResult *result, SbVerdict *verdict,
                      SbError *error) {
    *verdict = (SbVerdict){.bound = NAN};
    SbRequest complete = {.algorithm = request->algorithm};
    SbPool pool = {0};
    Audit audit = {.work = {.instance = instance,
                            .request = &complete,
                            .deadline = INFINITY,
                            .team = {.size = 1},
                            .pool = &pool},
                   .given = instance,
                   .result = result,
                   .replays = replays,
                   .verdict = verdict};
    SbWork *work = &audit.work;
    if (result->status < 0 || result->status >= SB_STATUS_COUNT || result->rules < 0 ||
        result->rules > SB_RULES_EXACT) {
        sb_fail(work, SB_FAULT, "the status, or the rules by which it was judged, are unknown");
    } else if (result->status != SB_OPTIMAL && result->status != SB_FEASIBLE &&
               result->status != SB_INFEASIBLE) {
        claims_no_schedule(&audit);
    } else {
        work->problem = request->algorithm->problem;
        memcpy(complete.values, request->values, sizeof complete.values);
        if (sb_parameters_complete(request->algorithm->parameters, complete.values,
                                   &work->failure) == SB_OK &&
            sb_instance_validate(instance, &work->failure) == SB_OK &&
            sb_instance_fits(instance, work->problem, &work->failure) == SB_OK) {
            audit.units = sb_units(instance, work->problem, sb_asks_for_every_job(&complete));
            check_claims(&audit);
            verdict->bound = sb_given_bound(&audit.units, audit.bound);
        }
    }
    sb_release_pool(work, &pool);
    sb_drop_shared(work);
    return sb_failed(work) ? sb_error(error, work->failure.code, "%s", work->failure.message)
                           : SB_OK;
}
