/* Instances with every feature of the model, to write out and read back. */
#ifndef TESTS_SUPPORT_INPUT_INSTANCES_H
#define TESTS_SUPPORT_INPUT_INSTANCES_H

#include "schedbound.h"

SbInstance *motley_instance(uint64_t seed);

/* Equal to the last bit, ids and name included. */
void assert_same_instance(const SbInstance *a, const SbInstance *b);

#endif
