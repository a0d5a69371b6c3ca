#include "work/runner.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "work/console.h"
#include "work/stop.h"

static const double LONGEST_HOLD_SECONDS = 0.25;
/* A search is saved this often, unless its journal would then grow faster than the rate. */
static const double LONGEST_UNSAVED_SECONDS = 120;
static const double SAVED_BYTES_A_SECOND = 100e3;
/* A shorter one starts again, and so ends as it would have without the stop. */
static const double LEAST_SAVED_SECONDS = 0.05;
#define KILLED_TWICE "its rank was killed twice during this run, by a crash or for lack of memory"
/* The result file has every error. The log only has to show that something is wrong. */
enum { MOST_MESSAGES = 20, FILES_WITH_NOTES = 3 };

static void tell(Runner *runner, const char *kind, const char *text) {
    Digest message = digest_of(text, strlen(text));
    if (digest_equal(message, runner->last_message) || runner->messages > MOST_MESSAGES) {
        return;
    }
    runner->last_message = message;
    if (runner->messages++ < MOST_MESSAGES) {
        say("%s%s", kind, text);
    } else {
        say("rank %d shows no further warnings or errors", runner->rank);
    }
}

static void hear_reader(void *context, bool is_warning, const char *line) {
    Runner *runner = context;
    if (is_warning) {
        tell(runner, "warning: ", line);
    } else if (runner->place.segment->file < FILES_WITH_NOTES && runner->place.ordinal == 0) {
        say("%s", line);
    }
}

static bool flush(Runner *runner) {
    runner->failed = runner->failed || !journal_flush(runner->journal, &runner->fault);
    return !runner->failed;
}

static void move_to(Runner *runner, uint64_t run) {
    Place *place = &runner->place;
    if (run >= place->first_run && run < place->end_run) {
        return;
    }
    const Segment *before = place->segment;
    loaded_close(&runner->loaded);
    *place = place_of_run(runner->plan, run);
    if (place->segment != before) {
        flush(runner); /* reading may take long, and the last result must not wait for it */
    }
    runner->key = (Digest){0};
    runner->instance_record = 0;
    bool is_there = cursor_move(&runner->cursor, place, &runner->key, &runner->read_fault);
    runner->state = is_there ? INSTANCE_UNREAD : INSTANCE_UNREADABLE;
}

static void read_instance(Runner *runner, bool reports) {
    if (runner->state == INSTANCE_UNREAD) {
        InputListener listener = {hear_reader, runner};
        bool is_read = loaded_open(&runner->loaded, runner->cursor.input, runner->place.path,
                                   runner->place.segment->problem, reports ? &listener : NULL,
                                   &runner->read_fault);
        runner->state = is_read ? INSTANCE_STORED : INSTANCE_UNREADABLE;
        runner->instance_record = 0;
    }
}

static void record_instance(Runner *runner) {
    const Place *place = &runner->place;
    SbInstance *data = runner->loaded.instance;
    bool has_own_name = data != NULL && data->name != NULL;
    InstanceName name;
    if (!has_own_name) {
        place_name(&name, place);
    }
    StoredInstance instance = {.state = runner->state,
                               .key = runner->key,
                               .reading = plan_reading(runner->plan, place->file->block),
                               .name = has_own_name ? data->name : name.text,
                               .has_own_name = has_own_name,
                               .source = place->path,
                               .ordinal = place->ordinal,
                               .data = data,
                               .legend = &runner->loaded.legend};
    runner->instance_record = journal_add_instance(runner->journal, &instance);
}

static void tell_error(Runner *runner, const SbResult *result) {
    if (runner->state == INSTANCE_UNREADABLE) {
        tell(runner, "error: ", runner->read_fault.text);
    } else if (result->status == SB_ERROR) {
        InstanceName name;
        Fault line;
        place_name(&name, &runner->place);
        bool keeps = continuation_has_schedule(&runner->continuation);
        fault_set(&line, "%s: %s%s: %s", name.text, runner->request.algorithm->name,
                  keeps ? " keeps its stored schedule" : "", result->message);
        tell(runner, keeps ? "warning: " : "error: ", line.text);
    }
}

static Location record(Runner *runner, const SbResult *result, bool is_cut_short) {
    if (runner->instance_record == 0) {
        record_instance(runner);
    }
    tell_error(runner, result);
    StoredRun run = {.instance = runner->instance_record,
                     .instance_key = runner->key,
                     .instance_state = runner->state,
                     .request = runner->request,
                     .result = *result,
                     .rank = runner->rank};
    continuation_join(&runner->continuation, is_cut_short, &run);
    Location location = location_in(runner->source, journal_add_run(runner->journal, &run));
    return is_unfinished(&run) ? location | TO_CONTINUE : location;
}

static void save_snapshot(void *context, const SbResult *so_far) {
    Runner *runner = context;
    double now = clock_seconds();
    if (now < runner->next_save || so_far->status != SB_FEASIBLE || runner->failed) {
        return;
    }
    record(runner, so_far, true);
    journal_add_start(runner->journal, runner->key, &runner->request);
    runner->next_save = now + (double)runner->journal->unwritten.size / SAVED_BYTES_A_SECOND;
    if (!flush(runner)) {
        stop_request();
    }
}

/* A snapshot is checked, which for a large instance takes a while. */
static void ask_for_snapshots(Runner *runner) {
    SbRequest *request = &runner->request;
    double wanted = fmin(runner->continuation.time_limit / 4, LONGEST_UNSAVED_SECONDS);
    request->on_snapshot = save_snapshot;
    request->progress_context = runner;
    request->snapshot_interval = fmax(wanted, 1 + 2e-5 * runner->loaded.instance->job_count);
    runner->next_save = 0;
}

/* A team needs all its members to have read the same instance. Otherwise member 0 works alone. */
static bool team_is_ready(const Runner *runner, const SbTeam *team) {
    Digest mine = runner->state == INSTANCE_STORED && !runner->failed ? runner->key : (Digest){0};
    Digest all[SB_MAX_TEAM_SIZE];
    team->gather(team->context, &mine, all, sizeof mine);
    for (int member = 0; member < team->size; member++) {
        if (!digest_equal(all[member], mine)) {
            return false;
        }
    }
    return !digest_equal(mine, (Digest){0});
}

static const SbResult *solve(Runner *runner, Location task, SbResult *verdict) {
    if (runner->state == INSTANCE_UNREADABLE) {
        *verdict = result_without_schedule(SB_ERROR, runner->read_fault.text);
    } else if (!is_to_solve(task)) {
        *verdict =
            result_without_schedule(SB_ERROR, continuation_has_schedule(&runner->continuation)
                                                  ? KILLED_TWICE "; --improve tries it again"
                                                  : KILLED_TWICE "; --retry-failed tries it again");
    } else if (continuation_is_out_of_time(&runner->continuation)) {
        *verdict = result_without_schedule(SB_TIMEOUT, "");
    } else {
        if (runner->request.keeps_best) {
            ask_for_snapshots(runner);
        }
        return sb_solve(runner->loaded.solver, &runner->request);
    }
    return verdict;
}

/* An error in its place would lose the stored run. */
static bool has_lost_its_instance(Runner *runner) {
    const Continuation *continuation = &runner->continuation;
    if (!continuation->has_earlier || (runner->state == INSTANCE_STORED &&
                                       digest_equal(continuation->instance_key, runner->key))) {
        return false;
    }
    if (runner->state != INSTANCE_UNREADABLE) {
        fault_set(&runner->read_fault, "%s: the file changed while the study was running",
                  runner->place.path);
    }
    tell(runner, "error: ", runner->read_fault.text);
    return true;
}

/* Returns the location of what it stored, or else the task again. */
static Location do_run(Runner *runner, uint64_t run, Location task, const SbTeam *team) {
    move_to(runner, run);
    SbRequest *request = &runner->request;
    *request = menu_request(runner->place.menu, run - runner->place.first_run);
    request->should_stop = runner->should_stop;
    request->stop_context = runner->stop_context;
    bool leads = team == NULL || team->member == 0;
    journal_add_start(runner->journal, runner->key, request);
    if (flush(runner) && task != TO_CONDEMN_UNREAD) {
        read_instance(runner, leads && run == runner->place.first_run);
    }
    runner->failed = runner->failed || !continuation_begin(&runner->continuation, runner->sources,
                                                           task, request, &runner->fault);
    request->team = team != NULL && team_is_ready(runner, team) ? team : NULL;
    if (runner->failed) {
        return task;
    }
    SbResult verdict;
    const SbResult *result = (leads || request->team != NULL) && !has_lost_its_instance(runner)
                                 ? solve(runner, task, &verdict)
                                 : NULL;
    bool is_cut_short = result != NULL && result->was_stopped && result->status != SB_OPTIMAL &&
                        !meets_gap_limit(request, result);
    if (!leads || result == NULL || result->status == SB_PENDING ||
        (is_cut_short &&
         (result->status != SB_FEASIBLE || result->seconds < LEAST_SAVED_SECONDS))) {
        journal_add_idle(runner->journal);
        return task;
    }
    return record(runner, result, is_cut_short);
}

void runner_work(Runner *runner, Range *range, const SbTeam *team) {
    double started = clock_seconds();
    uint64_t written = runner->journal->written;
    range->seconds = 0;
    range->reached = 0;
    /* A team's members all take part, stop or no stop: the others would wait for them. */
    while (range->reached < range->count && range->seconds < LONGEST_HOLD_SECONDS &&
           (team != NULL || !(runner->failed || runner->should_stop(runner->stop_context)))) {
        Location *run = &range->runs[range->reached];
        if (is_to_do(*run)) {
            *run = do_run(runner, range->first + range->reached, *run, team);
            range->seconds = clock_seconds() - started;
        }
        range->reached++;
    }
    if (!flush(runner)) {
        for (Location *run = range->runs; run < range->runs + range->count; run++) {
            bool is_lost =
                stored_part(*run) >= location_in(runner->source, runner->journal->written);
            *run = is_lost ? TO_SOLVE : *run;
        }
    }
    range->bytes = runner->journal->written - written;
    range->stopping = runner->failed || stop_is_requested();
}

void runner_free(Runner *runner) {
    loaded_close(&runner->loaded);
    cursor_close(&runner->cursor);
    continuation_free(&runner->continuation);
}
