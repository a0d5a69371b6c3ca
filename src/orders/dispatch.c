#include "orders/dispatch.h"

#include <assert.h>
#include <math.h>

#include "toolkit/heap.h"
#include "toolkit/sort.h"
#include "verify/orders/model.h"

typedef struct Waiting {
    int32_t key; /* the task */
    double left;
} Waiting;

SB_DEFINE_HEAP(Queue, queue, Waiting)

typedef struct Dispatcher {
    SbTask *tasks;
    const SbKeyed *arrivals;
    int32_t arrival_count;
    int32_t arrived;
    Queue queue;
    SbHeap machines; /* by when they are free */
} Dispatcher;

static double next_release(const Dispatcher *run) {
    return run->arrived < run->arrival_count ? run->tasks[run->arrivals[run->arrived].index].release
                                             : INFINITY;
}

static int32_t admit_next(Dispatcher *run) {
    int32_t task = (int32_t)run->arrivals[run->arrived++].index;
    queue_push(&run->queue, (Waiting){task, run->tasks[task].time});
    return task;
}

static void run_tasks(SbWork *work, Dispatcher *run, bool preempts, double *end,
                      SbPieceList *list) {
    for (double now = 0; run->queue.count > 0 || run->arrived < run->arrival_count;) {
        SbHeapItem machine = sb_heap_pop(&run->machines);
        now = fmax(now, machine.key);
        now = run->queue.count == 0 ? fmax(now, next_release(run)) : now;
        while (next_release(run) <= now) {
            admit_next(run);
        }
        Waiting running = queue_pop(&run->queue);
        double stop = now + running.left;
        while (preempts && next_release(run) < stop) {
            double release = next_release(run);
            if (admit_next(run) < running.key) {
                stop = release;
                queue_push(&run->queue,
                           (Waiting){running.key, fmax(0, running.left - (stop - now))});
            }
        }
        SbTask *task = &run->tasks[running.key];
        task->machine += (int32_t)machine.index;
        end[task->job] = stop;
        if (list != NULL) {
            sb_append_piece(work, list, (SbPiece){task->job, task->machine, now, stop});
        }
        sb_heap_push(&run->machines, (SbHeapItem){stop, machine.index});
    }
}

bool sb_dispatch_tasks(SbWork *work, SbTask *tasks, int32_t count, int32_t machines, bool preempts,
                       double *end, SbPieceList *list) {
    assert(machines == 1 || !preempts);
    SbKeyed *arrivals = SB_NEW(work, SbKeyed, count);
    Dispatcher run = {.tasks = tasks,
                      .arrivals = arrivals,
                      .queue = {SB_NEW(work, Waiting, count), 0},
                      .machines = {SB_NEW(work, SbHeapItem, machines), 0}};
    for (int32_t k = 0; k < machines && !sb_failed(work); k++) {
        sb_heap_push(&run.machines, (SbHeapItem){0, k});
    }
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        const SbTask *task = &tasks[k];
        if (task->time > 0) {
            arrivals[run.arrival_count++] = (SbKeyed){sb_key_of(task->release), k};
            continue;
        }
        end[task->job] = task->release;
        if (list != NULL) {
            sb_append_piece(work, list,
                            (SbPiece){task->job, task->machine, task->release, task->release});
        }
    }
    if (sb_sort(work, arrivals, (size_t)run.arrival_count)) {
        run_tasks(work, &run, preempts, end, list);
    }
    SB_RELEASE(work, arrivals, run.queue.items, run.machines.items);
    return !sb_failed(work);
}
