/* Chooses the limits for the search of exact/general/sequences.h. They rise in steps that about
 * double its work, so the bound keeps rising where the last limit is out of reach. */
#include <string.h>

#include "exact/general/sequences.h"
#include "exact/general/small_shop.h"
#include "general/bounds/maximum/methods.h"
#include "verify/general/maximum/tours.h"

static const double SHORT_ATTEMPT = 3e7;
enum { MOST_BY_MACHINE = 36 };

typedef struct Attempts {
    SbRefuter refuter;
    SbWay way;
    SbSequences *search;
    double *values;
    double limit; /* of the attempt that is under way, or NaN */
    double met;   /* the least limit that the search's relaxation has met, or NaN */
    double step;
    double last_units;
    bool has_given_up; /* an attempt */
} Attempts;

/* A search of few jobs is likely to end. */
static double weight_for(const SbShop *shop) {
    return sb_max(sb_min(pow(40.0 / shop->job_count, 1.5), 2), 0.05);
}

/* The last limit is worth more than one just below it, above all to a search that only pays if it
 * ends. */
static double next_limit(const Attempts *attempts) {
    double low = attempts->refuter.low;
    double high = sb_min(floor((low + attempts->met) / 2), attempts->refuter.high);
    double limit = low + attempts->step - 1;
    bool leaps = attempts->way == SB_BY_MACHINE && !attempts->has_given_up;
    return limit + floor(attempts->step / 2 + (leaps ? 0.02 * limit : 0)) < high ? limit : high;
}

/* Better prices are worth a new start. */
static void take_prices(Attempts *attempts) {
    SbCertificate best = attempts->refuter.incumbent->certificate;
    size_t size = (attempts->refuter.count - 2) * sizeof(double);
    if (size > 0 && best.kind != NULL && strcmp(best.kind, SB_TOURS_PROOF) == 0 &&
        memcmp(attempts->values + 1, best.values + 1, size) != 0) {
        memcpy(attempts->values + 1, best.values + 1, size);
        attempts->limit = NAN;
    }
}

static double refute(SbRefuter *refuter, SbEffort *effort) {
    Attempts *attempts = (Attempts *)refuter;
    const SbShop *shop = refuter->shop;
    if (attempts->search == NULL) {
        attempts->search =
            sb_sequences_new(refuter->work, sb_windows_new(refuter->work, shop), attempts->way);
    }
    take_prices(attempts);
    while (sb_refuter_goes_on(refuter, effort) && !(attempts->met <= refuter->low)) {
        if (!(attempts->limit >= refuter->low && attempts->limit <= refuter->high)) {
            attempts->values[0] = attempts->limit = next_limit(attempts);
            sb_sequences_start(attempts->search, attempts->values);
        }
        double usual = sb_max(attempts->last_units, SHORT_ATTEMPT);
        double patience = attempts->limit == refuter->low    ? INFINITY
                          : attempts->limit == refuter->high ? 60
                                                             : 10;
        double most = sb_min(patience * usual, SB_SEQUENCES_MOST_UNITS);
        SbAnswer answer = sb_sequences_run(attempts->search, effort, most);
        double units = sb_sequences_units(attempts->search);
        if (answer == SB_UNDECIDED && units < most) {
            break;
        }
        if (answer == SB_REFUTED) {
            sb_refute(refuter, attempts->values);
            attempts->step = ceil(attempts->step * (units < 2 * usual   ? 2
                                                    : units < 5 * usual ? 1
                                                                        : 0.5));
            attempts->last_units = units;
        } else if (answer == SB_MET) {
            attempts->met = attempts->limit;
            if (shop->job_count <= SB_SMALL_JOBS) {
                sb_sequences_schedule(attempts->search, sb_refuter_hints(refuter));
            }
        } else if (attempts->limit == refuter->low) {
            return 0;
        } else {
            attempts->has_given_up = true;
            attempts->step = ceil((attempts->limit - refuter->low) / 3);
        }
        attempts->limit = NAN;
    }
    return attempts->met <= refuter->low ? 0 : weight_for(shop);
}

static void *open_way(SbWork *work, const SbShop *shop, SbWay way, bool pays) {
    SbRefuter refuter = {work,
                         shop,
                         SB_SEQUENCES_PROOF,
                         refute,
                         sb_sequences_count(shop, way),
                         .weight = weight_for(shop)};
    Attempts *attempts =
        pays && sb_way_suits(shop, way) ? sb_refuter_new(sizeof(Attempts), refuter) : NULL;
    double *values = attempts != NULL ? SB_ZEROED(work, double, refuter.count) : NULL;
    if (values != NULL) {
        values[refuter.count - 1] = way;
        *attempts = (Attempts){attempts->refuter, way,        .values = values,
                               .limit = NAN,      .met = NAN, .step = 1};
    }
    return attempts;
}

/* Setups alone leave nothing for a search in time to find early. */
void *sb_open_forward(SbWork *work, const SbShop *shop) {
    return open_way(work, shop, SB_FORWARD,
                    !shop->has_setups || shop->has_precedence || shop->has_releases ||
                        shop->has_deadlines || sb_objective_of(shop->instance) != SB_MIN_MAKESPAN);
}

void *sb_open_backward(SbWork *work, const SbShop *shop) {
    return open_way(work, shop, SB_BACKWARD,
                    (!shop->has_setups || shop->job_count > SB_SMALL_JOBS) &&
                        (shop->has_precedence || shop->has_releases));
}

void *sb_open_by_machine(SbWork *work, const SbShop *shop) {
    return open_way(work, shop, SB_BY_MACHINE, shop->job_count <= MOST_BY_MACHINE);
}
