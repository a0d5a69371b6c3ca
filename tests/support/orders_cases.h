/* Small instances of the orders problems, and their optima by brute force. */
#ifndef TESTS_SUPPORT_ORDERS_CASES_H
#define TESTS_SUPPORT_ORDERS_CASES_H

#include "schedbound.h"

typedef enum OrdersTimes {
    ORDERS_WHOLE,   /* 0 to 9, so with zeros and ties */
    ORDERS_DECIMAL, /* up to 10 */
    ORDERS_WIDE,    /* 1e-3 to 1e9 */
    ORDERS_TIMES_COUNT
} OrdersTimes;

/* The seed also decides whether there are release dates, orders, shared jobs, jobs in no order,
 * forbidden machines, fixed machines, identical machines and zero weights. */
SbInstance *random_orders_instance(uint64_t seed, int32_t jobs, int32_t machines,
                                   OrdersTimes times);

/* The same jobs and orders, with each job's first pair on every machine. */
SbInstance *on_identical_machines(const SbInstance *instance, int32_t machines, bool lists_pairs);

/* Five jobs in three orders on two machines, whose optimum is 72. */
SbInstance *shared_orders_instance(void);

/* Orders of weight 1, each with one job on every machine. */
SbInstance *open_shop_instance(int32_t orders, int32_t machines);

/* The optimum without preemption, from every assignment and sequence. At most 8 jobs. */
double brute_force_orders(const SbInstance *instance);

/* The optimum with preemption and migration, from an LP for every sequence of completions and
 * release dates. At most 4 jobs and 3 machines, and no time may be zero. */
double brute_force_preemptive_orders(const SbInstance *instance);

#endif
