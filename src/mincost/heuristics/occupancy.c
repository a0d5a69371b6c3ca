#include "mincost/heuristics/occupancy.h"

#include "toolkit/sort.h"

/* An entry's place, and the places from `first` to `last` that hold all that overlap it. */
typedef struct Span {
    int32_t place; /* -1 for length zero */
    int32_t first;
    int32_t last;
} Span;

typedef struct SbClashIndex {
    Span *spans;      /* by option */
    int32_t *options; /* by place */
} SbClashIndex;

/* Both lists rise: each entry's end, and the earliest start from that entry on. */
typedef struct Times {
    double end;
    double earliest_start;
} Times;

/* Among the places from `low` to `high`, which is one. Gallops back, since few end while a job
 * runs. */
static int32_t first_ending_after(const Times *times, int32_t low, int32_t high, double time) {
    for (int64_t stride = 1; stride <= high - low; stride *= 2) {
        if (times[high - stride].end <= time) {
            low = high - (int32_t)stride + 1;
            break;
        }
        high -= (int32_t)stride;
    }
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        high = times[middle].end > time ? middle : high;
        low = times[middle].end > time ? low : middle + 1;
    }
    return high;
}

static void span_machine(const SbCostModel *model, SbClashIndex *index, Times *times, int32_t from,
                         int32_t to) {
    for (int32_t place = to - 2; place >= from; place--) {
        times[place].earliest_start =
            sb_min(times[place].earliest_start, times[place + 1].earliest_start);
    }
    for (int32_t place = from, last = from; place < to; place++) {
        int32_t option = index->options[place];
        while (last + 1 < to && times[last + 1].earliest_start < times[place].end) {
            last++;
        }
        int32_t first = first_ending_after(times, from, place, model->options[option].release);
        index->spans[option] = (Span){place, first, last};
    }
}

static void *build_index(SbWork *work, double key) {
    (void)key;
    const SbCostModel *model = sb_cost_model(work);
    SbClashIndex *index = SB_NEW(work, SbClashIndex, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    *index = (SbClashIndex){SB_NEW(work, Span, model->option_count),
                            SB_NEW(work, int32_t, model->option_count)};
    SbKeyed *order = SB_NEW(work, SbKeyed, model->option_count);
    Times *times = SB_NEW(work, Times, model->option_count);
    int32_t count = 0;
    for (int32_t k = 0; !sb_failed(work) && k < model->option_count; k++) {
        index->spans[k] = (Span){-1, 0, -1};
        if (model->options[k].length > 0) {
            order[count++] = (SbKeyed){sb_key_of(model->options[k].deadline), k};
        }
    }
    sb_sort(work, order, (size_t)count);
    for (int32_t k = 0; k < count; k++) {
        order[k].key = model->machine_count > 1 ? model->options[order[k].index].machine : 0;
    }
    sb_sort(work, order, (size_t)count);
    for (int32_t place = 0, from = 0; !sb_failed(work) && place < count; place++) {
        const SbOption *option = &model->options[order[place].index];
        index->options[place] = (int32_t)order[place].index;
        times[place] = (Times){option->deadline, option->release};
        if (place + 1 == count || order[place + 1].key != order[place].key) {
            span_machine(model, index, times, from, place + 1);
            from = place + 1;
        }
    }
    sb_release(work, order);
    sb_release(work, times);
    return index;
}

SbOccupancy sb_occupancy_new(SbWork *work, const SbCostModel *model) {
    const SbClashIndex *index = sb_shared(work, build_index, 0);
    return (SbOccupancy){model, index, SB_ZEROED(work, uint64_t, model->option_count / 64 + 1)};
}

void sb_occupy(SbOccupancy *occupancy, int32_t option, bool is_held) {
    int32_t place = occupancy->index->spans[option].place;
    if (place >= 0) {
        uint64_t bit = UINT64_C(1) << (place % 64);
        uint64_t *word = &occupancy->bits[place / 64];
        *word = is_held ? *word | bit : *word & ~bit;
    }
}

/* Held entries do not overlap, so the first that ends after this one's start decides. */
int32_t sb_first_clash(const SbOccupancy *occupancy, int32_t option) {
    Span span = occupancy->index->spans[option];
    for (int32_t from = span.first; from <= span.last; from = (from / 64 + 1) * 64) {
        uint64_t word = occupancy->bits[from / 64] >> (from % 64);
        if (word != 0) {
            int32_t place = from + __builtin_ctzll(word);
            const SbOption *options = occupancy->model->options;
            int32_t other = place <= span.last ? occupancy->index->options[place] : -1;
            return other >= 0 && (place <= span.place ||
                                  options[other].release < options[option].deadline)
                       ? other
                       : -1;
        }
    }
    return -1;
}
