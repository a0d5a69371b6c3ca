/* From [LL]'s shares to a preemptive schedule. At a vertex few jobs are split, and they fit into a
 * short stretch at the end. Before it, each machine runs its unsplit jobs one after another, so
 * only that stretch needs the timetable. */
#include <math.h>

#include "makespan/algorithms.h"
#include "rounding/timetable.h"
#include "toolkit/sort.h"

static bool is_split(const SbRelaxation *relaxation, size_t k) {
    const SbShare *shares = relaxation->shares;
    return (k > 0 && shares[k - 1].job == shares[k].job) ||
           (k + 1 < relaxation->share_count && shares[k + 1].job == shares[k].job);
}

/* Twice the room that the split jobs need, so that none preempts a job at the stretch's start. */
static double start_of_stretch(SbWork *work, const SbRelaxation *relaxation) {
    double *load = SB_ZEROED(work, double, work->instance->machine_count);
    double room = 0;
    double own_load = 0;
    for (size_t k = 0; load != NULL && k < relaxation->share_count; k++) {
        const SbShare *share = &relaxation->shares[k];
        if (is_split(relaxation, k)) {
            double time = share->fraction * share->time;
            own_load = k > 0 && share[-1].job == share->job ? own_load + time : time;
            load[share->machine] += time;
            room = fmax(room, fmax(own_load, load[share->machine]));
        }
    }
    sb_release(work, load);
    return fmax(0, relaxation->value - 2 * room);
}

/* Lists the pieces before the stretch, and the amounts left for it. The first amounts, one a
 * machine, continue the jobs that run at its start. Returns the number of amounts. */
static size_t fill_until(SbWork *work, const SbRelaxation *relaxation, double stretch,
                         SbAmount *amounts, SbPieceList *list) {
    size_t count = (size_t)work->instance->machine_count;
    double *load = SB_ZEROED(work, double, count);
    for (size_t k = 0; k < relaxation->share_count; k++) {
        const SbShare *share = &relaxation->shares[k];
        if (share->time == 0) {
            sb_append_piece(work, list, (SbPiece){share->job, (int32_t)share->machine, 0, 0});
        }
    }
    for (size_t k = 0; k < relaxation->share_count && !sb_failed(work); k++) {
        const SbShare *share = &relaxation->shares[k];
        int32_t machine = (int32_t)share->machine;
        double start = load[machine];
        if (start >= stretch || is_split(relaxation, k)) {
            amounts[count++] = (SbAmount){share->job, machine, share->fraction * share->time};
        } else if (share->time > 0) {
            double end = load[machine] = start + share->time;
            sb_append_piece(work, list, (SbPiece){share->job, machine, start, fmin(end, stretch)});
            amounts[machine] = (SbAmount){share->job, machine, fmax(0, end - stretch)};
        }
    }
    sb_release(work, load);
    return count;
}

/* Each machine's pieces are already in order of time. Joins those that continue one another. */
static void order_by_machine(SbWork *work, const SbPieceList *list, SbResult *result) {
    SbKeyed *order = SB_NEW(work, SbKeyed, list->count);
    for (size_t k = 0; order != NULL && k < list->count; k++) {
        order[k] = (SbKeyed){(uint64_t)list->pieces[k].machine, (int64_t)k};
    }
    SbPiece *pieces = sb_sort(work, order, list->count) ? SB_NEW(work, SbPiece, list->count) : NULL;
    size_t count = 0;
    for (size_t k = 0; pieces != NULL && k < list->count; k++) {
        SbPiece piece = list->pieces[order[k].index];
        if (count > 0 && pieces[count - 1].job == piece.job &&
            pieces[count - 1].machine == piece.machine && pieces[count - 1].end == piece.start) {
            piece.start = pieces[--count].start;
        }
        pieces[count++] = piece;
    }
    sb_release(work, order);
    result->pieces = pieces;
    result->piece_count = count;
}

void sb_schedule_shares(SbWork *work, const SbRelaxation *relaxation, SbResult *result) {
    double stretch = start_of_stretch(work, relaxation);
    SbAmount *amounts =
        SB_ZEROED(work, SbAmount, relaxation->share_count + (size_t)work->instance->machine_count);
    SbPieceList list = {0};
    size_t count = sb_failed(work) ? 0 : fill_until(work, relaxation, stretch, amounts, &list);
    if (!sb_failed(work)) {
        sb_timetable(work, amounts, count, stretch, &list);
    }
    sb_release(work, amounts);
    if (!sb_failed(work)) {
        order_by_machine(work, &list, result);
    }
    sb_release(work, list.pieces);
}
