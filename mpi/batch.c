#include <inttypes.h>
#include <stdlib.h>

#include "attempt.h"
#include "work/stop.h"
#include "world.h"

static bool name_earlier_sources(Attempt *attempt) {
    Sources *sources = &attempt->sources;
    if (attempt->output.exists) {
        buffer_append_text(&sources->paths, attempt->output.path);
        sources->file_count = 1;
    }
    if (!output_list_journals(&attempt->output, &sources->paths, &attempt->fault) ||
        !sources_index(sources, &attempt->fault)) {
        return false;
    }
    for (size_t number = 0; number < sources_count(sources); number++) {
        attempt->stored_bytes += (uint64_t)stamp_of(sources_path(sources, number)).size;
    }
    return true;
}

static void announce(const Attempt *attempt) {
    const Plan *plan = &attempt->plan;
    uint64_t instances[SB_PROBLEM_COUNT] = {0};
    const Segment *segments = plan->segments.data;
    for (size_t k = 0; k < BUFFER_COUNT(plan->segments, Segment); k++) {
        instances[segments[k].problem] += segments[k].count;
    }
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        if (instances[problem] > 0) {
            say("problem %s: %" PRIu64 " instance%s", sb_problem_name(problem), instances[problem],
                instances[problem] == 1 ? "" : "s");
        }
    }
    const Ledger *ledger = &attempt->ledger;
    say("%" PRIu64 " run%s to do on %d rank%s", ledger->total - ledger->done,
        ledger->total - ledger->done == 1 ? "" : "s", world_size(), world_size() == 1 ? "" : "s");
    if (ledger->done > 0) {
        say("resuming: %" PRIu64 " of %" PRIu64 " runs are stored already", ledger->done,
            ledger->total);
    }
    if (ledger->continued > 0) {
        say("%" PRIu64 " run%s on from what is stored", ledger->continued,
            ledger->continued == 1 ? " goes" : "s go");
    }
    if (ledger->kept.size > 0) {
        say("%zu stored runs are not part of this command, and are kept",
            BUFFER_COUNT(ledger->kept, KeptRun));
    }
}

/* The master's part: all that can be refused is refused here, before any solving. */
static bool make_plan(Attempt *attempt) {
    const BatchOptions *options = attempt->options;
    Fault *fault = &attempt->fault;
    if (options->walltime > 0) {
        stop_at(options->started + 0.9 * options->walltime);
    }
    attempt->idle_workers = calloc((size_t)world_size(), sizeof *attempt->idle_workers);
    attempt->holdings = calloc((size_t)world_size(), sizeof *attempt->holdings);
    if (attempt->idle_workers == NULL || attempt->holdings == NULL) {
        return fault_out_of_memory(fault);
    }
    if (!output_claim(&attempt->output, fault) || !plan_index(&attempt->plan, fault) ||
        !name_earlier_sources(attempt) ||
        !ledger_open(&attempt->ledger, &attempt->plan, &attempt->sources, options->shard,
                     options->redo, fault)) {
        return false;
    }
    attempt->done_at_start = attempt->ledger.done;
    Outset outset = {attempt->output.attempt, attempt->ledger.total, attempt->ledger.done};
    return output_write_outset(&attempt->output, outset, fault);
}

static bool share_plan(Attempt *attempt) {
    Plan *plan = &attempt->plan;
    Sources *sources = &attempt->sources;
    Fault *fault = &attempt->fault;
    world_broadcast(&plan->totals, sizeof plan->totals);
    world_broadcast(&attempt->output.attempt, sizeof attempt->output.attempt);
    world_broadcast(&sources->file_count, sizeof sources->file_count);
    if (!world_broadcast_buffer(&plan->text, fault) ||
        !world_broadcast_buffer(&plan->files, fault) ||
        !world_broadcast_buffer(&plan->segments, fault) ||
        !world_broadcast_buffer(&sources->paths, fault)) {
        return false;
    }
    sources_close_all(sources);
    for (int rank = 0; rank < world_size(); rank++) {
        Path journal = output_journal(&attempt->output, rank);
        buffer_append_text(&sources->paths, journal.text);
    }
    sources->own_count = (uint64_t)world_size();
    return world_agree(sources_index(sources, fault), fault);
}

/* Collective. The runs that were saved for new teams are read by other ranks, on other nodes. */
static bool solve_one_phase(Attempt *attempt) {
    bool regroups = false;
    if (world_rank() == 0) {
        regroups = solve_as_master(attempt);
    } else {
        solve_as_worker(attempt);
    }
    sources_close_all(&attempt->sources);
    world_broadcast(&regroups, sizeof regroups);
    if (!regroups) {
        return false;
    }
    Runner *runner = &attempt->runner;
    runner->failed = runner->failed || !journal_sync(runner->journal, &runner->fault);
    return world_agree(!runner->failed, &runner->fault);
}

static void solve_in_phases(Attempt *attempt) {
    const Ledger *ledger = &attempt->ledger;
    attempt->progress = progress_start(ledger->done, ledger->total);
    while (solve_one_phase(attempt)) {
    }
    if (world_rank() == 0) {
        progress_finish(&attempt->progress, ledger->done);
    }
}

static bool solve_runs(Attempt *attempt) {
    Fault *fault = &attempt->fault;
    JournalWriter journal;
    Path path = output_journal(&attempt->output, world_rank());
    bool is_sound = journal_create(&journal, path.text, attempt->output.attempt, world_rank(),
                                   world_size(), fault);
    if (!is_sound && world_rank() > 0) {
        fault_set(fault, "%s (do all nodes see the output's folder?)", fault->text);
    }
    if (world_agree(is_sound, fault)) {
        stop_notes_in(journal.descriptor);
        attempt->writes_together = can_write_together(attempt);
        attempt->runner = (Runner){.plan = &attempt->plan,
                                   .sources = &attempt->sources,
                                   .journal = &journal,
                                   .source = sources_count(&attempt->sources) -
                                             (size_t)(world_size() - world_rank()),
                                   .rank = world_rank(),
                                   .cursor = {.plan = &attempt->plan},
                                   .continuation = {.improves = attempt->options->redo.improvable}};
        solve_in_phases(attempt);
        stop_notes_in(-1);
        runner_free(&attempt->runner);
        attempt->runner.journal = NULL;
        is_sound = !attempt->runner.failed || fault_set(fault, "%s", attempt->runner.fault.text);
    } else {
        is_sound = false;
    }
    bool is_closed = journal_close(&journal, is_sound ? fault : &(Fault){""});
    return world_agree(is_sound && is_closed, fault);
}

static int conclude(const Attempt *attempt, const Summary *summary) {
    summary_print(summary, stdout);
    fflush(stdout);
    uint64_t pending = summary_count(summary, SB_PENDING);
    uint64_t failed = summary_count(summary, SB_ERROR) + summary_count(summary, SB_TIMEOUT);
    if (failed > 0) {
        say("%" PRIu64 " run%s ended in an error or a timeout: /runs/message says why, and "
            "--retry-failed tries again",
            failed, failed == 1 ? "" : "s");
    }
    if (pending > 0) {
        say("stopped with %" PRIu64 " runs pending in %s: run the same command again to go on",
            pending, attempt->output.path);
    } else {
        say("the results are in %s", attempt->output.path);
    }
    return summary_exit_status(summary);
}

static int carry_out(Attempt *attempt, const Study *study) {
    bool is_master = world_rank() == 0;
    Fault *fault = &attempt->fault;
    if (!world_agree(output_locate(&attempt->output, attempt->options->output, fault) &&
                         plan_start(&attempt->plan, study, fault) &&
                         (!is_master || make_plan(attempt)),
                     fault)) {
        if (is_master) {
            say("%s", fault->text);
        }
        return stop_is_requested() ? EXIT_STOPPED : EXIT_BAD_USAGE;
    }
    if (is_master) {
        announce(attempt);
    }
    Summary summary = {0};
    bool is_done = share_plan(attempt) && solve_runs(attempt) && publish_results(attempt, &summary);
    if (!is_master) {
        return 0;
    }
    if (is_done) {
        return conclude(attempt, &summary);
    }
    say("%s", fault->text);
    say("no finished run is lost (see %s): run the same command again to go on",
        attempt->output.folder);
    return attempt->ran_out_of_time ? EXIT_STOPPED : EXIT_RUN_FAILED;
}

int run_batch(const Study *study, const BatchOptions *options) {
    Attempt attempt = {.options = options};
    int status = carry_out(&attempt, study);
    sources_free(&attempt.sources);
    output_release(&attempt.output);
    ledger_free(&attempt.ledger);
    plan_free(&attempt.plan);
    free(attempt.idle_workers);
    free(attempt.holdings);
    return status;
}
