/* The bytes as a journal file, and as each kind of record, where no checksum shields the decoder.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "journal/codec.h"
#include "journal/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void decode_every_way(const void *data, size_t size) {
    void *bytes = malloc(size + 1);
    if (bytes == NULL) {
        return;
    }
    memcpy(bytes, data, size);
    Fault fault;
    StoredInstance instance;
    StoredRun run;
    Buffer again = {0};
    Legend legend = {0};
    if (decode_instance(bytes, size, WITH_BULK, &instance, &legend, &fault)) {
        encode_instance(&again, &instance);
        sb_instance_free(instance.data);
    }
    if (decode_run(bytes, size, &run, &fault)) {
        run_key(run.instance_key, &run.request);
        encode_run(&again, &run);
    }
    buffer_free(&again);
    legend_free(&legend);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char path[] = "/dev/shm/schedbound-fuzz-XXXXXX";
    int descriptor = mkstemp(path);
    if (descriptor < 0 || write(descriptor, data, size) != (ssize_t)size) {
        abort();
    }
    close(descriptor);
    JournalReader journal;
    Fault fault;
    Record record;
    bool is_open = journal_open(&journal, path, &fault);
    unlink(path);
    for (uint64_t offset = FIRST_RECORD;
         is_open && journal_read(&journal, offset, &record, &fault) == RECORD_FOUND;
         offset = record.next) {
        decode_every_way(record.payload, record.size);
    }
    journal_close_reader(&journal);
    /* The same records again, whatever their checksums say. */
    RecordFrame frame;
    for (size_t offset = FIRST_RECORD; offset + sizeof frame <= size;) {
        memcpy(&frame, data + offset, sizeof frame);
        offset += sizeof frame;
        size_t length =
            frame.size_and_type >> 8U < size - offset ? frame.size_and_type >> 8U : size - offset;
        decode_every_way(data + offset, length);
        offset += length;
    }
    return 0;
}
