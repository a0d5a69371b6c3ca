#include "verify/general/price_setups.h"

/* Classes with setups of their own get a table each, if it has at most so many cells a setup. */
enum { CELLS_A_SETUP = 4 };

/* The listed setups into a family from the others that have jobs. */
typedef struct Incoming {
    double least;
    int32_t sources;
} Incoming;

typedef struct Families {
    int32_t count; /* of those with jobs; a job without one has its own */
    int32_t *size;
    int64_t *table; /* by class: where its families begin; the common ones do at 0 */
    Incoming *incoming;
} Families;

static void add_listed(SbWork *work, const SbShop *shop, Families *families) {
    const SbInstance *instance = shop->instance;
    int64_t cells = instance->family_count;
    for (int64_t row = 0; row < instance->setup_count; row++) {
        int32_t machine = instance->setup_machine[row];
        if (machine >= 0 && families->table[shop->class_of[machine]] == 0 &&
            cells <= CELLS_A_SETUP * instance->setup_count) {
            families->table[shop->class_of[machine]] = cells;
            cells += instance->family_count;
        }
    }
    families->incoming = SB_NEW(work, Incoming, cells + 1);
    for (int64_t cell = 0; cell < cells && !sb_failed(work); cell++) {
        families->incoming[cell] = (Incoming){INFINITY, 0};
    }
    for (int64_t row = 0; row < instance->setup_count && !sb_failed(work); row++) {
        int32_t machine = instance->setup_machine[row];
        int32_t from = instance->setup_from[row];
        int32_t to = instance->setup_to[row];
        int64_t table = machine < 0 ? 0 : families->table[shop->class_of[machine]];
        if (from >= 0 && from != to && families->size[from] > 0) {
            Incoming *incoming = &families->incoming[table + to];
            incoming->least = sb_min(incoming->least, instance->setup_time[row]);
            incoming->sources +=
                machine < 0 || (table > 0 && sb_listed_setup(instance, -1, from, to) < 0);
        }
    }
}

/* After a job of another family; INFINITY if there is none. */
static double least_change(const SbShop *shop, const Families *families, int32_t job,
                           int32_t machine_class) {
    const SbInstance *instance = shop->instance;
    Incoming listed = {INFINITY, 0};
    if (instance->family != NULL && instance->family[job] >= 0) {
        int64_t table = families->table[machine_class];
        Incoming own = families->incoming[table + instance->family[job]];
        listed = families->incoming[instance->family[job]];
        listed = (Incoming){sb_min(listed.least, own.least),
                            listed.sources + (table > 0 ? own.sources : 0)};
    }
    double unlisted = instance->setup != NULL ? sb_max(instance->setup[job], 0) : 0;
    return listed.sources < families->count - 1 ? sb_min(listed.least, unlisted) : listed.least;
}

static double setup_on(const SbShop *shop, int32_t machine_class, int32_t before, int32_t job) {
    int32_t machine = shop->machines.item[shop->machines.first[machine_class]];
    return sb_setup_time(shop->instance, machine, before, job);
}

SbLeastSetup *sb_least_setups(SbWork *work, const SbShop *shop, double *lead) {
    const SbInstance *instance = shop->instance;
    if (!shop->has_setups) {
        return NULL;
    }
    Families families = {0, SB_ZEROED(work, int32_t, instance->family_count + 1),
                         SB_ZEROED(work, int64_t, shop->class_count), NULL};
    double first_end = INFINITY; /* of any job, in open time */
    int64_t count = 0;
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        int32_t family = instance->family != NULL ? instance->family[job] : -1;
        families.count += family < 0 || families.size[family]++ == 0;
        for (int32_t k = 0; k < sb_option_count(shop, job); k++, count++) {
            SbShopOption option = sb_option_at(shop, job, k);
            first_end =
                sb_min(first_end, setup_on(shop, option.machine_class, -1, job) + option.time);
        }
    }
    SbLeastSetup *setups = SB_NEW(work, SbLeastSetup, count + 1);
    if (!sb_failed(work)) {
        add_listed(work, shop, &families);
    }
    for (int32_t job = 0, at = 0; job < shop->job_count && !sb_failed(work); job++) {
        int32_t family = instance->family != NULL ? instance->family[job] : -1;
        for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
            int32_t machine_class = sb_option_at(shop, job, k).machine_class;
            double time = least_change(shop, &families, job, machine_class);
            if (family >= 0 && families.size[family] > 1) {
                time = sb_min(time, setup_on(shop, machine_class, job, job));
            }
            double first = setup_on(shop, machine_class, -1, job);
            SbLeastSetup *setup = &setups[at++];
            *setup = (SbLeastSetup){isinf(time) ? first : time, sb_min(first, first_end + time)};
            *lead = sb_max(*lead, setup->time - setup->first_start);
        }
    }
    SB_RELEASE(work, families.size, families.table, families.incoming);
    return setups;
}
