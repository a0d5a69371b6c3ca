/* Result files and journals seen as one store, in which a number locates any run. */
#ifndef IO_STORE_SOURCES_H
#define IO_STORE_SOURCES_H

#include "base/buffer.h"
#include "journal/reader.h"
#include "result/reader.h"

/* The source's number + 1 in the high bits; the row or the offset in the low ones. Numbers below
 * FIRST_LOCATION, and the bits from END_OF_LOCATIONS on, are free for other meanings. */
typedef uint64_t Location;

#define FIRST_LOCATION ((Location)1 << 44U)
#define END_OF_LOCATIONS ((Location)1 << 62U)

static inline Location location_in(size_t source, uint64_t place) {
    return (source + 1) * FIRST_LOCATION + place;
}

/* Only so many are open at once: a study may have thousands of journals. */
enum { OPEN_SOURCES = 128 };

typedef struct OpenSource {
    size_t number; /* + 1; 0 if the slot is free */
    ResultFile *file;
    JournalReader journal;
    Legend legend; /* of the journal's instance that was fetched last */
    /* The final write asks for a run twice: to find its instance, and for itself. */
    Location last_location;
    uint64_t last_fill;
    StoredRun last_run;
} OpenSource;

typedef struct Sources {
    Buffer paths;        /* each with its NUL; plain data, which ranks send to each other */
    uint64_t file_count; /* so many come first and are result files; the rest are journals */
    uint64_t own_count;  /* so many come last and were written by this attempt */
    Buffer starts;       /* of the paths */
    OpenSource open[OPEN_SOURCES];
} Sources;

/* Call it once all the paths are there. */
bool sources_index(Sources *sources, Fault *fault);
size_t sources_count(const Sources *sources);
const char *sources_path(const Sources *sources, size_t number);
/* Call it before adding paths: open sources point into them. */
void sources_close_all(Sources *sources);
void sources_free(Sources *sources);

/* The source stays open until another one is used. */
OpenSource *sources_open(Sources *sources, size_t number, Fault *fault);

/* What these fetch lasts until the next fetch, but for the instance's data. The run's `instance`
 * becomes a location. */
bool sources_run(Sources *sources, Location location, Detail detail, StoredRun *run, Fault *fault);
bool sources_instance(Sources *sources, Location location, Detail detail, StoredInstance *instance,
                      Fault *fault);

#endif
