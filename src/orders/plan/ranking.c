#include "orders/plan/ranking.h"

#include <math.h>

#include "orders/plan/dispatch.h"
#include "orders/plan/plan.h"
#include "toolkit/sort.h"

/* A knockout tournament: the orders are the leaves, and each node holds the winner below it. */
typedef struct Tournament {
    int64_t leaves;
    int32_t *winner;
    double *ratio; /* by order; INFINITY once it is ranked */
} Tournament;

static void play(Tournament *games, int64_t node) {
    int32_t one = games->winner[2 * node];
    int32_t other = games->winner[2 * node + 1];
    games->winner[node] = games->ratio[other] < games->ratio[one] ? other : one;
}

static void set_ratio(Tournament *games, int32_t order, double ratio) {
    games->ratio[order] = ratio;
    for (int64_t node = (games->leaves + order) / 2; node > 0; node /= 2) {
        play(games, node);
        if (games->winner[node] != order && isfinite(ratio)) {
            break;
        }
    }
}

/* Takes the order's jobs off the lengths of the orders that are not yet ranked. */
static void finish_jobs(const SbOrderBook *book, int32_t order, Tournament *games, double *time,
                        double *length) {
    for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
        int32_t job = book->member_job[k];
        for (int64_t link = book->first_link[job];
             time[job] > 0 && link < book->first_link[job + 1]; link++) {
            int32_t other = book->link_order[link];
            if (isfinite(games->ratio[other])) {
                length[other] = fmax(0, length[other] - time[job]);
                set_ratio(games, other, length[other] / book->weight[other]);
            }
        }
        time[job] = 0;
    }
}

/* Each order that is taken shortens those that share its jobs. */
static void rank_greedily(SbWork *work, const SbOrderBook *book, double *time, double *length,
                          SbKeyed *ranking) {
    int32_t count = book->order_count;
    Tournament games = {count, SB_NEW(work, int32_t, 2 * (int64_t)count),
                        SB_NEW(work, double, count)};
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        games.winner[count + order] = order;
        games.ratio[order] = length[order] / book->weight[order];
    }
    for (int64_t node = count - 1; node > 0 && !sb_failed(work); node--) {
        play(&games, node);
    }
    for (int32_t rank = 0; rank < count && !sb_orders_must_stop_at(work, rank); rank++) {
        int32_t order = games.winner[1];
        ranking[rank].index = order;
        set_ratio(&games, order, INFINITY);
        finish_jobs(book, order, &games, time, length);
    }
    SB_RELEASE_ALL(work, games.winner, games.ratio);
}

bool sb_pooled_order_ends(SbWork *work, const SbOrderBook *book, double *key) {
    int32_t count = book->order_count;
    SbKeyed *ranking = SB_NEW(work, SbKeyed, count);
    SbTask *tasks = SB_NEW(work, SbTask, count);
    double *time = SB_NEW(work, double, book->instance->job_count);
    double *length = key;
    double machines = sb_busy_machines(book);
    for (int32_t job = 0; job < book->instance->job_count && !sb_orders_must_stop_at(work, job);
         job++) {
        time[job] = sb_shortest_time(book->instance, job) / machines;
    }
    for (int32_t order = 0; order < count && !sb_failed(work); order++) {
        length[order] = 0;
        for (int64_t k = book->first_member[order]; k < book->first_member[order + 1]; k++) {
            length[order] += time[book->member_job[k]];
        }
        ranking[order] = (SbKeyed){sb_key_of(length[order] / book->weight[order]), order};
    }
    if (sb_has_shared_jobs(book)) {
        rank_greedily(work, book, time, length, ranking);
    } else {
        sb_sort(work, ranking, (size_t)count);
    }
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        int32_t order = (int32_t)ranking[k].index;
        double release = book->has_release_dates ? book->order_earliest[order] - length[order] : 0;
        /* A task without length would end at its release, ahead of those that did its jobs. */
        tasks[k] =
            (SbTask){order, 0, release > 0 ? release : 0, fmax(length[order], SB_SMALLEST_VALUE)};
    }
    if (!sb_failed(work)) {
        sb_dispatch_tasks(work, tasks, count, true, key, NULL);
    }
    SB_RELEASE_ALL(work, ranking, tasks, time);
    return !sb_failed(work);
}
