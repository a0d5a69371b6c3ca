/* Finds algorithms and generators in the families' tables. */
#include <string.h>

#include "run/families.h"

static const SbAlgorithm *const ALGORITHMS[] = {SB_SINGLE_ALGORITHMS,  SB_MAKESPAN_ALGORITHMS,
                                                SB_ORDERS_ALGORITHMS,  SB_MINCOST_ALGORITHMS,
                                                SB_GENERAL_ALGORITHMS, NULL};

static const SbGenerator *const GENERATORS[] = {SB_SINGLE_GENERATORS,  SB_MAKESPAN_GENERATORS,
                                                SB_ORDERS_GENERATORS,  SB_MINCOST_GENERATORS,
                                                SB_GENERAL_GENERATORS, NULL};

const SbAlgorithm *sb_algorithm_at(SbProblem problem, int index) {
    for (const SbAlgorithm *const *table = ALGORITHMS; *table != NULL; table++) {
        for (const SbAlgorithm *row = *table; row->name != NULL; row++) {
            if (row->problem == problem && index-- == 0) {
                return row;
            }
        }
    }
    return NULL;
}

const SbAlgorithm *sb_algorithm_named(SbProblem problem, const char *name) {
    for (const SbAlgorithm *const *table = ALGORITHMS; *table != NULL; table++) {
        for (const SbAlgorithm *row = *table; row->name != NULL; row++) {
            if (row->problem == problem && strcmp(row->name, name) == 0) {
                return row;
            }
        }
    }
    return NULL;
}

const SbGenerator *sb_generator_at(int index) {
    for (const SbGenerator *const *table = GENERATORS; *table != NULL; table++) {
        for (const SbGenerator *row = *table; row->name != NULL; row++) {
            if (index-- == 0) {
                return row;
            }
        }
    }
    return NULL;
}

const SbGenerator *sb_generator_named(const char *name) {
    const SbGenerator *generator = sb_generator_at(0);
    for (int index = 1; generator != NULL && strcmp(generator->name, name) != 0; index++) {
        generator = sb_generator_at(index);
    }
    return generator;
}

SbInstance *sb_generate(const SbGenerator *generator, const double *values, uint64_t index,
                        SbError *error) {
    double complete[SB_MAX_PARAMETERS];
    for (int k = 0; k < sb_parameter_count(generator->parameters); k++) {
        complete[k] = values == NULL ? NAN : values[k];
    }
    if (sb_parameters_complete(generator->parameters, complete, error) != SB_OK) {
        return NULL;
    }
    SbBuilder *builder = sb_builder_new();
    if (generator->fill(builder, complete, index, error) != SB_OK) {
        sb_builder_discard(builder);
        return NULL;
    }
    return sb_builder_finish(builder, error);
}
