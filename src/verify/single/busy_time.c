/* Z_LP, computed afresh. In every schedule C_j >= M_j + p_j / 2, where M_j is the mean busy time,
 * and always running the available job with the largest w/p minimises the sum of w_j M_j. */
#include <math.h>

#include "support/sort.h"
#include "verify/single/proofs.h"

typedef struct Waiting {
    double ratio;
    double left;
    int32_t job;
} Waiting;

static void push(Waiting *heap, size_t size, Waiting item) {
    for (; size > 0 && heap[(size - 1) / 2].ratio < item.ratio; size = (size - 1) / 2) {
        heap[size] = heap[(size - 1) / 2];
    }
    heap[size] = item;
}

/* `size` is the size after the removal. */
static void pop(Waiting *heap, size_t size) {
    size_t at = 0;
    for (size_t child = 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && heap[child + 1].ratio > heap[child].ratio;
        if (heap[child].ratio <= heap[size].ratio) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = heap[size];
}

static long double busy_time_cost(const SbInstance *instance, const SbKeyed *arrival,
                                  Waiting *heap) {
    SbSum cost = {0};
    double now = 0;
    size_t waiting = 0;
    for (int32_t k = 0; k <= instance->job_count; k++) {
        int32_t job = k < instance->job_count ? (int32_t)arrival[k].index : -1;
        double release = job < 0 ? INFINITY : instance->pair_release[job];
        while (waiting > 0 && now < release) {
            double length = fmin(heap->left, release - now);
            sb_sum_add(&cost, sb_busy_cost(instance->weight[heap->job],
                                           instance->pair_time[heap->job], now, length));
            heap->left -= length;
            now = heap->left > 0 ? release : now + length;
            if (heap->left == 0) {
                pop(heap, --waiting);
            }
        }
        now = release;
        if (job >= 0 && instance->pair_time[job] == 0) {
            sb_sum_add(&cost, (long double)instance->weight[job] * release);
        } else if (job >= 0) {
            double time = instance->pair_time[job];
            push(heap, waiting++, (Waiting){instance->weight[job] / time, time, job});
        }
    }
    return cost.total;
}

double sb_derive_single_lp(SbWork *work, const double *values, size_t count, double coverage) {
    (void)values;
    (void)coverage;
    const SbInstance *instance = work->instance;
    if (!sb_single_proof_fits(work, count, 0)) {
        return 0;
    }
    SbKeyed *arrival = SB_NEW(work, SbKeyed, instance->job_count);
    Waiting *heap = SB_NEW(work, Waiting, instance->job_count);
    if (sb_failed(work)) {
        return 0;
    }
    for (int32_t job = 0; job < instance->job_count; job++) {
        arrival[job] = (SbKeyed){sb_key_of(instance->pair_release[job]), job};
    }
    if (!sb_sort(work, arrival, (size_t)instance->job_count)) {
        return 0;
    }
    return (double)(busy_time_cost(instance, arrival, heap) *
                    (1 - (long double)sb_single_error(instance)));
}
