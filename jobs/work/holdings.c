#include "work/holdings.h"

static bool can_be_taken_up(const Holding *holding, const Plan *plan, const Ledger *ledger,
                            double now) {
    for (uint64_t run = holding->first; run < holding->first + holding->count; run++) {
        if (!is_to_do(ledger->runs[run])) {
            continue;
        }
        SbRequest request = request_of_run(plan, run);
        if (!is_timed_search(&request) || !request.algorithm->uses_team ||
            request.time_limit < 2 * (now - holding->since)) {
            return false;
        }
    }
    return true;
}

bool holdings_favour_regrouping(const Holding *holdings, int ranks, const Plan *plan,
                                const Ledger *ledger, double now) {
    int busy = 0;
    int largest_team = 1;
    for (const Holding *holding = holdings; holding < holdings + ranks; holding++) {
        if (holding->count > 0 && !can_be_taken_up(holding, plan, ledger, now)) {
            return false;
        }
        busy += holding->count > 0;
        largest_team = holding->team_size > largest_team ? holding->team_size : largest_team;
    }
    return busy > 0 && ranks / busy >= 2 * largest_team && 2 * largest_team <= SB_MAX_TEAM_SIZE;
}
