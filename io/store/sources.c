#include "store/sources.h"

#include <inttypes.h>
#include <string.h>

#include "journal/codec.h"

bool sources_index(Sources *sources, Fault *fault) {
    const char *text = sources->paths.data;
    sources->starts.size = 0;
    for (size_t start = 0; start < sources->paths.size; start += strlen(text + start) + 1) {
        buffer_append(&sources->starts, &start, sizeof start);
    }
    if (sources_count(sources) >= END_OF_LOCATIONS / FIRST_LOCATION - 1) {
        return fault_set(fault, "there are more than a quarter of a million journals");
    }
    return (!sources->paths.failed && !sources->starts.failed) || fault_out_of_memory(fault);
}

size_t sources_count(const Sources *sources) {
    return BUFFER_COUNT(sources->starts, size_t);
}

const char *sources_path(const Sources *sources, size_t number) {
    return (const char *)sources->paths.data + ((const size_t *)sources->starts.data)[number];
}

static void close_source(OpenSource *source) {
    result_file_close(source->file);
    journal_close_reader(&source->journal);
    legend_free(&source->legend);
    *source = (OpenSource){0};
}

void sources_close_all(Sources *sources) {
    for (size_t slot = 0; slot < OPEN_SOURCES; slot++) {
        close_source(&sources->open[slot]);
    }
}

void sources_free(Sources *sources) {
    sources_close_all(sources);
    buffer_free(&sources->paths);
    buffer_free(&sources->starts);
}

OpenSource *sources_open(Sources *sources, size_t number, Fault *fault) {
    OpenSource *source = &sources->open[number % OPEN_SOURCES];
    if (source->number == number + 1) {
        return source;
    }
    close_source(source);
    if (number < sources->file_count) {
        source->file = result_file_open(sources_path(sources, number), fault);
        if (source->file == NULL) {
            return NULL;
        }
    } else if (!journal_open(&source->journal, sources_path(sources, number), fault)) {
        return NULL;
    }
    source->number = number + 1;
    return source;
}

static bool fetch_record(JournalReader *journal, uint64_t offset, RecordType type, Record *record,
                         Fault *fault) {
    RecordStep step = journal_read(journal, offset, record, fault);
    if (step == RECORD_ABSENT || (step == RECORD_FOUND && record->type != type)) {
        return fault_set(fault, "the journal %s is damaged at byte %" PRIu64, journal->path,
                         offset);
    }
    return step == RECORD_FOUND;
}

bool sources_run(Sources *sources, Location location, Detail detail, StoredRun *run, Fault *fault) {
    size_t number = location / FIRST_LOCATION - 1;
    uint64_t place = location % FIRST_LOCATION;
    OpenSource *source = sources_open(sources, number, fault);
    Record record;
    if (source == NULL) {
        return false;
    }
    if (source->file != NULL) {
        if (!result_file_run(source->file, place, detail, run, fault)) {
            return false;
        }
    } else if (source->last_location == location && source->last_fill == source->journal.fills) {
        *run = source->last_run;
    } else if (!fetch_record(&source->journal, place, RECORD_RUN, &record, fault)) {
        return false;
    } else if (!decode_run(record.payload, record.size, run, fault)) {
        return fault_set(fault, "%s: %s", source->journal.path, fault->text);
    } else if (detail == WITHOUT_BULK) {
        source->last_location = location;
        source->last_fill = source->journal.fills;
        source->last_run = *run;
    }
    run->instance = location_in(number, run->instance % FIRST_LOCATION);
    return true;
}

bool sources_instance(Sources *sources, Location location, Detail detail, StoredInstance *instance,
                      Fault *fault) {
    uint64_t place = location % FIRST_LOCATION;
    OpenSource *source = sources_open(sources, location / FIRST_LOCATION - 1, fault);
    Record record;
    if (source == NULL) {
        return false;
    }
    if (source->file != NULL) {
        return result_file_instance(source->file, place, detail, instance, fault);
    }
    if (detail == WITH_BULK && source->number + sources->own_count > sources_count(sources)) {
        detail = WITH_VALID_BULK;
    }
    return fetch_record(&source->journal, place, RECORD_INSTANCE, &record, fault) &&
           (decode_instance(record.payload, record.size, detail, instance, &source->legend,
                            fault) ||
            fault_set(fault, "%s: %s", source->journal.path, fault->text));
}
