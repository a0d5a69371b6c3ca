#include <stdlib.h>
#include <string.h>

#include "check/checker.h"
#include "model/error.h"

typedef enum Resource { MACHINE, JOB } Resource;

static int32_t holder(const SbPiece *piece, Resource resource) {
    return resource == MACHINE ? piece->machine : piece->job;
}

static int compare(const SbPiece *a, const SbPiece *b, Resource resource) {
    if (holder(a, resource) != holder(b, resource)) {
        return holder(a, resource) < holder(b, resource) ? -1 : 1;
    }
    return (a->start > b->start) - (a->start < b->start);
}

static int by_machine(const void *a, const void *b) {
    return compare(a, b, MACHINE);
}

static int by_job(const void *a, const void *b) {
    return compare(a, b, JOB);
}

static SbCode check_sorted(const SbInstance *instance, const SbPiece *pieces, size_t count,
                           Resource resource, SbError *error) {
    const SbPiece *previous = NULL;
    for (size_t k = 0; k < count; k++) {
        const SbPiece *piece = &pieces[k];
        if (piece->end == piece->start) {
            continue; /* takes no machine time */
        }
        if (previous != NULL && holder(previous, resource) == holder(piece, resource) &&
            piece->start < previous->end) {
            return sb_error(error, SB_FAULT,
                            "job '%s' starts on machine '%s' at %.17g, while job '%s' runs on "
                            "machine '%s' until %.17g",
                            SB_JOB_ID(instance, piece->job),
                            SB_MACHINE_ID(instance, piece->machine), piece->start,
                            SB_JOB_ID(instance, previous->job),
                            SB_MACHINE_ID(instance, previous->machine), previous->end);
        }
        previous = piece;
    }
    return SB_OK;
}

static SbCode check_resource(const SbInstance *instance, const SbPiece *pieces, size_t count,
                             Resource resource, SbError *error) {
    size_t in_order = 1;
    while (in_order < count && compare(&pieces[in_order - 1], &pieces[in_order], resource) <= 0) {
        in_order++;
    }
    if (in_order >= count) {
        return check_sorted(instance, pieces, count, resource, error);
    }
    SbPiece *sorted = malloc(count * sizeof *sorted);
    if (sorted == NULL) {
        return sb_error(error, SB_NO_MEMORY, "out of memory while checking the schedule");
    }
    memcpy(sorted, pieces, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, resource == MACHINE ? by_machine : by_job);
    SbCode code = check_sorted(instance, sorted, count, resource, error);
    free(sorted);
    return code;
}

SbCode sb_check_overlaps(const SbInstance *instance, const SbPiece *pieces, size_t count,
                         bool jobs_may_split, SbError *error) {
    SbCode code = check_resource(instance, pieces, count, MACHINE, error);
    if (code == SB_OK && jobs_may_split && instance->machine_count > 1) {
        code = check_resource(instance, pieces, count, JOB, error);
    }
    return code;
}
