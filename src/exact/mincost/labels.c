/* Labels are made time by time. Of two with the same jobs and time the shorter stays, or on a tie
 * the one that ends with the higher rank, as the rule between neighbours demands. */
#include "exact/mincost/labels.h"

#include "toolkit/random.h"
#include "toolkit/sort.h"

static const double UNITS_A_LOOK = 3;
static const double UNITS_A_LABEL = 50;

typedef struct Label {
    int64_t length; /* reduced; SB_NO_PATH once beaten */
    uint64_t hash;
    int32_t parent;
    int32_t node;
} Label;

typedef struct Labels {
    const SbPaths *paths;
    SbLabelSearch *search;
    size_t words; /* of a set */
    Label *labels;
    uint64_t *sets;
    int32_t count;
    int32_t capacity;
    int32_t *first_label; /* by node */
    int32_t layer;        /* the first label of the time at hand */
    int32_t *table;       /* that time's labels plus one, by hash */
    uint32_t table_mask;
    uint64_t *overdue; /* the jobs that can start no later */
    int32_t *last_start;
} Labels;

static uint64_t *set_of(const Labels *all, int32_t label) {
    return all->sets + (size_t)label * all->words;
}

static bool grow(SbWork *work, Labels *all) {
    size_t capacity = (size_t)all->capacity + all->capacity / 2 + 1024;
    if ((double)(all->count * (sizeof(Label) + 8 * all->words)) > all->search->most_bytes) {
        return false;
    }
    Label *labels = sb_resize(work, all->labels, capacity, sizeof *labels);
    all->labels = labels != NULL ? labels : all->labels;
    uint64_t *sets = sb_resize(work, all->sets, capacity * all->words, sizeof *sets);
    all->sets = sets != NULL ? sets : all->sets;
    all->capacity = (int32_t)capacity;
    return labels != NULL && sets != NULL;
}

/* The table's place for the label's set: empty, or holding a label with the same set. */
static int32_t *place_of(const Labels *all, int32_t label) {
    uint64_t hash = all->labels[label].hash;
    for (uint32_t at = (uint32_t)hash & all->table_mask;; at = (at + 1) & all->table_mask) {
        int32_t other = all->table[at] - 1;
        if (other < 0 || (all->labels[other].hash == hash &&
                          memcmp(set_of(all, other), set_of(all, label), 8 * all->words) == 0)) {
            return &all->table[at];
        }
    }
}

static bool widen_table(SbWork *work, Labels *all) {
    sb_release(work, all->table);
    all->table_mask = 4 * all->table_mask + 3;
    all->table = SB_ZEROED(work, int32_t, (size_t)all->table_mask + 1);
    for (int32_t label = all->layer; all->table != NULL && label < all->count; label++) {
        *place_of(all, label) = label + 1;
    }
    return all->table != NULL;
}

static bool add_label(SbWork *work, Labels *all, Label label, int32_t job) {
    if ((all->count == all->capacity && !grow(work, all)) ||
        (2 * (uint32_t)(all->count - all->layer) >= all->table_mask && !widen_table(work, all))) {
        return false;
    }
    all->search->units_left -= UNITS_A_LABEL;
    uint64_t *set = set_of(all, all->count);
    memcpy(set, set_of(all, label.parent), 8 * all->words);
    if (job < all->paths->job_count) {
        set[job / 64] |= UINT64_C(1) << (job % 64);
        label.hash ^= sb_random_bits(&(SbRandom){(uint64_t)job});
    }
    for (size_t word = 0; word < all->words; word++) {
        if ((all->overdue[word] & ~set[word]) != 0) {
            return true;
        }
    }
    all->labels[all->count] = label;
    int32_t *place = place_of(all, all->count);
    if (*place > 0) {
        Label *other = &all->labels[*place - 1];
        if (other->length < label.length) {
            return true;
        }
        other->length = SB_NO_PATH;
    }
    *place = ++all->count;
    return true;
}

static bool extend_to(SbWork *work, Labels *all, int32_t node, int32_t time) {
    const SbPaths *paths = all->paths;
    int32_t job = paths->job[node];
    int64_t step = sb_reduced_cost(paths, node);
    int64_t room = all->search->limit - paths->offset - paths->backward[node] - step;
    const int32_t *first_label =
        all->first_label + paths->first_node[time - paths->jobs[job].length];
    for (uint32_t arc = paths->first_arc[node]; arc < paths->first_arc[node + 1]; arc++) {
        const int32_t *first = &first_label[paths->arcs[arc]];
        all->search->units_left -= UNITS_A_LOOK * (first[1] - first[0] + 1);
        for (int32_t parent = first[0]; parent < first[1]; parent++) {
            const Label *from = &all->labels[parent];
            if (from->length <= room && (set_of(all, parent)[job / 64] >> (job % 64) & 1U) == 0 &&
                !add_label(work, all, (Label){from->length + step, from->hash, parent, node},
                           job)) {
                return false;
            }
        }
    }
    return all->search->units_left > 0;
}

/* Beats all but the most promising labels of this time. */
static void narrow(SbWork *work, Labels *all) {
    SbKeyed *order = SB_NEW(work, SbKeyed, all->count - all->layer);
    size_t count = 0;
    for (int32_t k = all->layer; order != NULL && k < all->count; k++) {
        const Label *label = &all->labels[k];
        if (label->length != SB_NO_PATH) {
            int64_t bound = label->length + all->paths->backward[label->node];
            order[count++] = (SbKeyed){(uint64_t)(bound + SB_NO_PATH), k};
        }
    }
    sb_sort(work, order, count);
    for (size_t k = (size_t)all->search->width; k < count; k++) {
        all->labels[order[k].index].length = SB_NO_PATH;
        all->search->is_complete = false;
    }
    all->search->units_left -= UNITS_A_LABEL / 2 * (double)count;
    sb_release(work, order);
}

/* Drops the beaten labels, and empties the table. */
static void close_layer(Labels *all, int32_t time) {
    for (int32_t k = all->layer; k < all->count; k++) {
        uint32_t at = (uint32_t)all->labels[k].hash & all->table_mask;
        for (; all->table[at] != 0; at = (at + 1) & all->table_mask) {
            all->table[at] = 0;
        }
    }
    const int32_t *first_node = &all->paths->first_node[time];
    int32_t kept = all->layer;
    for (int32_t node = first_node[0], k = all->layer; node < first_node[1]; node++) {
        for (; k < all->count && all->labels[k].node == node; k++) {
            all->labels[kept] = all->labels[k];
            memmove(set_of(all, kept), set_of(all, k), 8 * all->words);
            kept += all->labels[kept].length != SB_NO_PATH;
        }
        all->first_label[node + 1] = kept;
    }
    all->count = kept;
}

static bool make_layer(SbWork *work, Labels *all, int32_t time) {
    const SbPaths *paths = all->paths;
    for (int32_t job = 0; job < paths->job_count; job++) {
        all->overdue[job / 64] |= (uint64_t)(all->last_start[job] < time) << (job % 64);
    }
    all->search->units_left -= paths->job_count;
    all->layer = all->count;
    for (int32_t node = paths->first_node[time]; node < paths->first_node[time + 1]; node++) {
        if (!extend_to(work, all, node, time)) {
            return false;
        }
    }
    if (all->count - all->layer > all->search->width) {
        narrow(work, all);
    }
    close_layer(all, time);
    return !sb_failed(work) && !sb_time_is_up(work);
}

static void find_last_starts(Labels *all) {
    const SbPaths *paths = all->paths;
    for (int32_t time = 1, node = 1; time <= paths->horizon; time++) {
        for (; node < paths->first_node[time + 1]; node++) {
            all->last_start[paths->job[node]] = time - paths->jobs[paths->job[node]].length;
        }
    }
}

/* At the horizon every job is overdue, so at most one label is left. */
static void read_path(const Labels *all) {
    const SbPaths *paths = all->paths;
    SbLabelSearch *search = all->search;
    search->length = all->labels[all->layer].length + paths->offset;
    int32_t place = paths->job_count;
    for (int32_t k = all->layer; search->order != NULL && k > 0; k = all->labels[k].parent) {
        int32_t option = paths->jobs[paths->job[all->labels[k].node]].option;
        if (option >= 0) {
            search->order[--place] = option;
        }
    }
}

void sb_search_labels(SbWork *work, const SbPaths *paths, SbLabelSearch *search) {
    size_t words = (size_t)paths->job_count / 64 + 1;
    Labels all = {.paths = paths,
                  .search = search,
                  .words = words,
                  .labels = SB_ZEROED(work, Label, 1),
                  .sets = SB_ZEROED(work, uint64_t, words),
                  .count = 1,
                  .capacity = 1,
                  .first_label = SB_ZEROED(work, int32_t, sb_node_count(paths) + 1),
                  .overdue = SB_ZEROED(work, uint64_t, words),
                  .last_start = SB_ZEROED(work, int32_t, paths->job_count + 1)};
    search->length = SB_NO_PATH;
    search->is_complete = true;
    bool goes_on = !sb_failed(work);
    if (goes_on) {
        all.first_label[1] = 1;
        find_last_starts(&all);
    }
    for (int32_t time = 1; goes_on && time <= paths->horizon; time++) {
        goes_on = make_layer(work, &all, time);
    }
    if (!goes_on) {
        search->is_complete = false;
    } else if (all.count > all.layer) {
        read_path(&all);
    }
    SB_RELEASE(work, all.labels, all.sets, all.first_label, all.table, all.overdue, all.last_start);
}
