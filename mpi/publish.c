/* The final write. The master sends each rank only the locations of its rows; the rank fetches
 * them from the journals and the earlier file, and writes them with parallel HDF5. */
#include <math.h>

#include "attempt.h"
#include "base/clock.h"
#include "collect/share.h"
#include "post.h"
#include "work/console.h"
#include "world.h"

enum { LARGEST_MESSAGE = 1 << 30 };

typedef struct Writing {
    Attempt *attempt;
    Share share;
    Buffer runs; /* a worker's copies */
    Buffer kept;
    ResultWriter *writer;
    ResultLabel label;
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

static bool deal_shares(Writing *writing) {
    Attempt *attempt = writing->attempt;
    const Ledger *ledger = &attempt->ledger;
    ShareBounds *own = &writing->share.bounds;
    if (world_rank() == 0) {
        for (int rank = world_size() - 1; rank >= 0; rank--) {
            *own = share_bounds(&attempt->plan, &ledger->kept, rank, world_size());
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
        ShareBounds bounds = share_bounds(&attempt->plan, &ledger->kept, rank, world_size());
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
    const Buffer *replaced = &attempt->ledger.replaced;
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
    say("%zu stored runs are of instances that their input files no longer hold: moved to %s",
        BUFFER_COUNT(*replaced, KeptRun), aside.text);
    return true;
}

static bool fill_file(Writing *writing) {
    Attempt *attempt = writing->attempt;
    Fault *fault = &attempt->fault;
    ResultShape shape = result_writer_measured(writing->writer);
    uint64_t first_rows[TABLE_COUNT];
    world_sum_counts(shape.rows, first_rows, TABLE_COUNT);
    world_max_counts(shape.need, COLUMN_COUNT);
    Path draft = output_draft(&attempt->output);
    if (!world_agree(world_rank() > 0 ||
                         (set_replaced_runs_aside(writing) &&
                          result_file_lay_out(draft.text, &shape, &writing->label, fault)),
                     fault)) {
        return false;
    }
    bool is_filled = result_writer_open(writing->writer, draft.text, world_communicator(), &shape,
                                        first_rows, fault) &&
                     share_pour(&writing->share, &attempt->sources, writing->writer, NULL, fault);
    /* Agreeing first lets the early ranks sleep; closing would have them spin. */
    is_filled = world_agree(is_filled, fault);
    bool is_closed = result_writer_close(writing->writer, is_filled ? fault : &(Fault){""});
    return is_filled && world_agree(is_closed, fault);
}

/* What the ranks must know of the master's view. */
typedef struct Terms {
    double seconds_left; /* 0 for no limit */
    bool keeps_old_file;
} Terms;

static Terms master_terms(const Attempt *attempt) {
    const Ledger *ledger = &attempt->ledger;
    bool has_news = ledger->done > attempt->done_at_start;
    Terms terms = {.keeps_old_file = !has_news && !attempt->has_earlier_journals &&
                                     ledger->done == ledger->total && ledger->kept.size > 0 &&
                                     ledger->replaced.size == 0};
    /* An attempt that has nothing else to do writes however long it takes, or none would end. */
    const BatchOptions *options = attempt->options;
    if (options->walltime > 0 && (has_news || ledger->done < ledger->total)) {
        terms.seconds_left = fmax(options->started + options->walltime - clock_seconds(), 0.2);
    }
    return terms;
}

bool publish_results(Attempt *attempt, Summary *summary) {
    const Study *study = attempt->plan.study;
    const BatchOptions *options = attempt->options;
    Terms terms = world_rank() == 0 ? master_terms(attempt) : (Terms){0};
    world_broadcast(&terms, sizeof terms);
    Writing writing = {
        .attempt = attempt,
        .share = {.plan = &attempt->plan,
                  .deadline = terms.seconds_left > 0 ? clock_seconds() + terms.seconds_left : 0},
        .writer = result_writer_new(),
        .label = {options->command, study->path != NULL ? study->text.data : "", world_size(),
                  (int64_t)options->shard.index, (int64_t)options->shard.count,
                  (int64_t)attempt->plan.totals.runs, attempt->plan.totals.key}};
    bool is_published = deal_shares(&writing) && measure(&writing, summary) &&
                        (terms.keeps_old_file || fill_file(&writing));
    attempt->ran_out_of_time =
        !is_published && writing.share.deadline > 0 && clock_seconds() > writing.share.deadline;
    result_writer_free(writing.writer);
    buffer_free(&writing.runs);
    buffer_free(&writing.kept);
    sources_free(&attempt->sources);
    if (is_published && world_rank() == 0) {
        is_published = terms.keeps_old_file || output_publish(&attempt->output, &attempt->fault);
        if (is_published) {
            output_remove_journals(&attempt->output);
        }
    }
    return is_published;
}
