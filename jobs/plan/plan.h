/* Gives every run of a study a number: by instance, then algorithm, then grid point. The plan
 * holds only a signpost every few hundred instances, and computes the rest. */
#ifndef JOBS_PLAN_PLAN_H
#define JOBS_PLAN_PLAN_H

#include "plan/inputs.h"
#include "read/input.h"
#include "study/menu.h"
#include "study/study.h"

typedef struct PlanFile {
    size_t path;  /* in the plan's text */
    size_t fault; /* likewise; for a file that ends in a broken segment */
    size_t block;
    uint64_t instance_count;
    FileStamp stamp;
    bool is_broken;
} PlanFile;

/* Neighbouring instances of one file and one problem. */
typedef struct Segment {
    InputPosition start;
    uint64_t first_instance;
    uint64_t first_run;
    uint32_t file;
    uint32_t count;
    SbProblem problem;
    bool is_exact;  /* as InputItem defines it */
    bool is_broken; /* stands for what could not be read of the file */
} Segment;

typedef struct PlanTotals {
    uint64_t instances;
    uint64_t runs;
    Digest key; /* of the inputs' content and the grids */
} PlanTotals;

/* The totals and buffers are plain data, which the master sends to the other ranks. */
typedef struct Plan {
    const Study *study;
    Menu (*menus)[SB_PROBLEM_COUNT]; /* by block */
    Digest *readings;                /* by block: of the options that change what is read */
    PlanTotals totals;
    Buffer text;
    Buffer files;
    Buffer segments;
} Plan;

/* An empty plan. Free it whether or not this succeeds. */
bool plan_start(Plan *plan, const Study *study, Fault *fault);
void plan_free(Plan *plan);

/* Steps through all inputs without parsing them, and checks the blocks against their problems. */
bool plan_index(Plan *plan, Fault *fault);

/* An instance's place in the plan. */
typedef struct Place {
    uint64_t instance;
    uint64_t ordinal; /* within its file */
    uint64_t first_run;
    uint64_t end_run;
    const Segment *segment;
    const PlanFile *file;
    const char *path;
    const Block *block;
    const Menu *menu;
} Place;

Place place_of_instance(const Plan *plan, uint64_t instance);
Place place_of_run(const Plan *plan, uint64_t run);

static inline SbRequest request_of_run(const Plan *plan, uint64_t run) {
    Place place = place_of_run(plan, run);
    return menu_request(place.menu, run - place.first_run);
}

/* The key of an instance with this content. */
Digest place_key(const Plan *plan, const Place *place, Digest content);

/* The same for all instances that are read with the same options. */
uint64_t plan_reading(const Plan *plan, size_t block);

typedef struct InstanceName {
    char text[320];
} InstanceName;

/* For an instance without a name: the file's, with #1, #2, ... if it holds several. */
void name_by_source(InstanceName *name, const char *path, uint64_t ordinal, bool is_one_of_several);

static inline void place_name(InstanceName *name, const Place *place) {
    name_by_source(name, place->path, place->ordinal, place->file->instance_count > 1);
}

#endif
