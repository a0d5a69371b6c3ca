/* The final write. The master sends each rank only the locations of its rows; the rank fetches
 * them from the journals and the earlier file, and writes them with parallel HDF5. Where that
 * does not work, the master has all the rows and writes alone. */
#include <math.h>
#include <unistd.h>

#include "attempt.h"
#include "base/clock.h"
#include "collect/publication.h"
#include "collect/share.h"
#include "collect/unchanged.h"
#include "post.h"
#include "world.h"

enum { LARGEST_MESSAGE = 1 << 30 };

typedef struct Writing {
    Attempt *attempt;
    Share share;
    Buffer runs; /* a worker's copies */
    Buffer kept;
    ResultWriter *writer;
    ResultLabel label;
    bool is_parallel;
    bool failed_in_parallel; /* in a way that the master alone may not */
} Writing;

static void send_bytes(int rank, const void *bytes, size_t size) {
    for (size_t done = 0; done < size; done += LARGEST_MESSAGE) {
        post_send(rank, TAG_SHARE, (const char *)bytes + done,
                  size - done < LARGEST_MESSAGE ? size - done : LARGEST_MESSAGE);
    }
}

static void receive_bytes(void *bytes, size_t size) {
    for (size_t done = 0; done < size; done += LARGEST_MESSAGE) {
        post_receive(post_await(0), (char *)bytes + done);
    }
}

static ShareBounds bounds_of(const Writing *writing, int rank) {
    const Attempt *attempt = writing->attempt;
    int writers = writing->is_parallel ? world_size() : 1;
    return rank < writers ? share_bounds(&attempt->plan, &attempt->ledger.kept, rank, writers)
                          : (ShareBounds){0};
}

static bool deal_shares(Writing *writing) {
    Attempt *attempt = writing->attempt;
    const Ledger *ledger = &attempt->ledger;
    ShareBounds *own = &writing->share.bounds;
    if (world_rank() == 0) {
        for (int rank = world_size() - 1; rank >= 0; rank--) {
            *own = bounds_of(writing, rank);
            send_bytes(rank, own, rank > 0 ? sizeof *own : 0);
        }
        writing->share.runs = ledger->runs;
        writing->share.kept = ledger->kept.data;
    } else {
        receive_bytes(own, sizeof *own);
        writing->share.runs = buffer_reset(&writing->runs, own->run_count, sizeof(Location));
        writing->share.kept = buffer_reset(&writing->kept, own->kept_count, sizeof(KeptRun));
    }
    bool has_room = writing->writer != NULL && !writing->runs.failed && !writing->kept.failed;
    if (!world_agree(has_room || fault_out_of_memory(&attempt->fault), &attempt->fault)) {
        return false;
    }
    for (int rank = 1; world_rank() == 0 && rank < world_size(); rank++) {
        ShareBounds bounds = bounds_of(writing, rank);
        send_bytes(rank, ledger->runs + bounds.first_run, bounds.run_count * sizeof(Location));
        if (bounds.kept_count > 0) {
            send_bytes(rank, (KeptRun *)ledger->kept.data + bounds.first_kept,
                       bounds.kept_count * sizeof(KeptRun));
        }
    }
    receive_bytes(writing->runs.data, writing->runs.size);
    receive_bytes(writing->kept.data, writing->kept.size);
    return true;
}

static bool measure(Writing *writing, Summary *summary) {
    Attempt *attempt = writing->attempt;
    bool is_measured =
        share_pour(&writing->share, &attempt->sources, writing->writer, summary, &attempt->fault);
    world_sum((double *)summary->sums, DOUBLES_IN_SUMS);
    world_max(summary->worst_gap, MAX_ALGORITHMS);
    return world_agree(is_measured, &attempt->fault);
}

static bool set_replaced_runs_aside(Writing *writing) {
    Attempt *attempt = writing->attempt;
    Buffer *replaced = &attempt->ledger.replaced;
    if (replaced->size == 0) {
        return true;
    }
    Path draft = output_draft(&attempt->output);
    Path aside;
    ResultLabel label = {
        .command = writing->label.command, .study = "", .ranks = 1, .shard_count = 1};
    if (!write_kept_runs(replaced, false, &attempt->sources, draft.text, &label, NULL,
                         &attempt->fault) ||
        !output_publish_aside(&attempt->output, &aside, &attempt->fault)) {
        return false;
    }
    say("%zu stored runs are of instances that their input files no longer hold, or that this "
        "version reads differently: moved to %s",
        BUFFER_COUNT(*replaced, KeptRun), aside.text);
    replaced->size = 0;
    return true;
}

ResultShape combined_shape(const ResultWriter *writer, uint64_t *first_rows) {
    ResultShape shape = result_writer_measured(writer);
    world_sum_counts(shape.rows, first_rows, TABLE_COUNT);
    world_max_counts(shape.need, COLUMN_COUNT);
    return shape;
}

bool close_together(ResultWriter *writer, bool is_filled, Fault *fault) {
    /* Agreeing first lets the early ranks sleep; closing would have them spin. */
    is_filled = world_agree(is_filled, fault);
    bool is_closed = result_writer_close(writer, is_filled ? fault : &(Fault){""});
    return is_filled && world_agree(is_closed, fault);
}

static bool fill_file(Writing *writing) {
    Attempt *attempt = writing->attempt;
    Fault *fault = &attempt->fault;
    uint64_t first_rows[TABLE_COUNT];
    ResultShape shape = combined_shape(writing->writer, first_rows);
    Path draft = output_draft(&attempt->output);
    if (!world_agree(world_rank() > 0 ||
                         (set_replaced_runs_aside(writing) &&
                          result_file_lay_out(draft.text, &shape, &writing->label, fault)),
                     fault)) {
        return false;
    }
    const void *communicator = writing->is_parallel ? world_communicator() : NULL;
    bool is_filled =
        (world_rank() > 0 && !writing->is_parallel) ||
        (result_writer_open(writing->writer, draft.text, communicator, &shape, first_rows, fault) &&
         share_pour(&writing->share, &attempt->sources, writing->writer, NULL, fault));
    is_filled = close_together(writing->writer, is_filled, fault);
    writing->failed_in_parallel = !is_filled && writing->is_parallel;
    return is_filled;
}

/* Collective. The deadline is on the monotonic clock, or 0 for none. */
static bool write_draft(Attempt *attempt, bool is_parallel, double deadline, Summary *summary) {
    const Study *study = attempt->plan.study;
    const BatchOptions *options = attempt->options;
    Writing writing = {.attempt = attempt,
                       .share = {.plan = &attempt->plan,
                                 .is_improving = attempt->is_improving,
                                 .deadline = deadline},
                       .writer = result_writer_new(),
                       .label = {options->command, study->path != NULL ? study->text.data : "",
                                 world_size(), (int64_t)options->shard.index,
                                 (int64_t)options->shard.count, (int64_t)attempt->plan.totals.runs,
                                 attempt->plan.totals.key},
                       .is_parallel = is_parallel};
    *summary = (Summary){0};
    bool is_written = deal_shares(&writing) && measure(&writing, summary) && fill_file(&writing);
    attempt->ran_out_of_time = !is_written && deadline > 0 && clock_seconds() > deadline;
    world_broadcast(&attempt->ran_out_of_time, sizeof attempt->ran_out_of_time);
    result_writer_free(writing.writer);
    buffer_free(&writing.runs);
    buffer_free(&writing.kept);
    if (!writing.failed_in_parallel || attempt->ran_out_of_time) {
        return is_written;
    }
    if (world_rank() == 0) {
        say("rank 0 writes the result file alone, since MPI-IO failed: %s", attempt->fault.text);
        Path draft = output_draft(&attempt->output);
        unlink(draft.text); /* HDF5 may still hold it open, and would refuse to create it anew */
    }
    return write_draft(attempt, false, deadline, summary);
}

/* What the ranks must know of the master's view. */
typedef struct Terms {
    double seconds_left; /* 0 for no limit */
    bool keeps_old_file;
    bool is_improving;
} Terms;

static Terms master_terms(Attempt *attempt, Summary *summary) {
    const Ledger *ledger = &attempt->ledger;
    const BatchOptions *options = attempt->options;
    Terms terms = {
        .is_improving = options->redo.improvable && ledger->done < ledger->total,
        .keeps_old_file =
            file_is_wider(&attempt->plan, ledger, &attempt->sources, summary) ||
            file_is_up_to_date(&attempt->plan, ledger, options->shard, &attempt->sources, summary)};
    /* An attempt that has nothing else to do writes however long it takes, or none would end. */
    if (options->walltime > 0 && attempt->done_at_start < ledger->total) {
        terms.seconds_left = fmax(options->started + options->walltime - clock_seconds(), 0.2);
    }
    return terms;
}

bool publish_results(Attempt *attempt, Summary *summary) {
    Terms terms = world_rank() == 0 ? master_terms(attempt, summary) : (Terms){0};
    world_broadcast(&terms, sizeof terms);
    attempt->is_improving = terms.is_improving;
    double deadline = terms.seconds_left > 0 ? clock_seconds() + terms.seconds_left : 0;
    bool is_published =
        terms.keeps_old_file || write_draft(attempt, attempt->writes_together, deadline, summary);
    sources_free(&attempt->sources);
    if (is_published && world_rank() == 0) {
        is_published =
            terms.keeps_old_file || publish_draft(&attempt->output, NULL, &attempt->fault);
        if (is_published) {
            output_remove_journals(&attempt->output);
        }
    }
    return is_published;
}
