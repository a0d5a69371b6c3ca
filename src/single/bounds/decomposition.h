/* Decomposition in time: the schedule and its proof, cut into blocks where the machine catches up
 * with the release dates.
 *
 * A block is a run of jobs in release order that the schedule completes before the next release, so
 * it holds the same run of positions in the order. Each starts as a group, and groups are improved
 * and bounded one by one. One whose best schedule runs into the next absorbs it; their parts of the
 * certificate stay valid until it has a better one as a whole. */
#ifndef SB_SINGLE_BOUNDS_DECOMPOSITION_H
#define SB_SINGLE_BOUNDS_DECOMPOSITION_H

#include "toolkit/incumbent.h"
#include "toolkit/opening.h"
#include "verify/single/proofs.h"

typedef struct SbDecomposition {
    SbGroup all;
    int32_t *order;
    struct SbJobBlock *block; /* and one more, whose first job is past the last */
    int32_t blocks;
} SbDecomposition;

/* Cuts the order into blocks, each with its plain bound. None if the run has failed. */
void sb_decompose(SbWork *work, SbDecomposition *groups);

/* Whether the block heads a group that has a gap, and that group. */
bool sb_is_open(SbWork *work, const SbDecomposition *groups, int32_t head);
SbGroup sb_group_at(const SbDecomposition *groups, int32_t head);

/* Sets the result's bound and certificate, if the groups prove more than they do. */
void sb_report_decomposition(SbWork *work, const SbDecomposition *groups, SbResult *result);

/* The bound that it would report, to a result that has `known`. */
double sb_decomposition_bound(SbWork *work, const SbDecomposition *groups, double known);

/* A copy of one group to work on. */
typedef struct SbAttempt {
    SbGroup group;
    int32_t *order;
    SbIncumbent incumbent; /* its values are one part of the certificate, if the bound has risen */
    bool is_solved;        /* by an exhaustive search */
} SbAttempt;

SbAttempt sb_attempt_begin(SbWork *work, const SbDecomposition *groups, int32_t head);
void sb_attempt_offer_bound(SbAttempt *attempt, double bound, const SbPart *part);

/* Nothing is left to gain, or the run has failed. */
bool sb_attempt_is_final(const SbAttempt *attempt);

/* Of the group, only the number of jobs arrives. Release the order and the incumbent's values. */
void sb_attempt_send(const SbAttempt *attempt, SbMessage *message);
SbAttempt sb_attempt_receive(SbWork *work, SbMessage *message);

/* Takes what the attempt has gained. Only its last order may absorb other groups. */
void sb_attempt_keep(SbDecomposition *groups, int32_t head, const SbAttempt *attempt, bool is_last);

#endif
