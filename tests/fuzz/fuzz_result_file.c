/* Changes the cells of a real result file, and then verifies, exports or reports it. HDF5's own
 * structures stay intact: parsing those is the library's job, and would hide our code. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "collect/audit.h"
#include "report/report.h"
#include "result/hdf5_access.h"
#include "write/instance_json.h"
#include "write/runs_csv.h"
#include "write/schedule_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define SAMPLE TESTS_DIR "/data/results/format-2.h5"

typedef struct Change {
    uint16_t column;
    uint16_t place;
    uint8_t bytes[8];
} Change;

static Buffer sample;
static struct { size_t offset, size, cell_size; } columns[COLUMN_COUNT];
static int column_count;

static void load_sample(void) {
    FILE *stream = fopen(SAMPLE, "rb");
    if (stream == NULL) {
        abort();
    }
    char chunk[4096];
    for (size_t count = 1; count > 0;) {
        count = fread(chunk, 1, sizeof chunk, stream);
        buffer_append(&sample, chunk, count);
    }
    fclose(stream);
    hid_t file = H5Fopen(SAMPLE, H5F_ACC_RDONLY, hdf5_file_access());
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        hid_t dataset = H5Dopen2(file, column_spec(column)->path, H5P_DEFAULT);
        if (dataset >= 0 && H5Dget_storage_size(dataset) > 0) {
            columns[column_count].offset = H5Dget_offset(dataset);
            columns[column_count].size = H5Dget_storage_size(dataset);
            columns[column_count++].cell_size = H5Tget_size(H5Dget_type(dataset));
        }
    }
}

static void export_schedule(ResultFile *file, uint64_t row) {
    Fault fault;
    StoredRun run;
    StoredInstance instance;
    if (result_file_schedule(file, row, &run, &instance, &fault)) {
        ShownRun shown = {instance.name, instance.data, instance.legend, &run.request, &run.result};
        write_schedule_file("/dev/null", AS_CSV, &shown, &fault);
        write_schedule_file("/dev/null", AS_GANTT_CHART, &shown, &fault);
        sb_instance_free(instance.data);
    }
}

/* One use at a time, since all of them together leave time for only a few inputs a second. */
static void use(const char *path, uint8_t choice) {
    Fault fault;
    FILE *sink = fopen("/dev/null", "w");
    ResultFile *file = result_file_open(path, &fault);
    if (file == NULL || sink == NULL) {
        abort();
    }
    int runs = (int)result_file_rows(file, TABLE_RUNS);
    StoredInstance instance;
    if (choice == 0) {
        write_report(sink, file, "fuzz", &fault);
    } else if (choice < 16) {
        write_runs_csv(sink, file, &fault);
    } else if (choice >= 192) {
        export_schedule(file, (uint64_t)(choice % runs));
    } else if (choice >= 48) {
        audit_result_file(file, choice % runs, runs, sink);
    } else if (result_file_instance(file, choice % result_file_rows(file, TABLE_INSTANCES),
                                    WITH_BULK, &instance, &fault) &&
               instance.data != NULL) {
        write_instance_json(sink, instance.data);
        sb_instance_free(instance.data);
    }
    result_file_close(file);
    fclose(sink);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size <= sizeof(Change)) {
        return 0;
    }
    if (sample.size == 0) {
        load_sample();
    }
    uint8_t choice = data[--size];
    char path[] = "/dev/shm/schedbound-fuzz-XXXXXX";
    int descriptor = mkstemp(path);
    bool is_written = column_count > 0 && write(descriptor, sample.data, sample.size) > 0;
    for (; is_written && size >= sizeof(Change); data += sizeof(Change), size -= sizeof(Change)) {
        Change change;
        memcpy(&change, data, sizeof change);
        int column = change.column % column_count;
        size_t cell_size = columns[column].cell_size;
        size_t offset = columns[column].offset + change.place * cell_size % columns[column].size;
        is_written =
            pwrite(descriptor, change.bytes, cell_size < 8 ? cell_size : 8, (off_t)offset) > 0;
    }
    if (!is_written || close(descriptor) != 0) {
        abort();
    }
    use(path, choice);
    unlink(path);
    return 0;
}
