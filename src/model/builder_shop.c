#include "model/builder_shop.h"

#include <stdlib.h>

#include "model/error.h"

typedef struct Setup {
    int32_t key[3]; /* machine, from, to */
    double time;
} Setup;

typedef struct Closed {
    int32_t machine;
    double start;
    double end;
} Closed;

void sb_builder_set_objective(SbBuilder *builder, SbObjective objective) {
    if (sb_draft_is_sound(builder)) {
        builder->objective = objective;
    }
}

void sb_builder_add_predecessor(SbBuilder *builder, int32_t job, int32_t predecessor) {
    if (sb_draft_is_sound(builder) && sb_draft_knows(builder, &builder->jobs, job)) {
        sb_draft_add_link(builder, &builder->predecessors, (SbDraftLink){job, predecessor});
    }
}

int32_t sb_builder_add_family(SbBuilder *builder, const char *id) {
    return sb_draft_is_sound(builder)
               ? sb_draft_add_id(builder, &builder->families, id, SB_MAX_JOBS, "families")
               : -1;
}

static void pad_families(SbBuilder *builder, int32_t count) {
    while (sb_draft_is_sound(builder) && builder->family.count < (size_t)count) {
        sb_draft_append(builder, &builder->family, &(int32_t){-1}, 1, sizeof(int32_t));
    }
}

void sb_builder_set_family(SbBuilder *builder, int32_t job, int32_t family) {
    if (sb_draft_is_sound(builder) && sb_draft_knows(builder, &builder->jobs, job)) {
        pad_families(builder, job + 1);
    }
    if (sb_draft_is_sound(builder)) {
        ((int32_t *)builder->family.items)[job] = family;
    }
}

static void add_row(SbBuilder *builder, SbDraftList *rows, const void *row, size_t size) {
    if (rows->count >= SB_MAX_PAIRS) {
        sb_error(&builder->error, SB_BAD_INPUT, "more than %d setups or closed periods",
                 SB_MAX_PAIRS);
        return;
    }
    sb_draft_append(builder, rows, row, 1, size);
}

void sb_builder_add_setup(SbBuilder *builder, int32_t machine, int32_t from, int32_t to,
                          double time) {
    if (sb_draft_is_sound(builder)) {
        add_row(builder, &builder->setups, &(Setup){{machine, from, to}, time}, sizeof(Setup));
    }
}

void sb_builder_add_closed(SbBuilder *builder, int32_t machine, double start, double end) {
    if (sb_draft_is_sound(builder) && start != end) {
        add_row(builder, &builder->closed, &(Closed){machine, start, end}, sizeof(Closed));
    }
}

static void sort_unless_sorted(SbDraftList *rows, size_t size,
                               int (*compare)(const void *, const void *)) {
    for (size_t k = 1; k < rows->count; k++) {
        if (compare(rows->items + (k - 1) * size, rows->items + k * size) > 0) {
            qsort(rows->items, rows->count, size, compare);
            return;
        }
    }
}

static void lay_out_predecessors(SbBuilder *builder, SbInstance *instance) {
    sb_draft_lay_out(builder, &builder->predecessors, NULL, instance->job_count,
                     &instance->first_predecessor, &instance->predecessor);
    int64_t kept = 0;
    for (int32_t job = 0; sb_draft_is_sound(builder) && job < instance->job_count; job++) {
        int64_t first = kept;
        for (int64_t k = instance->first_predecessor[job]; k < instance->first_predecessor[job + 1];
             k++) {
            if (kept == first || instance->predecessor[k] != instance->predecessor[kept - 1]) {
                instance->predecessor[kept++] = instance->predecessor[k];
            }
        }
        instance->first_predecessor[job] = first;
    }
    if (sb_draft_is_sound(builder)) {
        instance->first_predecessor[instance->job_count] = kept;
    }
}

static int compare_setups(const void *left, const void *right) {
    const int32_t *a = ((const Setup *)left)->key;
    const int32_t *b = ((const Setup *)right)->key;
    int k = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
    return (a[k] > b[k]) - (a[k] < b[k]);
}

/* A row that is repeated with the same time counts once. Validation refuses two times. */
static void lay_out_setups(SbBuilder *builder, SbInstance *instance) {
    sort_unless_sorted(&builder->setups, sizeof(Setup), compare_setups);
    const Setup *rows = (const Setup *)builder->setups.items;
    int32_t **columns[] = {&instance->setup_machine, &instance->setup_from, &instance->setup_to};
    for (int k = 0; k < 3; k++) {
        *columns[k] = sb_draft_checked(builder, malloc(builder->setups.count * sizeof(int32_t)));
    }
    for (const Setup *row = rows; row < rows + builder->setups.count && sb_draft_is_sound(builder);
         row++) {
        if (row == rows || compare_setups(row - 1, row) != 0 || row[-1].time != row->time) {
            for (int k = 0; k < 3; k++) {
                (*columns[k])[instance->setup_count] = row->key[k];
            }
            instance->setup_count++;
            sb_draft_add_value(builder, SB_FIELD_SETUP_TIME, row->time);
        }
    }
}

static int compare_closed(const void *left, const void *right) {
    const Closed *a = left;
    const Closed *b = right;
    if (a->machine != b->machine) {
        return a->machine < b->machine ? -1 : 1;
    }
    return (a->start > b->start) - (a->start < b->start);
}

/* A period that is no interval joins none, so that validation finds it. */
static bool joins(const Closed *period, const Closed *next) {
    return next->machine == period->machine && next->start <= period->end &&
           period->start < period->end && next->start < next->end;
}

static void lay_out_closed(SbBuilder *builder, SbInstance *instance) {
    sort_unless_sorted(&builder->closed, sizeof(Closed), compare_closed);
    const Closed *next = (const Closed *)builder->closed.items;
    const Closed *end = next + builder->closed.count;
    if (next->machine < 0 || end[-1].machine >= instance->machine_count) {
        sb_error(&builder->error, SB_BAD_INPUT,
                 "a closed period names a machine that does not exist");
        return;
    }
    int64_t *first = instance->first_closed =
        sb_draft_checked(builder, calloc((size_t)instance->machine_count + 1, sizeof *first));
    while (first != NULL && next < end) {
        Closed period = *next++;
        for (; next < end && joins(&period, next); next++) {
            period.end = next->end > period.end ? next->end : period.end;
        }
        first[period.machine + 1]++;
        sb_draft_add_value(builder, SB_FIELD_CLOSED_START, period.start);
        sb_draft_add_value(builder, SB_FIELD_CLOSED_END, period.end);
    }
    for (int32_t machine = 0; first != NULL && machine < instance->machine_count; machine++) {
        first[machine + 1] += first[machine];
    }
}

void sb_lay_out_shop(SbBuilder *builder, SbInstance *instance) {
    instance->objective = builder->objective;
    instance->family_count = builder->families.count;
    instance->family_ids = sb_draft_take_ids(&builder->families);
    if (builder->family.count > 0) {
        pad_families(builder, instance->job_count);
        instance->family = sb_draft_take(&builder->family, sizeof(int32_t));
    }
    if (builder->predecessors.count > 0) {
        lay_out_predecessors(builder, instance);
    }
    if (builder->setups.count > 0) {
        lay_out_setups(builder, instance);
    }
    if (builder->closed.count > 0) {
        lay_out_closed(builder, instance);
    }
}
