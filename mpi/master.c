/* Rank 0 has two threads. One solves like any worker. The other mostly sleeps, and so can answer
 * the workers, show progress and watch the clock however long a run takes. */
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

#include "attempt.h"
#include "base/clock.h"
#include "post.h"
#include "work/dispatch.h"
#include "work/stop.h"
#include "world.h"

static const double LONGEST_PAUSE = 0.002;
static const double LONGEST_PAUSE_ALONE = 0.02;
/* Ranks that fall idle one after the other regroup once. */
static const double SECONDS_BEFORE_REGROUPING = 0.5;

/* Cautious rates of the final write, for the time that --walltime holds back. */
static const double WRITTEN_BYTES_A_SECOND = 50e6;
static const double WRITTEN_ROWS_A_SECOND = 400e3;

typedef struct Master {
    Attempt *attempt;
    pthread_mutex_t mutex; /* for the dispatcher, the ledger, the holdings and the next two */
    Dispatcher dispatcher;
    bool is_over;
    double review_at; /* when to consider new teams */
    atomic_bool is_regrouping;

    /* The serving thread's own. */
    Range range;
    int *idle; /* workers that wait for a range */
    int idle_count;
    int goodbyes;
} Master;

static void watch_walltime(const Master *master) {
    const Attempt *attempt = master->attempt;
    double walltime = attempt->options->walltime;
    if (walltime > 0) {
        double writing =
            (double)(attempt->stored_bytes + master->dispatcher.bytes) / WRITTEN_BYTES_A_SECOND +
            (double)attempt->ledger.total / WRITTEN_ROWS_A_SECOND;
        double reserve = fmin(0.1 * walltime + 0.2, 10) + writing;
        stop_at(attempt->options->started + walltime - fmin(reserve, walltime / 2));
    }
}

/* Takes back the rank's range, if it has runs, and refills it. False if nothing waits. */
static bool exchange(Master *master, int rank, Range *range) {
    if (range->stopping) {
        stop_request();
    }
    pthread_mutex_lock(&master->mutex);
    bool had_work = range->count > 0;
    double pace = had_work ? dispatcher_take_back(&master->dispatcher, range) : 0;
    range->count = 0;
    range->stopping = 0;
    watch_walltime(master);
    bool is_ending = stop_is_requested() || master->is_regrouping;
    bool has_work = !is_ending && dispatcher_hand_out(&master->dispatcher, pace, range);
    master->is_over = is_ending || dispatcher_is_finished(&master->dispatcher);
    if (had_work || has_work) {
        double now = clock_seconds();
        master->attempt->holdings[rank] = (Holding){range->first, range->count, has_work, now};
        master->review_at = now + SECONDS_BEFORE_REGROUPING;
    }
    pthread_mutex_unlock(&master->mutex);
    return has_work;
}

static bool is_over(Master *master, uint64_t *done) {
    pthread_mutex_lock(&master->mutex);
    bool answer = master->is_over || stop_is_requested();
    *done = master->attempt->ledger.done;
    pthread_mutex_unlock(&master->mutex);
    return answer;
}

static void consider_regrouping(Master *master) {
    const Attempt *attempt = master->attempt;
    double now = clock_seconds();
    pthread_mutex_lock(&master->mutex);
    if (now >= master->review_at && master->dispatcher.waiting == 0) {
        master->review_at = INFINITY;
        if (holdings_favour_regrouping(attempt->holdings, world_size(), &attempt->plan,
                                       &attempt->ledger, now)) {
            master->is_regrouping = true;
            master->is_over = true;
        }
    }
    pthread_mutex_unlock(&master->mutex);
}

static void employ_idle_workers(Master *master) {
    master->range.count = 0;
    while (master->idle_count > 0 &&
           exchange(master, master->idle[master->idle_count - 1], &master->range)) {
        post_send(master->idle[--master->idle_count], TAG_RANGE, &master->range,
                  range_size(&master->range));
        master->range.count = 0;
    }
}

static bool answer_a_worker(Master *master) {
    Envelope envelope;
    if (world_size() == 1 || !post_peek(ANY_RANK, &envelope)) {
        return false;
    }
    post_receive(envelope, &master->range);
    if (envelope.tag == TAG_GOODBYE) {
        master->goodbyes++;
    } else if (exchange(master, envelope.sender, &master->range)) {
        post_send(envelope.sender, TAG_RANGE, &master->range, range_size(&master->range));
    } else if (!stop_is_requested()) {
        master->idle[master->idle_count++] = envelope.sender;
    }
    return true;
}

static void *serve(void *context) {
    Master *master = context;
    double longest = world_size() > 1 ? LONGEST_PAUSE : LONGEST_PAUSE_ALONE;
    double since = clock_seconds();
    uint64_t done = 0;
    while (!is_over(master, &done)) {
        if (answer_a_worker(master)) {
            since = clock_seconds();
        } else {
            consider_regrouping(master);
            pause_in_wait(since, longest);
        }
        employ_idle_workers(master);
        progress_update(&master->attempt->progress, done);
    }
    for (int rank = 1; rank < world_size(); rank++) {
        post_send(rank, master->is_regrouping ? TAG_REGROUP : TAG_STOP, NULL, 0);
    }
    for (since = clock_seconds(); master->goodbyes < world_size() - 1;) {
        if (!answer_a_worker(master)) {
            pause_in_wait(since, longest);
        }
    }
    return NULL;
}

static bool should_stop(void *context) {
    const Master *master = context;
    return master->is_regrouping || stop_is_requested();
}

static void solve_own_ranges(Master *master, const TeamTask *task, Range *range) {
    Runner *runner = &master->attempt->runner;
    runner->should_stop = should_stop;
    runner->stop_context = master;
    if (!work_in_team(runner, task, range) && range->count > 0) {
        runner_work(runner, range, NULL);
    }
    uint64_t done = 0;
    for (double since = clock_seconds();;) {
        if (exchange(master, 0, range)) {
            runner_work(runner, range, NULL);
            since = clock_seconds();
        } else if (is_over(master, &done)) {
            return;
        } else {
            pause_in_wait(since, LONGEST_PAUSE_ALONE); /* a worker may yet hand runs back */
        }
    }
}

static TeamTask start_teams(Master *master, Buffer *runs) {
    uint64_t *reserved = buffer_reset(runs, (size_t)world_size() / 2, sizeof *reserved);
    size_t count =
        reserved == NULL ? 0 : dispatcher_reserve_for_teams(&master->dispatcher, reserved);
    runs->size = count * sizeof *reserved;
    TeamTask task = form_teams(runs, &master->attempt->ledger);
    if (count > 0) {
        say("%zu run%s split over %d ranks%s", count, count == 1 ? " is" : "s are", task.team.size,
            count == 1 ? "" : " each");
    }
    for (size_t k = 0; k < count; k++) {
        master->attempt->holdings[k * (size_t)task.team.size] =
            (Holding){reserved[k], 1, task.team.size, clock_seconds()};
    }
    for (int rank = world_size() - 1; rank > 0; rank--) {
        if (team_number_of(rank, count) < 0) {
            master->idle[master->idle_count++] = rank;
        }
    }
    return task;
}

bool solve_as_master(Attempt *attempt) {
    Master master = {.attempt = attempt,
                     .mutex = PTHREAD_MUTEX_INITIALIZER,
                     .dispatcher = dispatcher_new(&attempt->plan, &attempt->ledger, world_size()),
                     .idle = attempt->idle_workers,
                     .review_at = INFINITY};
    Buffer team_runs = {0};
    TeamTask task = start_teams(&master, &team_runs);
    /* Every rank gets its first range before any gets a second. */
    Range own = {0};
    if (task.team.size == 0) {
        exchange(&master, 0, &own);
    }
    employ_idle_workers(&master);

    pthread_t server;
    bool has_server = pthread_create(&server, NULL, serve, &master) == 0;
    if (!has_server) {
        attempt->runner.failed = !fault_set(&attempt->runner.fault, "cannot start a thread");
        stop_request();
    }
    solve_own_ranges(&master, &task, &own);
    if (has_server) {
        pthread_join(server, NULL);
    } else {
        serve(&master);
    }
    attempt->runner.stop_context = NULL;
    attempt->stored_bytes += master.dispatcher.bytes;
    world_dissolve_team(&task.team);
    dispatcher_free(&master.dispatcher);
    buffer_free(&team_runs);
    return master.is_regrouping && !stop_is_requested();
}
