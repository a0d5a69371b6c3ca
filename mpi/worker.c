/* A worker does the ranges that it is sent, and reports each, until the master says stop. */
#include "attempt.h"
#include "base/clock.h"
#include "post.h"
#include "work/stop.h"
#include "world.h"

static const double SECONDS_BETWEEN_PEEKS = 0.02;

typedef struct Listening {
    double next_peek;
    bool is_regrouping;
} Listening;

/* While a worker is busy, only the end of the phase can arrive. */
static bool should_stop(void *context) {
    Listening *listening = context;
    double now = clock_seconds();
    Envelope envelope;
    if (now >= listening->next_peek) {
        listening->next_peek = now + SECONDS_BETWEEN_PEEKS;
        bool has_news = post_peek(0, &envelope);
        listening->is_regrouping = has_news && envelope.tag == TAG_REGROUP;
        if (has_news && envelope.tag == TAG_STOP) {
            stop_request();
        }
    }
    return listening->is_regrouping || stop_is_requested();
}

/* A signal may reach only this rank, and while it has no work: the master must hear of it. */
static Envelope await_master(void) {
    Envelope envelope;
    bool has_told = false;
    for (double since = clock_seconds(); !post_peek(0, &envelope);) {
        if (!has_told && stop_is_requested()) {
            static const Range STOPPING = {.stopping = 1};
            post_send(0, TAG_REPORT, &STOPPING, range_size(&STOPPING));
            has_told = true;
        }
        pause_in_wait(since, LONGEST_IDLE_PAUSE);
    }
    return envelope;
}

void solve_as_worker(Attempt *attempt) {
    Listening listening = {0};
    Runner *runner = &attempt->runner;
    runner->should_stop = should_stop;
    runner->stop_context = &listening;
    TeamTask task = form_teams(&(Buffer){0}, NULL);
    Range range = {0};
    if (task.team.size > 0) {
        /* The others report no runs, which tells the master that they are free. */
        range.count = work_in_team(runner, &task, &range) ? 1 : 0;
        post_send(0, TAG_REPORT, &range, range_size(&range));
    }
    for (;;) {
        Envelope envelope = await_master();
        post_receive(envelope, &range);
        if (envelope.tag != TAG_RANGE) {
            break;
        }
        runner_work(runner, &range, NULL);
        post_send(0, TAG_REPORT, &range, range_size(&range));
    }
    post_send(0, TAG_GOODBYE, NULL, 0);
    world_dissolve_team(&task.team);
    runner->stop_context = NULL;
}
