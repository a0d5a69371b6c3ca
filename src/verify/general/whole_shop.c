#include "verify/general/whole_shop.h"

#include "model/fields.h"

static const double LARGEST_WHOLE_HORIZON = 0x1p52;
/* Leaves a tick 32 times as long as the checker's tolerance at the horizon. */
enum { HORIZON_BITS = 46 };
/* Closed time beyond this many times the jobs' own span is dropped, so that a machine that closes
 * for good does not make the ticks long. */
static const double CLOSED_REACH = 0x1p24;

typedef struct Rounding {
    double scale;
    double slack; /* ticks taken off each length, for the checker's tolerance */
    double last_closed;
} Rounding;

static double rounded(const Rounding *rounding, int field, double value) {
    double ticks = value * rounding->scale;
    if (SB_FIELDS[field].quantity == SB_DURATION) {
        return isnan(value) ? value : sb_max(floor(ticks) - rounding->slack, 0);
    }
    return field == SB_FIELD_RELEASE || field == SB_FIELD_CLOSED_END ? floor(ticks) : ceil(ticks);
}

static void drop_empty_periods(SbWork *work, const Rounding *rounding, SbInstance *copy) {
    const int64_t *old = copy->first_closed;
    copy->first_closed = SB_ZEROED(work, int64_t, copy->machine_count + 1);
    int64_t kept = 0;
    for (int32_t machine = 0; machine < copy->machine_count && !sb_failed(work); machine++) {
        for (int64_t k = old[machine]; k < old[machine + 1]; k++) {
            copy->closed_start[kept] = copy->closed_start[k];
            copy->closed_end[kept] =
                sb_min(copy->closed_end[k], floor(rounding->last_closed * rounding->scale));
            kept += copy->closed_start[kept] < copy->closed_end[kept];
        }
        copy->first_closed[machine + 1] = kept;
    }
}

static Rounding choose_rounding(const SbWork *work, const SbShop *shop) {
    const SbInstance *instance = shop->instance;
    double span = 0;
    double last_closed = 0;
    for (int64_t pair = 0; pair < sb_pair_count(instance); pair++) {
        span =
            sb_max(span, instance->pair_release[pair] +
                             shop->job_count * (instance->pair_time[pair] + shop->longest_setup));
    }
    for (int64_t k = 0; k < sb_closed_count(instance); k++) {
        last_closed = sb_max(last_closed, instance->closed_end[k]);
    }
    if (work->units.time.is_exact && span <= LARGEST_WHOLE_HORIZON / 4) {
        return (Rounding){1, 0, LARGEST_WHOLE_HORIZON / 4};
    }
    last_closed = sb_min(last_closed, CLOSED_REACH * span);
    int exponent = 0;
    frexp(2 * span + last_closed, &exponent);
    return (Rounding){ldexp(1, HORIZON_BITS - exponent), 1, last_closed};
}

static void *build_rounded(SbWork *work, double key) {
    (void)key;
    const SbShop *given = sb_shop(work);
    SbInstance *copy = SB_NEW(work, SbInstance, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    *copy = *given->instance;
    Rounding rounding = choose_rounding(work, given);
    bool has_vanished = false;
    for (int field = 0; field < SB_FIELD_COUNT; field++) {
        const SbField *described = &SB_FIELDS[field];
        const double *old = sb_field_values(copy, described);
        if (old != NULL &&
            (described->quantity == SB_INSTANT || described->quantity == SB_DURATION)) {
            int64_t count = sb_owner_count(copy, described->owner);
            double *values = *sb_field_pointer(copy, described) = SB_NEW(work, double, count + 1);
            for (int64_t k = 0; values != NULL && k < count; k++) {
                values[k] = rounded(&rounding, field, old[k]);
                has_vanished =
                    has_vanished || (field == SB_FIELD_TIME && values[k] == 0 && old[k] > 0);
            }
        }
    }
    if (has_vanished) {
        /* A job that no longer takes a machine no longer shortens the setup between its neighbours.
         */
        copy->setup_count = 0;
        copy->setup = NULL;
    }
    if (given->has_calendars) {
        drop_empty_periods(work, &rounding, copy);
    }
    SbShop *shop = sb_failed(work) ? NULL : sb_shop_of(work, copy);
    for (int32_t order = 0; shop != NULL && order < shop->order_count; order++) {
        shop->due[order] =
            ceil(given->due[order] * rounding.scale); /* under flow time, a release */
    }
    if (shop != NULL) {
        shop->scale = rounding.scale;
    }
    return shop;
}

const SbShop *sb_whole_shop(SbWork *work) {
    if (work->problem != SB_GENERAL) {
        sb_fail(work, SB_FAULT, "it is for the problem 'general'");
    }
    const SbShop *shop = sb_shop(work);
    return shop == NULL || (work->units.time.is_exact && shop->horizon <= LARGEST_WHOLE_HORIZON)
               ? shop
               : sb_shared(work, build_rounded, 0);
}

double sb_summed_bound(const SbWork *work, const SbShop *shop, double cost) {
    bool is_exact = shop->form == SB_LARGEST_TARDINESS ||
                    (work->units.weight.is_exact && cost < SB_EXACT_LIMIT);
    return cost / sb_cost_scale(shop) * (is_exact ? 1 : 1 - 0x1p-52 * (shop->order_count + 2));
}
