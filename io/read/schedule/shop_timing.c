#include "read/schedule/shop_timing.h"

#include <stdlib.h>

#include "base/shop_time.h"

void close_seam(RowTimes *before, RowTimes *after, bool moves_end) {
    double overlap = before->end - after->start;
    if (snapped(after->start, before->end) == before->end ||
        (overlap > 0 && overlap <= 2 * DBL_EPSILON * (moves_end ? before->end : after->end))) {
        after->start = before->end = moves_end ? after->start : before->end;
    }
}

/* Whether the row's written time is one at which the whole job goes on, or stops. */
static bool is_piece_of(const SbInstance *instance, const Listed *row, const Listed *whole,
                        bool has_start) {
    double time = has_start ? row->times.start : row->times.end;
    Periods closed = closed_between(instance, row->machine, nextafter(time, -INFINITY),
                                    nextafter(time, INFINITY));
    return job_pauses(instance, row->job) && row->machine == whole->machine &&
           isnan(whole->times.length) && time > whole->times.start && time < whole->times.end &&
           closed.count > 0 && time == (has_start ? closed.end[0] : closed.start[0]);
}

bool join_rows_in_shop(Listing *listing, bool has_starts) {
    const SbInstance *instance = listing->reading->instance;
    const int64_t *first = instance->first_predecessor;
    Listed *rows = listing->rows.data;
    Listed *end = rows + BUFFER_COUNT(listing->rows, Listed);
    Listed **whole = (Listed **)calloc((size_t)instance->job_count, sizeof(Listed *));
    if (whole == NULL) {
        return false;
    }
    for (Listed *row = rows; row < end; row++) {
        const Listed *other = whole[row->job];
        if (other == NULL || (has_starts ? row->times.start < other->times.start
                                         : row->times.end > other->times.end)) {
            whole[row->job] = row;
        }
    }
    for (Listed *row = rows; row < end; row++) {
        if (row != whole[row->job]) {
            row->job =
                is_piece_of(instance, row, whole[row->job], has_starts) ? COVERED_ROW : row->job;
            continue;
        }
        for (int64_t k = first != NULL ? first[row->job] : 0;
             first != NULL && k < first[row->job + 1]; k++) {
            Listed *before = whole[instance->predecessor[k]];
            if (before != NULL && before->times.end > row->times.start) {
                close_seam(&before->times, &row->times, has_starts);
            }
        }
    }
    free((void *)whole);
    return true;
}

/* Rows that follow each other: those of a machine, or one that needs no machine time. */
typedef struct Queue {
    size_t next, end; /* turns; a machine's pass over the rows of other queues */
    size_t wanted;    /* the turn that another queue waits for */
    int64_t waits;    /* how many predecessors of the next row are settled */
    int32_t last_job;
    bool is_active;
    double free;
} Queue;

typedef struct Timing {
    const SbInstance *instance;
    Listed *rows;
    const Turn *turns;
    size_t *turn_of;  /* by job: its first turn + 1, or 0 */
    size_t *queue_of; /* by turn */
    Queue *queues;
    size_t *stack; /* of active queues, each of which waits for the one above */
} Timing;

static Listed *row_at(const Timing *timing, size_t turn) {
    return &timing->rows[timing->turns[turn].row];
}

static size_t form_queues(Timing *timing, size_t count) {
    size_t queues = 0;
    size_t of_machine = 0;
    int32_t machine = -1;
    for (size_t turn = 0; turn < count; turn++) {
        Listed *row = row_at(timing, turn);
        size_t first = timing->turn_of[row->job];
        bool needs_machine = need_on(timing->instance, row->job, row->machine).time > 0;
        if (needs_machine && row->machine == machine) {
            timing->queue_of[turn] = of_machine;
            timing->queues[of_machine].end = turn + 1;
        } else {
            of_machine = needs_machine ? queues : of_machine;
            machine = needs_machine ? row->machine : machine;
            timing->queue_of[turn] = queues;
            timing->queues[queues++] = (Queue){turn, turn + 1, .last_job = -1};
        }
        if (first == 0) {
            timing->turn_of[row->job] = turn + 1;
        } else if (job_pauses(timing->instance, row->job) &&
                   row_at(timing, first - 1)->machine == row->machine) {
            row->job = COVERED_ROW;
        }
    }
    return queues;
}

static bool is_timed(const Timing *timing, size_t turn) {
    return turn < timing->queues[timing->queue_of[turn]].next;
}

/* The turn + 1 of the job's predecessor with this number; 0 if it has no row. */
static size_t predecessor_turn(const Timing *timing, int32_t job, int64_t number) {
    const SbInstance *instance = timing->instance;
    return timing->turn_of[instance->predecessor[instance->first_predecessor[job] + number]];
}

static void time_row(const Timing *timing, Queue *queue, Listed *row) {
    const SbInstance *instance = timing->instance;
    Need need = need_on(instance, row->job, row->machine);
    double start = need.release;
    for (int64_t k = 0; k < queue->waits; k++) {
        size_t turn = predecessor_turn(timing, row->job, k);
        if (turn > 0 && is_timed(timing, turn - 1)) {
            start = fmax(start, row_at(timing, turn - 1)->times.end);
        }
    }
    row->times.start = row->times.end = start;
    if (need.time > 0) {
        double setup = sb_setup_time(instance, row->machine, queue->last_job, row->job);
        start = fmax(start, after_open_time(instance, row->machine, queue->free, setup));
        start = first_fit(instance, row->machine, start,
                          job_pauses(instance, row->job) ? 0 : need.time);
        double end = after_open_time(instance, row->machine, start, need.time);
        row->times.start = start;
        row->times.end = queue->free =
            instance->deadline != NULL ? snapped(end, instance->deadline[row->job]) : end;
        queue->last_job = row->job;
    }
}

/* Times the queue's next row, or else returns the turn + 1 that must come first. A predecessor in
 * an active queue waits for this very row. */
static size_t advance(const Timing *timing, size_t number) {
    const int64_t *first = timing->instance->first_predecessor;
    Queue *queue = &timing->queues[number];
    Listed *row = row_at(timing, queue->next);
    if (timing->queue_of[queue->next] == number && row->job != COVERED_ROW) {
        while (first != NULL && queue->waits < first[row->job + 1] - first[row->job]) {
            size_t turn = predecessor_turn(timing, row->job, queue->waits++);
            if (turn > 0 && !is_timed(timing, turn - 1) &&
                !timing->queues[timing->queue_of[turn - 1]].is_active) {
                return turn;
            }
        }
        time_row(timing, queue, row);
    }
    queue->next++;
    queue->waits = 0;
    return 0;
}

static void time_up_to(const Timing *timing, size_t last_turn) {
    size_t depth = 0;
    for (size_t needed = last_turn + 1; needed > 0 || depth > 0;) {
        if (needed > 0) {
            timing->stack[depth++] = timing->queue_of[needed - 1];
            timing->queues[timing->stack[depth - 1]].wanted = needed - 1;
        }
        Queue *queue = &timing->queues[timing->stack[depth - 1]];
        queue->is_active = queue->next <= queue->wanted;
        needed = queue->is_active ? advance(timing, timing->stack[depth - 1]) : 0;
        depth -= !queue->is_active;
    }
}

bool start_early_in_shop(Listing *listing, const Turn *turns) {
    const SbInstance *instance = listing->reading->instance;
    size_t count = BUFFER_COUNT(listing->rows, Listed);
    Timing timing = {instance,
                     listing->rows.data,
                     turns,
                     calloc((size_t)instance->job_count, sizeof(size_t)),
                     calloc(count + 1, sizeof(size_t)),
                     calloc(count + 1, sizeof(Queue)),
                     calloc(count + 1, sizeof(size_t))};
    bool has_memory = timing.turn_of && timing.queue_of && timing.queues && timing.stack;
    size_t queues = has_memory ? form_queues(&timing, count) : 0;
    for (size_t number = 0; number < queues; number++) {
        time_up_to(&timing, timing.queues[number].end - 1);
    }
    free(timing.turn_of);
    free(timing.queue_of);
    free(timing.queues);
    free(timing.stack);
    return has_memory;
}
