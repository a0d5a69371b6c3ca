#include "run/result.h"

#include <math.h>
#include <stdlib.h>

SbResult sb_blank_result(SbStatus status) {
    return (SbResult){.status = status,
                      .objective = NAN,
                      .lower_bound = NAN,
                      .relaxation = NAN,
                      .guarantee = NAN,
                      .expected_objective = NAN,
                      .covered = NAN,
                      .rules = SB_RULES_EXACT,
                      .flow_time = NAN,
                      .flow_lower_bound = NAN};
}

static int compare_pieces(const void *left, const void *right) {
    const SbPiece *a = left;
    const SbPiece *b = right;
    if (a->machine != b->machine) {
        return a->machine < b->machine ? -1 : 1;
    }
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    if (a->end != b->end) {
        return a->end < b->end ? -1 : 1;
    }
    return (a->job > b->job) - (a->job < b->job);
}

void sb_sort_pieces(SbPiece *pieces, size_t count) {
    for (size_t k = 1; k < count; k++) {
        if (compare_pieces(&pieces[k - 1], &pieces[k]) > 0) {
            qsort(pieces, count, sizeof *pieces, compare_pieces);
            return;
        }
    }
}
