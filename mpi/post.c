#include "post.h"

#include <math.h>
#include <pthread.h>

#include "base/clock.h"

static const double SPIN_SECONDS = 50e-6;
/* A long message moves only while both ends are awake, and the master is one of them. */
static const double LONGEST_TRANSFER_PAUSE = 0.0005;

static pthread_mutex_t mpi_mutex = PTHREAD_MUTEX_INITIALIZER;

void post_lock(void) {
    pthread_mutex_lock(&mpi_mutex);
}

void post_unlock(void) {
    pthread_mutex_unlock(&mpi_mutex);
}

void pause_in_wait(double since, double longest) {
    double waited = clock_seconds() - since;
    if (waited > SPIN_SECONDS) {
        clock_sleep(fmin(waited / 8, longest));
    }
}

void post_complete(MPI_Request *request, double longest_pause) {
    double since = clock_seconds();
    for (int is_done = 0;; pause_in_wait(since, longest_pause)) {
        post_lock();
        /* Open MPI looks at some transports only on every eighth call. */
        for (int call = 0; call < 8 && !is_done; call++) {
            MPI_Test(request, &is_done, MPI_STATUS_IGNORE);
        }
        post_unlock();
        if (is_done) {
            return;
        }
    }
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test completes. */
void post_send(int rank, Tag tag, const void *bytes, size_t size) {
    MPI_Request request;
    post_lock();
    MPI_Isend(bytes, (int)size, MPI_BYTE, rank, (int)tag, MPI_COMM_WORLD, &request);
    post_unlock();
    post_complete(&request, LONGEST_TRANSFER_PAUSE);
}

void post_receive(Envelope envelope, void *bytes) {
    MPI_Request request;
    post_lock();
    MPI_Irecv(bytes, (int)envelope.size, MPI_BYTE, envelope.sender, (int)envelope.tag,
              MPI_COMM_WORLD, &request);
    post_unlock();
    post_complete(&request, LONGEST_TRANSFER_PAUSE);
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

bool post_peek(int sender, Envelope *envelope) {
    int has_arrived = 0;
    int size = 0;
    MPI_Status status;
    post_lock();
    /* A probe that finds nothing lets MPI take in what has come, for the next to find. */
    for (int call = 0; call < 2 && !has_arrived; call++) {
        MPI_Iprobe(sender, MPI_ANY_TAG, MPI_COMM_WORLD, &has_arrived, &status);
    }
    if (has_arrived) {
        MPI_Get_count(&status, MPI_BYTE, &size);
        *envelope = (Envelope){status.MPI_SOURCE, (Tag)status.MPI_TAG, (size_t)size};
    }
    post_unlock();
    return has_arrived != 0;
}

Envelope post_await(int sender) {
    Envelope envelope;
    for (double since = clock_seconds(); !post_peek(sender, &envelope);) {
        pause_in_wait(since, LONGEST_IDLE_PAUSE);
    }
    return envelope;
}
