/* How far a study has come, from what is on disk. Takes no lock and changes nothing. */
#ifndef JOBS_COLLECT_STANDING_H
#define JOBS_COLLECT_STANDING_H

#include "collect/summary.h"

typedef enum StudyState {
    STUDY_RUNNING,
    STUDY_INTERRUPTED, /* it left journals */
    STUDY_STOPPED,     /* the file has pending runs */
    STUDY_COMPLETE
} StudyState;

typedef struct Standing {
    StudyState state;
    uint64_t done;
    uint64_t total; /* 0 while the master is still indexing */
    uint64_t failed;
    uint64_t saved;       /* of the runs that are not done */
    double saved_seconds; /* that those have had of their time limits */
    Fault holder;         /* the process, if it is running */
    Summary summary;      /* of the journals if there are any, else of the file */
} Standing;

bool find_standing(const char *path, Standing *standing, Fault *fault);

/* The blame that runs bear for dead ranks. It grows with each death that brings a run nearer to
 * being recorded as an error, which is progress although no run is done. */
bool count_blame(const char *path, uint64_t *total, Fault *fault);

#endif
