/* Lists the rounds of tasks of a run of `best` of ten core-minutes, for the table `teams`.
 * count_tasks FILE SECONDS [--OPTION VALUE]...
 *
 * The run is abridged: a task does a small part of its work, and if it uses that up, is charged for
 * the whole. All that happens outside tasks is done in full, and timed. The run is stopped after
 * SECONDS. The linker puts the __wrap_ functions in place of the library's.
 *
 * A line for each round has the seconds outside tasks before it, and then each task's counted
 * seconds and bytes. The last line has the seconds after the last round, and how the run ended. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "study/menu.h"
#include "toolkit/tasks.h"
#include "work/loaded.h"

static const double RUN_SECONDS = 600;
static const double ABRIDGEMENT = 400;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
 */
bool __real_sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round);
bool __wrap_sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round);
SbEffort __real_sb_effort(const SbWork *work, double effort, double units, double reserve);
SbEffort __wrap_sb_effort(const SbWork *work, double effort, double units, double reserve);

static double outside_since;
static double seconds_outside;

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static double take_seconds_outside(void) {
    double now = processor_seconds();
    double seconds = seconds_outside + now - outside_since;
    seconds_outside = 0;
    outside_since = now;
    return seconds;
}

static void run_abridged(void *context, int task, SbEffort *effort, SbMessage *message) {
    const SbRound *round = context;
    seconds_outside += processor_seconds() - outside_since;
    size_t size = message->size;
    double allowed = effort->allowed;
    effort->allowed /= ABRIDGEMENT;
    effort->next_look = 0;
    round->run(round->context, task, effort, message);
    if (effort->spent >= effort->allowed) {
        effort->spent = fmax(effort->spent, allowed);
    }
    printf(" %g %zu", effort->spent / SB_UNITS_A_SECOND, message->size - size);
    outside_since = processor_seconds();
}

static void merge(void *context, int task, SbMessage *message) {
    const SbRound *round = context;
    round->merge(round->context, task, message);
}

bool __wrap_sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round) {
    if (work->is_in_task || effort->is_over) {
        return __real_sb_run_round(work, effort, round);
    }
    SbRound abridged = *round;
    abridged.run = run_abridged;
    abridged.merge = merge;
    abridged.context = (void *)round;
    printf("%g", take_seconds_outside());
    bool goes_on = __real_sb_run_round(work, effort, &abridged);
    putchar('\n');
    return goes_on;
}

SbEffort __wrap_sb_effort(const SbWork *work, double effort, double units, double reserve) {
    return __real_sb_effort(work, effort,
                            effort > 0 ? RUN_SECONDS * SB_UNITS_A_SECOND / effort : units, reserve);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
 */

static bool should_stop(void *context) {
    return processor_seconds() > *(const double *)context;
}

static void solve(SbSolver *solver, const Block *block, double seconds) {
    static Menu menu;
    menu_fill(&menu, block, block->reading.problem);
    SbRequest request = menu_request(&menu, 0);
    sb_request_set(&request, "effort", RUN_SECONDS, NULL);
    request.should_stop = should_stop;
    request.stop_context = &seconds;
    take_seconds_outside();
    SbStatus status = sb_solve(solver, &request)->status;
    printf("%g %s\n", take_seconds_outside(), sb_status_name(status));
}

int main(int argc, char **argv) {
    Fault fault = {"usage: count_tasks FILE SECONDS --problem NAME [--OPTION VALUE]..."};
    Block block = block_new();
    bool is_sound = argc % 2 == 1;
    for (int k = 3; is_sound && k < argc; k += 2) {
        is_sound = block_set(&block, argv[k] + 2, argv[k + 1], &fault);
    }
    Input *input = is_sound && block.reading.problem != SB_NO_PROBLEM
                       ? input_open(argv[1], &block.reading, &fault)
                       : NULL;
    InputItem item;
    Loaded loaded;
    is_sound = input != NULL && input_next(input, &item, &fault) == INPUT_ITEM &&
               loaded_open(&loaded, input, argv[1], block.reading.problem, NULL, &fault);
    if (is_sound) {
        solve(loaded.solver, &block, strtod(argv[2], NULL));
        loaded_close(&loaded);
    } else {
        fprintf(stderr, "%s\n", fault.text);
    }
    if (input != NULL) {
        input_close(input);
    }
    block_free(&block);
    return is_sound ? 0 : 2;
}
