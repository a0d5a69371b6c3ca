/* What the phases of a batch share. */
#ifndef MPI_ATTEMPT_H
#define MPI_ATTEMPT_H

#include "batch.h"
#include "collect/summary.h"
#include "result/writer.h"
#include "store/output.h"
#include "work/console.h"
#include "work/holdings.h"
#include "work/runner.h"

/* The run that a rank does first, together with others. */
typedef struct TeamTask {
    SbTeam team; /* of size 0 if it has none */
    uint64_t run;
    Location task; /* from the ledger */
} TeamTask;

typedef struct Attempt {
    const BatchOptions *options;
    Output output;
    Plan plan;
    Sources sources;   /* the earlier file and journals, then this attempt's journals by rank */
    Ledger ledger;     /* on rank 0 alone, like the next six */
    int *idle_workers; /* room for all of them */
    Holding *holdings; /* by rank */
    Progress progress;
    uint64_t stored_bytes; /* that the final write must read, but for those of the running phase */
    uint64_t done_at_start;
    bool writes_together; /* with MPI-IO; else rank 0 writes the file alone */
    bool is_improving;    /* --improve has runs left for the next attempt */
    bool ran_out_of_time; /* in the final write */
    Runner runner;
    Fault fault;
} Attempt;

/* A solving phase. Rank 0 is the master and solves too; the others are workers. Collective. The
 * master returns whether it ended the phase to form larger teams in another. */
bool solve_as_master(Attempt *attempt);
void solve_as_worker(Attempt *attempt);

/* Collective. Rank 0 gives the runs that teams do, in a buffer of uint64_t, and its ledger. */
TeamTask form_teams(const Buffer *runs, const Ledger *ledger);
int team_number_of(int rank, size_t team_count); /* -1 for none */
/* Returns whether this rank led the team, and so has a range to report. */
bool work_in_team(Runner *runner, const TeamTask *task, Range *range);

/* Tries MPI-IO on a small file in the output's folder, and says so if it fails. Collective. */
bool can_write_together(const Attempt *attempt);

/* The shape of all ranks' measured rows, and this rank's first row in each table. Collective. */
ResultShape combined_shape(const ResultWriter *writer, uint64_t *first_rows);
/* Whether all ranks filled their rows and closed the file. Collective. */
bool close_together(ResultWriter *writer, bool is_filled, Fault *fault);

/* Writes and publishes the result file, and sums up the study's runs. Collective. */
bool publish_results(Attempt *attempt, Summary *summary);

#endif
