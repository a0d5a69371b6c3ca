#include "work/runner.h"

#include <string.h>

#include "base/clock.h"
#include "work/console.h"

static const double LONGEST_HOLD_SECONDS = 0.25;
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

static Location record(Runner *runner, const SbRequest *request, const SbResult *result) {
    const Place *place = &runner->place;
    if (runner->instance_record == 0) {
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
    if (runner->state == INSTANCE_UNREADABLE) {
        tell(runner, "error: ", runner->read_fault.text);
    } else if (result->status == SB_ERROR) {
        InstanceName name;
        Fault line;
        place_name(&name, place);
        fault_set(&line, "%s: %s: %s", name.text, request->algorithm->name, result->message);
        tell(runner, "error: ", line.text);
    }
    StoredRun run = {.instance = runner->instance_record,
                     .instance_key = runner->key,
                     .instance_state = runner->state,
                     .request = *request,
                     .result = *result,
                     .rank = runner->rank};
    return location_in(runner->source, journal_add_run(runner->journal, &run));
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

/* Returns the result's location, or the task again if there is none. */
static Location do_run(Runner *runner, uint64_t run, Location task, const SbTeam *team) {
    move_to(runner, run);
    SbRequest request = menu_request(runner->place.menu, run - runner->place.first_run);
    request.should_stop = runner->should_stop;
    request.stop_context = runner->stop_context;
    bool leads = team == NULL || team->member == 0;
    journal_add_start(runner->journal, runner->key, &request);
    if (flush(runner) && task != TO_CONDEMN_UNREAD) {
        read_instance(runner, leads && run == runner->place.first_run);
    }
    request.team = team != NULL && team_is_ready(runner, team) ? team : NULL;
    if (runner->failed) {
        return task;
    }
    SbResult verdict;
    const SbResult *result = &verdict;
    if (!leads && request.team == NULL) {
        verdict = result_without_schedule(SB_PENDING, "");
    } else if (runner->state == INSTANCE_UNREADABLE) {
        verdict = result_without_schedule(SB_ERROR, runner->read_fault.text);
    } else if (task != TO_SOLVE) {
        verdict = result_without_schedule(
            SB_ERROR, "its rank was killed twice during this run, by a crash or for lack of "
                      "memory; --retry-failed tries it again");
    } else {
        result = sb_solve(runner->loaded.solver, &request);
    }
    if (result->status == SB_PENDING) {
        journal_add_idle(runner->journal);
        return task;
    }
    return record(runner, &request, result);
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
            *run = *run >= location_in(runner->source, runner->journal->written) ? TO_SOLVE : *run;
        }
    }
    range->bytes = runner->journal->written - written;
    range->stopping = runner->failed || runner->should_stop(runner->stop_context);
}

void runner_free(Runner *runner) {
    loaded_close(&runner->loaded);
    cursor_close(&runner->cursor);
}
