#include "world.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "post.h"
#include "result/writer.h"

/* A barrier takes log(ranks) steps, and each may have to wait for a sleeper. */
static const double LONGEST_TEAM_PAUSE = 0.0005;

static bool has_started;
static int own_rank;
static int rank_count = 1;
static MPI_Comm everyone;

static long number_in_environment(const char *name) {
    const char *text = getenv(name);
    return text == NULL ? -1 : strtol(text, NULL, 10);
}

/* Every MPI but Open MPI is taken for MPICH, from which Intel's, Cray's and MVAPICH descend. */
#ifdef OPEN_MPI
enum { IS_OPEN_MPI = true };
#else
enum { IS_OPEN_MPI = false };
#endif

const char *world_mpi_family(void) {
    return IS_OPEN_MPI ? "openmpi" : "mpich";
}

typedef struct Launch {
    long tasks; /* -1 if no launcher says */
    bool is_srun;
    bool offers_connection; /* in a way that this MPI may understand */
} Launch;

/* An mpirun within a Slurm job starts its helpers with srun, so its own variables come first. */
static Launch find_launch(void) {
    long open_mpi_tasks = number_in_environment("OMPI_COMM_WORLD_SIZE");
    long pmi_tasks = number_in_environment("PMI_SIZE");
    long step_tasks = number_in_environment("SLURM_STEP_NUM_TASKS");
    bool has_pmix = getenv("PMIX_RANK") != NULL;
    bool has_pmi = getenv("PMI_RANK") != NULL || getenv("PMI_PORT") != NULL;
    if (open_mpi_tasks > 0) {
        return (Launch){open_mpi_tasks, false, true};
    }
    /* Under srun without PMIx, Open MPI aborts in MPI_Init. */
    bool offers_connection = has_pmix || (has_pmi && (!IS_OPEN_MPI || step_tasks < 0));
    if (pmi_tasks > 0 || getenv("PMI_PORT") != NULL) {
        return (Launch){pmi_tasks, step_tasks > 0 && pmi_tasks == step_tasks, offers_connection};
    }
    return (Launch){step_tasks, step_tasks > 0, offers_connection};
}

static bool start_mpi(Fault *fault) {
    /* We use no shared file pointers, and these two kinds leave files beside the output. */
    setenv("OMPI_MCA_sharedfp", "^lockedfile,individual", 0);
    result_library_start();
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    has_started = true;
    everyone = MPI_COMM_WORLD;
    MPI_Comm_rank(everyone, &own_rank);
    MPI_Comm_size(everyone, &rank_count);
    return provided >= MPI_THREAD_SERIALIZED ||
           fault_set(fault, "this MPI library lacks MPI_THREAD_SERIALIZED");
}

bool world_start(bool tasks_may_be_alone, Fault *fault) {
    Launch launch = find_launch();
    if (launch.offers_connection && launch.tasks != 1 && !start_mpi(fault)) {
        return false;
    }
    if (rank_count > 1 || launch.tasks <= 1 || tasks_may_be_alone) {
        return true;
    }
    const char *name = IS_OPEN_MPI ? "Open MPI" : "MPICH";
    return fault_set(fault,
                     "this %s has %ld tasks, but they cannot reach each other: the program is "
                     "built with %s, so start it with 'srun --mpi=%s' or with %s's mpirun",
                     launch.is_srun ? "Slurm step" : "launch", launch.tasks, name,
                     IS_OPEN_MPI ? "pmix" : "pmi2", name);
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test completes. */

/* Sleeps until all have come, after which a blocking call is short. */
static void meet_within(MPI_Comm communicator, double longest_pause) {
    MPI_Request request;
    post_lock();
    MPI_Ibarrier(communicator, &request);
    post_unlock();
    post_complete(&request, longest_pause);
}

static void meet(MPI_Comm communicator) {
    meet_within(communicator, LONGEST_IDLE_PAUSE);
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

void world_finish(void) {
    if (has_started) {
        meet(everyone);
        MPI_Finalize();
        has_started = false;
    }
}

int world_rank(void) {
    return own_rank;
}

int world_size(void) {
    return rank_count;
}

const void *world_communicator(void) {
    return rank_count > 1 ? &everyone : NULL;
}

static void combine(void *values, size_t count, MPI_Datatype type, MPI_Op operation) {
    if (rank_count > 1) {
        meet(everyone);
        MPI_Allreduce(MPI_IN_PLACE, values, (int)count, type, operation, everyone);
    }
}

bool world_agree(bool succeeded, Fault *fault) {
    int first_failed = succeeded ? INT_MAX : own_rank;
    combine(&first_failed, 1, MPI_INT, MPI_MIN);
    if (rank_count > 1 && first_failed != INT_MAX) {
        MPI_Bcast(fault, sizeof *fault, MPI_BYTE, first_failed, everyone);
    }
    return succeeded && first_failed == INT_MAX;
}

void world_broadcast(void *bytes, size_t size) {
    if (rank_count > 1) {
        meet(everyone);
    }
    for (size_t done = 0; rank_count > 1 && done < size; done += INT_MAX) {
        MPI_Bcast((char *)bytes + done, size - done < INT_MAX ? (int)(size - done) : INT_MAX,
                  MPI_BYTE, 0, everyone);
    }
}

bool world_broadcast_buffer(Buffer *buffer, Fault *fault) {
    size_t size = buffer->size;
    world_broadcast(&size, sizeof size);
    bool has_room = own_rank == 0 || buffer_reset(buffer, size, 1) != NULL;
    if (!world_agree(has_room || fault_out_of_memory(fault), fault)) {
        return false;
    }
    world_broadcast(buffer->data, size);
    return true;
}

void world_sum(double *values, size_t count) {
    combine(values, count, MPI_DOUBLE, MPI_SUM);
}

void world_max(double *values, size_t count) {
    combine(values, count, MPI_DOUBLE, MPI_MAX);
}

void world_max_counts(uint64_t *values, size_t count) {
    combine(values, count, MPI_UINT64_T, MPI_MAX);
}

void world_sum_counts(uint64_t *values, uint64_t *below, size_t count) {
    if (rank_count > 1) {
        meet(everyone);
        MPI_Exscan(values, below, (int)count, MPI_UINT64_T, MPI_SUM, everyone);
    }
    if (own_rank == 0) {
        memset(below, 0, count * sizeof *below);
    }
    combine(values, count, MPI_UINT64_T, MPI_SUM);
}

static void gather_in_team(void *context, const void *mine, void *all, size_t bytes) {
    MPI_Comm team = *(MPI_Comm *)context;
    int member = 0;
    meet_within(team, LONGEST_TEAM_PAUSE);
    post_lock();
    MPI_Comm_rank(team, &member);
    memmove((char *)all + (size_t)member * bytes, mine, bytes);
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_BYTE, all, (int)bytes, MPI_BYTE, team);
    post_unlock();
}

SbTeam world_form_team(int number) {
    static MPI_Comm communicator; /* a rank is in one team at a time */
    SbTeam team = {.size = number >= 0, .gather = gather_in_team};
    if (rank_count == 1) {
        return team;
    }
    meet(everyone);
    MPI_Comm_split(everyone, number >= 0 ? number : MPI_UNDEFINED, own_rank, &communicator);
    if (number >= 0) {
        team.context = &communicator;
        MPI_Comm_size(communicator, &team.size);
        MPI_Comm_rank(communicator, &team.member);
    }
    return team;
}

void world_dissolve_team(SbTeam *team) {
    if (team->context != NULL) {
        MPI_Comm_free(team->context);
    }
    *team = (SbTeam){0};
}
