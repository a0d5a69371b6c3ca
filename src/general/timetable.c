#include "general/timetable.h"

#include <string.h>

#include "toolkit/heap.h"

static size_t bytes_of(const SbShop *shop) {
    return (size_t)shop->job_count * 2 * (sizeof(double) + sizeof(int32_t));
}

/* The arrays are one block, which starts with the starts. */
static SbJobList laid_out(const SbShop *shop, double *block, double cost, double excess) {
    size_t jobs = (size_t)shop->job_count;
    int32_t *indices = (int32_t *)(block + 2 * jobs);
    return (SbJobList){indices, indices + jobs, block, block + jobs, cost, excess, false};
}

SbJobList sb_list_new(SbWork *work, const SbShop *shop) {
    double *block = sb_allocate_zeroed(work, 1, bytes_of(shop));
    return block != NULL ? laid_out(shop, block, INFINITY, INFINITY)
                         : (SbJobList){.cost = INFINITY, .excess = INFINITY};
}

void sb_list_free(SbWork *work, SbJobList *list) {
    sb_release(work, list->start);
    *list = (SbJobList){0};
}

void sb_list_copy(const SbShop *shop, SbJobList *to, const SbJobList *from) {
    memcpy(to->start, from->start, bytes_of(shop));
    to->cost = from->cost;
    to->excess = from->excess;
    to->defers = from->defers;
}

void sb_list_write(SbWork *work, const SbShop *shop, const SbJobList *list, SbMessage *message) {
    sb_message_write(work, message, (double[]){list->cost, list->excess, list->defers},
                     3 * sizeof(double));
    sb_message_write(work, message, list->start, bytes_of(shop));
}

SbJobList sb_list_read(const SbShop *shop, SbMessage *message) {
    const double *head = sb_message_read(message, 3 * sizeof(double));
    SbJobList list =
        laid_out(shop, (double *)sb_message_read(message, bytes_of(shop)), head[0], head[1]);
    list.defers = head[2] != 0;
    return list;
}

static void score(const SbShop *shop, SbJobList *list) {
    list->cost = sb_shop_cost(shop, list->end);
    list->excess = 0;
    for (int32_t job = 0; shop->has_deadlines && job < shop->job_count; job++) {
        list->excess += sb_max(list->end[job] - shop->deadline[job], 0);
    }
}

void sb_list_time(SbWork *work, const SbShop *shop, SbJobList *list) {
    SbMachineState *machines = SB_NEW(work, SbMachineState, shop->machine_count);
    list->cost = list->excess = INFINITY;
    if (sb_failed(work)) {
        return;
    }
    for (int32_t machine = 0; machine < shop->machine_count; machine++) {
        machines[machine] = (SbMachineState){0, -1};
    }
    for (int pass = 0; pass < 1 + list->defers; pass++) {
        for (int32_t place = 0; place < shop->job_count; place++) {
            int32_t job = list->job[place];
            if (pass == 1 && isfinite(list->end[job])) {
                continue;
            }
            SbMachineState *machine = &machines[list->machine[job]];
            SbShopOption option = sb_option_on(shop, job, list->machine[job]);
            list->start[job] = sb_next_start(shop, job, option, *machine,
                                             sb_predecessors_end(shop, job, list->end));
            list->end[job] = sb_shop_end(shop, option, list->start[job]);
            if (pass == 0 && list->defers && sb_may_wait(shop, job) &&
                list->end[job] > shop->due[job]) {
                list->end[job] = INFINITY;
            } else if (option.time > 0) {
                *machine = (SbMachineState){list->end[job], job};
            }
        }
    }
    score(shop, list);
    sb_release(work, machines);
}

void sb_list_sort(SbWork *work, const SbShop *shop, const double *key, int32_t *jobs) {
    SbHeap ready = {SB_NEW(work, SbHeapItem, shop->job_count), 0};
    int32_t *seen = SB_ZEROED(work, int32_t, shop->job_count);
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        if (sb_list_size(&shop->predecessors, job) == 0) {
            sb_heap_push(&ready, (SbHeapItem){key[job], job});
        }
    }
    for (int32_t place = 0; ready.count > 0; place++) {
        jobs[place] = (int32_t)sb_heap_pop(&ready).index;
        SB_EACH(next, shop->successors, jobs[place]) {
            if (++seen[*next] == sb_list_size(&shop->predecessors, *next)) {
                sb_heap_push(&ready, (SbHeapItem){key[*next], *next});
            }
        }
    }
    SB_RELEASE(work, ready.items, seen);
}

/* Returns their count. `pieces` may be NULL. */
static size_t write_pieces(const SbShop *shop, const SbJobList *list, SbPiece *pieces) {
    size_t count = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        const SbCalendar *calendar = &shop->calendar[shop->class_of[list->machine[job]]];
        SbPiece piece = {job, list->machine[job], list->start[job], list->end[job]};
        for (int32_t k = sb_closed_after(calendar, piece.start);
             k < calendar->count && calendar->start[k] < piece.end && piece.start < piece.end;
             k++) {
            if (pieces != NULL) {
                pieces[count] = (SbPiece){job, piece.machine, piece.start, calendar->start[k]};
            }
            count++;
            piece.start = calendar->end[k];
        }
        if (pieces != NULL) {
            pieces[count] = piece;
        }
        count++;
    }
    return count;
}

void sb_list_deliver(SbWork *work, const SbShop *shop, const SbJobList *list, SbResult *result) {
    result->pieces = SB_NEW(work, SbPiece, write_pieces(shop, list, NULL));
    result->piece_count = result->pieces != NULL ? write_pieces(shop, list, result->pieces) : 0;
}
