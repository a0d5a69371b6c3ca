#include "orders/plan/dispatch.h"

#include <math.h>

#include "toolkit/sort.h"

typedef struct Waiting {
    int32_t task;
    double left;
} Waiting;

/* A binary heap with the first task on top. */
typedef struct Queue {
    Waiting *items;
    int32_t count;
} Queue;

static void enqueue(Queue *queue, Waiting item) {
    int32_t place = queue->count++;
    for (; place > 0 && queue->items[(place - 1) / 2].task > item.task; place = (place - 1) / 2) {
        queue->items[place] = queue->items[(place - 1) / 2];
    }
    queue->items[place] = item;
}

static Waiting dequeue(Queue *queue) {
    Waiting *items = queue->items;
    Waiting top = items[0];
    Waiting last = items[--queue->count];
    int32_t place = 0;
    for (int32_t child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && items[child + 1].task < items[child].task;
        if (items[child].task > last.task) {
            break;
        }
        items[place] = items[child];
        place = child;
    }
    items[place] = last;
    return top;
}

typedef struct Dispatcher {
    const SbTask *tasks;
    const SbKeyed *arrivals;
    int32_t arrival_count;
    int32_t arrived;
    Queue queue;
} Dispatcher;

static double next_release(const Dispatcher *run) {
    return run->arrived < run->arrival_count ? run->tasks[run->arrivals[run->arrived].index].release
                                             : INFINITY;
}

static int32_t admit_next(Dispatcher *run) {
    int32_t task = (int32_t)run->arrivals[run->arrived++].index;
    enqueue(&run->queue, (Waiting){task, run->tasks[task].time});
    return task;
}

static void run_tasks(SbWork *work, Dispatcher *run, bool preempts, double *end,
                      SbPieceList *list) {
    for (double now = 0; run->queue.count > 0 || run->arrived < run->arrival_count;) {
        now = run->queue.count == 0 ? fmax(now, next_release(run)) : now;
        while (next_release(run) <= now) {
            admit_next(run);
        }
        Waiting running = dequeue(&run->queue);
        double stop = now + running.left;
        while (preempts && next_release(run) < stop) {
            double release = next_release(run);
            if (admit_next(run) < running.task) {
                stop = release;
                enqueue(&run->queue, (Waiting){running.task, fmax(0, running.left - (stop - now))});
            }
        }
        const SbTask *task = &run->tasks[running.task];
        end[task->job] = stop;
        if (list != NULL) {
            sb_append_piece(work, list, (SbPiece){task->job, task->machine, now, stop});
        }
        now = stop;
    }
}

bool sb_dispatch_tasks(SbWork *work, const SbTask *tasks, int32_t count, bool preempts, double *end,
                       SbPieceList *list) {
    SbKeyed *arrivals = SB_NEW(work, SbKeyed, count);
    Dispatcher run = {
        .tasks = tasks, .arrivals = arrivals, .queue = {SB_NEW(work, Waiting, count), 0}};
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
    sb_release(work, arrivals);
    sb_release(work, run.queue.items);
    return !sb_failed(work);
}
