/* A stretch of a list as a small problem of its own. What the later jobs would pay for a delay is
 * a price on the ends of its machines, and of the jobs that they wait for.
 *
 * Annealing minimises a guide: the cost, those prices, and a penalty on missed deadlines. For a
 * largest tardiness, the guide is the total tardiness beyond a target. */
#ifndef SB_GENERAL_HEURISTICS_WINDOW_H
#define SB_GENERAL_HEURISTICS_WINDOW_H

#include "general/heuristics/priorities.h"

/* Stands for no due date, limit or deadline. It is finite so that sb_beyond needs no branch. */
#define SB_NEVER 1e300

static inline double sb_beyond(double end, double limit) {
    return sb_max(end, limit) - limit;
}

/* What the end of a job or of a machine adds to the guide. */
typedef struct SbEndPrice {
    double rate; /* for each unit of time beyond the limit and the window's target */
    double limit;
    double deadline;
} SbEndPrice;

typedef struct SbWindowJob {
    int32_t job;
    bool may_wait;
    double weight; /* 0 where its orders pay, or the objective is a largest tardiness */
    double due;
    SbEndPrice price;
} SbWindowJob;

typedef struct SbWindowOption {
    double time; /* INFINITY if the job may not use the machine */
    double ready;
} SbWindowOption;

typedef struct SbWindowState {
    double free;
    int32_t last;   /* a job of the shop, or -1 */
    int32_t closed; /* no closed period before this one ends after `free` */
} SbWindowState;

typedef struct SbWindowMachine {
    int32_t machine;
    int32_t machine_class;
    SbWindowState first;
    double rate; /* for all of its time */
    SbEndPrice price;
} SbWindowMachine;

/* Its jobs and machines have numbers of their own. */
typedef struct SbListWindow {
    const SbShop *shop;
    int32_t job_count;
    int32_t movable; /* the rest of the list keeps its place, and shows what a change does to it */
    int32_t machine_count;
    SbWindowJob *jobs;
    SbWindowMachine *machines;
    SbWindowOption *options; /* by job, then machine */
    int32_t *by_speed;       /* by job: the machines that it may use, the fastest first */
    int32_t *choices;        /* by job: their number */
    SbLists predecessors;
    int32_t order_count; /* 0 unless orders pay */
    SbLists members;
    int32_t *order;       /* the shop's number of each */
    double *order_end;    /* by its jobs outside the window */
    int32_t *first_order; /* of each job, or -1 */
    double target;
    double margin;  /* by which the target lies below the least largest tardiness so far */
    double penalty; /* for each unit of time beyond a deadline */

    int32_t *list; /* what annealing starts from and leaves */
    int32_t *machine_of;
    int32_t *best_list; /* the best that it met, by the window's own objective */
    int32_t *best_machine_of;
    double best_value;
    double best_excess;
} SbListWindow;

/* What a job adds to the window's guide, to its objective, and to its excess. */
typedef struct SbTally {
    double guide;
    double value;
    double excess;
} SbTally;

typedef struct SbStretch {
    int32_t first;
    int32_t movable_end;
    int32_t end;
    bool takes_any_machine; /* else only those that its jobs use, and empty ones */
} SbStretch;

/* For a timed list. Returns the units of effort that it took. */
double sb_window_open(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                      const SbJobList *list, SbStretch stretch, uint64_t draw,
                      SbListWindow *window);
void sb_window_free(SbWork *work, SbListWindow *window);

/* Puts the window's list, or its best, in the place of the stretch, and times the whole. */
void sb_window_close(SbWork *work, const SbListWindow *window, bool takes_best, int32_t first,
                     SbJobList *list);

/* Whether the tally is the best so far: the caller then fills the best list. That may lower the
 * target, and so change every guide. */
bool sb_window_improves(SbListWindow *window, SbTally tally);

static inline SbWindowOption sb_window_option(const SbListWindow *window, int32_t job,
                                              int32_t machine) {
    return window->options[job * window->machine_count + machine];
}

/* One that the job may use, from the upper bits. Where they differ, it can favour the fast. */
static inline int32_t sb_draw_machine(const SbListWindow *window, int32_t job, uint32_t bits,
                                      bool favours_fast) {
    uint64_t draw = bits >> 20U;
    draw = favours_fast && window->shop->options != NULL
               ? draw * (bits >> 8U & 0xFFFU) * draw >> 24U
               : draw;
    return window->by_speed[job * window->machine_count +
                            (int32_t)(draw * (uint64_t)window->choices[job] >> 12U)];
}

double sb_end_in_calendar(const SbListWindow *window, int32_t job, SbShopOption option,
                          double setup, SbWindowState *state);

/* The inner loops are compiled twice: for a shop without setups, calendars, deadlines or a count of
 * late jobs, which is `is_plain`, and for any. */
#define SB_SPECIALISED static inline __attribute__((always_inline))

static inline bool sb_is_plain(const SbShop *shop) {
    return !shop->has_setups && !shop->has_calendars && !shop->has_deadlines &&
           shop->form != SB_LATE_WEIGHT;
}

/* Makes the job the machine's next, and returns its end. */
SB_SPECIALISED double sb_window_step(const SbListWindow *window, bool is_plain, int32_t job,
                                     int32_t machine, double ready, SbWindowState *state) {
    const SbShop *shop = window->shop;
    const SbWindowJob *own = &window->jobs[job];
    SbWindowOption option = sb_window_option(window, job, machine);
    ready = sb_max(ready, option.ready);
    if (option.time == 0) {
        return ready;
    }
    int32_t machine_class = window->machines[machine].machine_class;
    double setup = is_plain ? 0 : sb_shop_setup(shop, machine_class, state->last, own->job);
    double end = sb_max(is_plain ? state->free : state->free + setup, ready) + option.time;
    if (!is_plain && shop->has_calendars && state->closed < shop->calendar[machine_class].count &&
        end > shop->calendar[machine_class].start[state->closed]) {
        return sb_end_in_calendar(window, job, (SbShopOption){option.time, ready, machine_class},
                                  setup, state);
    }
    if (is_plain || !own->may_wait || end <= own->due) {
        state->free = end;
        state->last = own->job;
    }
    return end;
}

SB_SPECIALISED double sb_end_guide(const SbListWindow *window, bool is_plain,
                                   const SbEndPrice *price, double end) {
    double guide = price->rate * sb_beyond(end, price->limit + window->target);
    return !is_plain && window->shop->has_deadlines
               ? guide + window->penalty * sb_beyond(end, price->deadline)
               : guide;
}

SB_SPECIALISED double sb_job_cost(const SbListWindow *window, bool is_plain, const SbWindowJob *job,
                                  double end) {
    return job->weight * (!is_plain && window->shop->form == SB_LATE_WEIGHT
                              ? end > job->due
                              : sb_beyond(end, job->due));
}

SB_SPECIALISED double sb_job_guide(const SbListWindow *window, bool is_plain, int32_t job,
                                   double end) {
    const SbWindowJob *own = &window->jobs[job];
    return sb_job_cost(window, is_plain, own, end) +
           sb_end_guide(window, is_plain, &own->price, end);
}

static inline double sb_machine_guide(const SbListWindow *window, int32_t machine, double end) {
    const SbWindowMachine *own = &window->machines[machine];
    return own->rate * (end - own->first.free) + sb_end_guide(window, false, &own->price, end);
}

static inline SbTally sb_tally_sum(const SbListWindow *window, SbTally a, SbTally b) {
    return (SbTally){a.guide + b.guide,
                     window->shop->form == SB_LARGEST_TARDINESS ? sb_max(a.value, b.value)
                                                                : a.value + b.value,
                     a.excess + b.excess};
}

static inline SbTally sb_job_tally(const SbListWindow *window, int32_t job, double end) {
    const SbWindowJob *own = &window->jobs[job];
    return (SbTally){sb_job_guide(window, false, job, end),
                     window->shop->form == SB_LARGEST_TARDINESS
                         ? end - own->price.limit
                         : sb_job_cost(window, false, own, end),
                     sb_beyond(end, own->price.deadline)};
}

static inline SbTally sb_machine_tally(const SbListWindow *window, int32_t machine, double end) {
    return (SbTally){sb_machine_guide(window, machine, end),
                     window->shop->form == SB_LARGEST_TARDINESS
                         ? end - window->machines[machine].price.limit
                         : 0,
                     0};
}

#endif
