/* Linked with the verifier's objects and nothing else. */
#include <math.h>

#include "verify/proofs.h"

int main(void) {
    static const SbAlgorithm ALGORITHM = {.name = "any", .problem = SB_SINGLE};
    static const SbProofKind *const NO_REPLAYS[] = {NULL};
    SbBuilder *builder = sb_builder_new();
    sb_builder_allow(builder, sb_builder_add_job(builder, "a", 2), 0, 3, 1);
    SbInstance *instance = sb_builder_finish(builder, NULL);
    SbRequest request = {.algorithm = &ALGORITHM};
    SbResult result = {.status = SB_FEASIBLE,
                       .objective = 8,
                       .guarantee = NAN,
                       .covered = 1,
                       .pieces = &(SbPiece){0, 0, 1, 4},
                       .piece_count = 1};
    SbVerdict verdict;
    SbCode honest = sb_verify_with(NO_REPLAYS, instance, &request, &result, &verdict, NULL);
    result.lower_bound = 8; /* true, but without a certificate */
    SbCode unproved = sb_verify_with(NO_REPLAYS, instance, &request, &result, &verdict, NULL);
    sb_instance_free(instance);
    return honest == SB_OK && unproved == SB_FAULT ? 0 : 1;
}
