#include "support/single_reference.h"

#include "support/solving.h"
#include "support/testing.h"
#include "toolkit/random.h"

enum { MOST_JOBS = 400 };

__extension__ typedef __int128 Wide;

SbInstance *single_instance(const PlainJob *jobs, int count) {
    SbBuilder *builder = sb_builder_new();
    for (int k = 0; k < count; k++) {
        int32_t job = sb_builder_add_job(builder, NULL, jobs[k].weight);
        sb_builder_allow(builder, job, 0, jobs[k].time, jobs[k].release);
    }
    return finished(builder);
}

SbInstance *four_jobs(void) {
    return single_instance((PlainJob[]){{0, 1, 1}, {0, 3, 4}, {2, 4, 8}, {11, 2, 3}}, 4);
}

static double draw(SbRandom *random, int64_t low, int64_t high) {
    return (double)sb_random_between(random, low, high);
}

static PlainJob random_job(SingleShape shape, int index, int count, SbRandom *random) {
    PlainJob job;
    if (shape == TIED_JOBS) {
        job.release = draw(random, 0, count);
        job.time = draw(random, 0, 4);
        job.weight = draw(random, 0, 3);
    } else if (shape == NESTED_JOBS) {
        job.release = 10 * index + draw(random, 0, 9);
        job.time = draw(random, 5, 60);
        job.weight = job.time * (index + 1) + draw(random, 0, 99);
    } else if (shape == WIDE_JOBS) {
        job.release = pow(10, draw(random, -200, 170) / 10);
        job.time = pow(10, draw(random, -200, 170) / 10);
        job.weight = pow(10, draw(random, -200, 170) / 10);
    } else {
        double unit = shape == DECIMAL_JOBS ? 0.37 : 1;
        job.release = unit * draw(random, 0, 30 * (int64_t)count);
        job.time = unit * draw(random, 1, 100);
        job.weight = unit * draw(random, 1, 10);
    }
    return job;
}

SbInstance *random_single(SingleShape shape, int count, uint64_t seed) {
    SbRandom random = sb_random(seed, (uint64_t)shape);
    PlainJob *jobs = calloc((size_t)count, sizeof *jobs);
    require(jobs != NULL, "out of memory");
    for (int k = 0; k < count; k++) {
        jobs[k] = random_job(shape, k, count, &random);
    }
    SbInstance *instance = single_instance(jobs, count);
    free(jobs);
    return instance;
}

/* Runs the first available job of the order from event to event, and returns the piece count.
 * Jobs of length zero get no piece. */
static int run_by_priority(const SbInstance *instance, const int *order, SbPiece *pieces) {
    int jobs = instance->job_count;
    double left[MOST_JOBS];
    memcpy(left, instance->pair_time, (size_t)jobs * sizeof(double));
    int count = 0;
    for (double now = 0; isfinite(now);) {
        double until = INFINITY;
        int running = -1;
        for (int k = 0; k < jobs && running < 0; k++) {
            double release = instance->pair_release[order[k]];
            if (left[order[k]] > 0 && release <= now) {
                running = order[k];
            } else if (left[order[k]] > 0) {
                until = fmin(until, release);
            }
        }
        if (running >= 0) {
            bool ends = now + left[running] <= until;
            until = ends ? now + left[running] : until;
            left[running] = ends ? 0 : fmax(left[running] - (until - now), 1e-300);
            pieces[count++] = (SbPiece){running, 0, now, until};
        }
        now = until;
    }
    return count;
}

double plain_cost(const SbInstance *instance, SbProblem problem, const int *order) {
    int jobs = instance->job_count;
    require(jobs <= MOST_JOBS, "too many jobs for a plain evaluation");
    double completion[MOST_JOBS];
    memcpy(completion, instance->pair_release, (size_t)jobs * sizeof(double));
    if (problem == SB_SINGLE_PMTN) {
        SbPiece pieces[2 * MOST_JOBS];
        for (int k = 0, count = run_by_priority(instance, order, pieces); k < count; k++) {
            completion[pieces[k].job] = pieces[k].end;
        }
    } else {
        double now = 0;
        for (const int *job = order; job < order + jobs; job++) {
            if (instance->pair_time[*job] > 0) {
                now = fmax(now, instance->pair_release[*job]) + instance->pair_time[*job];
                completion[*job] = now;
            }
        }
    }
    long double cost = 0;
    for (int job = 0; job < jobs; job++) {
        cost += (long double)instance->weight[job] * completion[job];
    }
    return (double)cost;
}

static void swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = kept;
}

static double cheapest_rest(const SbInstance *instance, SbProblem problem, int *order, int fixed) {
    if (fixed == instance->job_count) {
        return plain_cost(instance, problem, order);
    }
    double best = INFINITY;
    for (int k = fixed; k < instance->job_count; k++) {
        swap(&order[fixed], &order[k]);
        best = fmin(best, cheapest_rest(instance, problem, order, fixed + 1));
        swap(&order[fixed], &order[k]);
    }
    return best;
}

/* Stable. */
static void order_by(const double *key, int count, int *order) {
    for (int job = 0; job < count; job++) {
        order[job] = job;
        for (int k = job; k > 0 && key[order[k - 1]] > key[order[k]]; k--) {
            swap(&order[k - 1], &order[k]);
        }
    }
}

double brute_force_single(const SbInstance *instance, SbProblem problem) {
    int order[MOST_JOBS] = {0};
    order_by(instance->pair_release, instance->job_count, order);
    return cheapest_rest(instance, problem, order, 0);
}

static int lp_pieces(const SbInstance *instance, SbPiece *pieces) {
    require(instance->job_count <= MOST_JOBS, "too many jobs for a plain evaluation");
    double key[MOST_JOBS];
    int order[MOST_JOBS];
    for (int job = 0; job < instance->job_count; job++) {
        key[job] =
            instance->pair_time[job] > 0 ? -instance->weight[job] / instance->pair_time[job] : 0;
    }
    order_by(key, instance->job_count, order);
    return run_by_priority(instance, order, pieces);
}

double plain_alpha_cost(const SbInstance *instance, SbProblem problem, int64_t numerator,
                        int64_t denominator) {
    SbPiece pieces[2 * MOST_JOBS];
    int count = lp_pieces(instance, pieces);
    int64_t done[MOST_JOBS] = {0};
    double piece_of_point[MOST_JOBS] = {0};
    for (int k = 0; k < count; k++) {
        int job = pieces[k].job;
        if ((Wide)done[job] * denominator < (Wide)numerator * (int64_t)instance->pair_time[job]) {
            piece_of_point[job] = k;
        }
        done[job] += (int64_t)(pieces[k].end - pieces[k].start);
    }
    int order[MOST_JOBS];
    order_by(piece_of_point, instance->job_count, order);
    return plain_cost(instance, problem, order);
}

static int compare_shares(const void *left, const void *right) {
    const PlainShare *a = left;
    const PlainShare *b = right;
    Wide difference = (Wide)a->done * b->time - (Wide)b->done * a->time;
    return (difference > 0) - (difference < 0);
}

int plain_candidates(const SbInstance *instance, PlainShare *shares) {
    SbPiece pieces[2 * MOST_JOBS];
    int count = lp_pieces(instance, pieces);
    int64_t done[MOST_JOBS] = {0};
    for (int k = 0; k < count; k++) {
        done[pieces[k].job] += (int64_t)(pieces[k].end - pieces[k].start);
        shares[k] = (PlainShare){done[pieces[k].job], (int64_t)instance->pair_time[pieces[k].job]};
    }
    shares[count++] = (PlainShare){1, 1};
    qsort(shares, (size_t)count, sizeof *shares, compare_shares);
    int distinct = 1;
    for (int k = 1; k < count; k++) {
        if (compare_shares(&shares[distinct - 1], &shares[k]) != 0) {
            shares[distinct++] = shares[k];
        }
    }
    return distinct;
}

/* Of the jobs in the set, each run as early as possible. */
static double makespan_of(const SbInstance *instance, const int *by_release, unsigned set) {
    double end = 0;
    for (const int *job = by_release; job < by_release + instance->job_count; job++) {
        if ((set >> (unsigned)*job & 1U) != 0) {
            end = fmax(end, instance->pair_release[*job]) + instance->pair_time[*job];
        }
    }
    return end;
}

double preemptive_optimum(const SbInstance *instance) {
    int jobs = instance->job_count;
    require(jobs <= 20, "too many jobs for a table of all sets");
    int by_release[MOST_JOBS];
    order_by(instance->pair_release, jobs, by_release);
    unsigned timed = 0;
    double fixed = 0;
    for (int job = 0; job < jobs; job++) {
        timed |= (unsigned)(instance->pair_time[job] > 0) << (unsigned)job;
        fixed +=
            instance->pair_time[job] > 0 ? 0 : instance->weight[job] * instance->pair_release[job];
    }
    double *cost = calloc((size_t)timed + 1, sizeof *cost);
    require(cost != NULL, "out of memory");
    for (unsigned set = 1; set <= timed; set++) {
        double end = makespan_of(instance, by_release, set);
        cost[set] = INFINITY;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) {
            int last = __builtin_ctz(rest);
            cost[set] =
                fmin(cost[set], cost[set ^ 1U << (unsigned)last] + instance->weight[last] * end);
        }
    }
    double optimum = fixed + cost[timed];
    free(cost);
    return optimum;
}

double nonpreemptive_optimum(const SbInstance *instance) {
    int jobs = instance->job_count;
    double horizon = 0;
    double fixed = 0;
    for (int job = 0; job < jobs; job++) {
        horizon = fmax(horizon, instance->pair_release[job]);
    }
    for (int job = 0; job < jobs; job++) {
        horizon += instance->pair_time[job];
        fixed +=
            instance->pair_time[job] > 0 ? 0 : instance->weight[job] * instance->pair_release[job];
    }
    size_t times = (size_t)horizon + 1;
    require(jobs <= 14 && times <= 2000, "too large for a table of all sets and times");
    double *cost = calloc(times << (unsigned)jobs, sizeof *cost); /* of a set, done by a time */
    require(cost != NULL, "out of memory");
    for (size_t set = 1; set < 1U << (unsigned)jobs; set++) {
        for (size_t end = 0; end < times; end++) {
            double least = end > 0 ? cost[set * times + end - 1] : INFINITY;
            for (size_t rest = set; rest != 0; rest &= rest - 1) {
                int last = __builtin_ctzll(rest);
                const double *others = cost + (set ^ 1U << (unsigned)last) * times;
                double start = (double)end - instance->pair_time[last];
                if (instance->pair_time[last] == 0) {
                    least = fmin(least, others[end]);
                } else if (start >= instance->pair_release[last]) {
                    least =
                        fmin(least, others[(size_t)start] + instance->weight[last] * (double)end);
                }
            }
            cost[set * times + end] = least;
        }
    }
    double optimum = fixed + cost[(times << (unsigned)jobs) - 1];
    free(cost);
    return optimum;
}
