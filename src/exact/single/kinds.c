/* The one-machine certificate that is verified by running the dynamic program again. */
#include "exact/replays.h"
#include "exact/single/search.h"

static double replay_part(SbWork *work, const SbPart *part) {
    if (part->width > sb_widest_search(part->group->count)) {
        return sb_fail(work, SB_FAULT, "a search of %d jobs cannot have a width of %d",
                       part->group->count, part->width);
    }
    SbEffort unlimited = sb_effort(work, 1, INFINITY, 0);
    return sb_search(work, part, &unlimited, NULL).bound;
}

static double derive_search(SbWork *work, const double *values, size_t count, double coverage) {
    (void)coverage;
    return sb_derive_parts(work, values, count, true, replay_part);
}

const SbProofKind SB_SINGLE_REPLAYS[] = {
    {.name = SB_SINGLE_SEARCH_PROOF, .basis = SB_REPLAYED, .derive = derive_search},
    {.name = NULL}};
