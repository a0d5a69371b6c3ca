/* Finds out, before any solving, whether the ranks can write the result file together. ROMIO, the
 * MPI-IO of MPICH, takes what precedes a colon in a path for the name of a file system, and aborts
 * the job where it cannot lock a file. */
#include <unistd.h>

#include "attempt.h"
#include "byte_lock.h"
#include "result/writer.h"
#include "work/console.h"
#include "world.h"

static bool has_each_ranks_row(const char *path, Fault *fault) {
    ResultFile *file = result_file_open(path, fault);
    bool has_all = file != NULL;
    for (int rank = 0; has_all && rank < world_size(); rank++) {
        StoredInstance row;
        has_all = result_file_instance(file, (uint64_t)rank, WITHOUT_BULK, &row, fault) &&
                  (row.ordinal == (uint64_t)rank + 1 ||
                   fault_set(fault, "what rank %d wrote did not reach %s", rank, path));
    }
    result_file_close(file);
    return has_all;
}

/* Writes a result file with one row from each rank, in the way that the real one is written. */
static bool try_writing(ResultWriter *writer, const char *path, Fault *fault) {
    StoredInstance row = {
        .state = INSTANCE_UNREAD, .name = "", .source = "", .ordinal = (uint64_t)world_rank() + 1};
    ResultLabel label = {.command = "", .study = "", .shard_count = 1};
    uint64_t first_rows[TABLE_COUNT];
    result_writer_add_instance(writer, &row);
    ResultShape shape = combined_shape(writer, first_rows);
    if (!world_agree(world_rank() > 0 || result_file_lay_out(path, &shape, &label, fault), fault) ||
        !world_agree(can_lock_byte(path, world_rank(), fault), fault)) {
        return false;
    }
    bool is_open =
        result_writer_open(writer, path, world_communicator(), &shape, first_rows, fault);
    if (is_open) {
        result_writer_add_instance(writer, &row);
    }
    return close_together(writer, is_open, fault) &&
           world_agree(world_rank() > 0 || has_each_ranks_row(path, fault), fault);
}

bool can_write_together(const Attempt *attempt) {
    if (world_size() == 1 || attempt->options->writes_serially) {
        return false;
    }
    Path path = output_probe(&attempt->output);
    ResultWriter *writer = result_writer_new();
    Fault fault = {""};
    bool works = world_agree(writer != NULL || fault_out_of_memory(&fault), &fault) &&
                 try_writing(writer, path.text, &fault);
    result_writer_free(writer);
    if (world_rank() == 0) {
        unlink(path.text);
        if (!works) {
            say("rank 0 will write the result file alone, since a trial of MPI-IO failed: %s",
                fault.text);
        }
    }
    return works;
}
