/* Builds the plan from one light pass over the inputs. */
#include <string.h>
#include <sys/stat.h>

#include "plan/plan.h"
#include "work/stop.h"

/* A rank reaches an instance by stepping from its segment's start, so segments stay short. */
enum { SEGMENT_ITEMS = 256, SEGMENT_BYTES = 256 << 10 };

static Segment *last_segment(const Plan *plan) {
    return (Segment *)plan->segments.data + BUFFER_COUNT(plan->segments, Segment) - 1;
}

static void add_item(Plan *plan, PlanFile *file, const InputItem *item, bool is_broken) {
    Segment *last = file->instance_count > 0 ? last_segment(plan) : NULL;
    if (last != NULL && !is_broken && last->problem == item->problem &&
        last->count < SEGMENT_ITEMS && item->position.offset - last->start.offset < SEGMENT_BYTES) {
        last->count++;
    } else {
        Segment *segment = buffer_extend(&plan->segments, sizeof *segment);
        if (segment == NULL) {
            return;
        }
        memset(segment, 0, sizeof *segment);
        segment->start = item->position;
        segment->first_instance = plan->totals.instances;
        segment->file = (uint32_t)BUFFER_COUNT(plan->files, PlanFile);
        segment->count = 1;
        segment->problem = item->problem;
        segment->is_exact = item->is_exact;
        segment->is_broken = is_broken;
    }
    file->instance_count++;
    plan->totals.instances++;
    plan->totals.key = digest_join(plan->totals.key, item->content);
}

static bool index_file(Plan *plan, size_t block, const char *path, Fault *fault) {
    PlanFile file = {
        .path = buffer_append_text(&plan->text, path), .block = block, .stamp = stamp_of(path)};
    Fault cause;
    Input *input = input_open(path, &plan->study->blocks[block].reading, &cause);
    InputStep step = input == NULL ? INPUT_BROKEN : INPUT_ITEM;
    while (step == INPUT_ITEM && plan->totals.instances <= MAX_RUNS && !stop_is_requested()) {
        InputItem item;
        step = input_next(input, &item, &cause);
        if (step == INPUT_ITEM) {
            add_item(plan, &file, &item, false);
        }
    }
    if (input != NULL) {
        input_close(input);
    }
    if (step == INPUT_BROKEN) {
        file.is_broken = true;
        file.fault = buffer_append_text(&plan->text, cause.text);
        add_item(plan, &file,
                 &(InputItem){.position.ordinal = file.instance_count, .problem = SB_NO_PROBLEM},
                 true);
    }
    buffer_append(&plan->files, &file, sizeof file);
    if (plan->text.failed || plan->files.failed || plan->segments.failed) {
        return fault_out_of_memory(fault);
    }
    if (plan->totals.instances > MAX_RUNS) {
        return fault_set(fault, "%s: a study has at most %d instances", path, MAX_RUNS);
    }
    return step != INPUT_ITEM || fault_set(fault, "stopped while reading the inputs");
}

/* A folder of instances may also hold the tables that the options name. */
static bool is_side_file(const ReadOptions *options, const char *path) {
    struct stat side;
    struct stat own;
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        if (options->side_paths[kind][0] != '\0' && stat(options->side_paths[kind], &side) == 0 &&
            stat(path, &own) == 0 && side.st_dev == own.st_dev && side.st_ino == own.st_ino) {
            return true;
        }
    }
    return false;
}

static bool index_block(Plan *plan, size_t block, Fault *fault) {
    const Buffer *inputs = &plan->study->blocks[block].inputs;
    Buffer paths = {0};
    bool is_sound = true;
    for (size_t at = 0; is_sound && at < inputs->size;
         at += strlen((char *)inputs->data + at) + 1) {
        is_sound = expand_input((char *)inputs->data + at, &paths, fault);
    }
    bool any_exists = false;
    for (size_t at = 0; is_sound && at < paths.size; at += strlen((char *)paths.data + at) + 1) {
        const char *path = (char *)paths.data + at;
        any_exists = any_exists || stamp_of(path).size >= 0;
        bool is_side = strlen(path) + 1 < paths.size &&
                       is_side_file(&plan->study->blocks[block].reading, path);
        is_sound = is_side || index_file(plan, block, path, fault);
    }
    /* One missing file among others is an error row. With all missing, the command is wrong. */
    if (is_sound && !any_exists) {
        is_sound = fault_set(fault, "%s: no such file or folder", (char *)paths.data);
    }
    buffer_free(&paths);
    return is_sound;
}

/* The first problem of the set that has one of the block's algorithms, or else the first at all. */
static SbProblem stand_in(const Plan *plan, size_t block, ProblemSet problems) {
    SbProblem fallback = SB_SINGLE;
    for (int problem = SB_PROBLEM_COUNT - 1; problem >= 0; problem--) {
        if ((problems >> (unsigned)problem & 1U) && plan->menus[block][problem].item_count > 0) {
            fallback = (SbProblem)problem;
        }
    }
    return fallback;
}

/* An instance whose own problem is unknown, or has none of the algorithms, still gets its rows:
 * under another problem of the block, which refuses by name what it cannot honour. */
static bool settle_block(Plan *plan, size_t block, Segment *first, Segment *end, Fault *fault) {
    const Block *chosen = &plan->study->blocks[block];
    ProblemSet problems = 0;
    for (const Segment *segment = first; segment < end; segment++) {
        SbProblem problem = segment->is_broken ? chosen->reading.problem : segment->problem;
        problems |= problem == SB_NO_PROBLEM ? 0 : 1U << (unsigned)problem;
    }
    if (problems == 0) {
        problems = 1U << (unsigned)stand_in(plan, block, ~0U);
    }
    if (!block_suits(chosen, problems, fault)) {
        /* A file that cannot be read may be why the problem is not the expected one. */
        const PlanFile *file = (const PlanFile *)plan->files.data + first->file;
        return first->is_broken && end == first + 1 && chosen->reading.problem == SB_NO_PROBLEM &&
               fault_set(fault, "%s", (const char *)plan->text.data + file->fault);
    }
    for (Segment *segment = first; segment < end; segment++) {
        if (segment->is_broken || plan->menus[block][segment->problem].item_count == 0) {
            segment->problem = stand_in(plan, block, problems);
        }
        const Menu *menu = &plan->menus[block][segment->problem];
        segment->first_run = plan->totals.runs;
        plan->totals.runs += segment->count * menu->run_count;
        if (plan->totals.runs > MAX_RUNS) {
            return fault_set(fault, "the study has more runs than the limit of %d: divide it",
                             MAX_RUNS);
        }
    }
    return true;
}

static Digest with_choices(Digest key, const Plan *plan, size_t index) {
    const Block *block = &plan->study->blocks[index];
    key = digest_join(key, (Digest){plan_reading(plan, index), plan->totals.runs});
    for (int k = 0; k < block->algorithm_count; k++) {
        key = digest_with_text(key, block->algorithms[k]);
    }
    for (const Axis *axis = block->axes; axis < block->axes + block->axis_count; axis++) {
        key = digest_join(digest_with_text(key, axis->name),
                          digest_of(axis->spans.data, axis->spans.size));
    }
    return key;
}

bool plan_index(Plan *plan, Fault *fault) {
    const Study *study = plan->study;
    /* Mistakes that need no input to show come before the long part. */
    for (size_t block = 0; block < study->block_count; block++) {
        SbProblem problem = study->blocks[block].reading.problem;
        if (problem != SB_NO_PROBLEM &&
            !block_suits(&study->blocks[block], 1U << (unsigned)problem, fault)) {
            return study_blame(study, block, fault);
        }
    }
    for (size_t block = 0; block < study->block_count; block++) {
        size_t first = BUFFER_COUNT(plan->segments, Segment);
        if (!index_block(plan, block, fault) ||
            !settle_block(plan, block, (Segment *)plan->segments.data + first,
                          last_segment(plan) + 1, fault)) {
            return study_blame(study, block, fault);
        }
        plan->totals.key = with_choices(plan->totals.key, plan, block);
    }
    return true;
}
