/* The master's cost for one message: it takes a report, books it, and sends the next range. The
 * worker answers at once, so the whole round trip is an upper limit on that cost.
 * Usage: mpirun -n 2 master_cost */
#include <stdio.h>

#include "base/clock.h"
#include "post.h"
#include "work/dispatch.h"
#include "world.h"

enum { MESSAGES = 2000 };

static Range range;

static void answer_at_once(void) {
    for (Envelope envelope = post_await(0);; envelope = post_await(0)) {
        post_receive(envelope, &range);
        if (envelope.tag == TAG_STOP) {
            return;
        }
        for (range.reached = 0; range.reached < range.count; range.reached++) {
            range.runs[range.reached] = FIRST_LOCATION;
        }
        post_send(0, TAG_REPORT, &range, range_size(&range));
    }
}

static bool measure(const Study *study, uint32_t runs_a_range, Fault *fault) {
    static Sources none;
    uint32_t runs = (MESSAGES + 4) * runs_a_range;
    Plan plan;
    Ledger ledger = {0};
    bool is_ready = plan_start(&plan, study, fault);
    buffer_append_text(&plan.text, "");
    buffer_append(&plan.files, &(PlanFile){0}, sizeof(PlanFile));
    buffer_append(&plan.segments, &(Segment){.count = runs, .problem = SB_SINGLE}, sizeof(Segment));
    plan.totals = (PlanTotals){.instances = runs, .runs = runs};
    is_ready = is_ready && ledger_open(&ledger, &plan, &none, (Shard){0, 1}, (Redo){0}, fault);
    if (is_ready) {
        Dispatcher dispatcher = dispatcher_new(&plan, &ledger, 2);
        double started = clock_seconds();
        for (int message = 0; message < MESSAGES; message++) {
            dispatcher_hand_out(&dispatcher, 10.0 * runs_a_range, &range);
            post_send(1, TAG_RANGE, &range, range_size(&range));
            post_receive(post_await(ANY_RANK), &range);
            dispatcher_take_back(&dispatcher, &range);
        }
        double seconds = (clock_seconds() - started) / MESSAGES;
        printf("%5u runs a range: %6.1f microseconds a message\n", runs_a_range, 1e6 * seconds);
        dispatcher_free(&dispatcher);
    }
    ledger_free(&ledger);
    plan_free(&plan);
    return is_ready;
}

int main(void) {
    Fault fault = {"usage: mpirun -n 2 master_cost"};
    bool is_sound = world_start(false, &fault) && world_size() == 2;
    if (is_sound && world_rank() == 1) {
        answer_at_once();
    } else if (is_sound) {
        Block block = block_new();
        Study study = {.blocks = &block, .block_count = 1};
        is_sound = measure(&study, 1, &fault) && measure(&study, 100, &fault) &&
                   measure(&study, LONGEST_RANGE, &fault);
        post_send(1, TAG_STOP, NULL, 0);
    }
    if (!is_sound) {
        fprintf(stderr, "%s\n", fault.text);
    }
    world_finish();
    return is_sound ? 0 : 2;
}
