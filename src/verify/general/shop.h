/* An instance of `general` as searches and bounds read it: machines in classes, arcs both ways, and
 * every objective as a cost of the orders' ends. Without orders, each job is one. */
#ifndef SB_VERIFY_GENERAL_SHOP_H
#define SB_VERIFY_GENERAL_SHOP_H

#include "model/instance.h"
#include "run/work.h"
#include "toolkit/numbers.h"
#include "verify/general/calendar.h"

/* Completion time and the makespan have the due date 0, and flow time the earliest release date. */
typedef enum SbCostForm { SB_TOTAL_TARDINESS, SB_LATE_WEIGHT, SB_LARGEST_TARDINESS } SbCostForm;

/* List k is item[first[k]] .. item[first[k + 1] - 1]. */
typedef struct SbLists {
    int64_t *first;
    int32_t *item;
} SbLists;

typedef struct SbShopOption {
    double time;
    double release;
    int32_t machine_class;
} SbShopOption;

typedef struct SbShop {
    const SbInstance *instance;
    int32_t job_count;
    int32_t machine_count;
    int32_t class_count; /* a class's machines have equal pairs, calendars and setups */
    int32_t order_count;
    int32_t *class_of;    /* by machine */
    SbLists machines;     /* by class */
    SbCalendar *calendar; /* by class */

    SbLists predecessors;
    SbLists successors;
    int32_t *topological; /* the jobs, each after its predecessors */
    double *deadline;     /* of each job, or INFINITY */
    double *earliest_end; /* of each job, by release dates, predecessors and calendars alone */

    SbCostForm form;
    SbLists members; /* by order */
    SbLists orders;  /* by job */
    double *weight;  /* of each order; 1 under SB_LARGEST_TARDINESS */
    double *due;     /* INFINITY for one that is never late */

    bool has_orders; /* else order j is job j */
    bool has_precedence;
    bool has_setups;
    bool has_calendars;
    bool has_releases;
    bool has_deadlines;
    double longest_setup;
    double horizon; /* no job ends later, unless it could start sooner in the same sequence */
    double scale;   /* its ticks in a unit of the work's time */

    /* For the functions below. */
    int64_t *first_option;
    SbShopOption *options;
    const double **setups; /* by class: [from + 1][to], NaN for the job's own; NULL if sparse */
} SbShop;

/* The work's instance, which must be in ticks, with identical machines merged. Shared data. */
const SbShop *sb_shop(SbWork *work);

/* A shop of any instance, in the run's memory. */
SbShop *sb_shop_of(SbWork *work, const SbInstance *instance);

static inline int32_t sb_list_size(const SbLists *lists, int32_t list) {
    return (int32_t)(lists->first[list + 1] - lists->first[list]);
}

#define SB_EACH(name, lists, list)                                                                 \
    for (const int32_t *name = (lists).item + (lists).first[list],                                 \
                       *name##_end = (lists).item + (lists).first[(list) + 1];                     \
         name < name##_end; name++) /* NOLINT(bugprone-macro-parentheses) */

/* A job has an option for each class that it may use. */
static inline int32_t sb_option_count(const SbShop *shop, int32_t job) {
    return shop->options == NULL ? shop->class_count
                                 : (int32_t)(shop->first_option[job + 1] - shop->first_option[job]);
}

static inline SbShopOption sb_option_at(const SbShop *shop, int32_t job, int32_t index) {
    return shop->options == NULL ? (SbShopOption){shop->instance->pair_time[job],
                                                  shop->instance->pair_release[job], index}
                                 : shop->options[shop->first_option[job] + index];
}

/* Between two jobs that take time; `before` is -1 at the machine's start. */
static inline double sb_shop_setup(const SbShop *shop, int32_t machine_class, int32_t before,
                                   int32_t job) {
    const SbInstance *instance = shop->instance;
    if (!shop->has_setups) {
        return 0;
    }
    if (shop->setups != NULL) {
        int64_t to = instance->family[job];
        int64_t from = before < 0 ? -1 : instance->family[before];
        if (to >= 0 && (from >= 0 || before < 0)) {
            double listed = shop->setups[machine_class][(from + 1) * instance->family_count + to];
            return listed >= 0               ? listed
                   : instance->setup != NULL ? sb_max(instance->setup[job], 0)
                                             : 0;
        }
    }
    return sb_setup_time(instance, shop->machines.item[shop->machines.first[machine_class]], before,
                         job);
}

/* The earliest start from `ready` on, which is also the one that ends first. */
static inline double sb_shop_start(const SbShop *shop, int32_t job, SbShopOption option,
                                   double ready) {
    ready = sb_max(ready, option.release);
    return !shop->has_calendars || option.time == 0
               ? ready
               : sb_first_fit(&shop->calendar[option.machine_class], ready,
                              sb_pauses(shop->instance, job) ? 0 : option.time);
}

static inline double sb_shop_end(const SbShop *shop, SbShopOption option, double start) {
    return shop->has_calendars
               ? sb_after_work(&shop->calendar[option.machine_class], start, option.time)
               : start + option.time;
}

static inline double sb_order_cost(const SbShop *shop, int32_t order, double end) {
    double tardiness = sb_max(end - shop->due[order], 0);
    return shop->weight[order] * (shop->form == SB_LATE_WEIGHT ? tardiness > 0 : tardiness);
}

/* Of a schedule with these ends of the jobs. */
double sb_shop_cost(const SbShop *shop, const double *end);

#endif
