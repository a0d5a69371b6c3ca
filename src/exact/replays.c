#include "exact/replays.h"

SbCode sb_verify(const SbInstance *instance, const SbRequest *request, const SbResult *result,
                 SbVerdict *verdict, SbError *error) {
    static const SbProofKind *const TABLES[] = {SB_SINGLE_REPLAYS,  SB_MAKESPAN_REPLAYS,
                                                SB_ORDERS_REPLAYS,  SB_MINCOST_REPLAYS,
                                                SB_GENERAL_REPLAYS, NULL};
    return sb_verify_with(TABLES, instance, request, result, verdict, error);
}
