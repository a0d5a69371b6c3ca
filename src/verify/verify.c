#include <math.h>
#include <string.h>

#include "check/claims.h"
#include "model/instance.h"
#include "verify/proofs.h"

double sb_round_bound_up(const SbWork *work, double bound) {
    return sb_optimum_is_whole(work->instance, work->problem) ? ceil(bound) : bound;
}

static const SbProofKind *proof_named(const char *name) {
    static const SbProofKind *const TABLES[] = {SB_SINGLE_PROOFS, SB_MAKESPAN_PROOFS,
                                                SB_ORDERS_PROOFS, SB_MINCOST_PROOFS, NULL};
    for (const SbProofKind *const *table = TABLES; *table != NULL; table++) {
        for (const SbProofKind *kind = *table; kind->name != NULL; kind++) {
            if (strcmp(kind->name, name) == 0) {
                return kind;
            }
        }
    }
    return NULL;
}

static SbCode derive_bound(const SbInstance *instance, const SbRequest *request,
                           const SbResult *result, SbVerdict *verdict, SbError *error) {
    const SbCertificate *certificate = &result->certificate;
    SbProblem problem = request->algorithm->problem;
    if (problem != SB_MINCOST && sb_job_without_machine(instance) >= 0) {
        *verdict = (SbVerdict){INFINITY, true};
        return SB_OK;
    }
    if (certificate->kind == NULL) {
        *verdict = (SbVerdict){0, true}; /* no cost is negative */
        return SB_OK;
    }
    const SbProofKind *kind = proof_named(certificate->kind);
    if (kind == NULL) {
        return sb_error(error, SB_FAULT, "the certificate's kind '%s' is unknown",
                        certificate->kind);
    }
    SbPool pool = {0};
    SbWork work = {.instance = instance,
                   .problem = problem,
                   .request = request,
                   .deadline = INFINITY,
                   .team = {.size = 1},
                   .pool = &pool};
    double phi = sb_request_value(request, "phi");
    double coverage = isnan(phi) ? result->covered : phi;
    double bound = kind->derive(&work, certificate->values, certificate->count, coverage);
    sb_release_pool(&work, &pool);
    sb_drop_shared(&work);
    if (sb_failed(&work)) {
        return sb_error(error, work.failure.code, "the %s certificate proves nothing: %s",
                        kind->name, work.failure.message);
    }
    *verdict = (SbVerdict){bound > 0 ? sb_round_bound_up(&work, bound) : 0, kind->recomputed};
    return SB_OK;
}

static SbCode verify_schedule(const SbInstance *instance, const SbRequest *request,
                              const SbResult *result, SbError *error) {
    SbProblem problem = request->algorithm->problem;
    SbScore score;
    SbCode code =
        sb_check_schedule(instance, problem, result->pieces, result->piece_count, &score, error);
    if (code != SB_OK || sb_check_demand(request, score, error) != SB_OK) {
        return code != SB_OK ? code : SB_FAULT;
    }
    if (!(fabs(result->objective - score.objective) <= 1e-12 * score.objective)) {
        return sb_error(error, SB_FAULT, "the objective is %.17g, but the schedule costs %.17g",
                        result->objective, score.objective);
    }
    if (!(fabs(result->covered - score.covered) <= SB_COVERAGE_TOLERANCE)) {
        return sb_error(error, SB_FAULT, "covered is %.17g, but the schedule covers %.17g",
                        result->covered, score.covered);
    }
    if (!(result->lower_bound <= result->objective)) {
        return sb_error(error, SB_FAULT, "the lower bound %.17g is not at most the objective %.17g",
                        result->lower_bound, result->objective);
    }
    if (result->status == SB_OPTIMAL &&
        !sb_bound_meets(instance, problem, result->lower_bound, result->objective)) {
        return sb_error(error, SB_FAULT, "the status is optimal, but the bound leaves a gap");
    }
    if (!sb_guarantee_holds(request->algorithm, result)) {
        return sb_error(error, SB_FAULT, "the objective is above guarantee x relaxation");
    }
    return SB_OK;
}

/* With whole data a shortfall of 1 is real, until two orders of summing can differ by as much. */
static bool proves(const SbInstance *instance, const SbRequest *request, double derived,
                   double claimed) {
    return claimed < 0x1p46
               ? sb_bound_meets(instance, request->algorithm->problem, derived, claimed)
               : derived >= claimed * (1 - SB_TOLERANCE);
}

SbCode sb_verify(const SbInstance *instance, const SbRequest *request, const SbResult *result,
                 SbVerdict *verdict, SbError *error) {
    *verdict = (SbVerdict){NAN, false};
    bool has_schedule = result->status == SB_OPTIMAL || result->status == SB_FEASIBLE;
    if (!has_schedule && result->status != SB_INFEASIBLE) {
        return SB_OK; /* claims nothing */
    }
    SbRequest complete = *request;
    SbCode code = sb_parameters_complete(request->algorithm->parameters, complete.values, error);
    if (code == SB_OK) {
        code = sb_instance_validate(instance, error);
    }
    if (code == SB_OK) {
        code = has_schedule ? verify_schedule(instance, &complete, result, error)
                            : sb_instance_fits(instance, request->algorithm->problem, error);
    }
    if (code == SB_OK) {
        code = derive_bound(instance, &complete, result, verdict, error);
    }
    if (code != SB_OK) {
        return code;
    }
    if (!has_schedule && !isinf(verdict->bound)) {
        return sb_error(error, SB_FAULT, "the status is infeasible, but nothing proves it");
    }
    if (has_schedule && !proves(instance, request, verdict->bound, result->lower_bound)) {
        return sb_error(error, SB_FAULT, "the lower bound is %.17g, but only %.17g is proved",
                        result->lower_bound, verdict->bound);
    }
    return SB_OK;
}
