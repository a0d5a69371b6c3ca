/* A stretch that ends sooner or later shifts the rest of its machine. The cost of that is convex,
 * and stands in the cell as its two secants over a typical shift, so that a cell's gain is rarely
 * lost when the cells are joined. */
#include "mincost/heuristics/cells.h"

#include "toolkit/sort.h"

static const double TYPICAL_SHIFT = 0.5; /* of a job's mean length */
/* All slices see the same slopes, and would otherwise all move work to the same machine. */
static const double CAUTION = 0.15;

typedef struct Group {
    int32_t first; /* in the machines' order */
    int32_t width;
    int32_t job_count;
    int32_t seen; /* jobs so far, after a random offset */
    int32_t slices;
    int32_t first_stretch;
    int32_t first_cell;
} Group;

typedef struct Cutter {
    SbWork *work;
    const SbCostModel *model;
    const SbSlots *schedule;
    SbCellShape shape;
    SbRandom *random;
    int32_t group_count;
    Group *groups;
    int32_t *machines; /* group by group */
    int32_t *rank;     /* of each machine there */
    int32_t *slot_of;  /* by job; -1 if it is left out */
    int32_t *home;     /* by job: first a machine's rank, then that machine's stretch */
    SbKeyed *by_time;
} Cutter;

static Group *group_at(const Cutter *cutter, int32_t rank) {
    return &cutter->groups[((int64_t)(rank + 1) * cutter->group_count - 1) /
                           cutter->model->machine_count];
}

static void form_groups(Cutter *cutter) {
    int64_t machines = cutter->model->machine_count;
    for (int32_t k = 0; k < machines; k++) {
        int32_t place =
            cutter->group_count > 1 ? (int32_t)sb_random_below(cutter->random, k + 1) : k;
        cutter->machines[k] = place < k ? cutter->machines[place] : k;
        cutter->machines[place] = k;
    }
    for (int32_t k = 0; k < machines; k++) {
        cutter->rank[cutter->machines[k]] = k;
    }
    for (int32_t k = 0; k < cutter->group_count; k++) {
        int32_t first = (int32_t)(k * machines / cutter->group_count);
        cutter->groups[k] = (Group){
            .first = first, .width = (int32_t)((k + 1) * machines / cutter->group_count) - first};
    }
}

/* A job that is left out joins the cell of a place that it could take. */
static void locate_jobs(Cutter *cutter) {
    const SbCostModel *model = cutter->model;
    const SbSlots *schedule = cutter->schedule;
    double last_end = 0;
    memset(cutter->slot_of, -1, (size_t)model->job_count * sizeof(int32_t));
    for (int32_t k = 0; k < schedule->count; k++) {
        const SbSlot *slot = &schedule->slots[k];
        int32_t job = model->options[slot->option].job;
        cutter->slot_of[job] = k;
        cutter->home[job] = cutter->rank[sb_slot_machine(model, slot)];
        cutter->by_time[job] = (SbKeyed){sb_key_of(slot->end), job};
        last_end = sb_max(last_end, slot->end);
    }
    for (int32_t job = 0; job < model->job_count; job++) {
        int32_t options = model->first_option[job + 1] - model->first_option[job];
        if (cutter->slot_of[job] < 0) {
            const SbOption *option =
                options == 0 ? &(SbOption){0}
                             : &model->options[model->first_option[job] +
                                               sb_random_below(cutter->random, options)];
            double first = sb_first_end(option);
            double last = sb_min(option->deadline, sb_max(first, last_end));
            double end = first + 2 * sb_random_unit(cutter->random) * (last - first);
            end = end > last ? sb_max(first, sb_min(option->due, last)) : sb_max(first, floor(end));
            cutter->home[job] =
                cutter->rank[option->machine + sb_random_below(cutter->random, model->class_size)];
            cutter->by_time[job] = (SbKeyed){sb_key_of(end), job};
        }
        group_at(cutter, cutter->home[job])->job_count++;
    }
}

static double time_of(uint64_t key) {
    key &= ~(1ULL << 63U);
    double time = 0;
    memcpy(&time, &key, sizeof time);
    return time;
}

/* Slices begin at a random count, so that no two jobs are always apart. */
static bool lay_out(Cutter *cutter, SbCells *cells) {
    int32_t each = cutter->shape.slice_jobs;
    for (Group *group = cutter->groups; group < cutter->groups + cutter->group_count; group++) {
        group->seen = group->job_count > each ? (int32_t)sb_random_below(cutter->random, each) : 0;
        group->slices =
            group->job_count > each ? (group->seen + group->job_count - 1) / each + 1 : 1;
        group->first_stretch = cells->stretch_count;
        group->first_cell = cells->count;
        cells->stretch_count += group->slices * group->width;
        cells->count += cutter->shape.joins_slices ? 1 : group->slices;
    }
    cells->all = SB_ZEROED(cutter->work, SbCell, cells->count);
    cells->stretches = SB_ZEROED(cutter->work, SbStretch, cells->stretch_count);
    cells->codes =
        SB_NEW(cutter->work, int32_t, (int64_t)cutter->model->job_count + cells->stretch_count);
    return !sb_failed(cutter->work);
}

/* Leaves in each stretch's start the time of its slice's cut, and in by_time's keys the cells. */
static void slice_groups(Cutter *cutter, SbCells *cells) {
    for (SbKeyed *item = cutter->by_time; item < cutter->by_time + cutter->model->job_count;
         item++) {
        int32_t *home = &cutter->home[item->index];
        Group *group = group_at(cutter, *home);
        int32_t slice = group->seen++ / cutter->shape.slice_jobs;
        int32_t first = group->first_stretch + slice * group->width;
        if (group->seen % cutter->shape.slice_jobs == 0 && slice + 1 < group->slices) {
            for (int32_t k = 0; k < group->width; k++) {
                cells->stretches[first + group->width + k].start = time_of(item->key);
            }
        }
        *home += first - group->first;
        item->key =
            (uint64_t)group->first_cell + (uint64_t)(cutter->shape.joins_slices ? 0 : slice);
        SbCell *cell = &cells->all[item->key];
        double weight = cutter->model->weight[item->index];
        cell->job_count++;
        cell->weight += weight;
        cell->covered += cutter->slot_of[item->index] >= 0 ? weight : 0;
    }
}

/* What the slots from some one on lose a tick when they are delayed, and gain when they are not. */
typedef struct Secants {
    double loss;
    double gain;
    double start;
} Secants;

static double share_of(double part, double whole) {
    return sb_max(0, sb_min(part / whole, 1));
}

static Secants with_slot(Secants after, const SbOption *option, const SbSlot *slot, double shift) {
    double slopes = option->late + option->early;
    double lateness = slot->end - option->due;
    double loss = after.loss * share_of(slot->end + shift - after.start, shift) +
                  slopes * share_of(lateness + shift, shift) - option->early;
    double gain = (after.start == slot->end ? after.gain : 0) + slopes * share_of(lateness, shift) -
                  option->early;
    return (Secants){sb_max(loss, 0),
                     sb_max(gain, 0) * share_of(slot->start - option->release, shift), slot->start};
}

static bool is_on_a_machine(const Cutter *cutter, int32_t slot) {
    return slot >= 0 && cutter->model->options[cutter->schedule->slots[slot].option].length > 0;
}

/* Backwards through the schedule. Leaves in each stretch's rest the secants of its own first slot,
 * with that slot's start as `due` and the last one's end as `release`, and in `next` their number.
 */
static bool measure_stretches(const Cutter *cutter, SbCells *cells) {
    const SbCostModel *model = cutter->model;
    const SbSlots *schedule = cutter->schedule;
    double shift = DBL_MIN;
    bool has_deadlines = false;
    for (int32_t k = 0; k < schedule->count; k++) {
        shift +=
            TYPICAL_SHIFT * (schedule->slots[k].end - schedule->slots[k].start) / schedule->count;
    }
    Secants secants = {0};
    for (int32_t k = schedule->count - 1, machine = -1; k >= 0; k--) {
        const SbSlot *slot = &schedule->slots[k];
        const SbOption *option = &model->options[slot->option];
        if (option->length > 0) {
            secants = with_slot(machine == sb_slot_machine(model, slot) ? secants : (Secants){0},
                                option, slot, shift);
            machine = sb_slot_machine(model, slot);
            has_deadlines = has_deadlines || option->deadline < model->horizon || option->is_fixed;
            SbStretch *stretch = &cells->stretches[cutter->home[option->job]];
            stretch->rest = (SbOption){.release = sb_max(stretch->rest.release, slot->end),
                                       .due = slot->start,
                                       .late = secants.loss * (1 + CAUTION),
                                       .early = -secants.gain * (1 - CAUTION)};
            stretch->next++;
        }
    }
    return has_deadlines;
}

/* Moves the cuts of one machine off its jobs, and gives each stretch its rest. */
static void bound_stretches(const Cutter *cutter, const Group *group, int32_t column,
                            bool has_deadlines, SbCells *cells) {
    const SbCostModel *model = cutter->model;
    int32_t machine = cutter->machines[group->first + column];
    int32_t first = group->first_stretch + column;
    int32_t last = first + (group->slices - 1) * group->width;
    SbOption following = {.due = INFINITY};
    SbOption rest = {.due = model->horizon, .deadline = INFINITY};
    for (int32_t index = last; index >= first; index -= group->width) {
        SbStretch *stretch = &cells->stretches[index];
        following = stretch->next > 0 ? stretch->rest : following;
        rest.early = stretch->next == 0 || stretch->rest.release == rest.due ? rest.early : 0;
        rest.job = ~index;
        rest.machine = model->class_count > 1 ? machine : 0;
        *stretch = (SbStretch){.start = sb_min(stretch->start, following.due),
                               .rest = rest,
                               .next = index < last ? index + group->width : -1,
                               .member = machine - rest.machine,
                               .is_first = index == first};
        rest = (SbOption){.due = stretch->start,
                          .deadline = has_deadlines ? stretch->start : INFINITY,
                          .late = following.late,
                          .early = stretch->start == following.due ? following.early : 0};
    }
}

static bool write_codes(const Cutter *cutter, SbCells *cells) {
    const SbSlots *schedule = cutter->schedule;
    bool joins = cutter->shape.joins_slices;
    int32_t *filled = SB_NEW(cutter->work, int32_t, (int64_t)cells->stretch_count + cells->count);
    int32_t *filled_aside = filled + cells->stretch_count;
    int32_t place = 0;
    for (const Group *group = cutter->groups;
         filled != NULL && group < cutter->groups + cutter->group_count; group++) {
        int32_t stretches = group->width * (joins ? group->slices : 1);
        for (int32_t k = 0; k < (joins ? 1 : group->slices); k++) {
            SbCell *cell = &cells->all[group->first_cell + k];
            cell->first_stretch = group->first_stretch + k * stretches;
            cell->stretch_count = stretches;
            cell->width = group->width;
            cell->code = cells->codes + place;
            for (int32_t index = cell->first_stretch; index < cell->first_stretch + stretches;
                 index++) {
                filled[index] = place;
                place += cells->stretches[index].next;
                cells->codes[place++] = ~index;
            }
            filled_aside[group->first_cell + k] = place;
            place = (int32_t)(cell->code - cells->codes) + cell->job_count + stretches;
        }
    }
    for (const SbKeyed *item = cutter->by_time;
         filled != NULL && item < cutter->by_time + cutter->model->job_count; item++) {
        int32_t slot = cutter->slot_of[item->index];
        int32_t *at = is_on_a_machine(cutter, slot) ? &filled[cutter->home[item->index]]
                                                    : &filled_aside[item->key];
        cells->codes[(*at)++] = slot >= 0 ? schedule->slots[slot].option : ~(int32_t)item->index;
    }
    sb_release(cutter->work, filled);
    return filled != NULL;
}

bool sb_cut_cells(SbWork *work, const SbCostModel *model, const SbSlots *schedule,
                  SbCellShape shape, SbRandom *random, SbCells *cells) {
    int32_t groups = model->machine_count > shape.width ? model->machine_count / shape.width : 1;
    Cutter cutter = {work,
                     model,
                     schedule,
                     shape,
                     random,
                     groups,
                     .groups = SB_NEW(work, Group, groups),
                     .machines = SB_NEW(work, int32_t, model->machine_count),
                     .rank = SB_NEW(work, int32_t, model->machine_count),
                     .slot_of = SB_NEW(work, int32_t, model->job_count),
                     .home = SB_NEW(work, int32_t, model->job_count),
                     .by_time = SB_NEW(work, SbKeyed, model->job_count)};
    *cells = (SbCells){0};
    if (!sb_failed(work)) {
        form_groups(&cutter);
        locate_jobs(&cutter);
    }
    if (sb_sort(work, cutter.by_time, (size_t)model->job_count) && lay_out(&cutter, cells)) {
        slice_groups(&cutter, cells);
        bool has_deadlines = measure_stretches(&cutter, cells);
        write_codes(&cutter, cells);
        for (int32_t rank = 0; rank < model->machine_count; rank++) {
            const Group *group = group_at(&cutter, rank);
            bound_stretches(&cutter, group, rank - group->first, has_deadlines, cells);
        }
    }
    SB_RELEASE(work, cutter.groups, cutter.machines, cutter.rank, cutter.slot_of, cutter.home,
               cutter.by_time);
    return !sb_failed(work);
}

void sb_cells_free(SbWork *work, SbCells *cells) {
    SB_RELEASE(work, cells->all, cells->stretches, cells->codes);
    *cells = (SbCells){0};
}

void sb_join_cells(SbWork *work, const SbCells *cells, SbSlots *schedule) {
    const int32_t **begins =
        (const int32_t **)sb_allocate(work, (size_t)cells->stretch_count, sizeof *begins);
    if (begins == NULL) {
        return;
    }
    schedule->count = 0;
    for (const SbCell *cell = cells->all; cell < cells->all + cells->count; cell++) {
        const int32_t *code = cell->code;
        for (int32_t k = 0; k < cell->stretch_count; k++) {
            begins[cell->first_stretch + k] = code;
            while (*code++ >= 0) {
            }
        }
        for (; code < cell->code + cell->job_count + cell->stretch_count; code++) {
            if (*code >= 0) {
                schedule->slots[schedule->count++] = (SbSlot){.option = *code};
            }
        }
    }
    for (int32_t first = 0; first < cells->stretch_count; first++) {
        for (int32_t index = cells->stretches[first].is_first ? first : -1; index >= 0;) {
            const int32_t *code = begins[index];
            for (; *code >= 0; code++) {
                schedule->slots[schedule->count++] =
                    (SbSlot){.option = *code, .member = cells->stretches[first].member};
            }
            index = cells->stretches[~*code].next;
        }
    }
    sb_release(work, (const void *)begins);
}

bool sb_open_cell(SbWork *work, const SbCostModel *model, const SbCells *cells, const SbCell *cell,
                  SbSubschedule *part) {
    *part = (SbSubschedule){
        .sequences = {work, model, SB_ZEROED(work, SbSequence, cell->stretch_count),
                      cell->stretch_count,
                      .kinks =
                          SB_NEW(work, SbKink, model->has_earliness ? 2 * cell->job_count + 4 : 0)},
        .width = cell->width,
        .has_all_classes = model->class_count == 1 || cell->width == model->machine_count,
        .aside = SB_NEW(work, SbAside, cell->job_count),
        .job_count = cell->job_count};
    const int32_t *code = cell->code;
    for (int32_t k = 0; k < cell->stretch_count && !sb_failed(work); k++) {
        const SbStretch *stretch = &cells->stretches[cell->first_stretch + k];
        SbSequence *sequence = &part->sequences.all[k];
        while (code[sequence->count] >= 0) {
            sequence->count++;
        }
        if (sb_sequence_reserve(work, sequence, sequence->count)) {
            sequence->machine = stretch->rest.machine;
            sequence->operations[0] = (SbOperation){.end = stretch->start};
            for (int32_t place = 1; place <= sequence->count + 1; place++, code++) {
                sequence->operations[place].option =
                    *code >= 0 ? &model->options[*code] : &cells->stretches[~*code].rest;
            }
        }
    }
    for (; code < cell->code + cell->job_count + cell->stretch_count && !sb_failed(work); code++) {
        const SbOption *option = *code >= 0 ? &model->options[*code] : NULL;
        part->aside[part->aside_count++] = (SbAside){option, option != NULL ? option->job : ~*code};
    }
    return !sb_failed(work);
}

void sb_subschedule_free(SbSubschedule *part) {
    sb_sequences_free(&part->sequences);
    sb_release(part->sequences.work, part->aside);
}

void sb_encode_cell(const SbSubschedule *part, int32_t *code) {
    const SbOption *options = part->sequences.model->options;
    for (int32_t k = 0; k < part->sequences.count; k++) {
        const SbSequence *sequence = &part->sequences.all[k];
        for (int32_t place = 1; place <= sequence->count; place++) {
            *code++ = (int32_t)(sequence->operations[place].option - options);
        }
        *code++ = sequence->operations[sequence->count + 1].option->job;
    }
    for (const SbAside *aside = part->aside; aside < part->aside + part->aside_count; aside++) {
        *code++ = aside->option != NULL ? (int32_t)(aside->option - options) : ~aside->job;
    }
}
