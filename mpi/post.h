/* Messages between two ranks. Two threads of a rank may use these at once. */
#ifndef MPI_POST_H
#define MPI_POST_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum Tag {
    TAG_RANGE = 1, /* to a worker: do these runs */
    TAG_REPORT,    /* to the master: the range, as far as it is done */
    TAG_STOP,      /* to a worker: there is no more work, or no more time */
    TAG_REGROUP,   /* in its place: save your run, since new teams will be formed */
    TAG_GOODBYE,   /* the answer to either, which ends a phase */
    TAG_SHARE      /* to a worker: the rows that it writes */
} Tag;

enum { ANY_RANK = MPI_ANY_SOURCE };

typedef struct Envelope {
    int sender;
    Tag tag;
    size_t size;
} Envelope;

void post_send(int rank, Tag tag, const void *bytes, size_t size);
/* Whether a message has arrived. */
bool post_peek(int sender, Envelope *envelope);
Envelope post_await(int sender);
void post_receive(Envelope envelope, void *bytes);

/* MPI takes one thread at a time. */
void post_lock(void);
void post_unlock(void);
void post_complete(MPI_Request *request, double longest_pause);

#define LONGEST_IDLE_PAUSE 0.01

/* One pause of a wait that began at `since`. Pauses grow with the wait, up to `longest`, so a quick
 * answer is seen quickly and a long wait costs almost nothing. */
void pause_in_wait(double since, double longest);

#endif
