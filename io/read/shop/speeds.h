/* The machines' speeds. The builder applies them to a job that may run anywhere from one date, and
 * a reader to any other job that has one time. */
#ifndef IO_READ_SHOP_SPEEDS_H
#define IO_READ_SHOP_SPEEDS_H

#include "read/parse.h"

/* Starts as {0}. */
typedef struct Speeds {
    double *values;
    size_t count, capacity;
} Speeds;

/* The machine must be in the builder. */
bool speeds_set(const Parse *parse, Speeds *speeds, int32_t machine, double speed);

double speeds_divide(const Speeds *speeds, int32_t machine, double time);

#endif
