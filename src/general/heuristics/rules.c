#include "general/heuristics/rules.h"

static const double UNITS_TO_RANK_A_JOB = 200;
/* The jobs weighed in all, which keeps one pass over a large shop short. */
static const double MOST_TRIALS = 5e6;
static const double FAR_REACH = 0.35;   /* of a machine's work */
static const double FIRST_TRIALS = 1e6; /* which no time limit interrupts */

static double within(double value, double low, double high) {
    return sb_max(sb_min(value, high), low);
}

static SbPriorityRule limited(const SbShop *shop, SbPriorityRule rule) {
    SbDispatchRule *dispatch = &rule.dispatch;
    dispatch->width = within(dispatch->width, 1, within(MOST_TRIALS / shop->job_count, 4, 1000));
    dispatch->foresight = within(dispatch->foresight, 0.02, 30);
    dispatch->haste = within(dispatch->haste, 1e-4, 30);
    dispatch->thrift = within(dispatch->thrift, 0.02, 100);
    rule.reach = within(rule.reach, 0.1, 1000);
    rule.pull = within(rule.pull, 0.1, 1);
    rule.noise = within(rule.noise, 0.003, 3);
    return rule;
}

/* Waste delays all of a machine's later jobs, so it weighs more against rank where they are many.
 */
SbPriorityRule sb_first_rule(const SbShop *shop) {
    double haste = sb_min(3.0 * shop->machine_count / shop->job_count, 1);
    return limited(shop,
                   (SbPriorityRule){SB_BY_COST,
                                    {sb_min(200, FIRST_TRIALS / shop->job_count), 0.2, haste, 0.3},
                                    2,
                                    0.6,
                                    0.01});
}

SbPriorityRule sb_far_rule(const SbShop *shop) {
    SbPriorityRule rule = sb_first_rule(shop);
    rule.reach += FAR_REACH * shop->job_count / shop->machine_count;
    return limited(shop, rule);
}

/* A relaxation leaves no machine idle, so its order has no time to wait for jobs. */
SbPriorityRule sb_first_hinted_rule(const SbShop *shop) {
    SbPriorityRule rule = sb_first_rule(shop);
    rule.source = SB_BY_HINT;
    rule.dispatch.foresight = 0;
    return limited(shop, rule);
}

/* Half of the time, by a factor of up to 8 either way. */
static double varied(SbRandom *random, double value) {
    double draw = sb_random_unit(random);
    double factor = 1 + 7 * draw * draw;
    int64_t way = sb_random_below(random, 4);
    return way == 0 ? value * factor : way == 1 ? value / factor : value;
}

SbPriorityRule sb_varied_rule(const SbShop *shop, SbPriorityRule rule, SbRandom *random) {
    if (rule.source != SB_BY_HINT && shop->has_deadlines && sb_random_below(random, 12) == 0) {
        rule.source = rule.source == SB_BY_COST ? SB_BY_DEADLINE : SB_BY_COST;
    }
    double *values[] = {&rule.dispatch.width, &rule.dispatch.foresight,
                        &rule.dispatch.haste, &rule.dispatch.thrift,
                        &rule.reach,          &rule.pull,
                        &rule.noise};
    for (size_t k = 0; k < sizeof values / sizeof values[0]; k++) {
        *values[k] = varied(random, *values[k]);
    }
    return limited(shop, rule);
}

SbPriorityRule sb_extended_rule(const SbShop *shop, SbPriorityRule old, SbPriorityRule rule) {
    rule.dispatch.foresight *= rule.dispatch.foresight / old.dispatch.foresight;
    rule.dispatch.haste *= rule.dispatch.haste / old.dispatch.haste;
    rule.dispatch.thrift *= rule.dispatch.thrift / old.dispatch.thrift;
    rule.reach *= rule.reach / old.reach;
    return limited(shop, rule);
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
