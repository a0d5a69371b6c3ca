#include "general/heuristics/rules.h"

static const double UNITS_TO_RANK_A_JOB = 200;
/* The jobs weighed in all, which keeps one pass over a large shop short. */
static const double MOST_TRIALS = 5e6;

SbPriorityRule sb_first_rule(const SbShop *shop) {
    double width = sb_max(sb_min(64, MOST_TRIALS / shop->job_count), 4);
    return (SbPriorityRule){SB_BY_COST, {width, 0.3, 0.1, 0.5}, 2, 0.5, 0.01};
}

/* Half of the time, by a factor of up to 4 either way. */
static double varied(SbRandom *random, double value, double low, double high) {
    double factor = 1 + 3 * sb_random_unit(random) * sb_random_unit(random);
    int64_t way = sb_random_below(random, 4);
    return sb_max(sb_min(way == 0 ? value * factor : way == 1 ? value / factor : value, high), low);
}

SbPriorityRule sb_varied_rule(const SbShop *shop, SbPriorityRule rule, bool has_hints,
                              SbRandom *random) {
    int64_t source = sb_random_below(random, 12);
    rule.source = source == 0                          ? SB_BY_COST
                  : source == 1 && shop->has_deadlines ? SB_BY_DEADLINE
                  : source == 2 && has_hints           ? SB_BY_HINT
                                                       : rule.source;
    rule.dispatch.width = varied(random, rule.dispatch.width, 1,
                                 sb_max(sb_min(1000, MOST_TRIALS / shop->job_count), 4));
    rule.dispatch.foresight = varied(random, rule.dispatch.foresight, 0.01, 30);
    rule.dispatch.haste = varied(random, rule.dispatch.haste, 1e-4, 30);
    rule.dispatch.thrift = varied(random, rule.dispatch.thrift, 0.02, 100);
    rule.reach = varied(random, rule.reach, 0.05, 1000);
    rule.pull = varied(random, rule.pull, 0.05, 1);
    rule.noise = varied(random, rule.noise, 0.003, 3);
    return rule;
}

double sb_follow_rule(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                      const SbPriorityRule *rule, const double *hints, SbRandom *random,
                      SbJobList *list) {
    double *key = SB_NEW(work, double, shop->job_count);
    if (sb_failed(work)) {
        return 0;
    }
    if (rule->source == SB_BY_DEADLINE ||
        (rule->source == SB_BY_COST && shop->form == SB_LARGEST_TARDINESS)) {
        sb_latest_starts(shop, scales,
                         rule->source == SB_BY_DEADLINE ? shop->deadline : scales->due, key);
    } else if (rule->source == SB_BY_COST) {
        sb_apparent_cost_starts(work, shop, scales, rule->reach * scales->time, rule->pull, key);
    }
    double units = UNITS_TO_RANK_A_JOB * shop->job_count;
    if (!sb_failed(work)) {
        for (int32_t job = 0; job < shop->job_count; job++) {
            key[job] = (rule->source == SB_BY_HINT ? hints[job] : key[job]) +
                       rule->noise * scales->time * sb_random_unit(random);
        }
        list->defers = shop->form == SB_LATE_WEIGHT;
        units += sb_dispatch_shop(work, shop, scales, key, rule->dispatch, list);
    }
    sb_release(work, key);
    return units;
}
