#include "plan/plan.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

bool plan_start(Plan *plan, const Study *study, Fault *fault) {
    *plan = (Plan){.study = study,
                   .menus = calloc(study->block_count + 1, sizeof *plan->menus),
                   .readings = calloc(study->block_count + 1, sizeof *plan->readings)};
    if (plan->menus == NULL || plan->readings == NULL) {
        return fault_out_of_memory(fault);
    }
    for (size_t block = 0; block < study->block_count; block++) {
        plan->readings[block] = read_options_digest(&study->blocks[block].reading);
        for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
            menu_fill(&plan->menus[block][problem], &study->blocks[block], problem);
        }
    }
    return true;
}

void plan_free(Plan *plan) {
    free(plan->menus);
    free(plan->readings);
    buffer_free(&plan->text);
    buffer_free(&plan->files);
    buffer_free(&plan->segments);
    *plan = (Plan){0};
}

static const Segment *segment_with(const Plan *plan, uint64_t number, bool is_run) {
    const Segment *segments = plan->segments.data;
    size_t low = 0;
    for (size_t high = BUFFER_COUNT(plan->segments, Segment); high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        uint64_t first = is_run ? segments[middle].first_run : segments[middle].first_instance;
        *(first <= number ? &low : &high) = middle;
    }
    return &segments[low];
}

static Place place_in(const Plan *plan, const Segment *segment, uint64_t step) {
    const PlanFile *file = (const PlanFile *)plan->files.data + segment->file;
    const Menu *menu = &plan->menus[file->block][segment->problem];
    return (Place){.instance = segment->first_instance + step,
                   .ordinal = segment->start.ordinal + step,
                   .first_run = segment->first_run + step * menu->run_count,
                   .end_run = segment->first_run + (step + 1) * menu->run_count,
                   .segment = segment,
                   .file = file,
                   .path = (const char *)plan->text.data + file->path,
                   .block = &plan->study->blocks[file->block],
                   .menu = menu};
}

Place place_of_instance(const Plan *plan, uint64_t instance) {
    const Segment *segment = segment_with(plan, instance, false);
    return place_in(plan, segment, instance - segment->first_instance);
}

Place place_of_run(const Plan *plan, uint64_t run) {
    const Segment *segment = segment_with(plan, run, true);
    uint64_t runs_each = place_in(plan, segment, 0).menu->run_count;
    return place_in(plan, segment, (run - segment->first_run) / runs_each);
}

Digest place_key(const Plan *plan, const Place *place, Digest content) {
    return digest_with_text(digest_join(content, plan->readings[place->file->block]),
                            sb_problem_name(place->segment->problem));
}

uint64_t plan_reading(const Plan *plan, size_t block) {
    SbProblem problem = plan->study->blocks[block].reading.problem;
    return digest_with_text(plan->readings[block], sb_problem_name(problem)).low;
}

void name_by_source(InstanceName *name, const char *path, uint64_t ordinal,
                    bool is_one_of_several) {
    const char *slash = strrchr(path, '/');
    const char *base = slash == NULL ? path : slash + 1;
    size_t length = strnlen(base, sizeof name->text - 24);
    memcpy(name->text, base, length);
    name->text[length] = '\0';
    utf8_make_printable(name->text);
    if (is_one_of_several) {
        snprintf(name->text + length, 24, "#%" PRIu64, ordinal + 1);
    }
}
