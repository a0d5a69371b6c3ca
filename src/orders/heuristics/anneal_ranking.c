/* Annealing for the sequence of orders that share jobs, on all machines pooled into one. A job runs
 * for the first of its orders. A move takes an order out, prices all places nearby in one sweep,
 * and puts it back at the cheapest of them after noise. */
#include <string.h>

#include "orders/heuristics/annealer.h"
#include "toolkit/sort.h"

enum { FARTHEST = 1024 };
static const double FIRST_TEMPERATURE = 0.04;

typedef struct Ranking {
    const SbOrdersModel *model;
    SbRandom *random;
    double *time;    /* by job */
    int32_t *orders; /* by place */
    int32_t *place;  /* by order, as is the next */
    double *length;  /* of the jobs that run for it */
} Ranking;

/* The first place of the job's other orders, or the end. */
static int32_t next_place(const Ranking *ranking, int32_t job, int32_t order) {
    const SbOrdersModel *model = ranking->model;
    int32_t first = model->order_count;
    for (int64_t k = model->first_link[job]; k < model->first_link[job + 1]; k++) {
        int32_t place = ranking->place[model->link_order[k]];
        first = model->link_order[k] != order && place < first ? place : first;
    }
    return first;
}

/* Gives the order the jobs that it needs first, or with a sign of -1 gives them back. */
static void take_jobs(Ranking *ranking, int32_t order, double sign) {
    const SbOrdersModel *model = ranking->model;
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t job = model->member_job[k];
        int32_t next = next_place(ranking, job, order);
        double time = next > ranking->place[order] ? sign * ranking->time[job] : 0;
        ranking->length[order] += time;
        ranking->length[ranking->orders[next]] -= time;
    }
}

static void move_order(Ranking *ranking, int32_t order, int32_t low, int32_t high,
                       double temperature) {
    const SbOrdersModel *model = ranking->model;
    double taken[2 * FARTHEST + 1]; /* by place: the order's jobs that run for the order there */
    double left = 0;
    memset(taken, 0, (size_t)(high - low + 1) * sizeof *taken);
    take_jobs(ranking, order, -1);
    for (int64_t k = model->first_member[order]; k < model->first_member[order + 1]; k++) {
        int32_t next = next_place(ranking, model->member_job[k], order);
        double time = next >= low ? ranking->time[model->member_job[k]] : 0;
        left += time;
        taken[next >= low && next <= high ? next - low : 0] += next <= high ? time : 0;
    }
    int32_t from = ranking->place[order];
    int32_t to = low;
    double cost = 0;
    double least = -sb_accepted_rise(ranking->random, temperature);
    for (int32_t place = low; place <= high; place++) {
        int32_t other = ranking->orders[place];
        if (place == from) {
            continue;
        }
        left -= taken[place - low];
        cost += model->weight[order] * (ranking->length[other] - taken[place - low]) -
                model->weight[other] * left;
        if (cost < least + 6 * temperature) {
            double noisy = cost - sb_accepted_rise(ranking->random, temperature);
            to = noisy < least ? place + (place < from) : to;
            least = sb_min(noisy, least);
        }
    }
    for (int32_t place = from, step = to > from ? 1 : -1; place != to; place += step) {
        ranking->orders[place] = ranking->orders[place + step];
        ranking->place[ranking->orders[place]] = place;
    }
    ranking->orders[to] = order;
    ranking->place[order] = to;
    take_jobs(ranking, order, 1);
}

/* Starts from the best plan. Returns an order's mean weight times a job's mean time. */
static double start(Ranking *ranking, const SbOrdersRun *run, SbKeyed *by_end) {
    const SbOrdersModel *model = run->model;
    double weight = 0;
    for (int32_t order = 0; order < model->order_count; order++) {
        by_end[order] = (SbKeyed){sb_key_of(sb_order_end(model, order, run->best.end)), order};
        weight += model->weight[order] / model->order_count;
    }
    sb_sort(run->work, by_end, (size_t)model->order_count);
    for (int32_t place = 0; place < model->order_count; place++) {
        ranking->orders[place] = (int32_t)by_end[place].index;
        ranking->place[by_end[place].index] = place;
    }
    ranking->orders[model->order_count] = model->order_count;
    double time = 0;
    for (int32_t job = 0; job < model->instance->job_count; job++) {
        ranking->time[job] = sb_shortest_time(model->instance, job) / sb_busy_machines(model);
        ranking->length[ranking->orders[next_place(ranking, job, -1)]] += ranking->time[job];
        time += sb_job_counts(model, job) ? ranking->time[job] / model->counted_jobs : 0;
    }
    return weight * time;
}

void sb_anneal_orders_ranking(SbOrdersRun *run, SbEffort *effort, double *order_end) {
    SbWork *work = run->work;
    const SbOrdersModel *model = run->model;
    int32_t count = model->order_count;
    SbKeyed *by_end = SB_NEW(work, SbKeyed, count);
    Ranking ranking = {model,
                       &run->random,
                       SB_NEW(work, double, model->instance->job_count),
                       SB_NEW(work, int32_t, count + 1),
                       SB_NEW(work, int32_t, count),
                       SB_ZEROED(work, double, count + 1)};
    double first_temperature =
        sb_failed(work) ? 0 : FIRST_TEMPERATURE * count * start(&ranking, run, by_end);
    double links =
        (double)model->member_count / count * (double)model->member_count / model->counted_jobs;
    for (double units = 0; !sb_failed(work) && sb_spend(work, effort, units);) {
        double temperature = first_temperature * sb_cooling(effort);
        units = 0;
        for (int move = 0; move < 50; move++) {
            int32_t place = (int32_t)sb_random_below(&run->random, count);
            int32_t reach = FARTHEST >> (unsigned)sb_random_below(&run->random, 4);
            int32_t low = place > reach ? place - reach : 0;
            int32_t high = place + reach < count ? place + reach : count - 1;
            move_order(&ranking, ranking.orders[place], low, high, temperature);
            units += 100 + 12 * links + 8 * (high - low);
        }
    }
    double end = 0;
    for (int32_t place = 0; place < count && !sb_failed(work); place++) {
        end = order_end[ranking.orders[place]] = end + ranking.length[ranking.orders[place]];
    }
    if (!sb_failed(work)) {
        SbEffort all = {.allowed = INFINITY, .deadline = work->deadline};
        sb_offer_list_schedules(run, order_end, &all);
        effort->spent += all.spent;
    }
    SB_RELEASE(work, by_end, ranking.time, ranking.orders, ranking.place, ranking.length);
}
