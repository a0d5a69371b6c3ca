#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "batch.h"
#include "command.h"
#include "cores.h"
#include "study/quantities.h"
#include "work/console.h"
#include "work/stop.h"
#include "world.h"

enum { MOST_SHARDS = 1000000 };

static bool parse_shard(const char *text, Shard *shard, Fault *fault) {
    char *rest = NULL;
    long index = strtol(text, &rest, 10);
    long count = rest > text && *rest == '/' ? strtol(rest + 1, &rest, 10) : 0;
    if (*rest != '\0' || count < 1 || count > MOST_SHARDS || index < 0 || index > count) {
        return fault_set(fault, "--shard takes I/N with I from 0 to N-1 (or 1 to N), not '%s'",
                         text);
    }
    *shard = (Shard){(uint64_t)(index % count), (uint64_t)count};
    return true;
}

static bool choose_progress(const char *name, Fault *fault) {
    static const char *const NAMES[] = {"bar", "lines", "none"};
    console_use(console_natural_style());
    for (int style = PROGRESS_BAR; name != NULL && style <= PROGRESS_NONE; style++) {
        if (strcmp(name, NAMES[style]) == 0) {
            console_use((ProgressStyle)style);
            return true;
        }
    }
    return name == NULL || fault_set(fault, "--progress takes bar, lines or none, not '%s'", name);
}

static bool read_batch_options(const Invocation *invocation, BatchOptions *options, Fault *fault) {
    *options = (BatchOptions){.output = value_of(invocation, "output"),
                              .command = invocation->line.data,
                              .shard = {0, 1},
                              .redo = {.failures = is_given(invocation, "retry-failed"),
                                       .improvable = is_given(invocation, "improve")},
                              .writes_serially = is_given(invocation, "serial-write"),
                              .started = invocation->started};
    const char *shard = value_of(invocation, "shard");
    const char *walltime = value_of(invocation, "walltime");
    return (options->output != NULL || fault_set(fault, "name the result file: -o results.h5")) &&
           (shard == NULL || parse_shard(shard, &options->shard, fault)) &&
           (walltime == NULL ||
            parse_duration("--walltime", walltime, &options->walltime, fault)) &&
           choose_progress(value_of(invocation, "progress"), fault);
}

static bool leaves_all_to_the_study(const Invocation *invocation, Fault *fault) {
    for (int index = 0; block_option_at(index) != NULL; index++) {
        const char *name = block_option_at(index)->name;
        if (is_given(invocation, name) && strstr(name, "-limit") == NULL &&
            strcmp(name, "trace") != 0 && strcmp(name, "threads") != 0 &&
            strcmp(name, "gap") != 0) {
            return fault_set(fault, "with --study, put \"%s\" in the study file", name);
        }
    }
    return invocation->operand_count == 0 ||
           fault_set(fault, "with --study, put the inputs in the study file");
}

static bool make_study(const Invocation *invocation, Study *study, Fault *fault) {
    const char *path = value_of(invocation, "study");
    Block block = block_new();
    for (int k = 0; k < invocation->operand_count; k++) {
        buffer_append_text(&block.inputs, invocation->operands[k]);
    }
    bool is_made = apply_block_options(invocation, &block, fault);
    if (is_made && path != NULL) {
        block.limits.gap = is_given(invocation, "gap") ? block.limits.gap : -1;
        is_made = leaves_all_to_the_study(invocation, fault) &&
                  study_read(study, path, block.limits, fault);
    } else if (is_made) {
        is_made = block.inputs.size > 0
                      ? study_of_block(study, &block, fault)
                      : fault_set(fault, "name the inputs, or a study file with --study");
    }
    block_free(&block);
    return is_made;
}

/* Overwrites in place, so that a file made beforehand takes the status even on a full disk. */
static void write_exit_file(const char *path, int status) {
    char line[8];
    struct stat found;
    if (stat(path, &found) == 0 && found.st_size > (off_t)sizeof line) {
        say("warning: %s holds more than an exit status, and will not be overwritten", path);
        return;
    }
    int length = snprintf(line, sizeof line, "%d\n", status);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    bool is_written = descriptor >= 0 && write(descriptor, line, (size_t)length) == length &&
                      ftruncate(descriptor, length) == 0;
    if (descriptor < 0 || close(descriptor) != 0 || !is_written) {
        Fault fault;
        fault_set_errno(&fault, "cannot write %s", path);
        say("warning: %s", fault.text);
    }
}

static void warn_of_crowded_threads(const Study *study) {
    int threads = 1;
    for (size_t k = 0; k < study->block_count; k++) {
        threads =
            study->blocks[k].limits.threads > threads ? study->blocks[k].limits.threads : threads;
    }
    int cores = threads > 1 ? own_core_count(&(SbTeam){.size = 1}) : 1;
    if (cores < threads) {
        say("warning: %d threads share %d core%s%s", threads, cores, cores == 1 ? "" : "s",
            world_size() > 1 ? " in rank 0: give each rank more, as with 'mpirun --bind-to none' "
                               "or 'srun --cpus-per-task'"
                             : "");
    }
}

static int run_run(const Invocation *invocation, Fault *fault) {
    BatchOptions options;
    Study study = {0};
    bool is_ready =
        read_batch_options(invocation, &options, fault) && make_study(invocation, &study, fault);
    if (is_ready && world_rank() == 0) {
        warn_of_crowded_threads(&study);
    }
    int status = world_agree(is_ready, fault) ? run_batch(&study, &options) : EXIT_BAD_USAGE;
    study_free(&study);
    if (world_rank() == 0 && is_given(invocation, "exit-file")) {
        write_exit_file(value_of(invocation, "exit-file"), status);
    }
    return status;
}

static const OptionInfo OPTIONS[] = {
    {"output", "FILE", "the HDF5 result file"},
    {"study", "FILE", "a JSON file with blocks of inputs, problems, algorithms and grids"},
    {"walltime", "S", "stop cleanly within this time, such as 3600, 90m or 12:00:00"},
    {"retry-failed", NULL, "do the runs again that ended in error or timeout"},
    {"improve", NULL, "solve the runs of best that are not optimal again, from their schedules"},
    {"shard", "I/N", "do only part I of N, for a job array; merge joins the parts"},
    {"serial-write", NULL, "write the result file from rank 0 alone, without MPI-IO"},
    {"exit-file", "FILE", "put the exit status in this file too, since launchers may change it"},
    {"progress", "STYLE", "bar, lines or none (default: a bar on a terminal, else lines)"},
    {0}};

const Command RUN_COMMAND = {
    .name = "run",
    .usage = "INPUT... -o FILE [options]  |  --study FILE -o FILE",
    .summary = "solve collections of instances over parameter grids, into one HDF5 file",
    .description = "Solves every instance with every chosen algorithm at every grid point, on all "
                   "ranks of an mpirun or srun, or in one process. An INPUT is a file, a folder, "
                   "or @FILE with a path on each line. After any stop the same command goes on "
                   "from where it was, and solves only what is missing.",
    .example = "mpirun -n 8 schedbound run instances/ -o results.h5 --problem single-pmtn "
               "--algorithm all --param beta=0.1:0.9:0.1",
    .options = OPTIONS,
    .takes_block_options = true,
    .uses_ranks = true,
    .stops_on_signals = true,
    .most_operands = INT_MAX,
    .run = run_run};
