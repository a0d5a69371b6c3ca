#include <stdlib.h>

#include "check/checker.h"

typedef enum Resource { MACHINE, JOB } Resource;

/* A piece as one resource sees it. */
typedef struct Use {
    double start;
    int32_t holder;
    size_t piece;
} Use;

static Use use_of(const SbFindings *findings, size_t k, Resource resource) {
    const SbPiece *piece = &findings->pieces[k];
    return (Use){sb_is_interval(piece) ? piece->start : 0,
                 resource == MACHINE ? piece->machine : piece->job, k};
}

static int compare(const void *left, const void *right) {
    const Use *a = left;
    const Use *b = right;
    if (a->holder != b->holder) {
        return a->holder < b->holder ? -1 : 1;
    }
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    return (a->piece > b->piece) - (a->piece < b->piece);
}

/* Each piece is compared with the earlier one that ends last, so every piece in an overlap is
 * named, but not every pair. `sorted` is NULL if the pieces are in order. */
static void sweep(SbFindings *findings, const Use *sorted, Resource resource) {
    const SbPiece *last = NULL;
    for (size_t k = 0; k < findings->piece_count; k++) {
        const SbPiece *piece = &findings->pieces[sorted != NULL ? sorted[k].piece : k];
        if (piece->end == piece->start || !sb_is_interval(piece)) {
            continue; /* takes no machine time */
        }
        bool is_shared = last != NULL && (resource == MACHINE ? last->machine == piece->machine
                                                              : last->job == piece->job);
        if (is_shared && piece->start < last->end &&
            (resource == MACHINE || last->machine != piece->machine)) {
            SbRule rule = resource == MACHINE ? SB_RULE_MACHINE_OVERLAP : SB_RULE_JOB_OVERLAP;
            sb_find(findings, (SbViolation){rule, piece->job, piece - findings->pieces,
                                            last - findings->pieces, piece->start, last->end});
        }
        last = is_shared && last->end >= piece->end ? last : piece;
    }
}

static bool check_resource(SbFindings *findings, Resource resource) {
    size_t count = findings->piece_count;
    bool is_in_order = true;
    for (size_t k = 1; is_in_order && k < count; k++) {
        Use pair[] = {use_of(findings, k - 1, resource), use_of(findings, k, resource)};
        is_in_order = compare(&pair[0], &pair[1]) < 0;
    }
    Use *sorted = NULL;
    if (!is_in_order) {
        sorted = malloc(count * sizeof *sorted);
        if (sorted == NULL) {
            return false;
        }
        for (size_t k = 0; k < count; k++) {
            sorted[k] = use_of(findings, k, resource);
        }
        qsort(sorted, count, sizeof *sorted, compare);
    }
    sweep(findings, sorted, resource);
    free(sorted);
    return true;
}

bool sb_check_overlaps(SbFindings *findings, bool jobs_may_split) {
    return check_resource(findings, MACHINE) &&
           (!jobs_may_split || findings->instance->machine_count == 1 ||
            check_resource(findings, JOB));
}
