#include "check/findings.h"

#include "model/error.h"

static void explain_piece(const SbFindings *findings, const SbViolation *violation) {
    static const char *const FAULTS[] = {
        [SB_RULE_INTERVAL] = "is no interval of time",
        [SB_RULE_PREEMPTION] = "is a second piece, but the problem allows no preemption",
        [SB_RULE_MACHINE] = "is not allowed there",
        [SB_RULE_ENTRY] = "is not allowed there",
        [SB_RULE_RELEASE] = "starts before its release date",
        [SB_RULE_DEADLINE] = "ends after its deadline",
        [SB_RULE_ZERO_LENGTH] = ("has length zero, so it must be one piece at its release date, or "
                                 "once its predecessors have ended"),
        [SB_RULE_SETUP] = "starts before its setup is done",
        [SB_RULE_CLOSED] = "runs while the machine is closed",
        [SB_RULE_PAUSE] = "does not go on where the job stopped, as soon as that machine opens"};
    const SbInstance *instance = findings->instance;
    const SbPiece *piece = &findings->pieces[violation->piece];
    if (FAULTS[violation->rule] != NULL) {
        sb_error(findings->error, SB_FAULT, "job '%s' on machine '%s' from %.17g to %.17g %s",
                 SB_JOB_ID(instance, piece->job), SB_MACHINE_ID(instance, piece->machine),
                 piece->start, piece->end, FAULTS[violation->rule]);
        return;
    }
    const SbPiece *other = &findings->pieces[violation->other_piece];
    sb_error(findings->error, SB_FAULT,
             "job '%s' starts on machine '%s' at %.17g, while %s '%s' runs on machine '%s' until "
             "%.17g",
             SB_JOB_ID(instance, piece->job), SB_MACHINE_ID(instance, piece->machine), piece->start,
             violation->rule == SB_RULE_PRECEDENCE ? "its predecessor" : "job",
             SB_JOB_ID(instance, other->job), SB_MACHINE_ID(instance, other->machine), other->end);
}

static void explain(const SbFindings *findings, const SbViolation *violation) {
    SbError *error = findings->error;
    switch (violation->rule) {
    case SB_RULE_INDICES:
        sb_error(error, SB_FAULT, "piece %lld names no job or machine of the instance",
                 (long long)violation->piece);
        break;
    case SB_RULE_EVERY_JOB:
        sb_error(error, SB_FAULT, "job '%s' is not scheduled",
                 SB_JOB_ID(findings->instance, violation->job));
        break;
    case SB_RULE_LENGTH:
        sb_error(error, SB_FAULT, "job '%s' gets %.17g times its processing time",
                 SB_JOB_ID(findings->instance, violation->job), violation->found);
        break;
    case SB_RULE_COVERAGE:
        sb_error(error, SB_FAULT, "the schedule covers %.15g, less than phi = %.15g",
                 violation->found, violation->limit);
        break;
    case SB_RULE_BUDGET:
        sb_error(error, SB_FAULT, "the schedule costs %.17g, more than the budget of %.17g",
                 violation->found, violation->limit);
        break;
    default:
        explain_piece(findings, violation);
    }
}

void sb_find(SbFindings *findings, SbViolation violation) {
    if (findings->count++ == 0) {
        explain(findings, &violation);
    }
    if (findings->report != NULL) {
        findings->report(findings->context, &violation);
    }
}

void sb_find_in_piece(SbFindings *findings, SbRule rule, size_t piece, double found, double limit) {
    sb_find(findings,
            (SbViolation){rule, findings->pieces[piece].job, (int64_t)piece, -1, found, limit});
}
