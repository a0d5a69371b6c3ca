#include "study/menu.h"

#include <math.h>
#include <string.h>

#include "base/suggest.h"

static const SbAlgorithm *chosen_at(const Block *block, SbProblem problem, int index) {
    if (block->has_all_algorithms) {
        return sb_algorithm_at(problem, index);
    }
    if (block->algorithm_count == 0) {
        return index == 0 ? sb_algorithm_named(problem, "best") : NULL;
    }
    return index < block->algorithm_count ? sb_algorithm_named(problem, block->algorithms[index])
                                          : NULL;
}

/* Returns the size of the item's grid. */
static double fill_item(MenuItem *item, const Block *block, const SbAlgorithm *algorithm) {
    *item = (MenuItem){.request = sb_request(algorithm)};
    item->request.time_limit = block->limits.seconds;
    item->request.memory_limit = block->limits.bytes;
    item->request.wants_trace = block->limits.wants_trace;
    item->request.threads = block->limits.threads;
    item->request.gap_limit = block->limits.gap;
    double points = 1;
    for (const Axis *axis = block->axes; axis < block->axes + block->axis_count; axis++) {
        int index = sb_parameter_index(algorithm->parameters, axis->name);
        if (index >= 0) {
            item->axes[index] = axis;
            item->request.values[index] = axis_value(axis, 0);
            points *= (double)axis->count;
        }
    }
    sb_parameters_complete(algorithm->parameters, item->request.values, NULL);
    return points;
}

void menu_fill(Menu *menu, const Block *block, SbProblem problem) {
    menu->item_count = 0;
    menu->run_count = 0;
    for (int index = 0; index < MAX_CHOSEN; index++) {
        const SbAlgorithm *algorithm = chosen_at(block, problem, index);
        if (algorithm != NULL) {
            MenuItem *item = &menu->items[menu->item_count++];
            double points = fill_item(item, block, algorithm);
            item->first_run = menu->run_count;
            menu->run_count += (uint64_t)fmin(points, MAX_RUNS + 1.0);
        }
    }
}

SbRequest menu_request(const Menu *menu, uint64_t run) {
    const MenuItem *item = &menu->items[menu->item_count - 1];
    while (item->first_run > run) {
        item--;
    }
    SbRequest request = item->request;
    uint64_t point = run - item->first_run;
    for (int index = SB_MAX_PARAMETERS - 1; index >= 0 && point > 0; index--) {
        const Axis *axis = item->axes[index];
        if (axis != NULL) {
            request.values[index] = axis_value(axis, point % axis->count);
            point /= axis->count;
        }
    }
    return request;
}

static bool contains(ProblemSet problems, SbProblem problem) {
    return (problems >> (unsigned)problem & 1U) != 0;
}

static bool algorithm_suits(const char *name, ProblemSet problems, Fault *fault) {
    SbProblem home = SB_NO_PROBLEM;
    SbProblem present = SB_NO_PROBLEM;
    for (int problem = SB_PROBLEM_COUNT - 1; problem >= 0; problem--) {
        bool has_it = sb_algorithm_named((SbProblem)problem, name) != NULL;
        if (has_it && contains(problems, (SbProblem)problem)) {
            return true;
        }
        home = has_it ? (SbProblem)problem : home;
        present = contains(problems, (SbProblem)problem) ? (SbProblem)problem : present;
    }
    Suggestion offered = suggestion_for(name);
    for (int index = 0; sb_algorithm_at(present, index) != NULL; index++) {
        suggestion_offer(&offered, sb_algorithm_at(present, index)->name);
    }
    return fault_set(fault, "problem '%s' has no algorithm '%s': use --problem %s, or one of %s",
                     sb_problem_name(present), name, sb_problem_name(home), offered.choices);
}

static bool item_suits(const MenuItem *item, Fault *fault) {
    const SbAlgorithm *algorithm = item->request.algorithm;
    SbRequest request = item->request;
    SbError error;
    bool suits = true;
    for (int index = 0; suits && algorithm->parameters[index].name != NULL; index++) {
        suits = item->axes[index] == NULL ||
                axis_suits(item->axes[index], &algorithm->parameters[index], &error);
    }
    return (suits &&
            sb_parameters_complete(algorithm->parameters, request.values, &error) == SB_OK) ||
           fault_set(fault, "algorithm '%s': %s", algorithm->name, error.message);
}

static bool axis_is_used(const Block *block, const Axis *axis, ProblemSet problems, Fault *fault) {
    Suggestion suggestion = suggestion_for(axis->name);
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        for (int index = 0; contains(problems, problem) && index < MAX_CHOSEN; index++) {
            const SbAlgorithm *algorithm = chosen_at(block, problem, index);
            for (int k = 0; algorithm != NULL && algorithm->parameters[k].name != NULL; k++) {
                if (strcmp(algorithm->parameters[k].name, axis->name) == 0) {
                    return true;
                }
                suggestion_offer(&suggestion, algorithm->parameters[k].name);
            }
        }
    }
    fault_unknown(fault, "parameter", &suggestion);
    return fault_set(fault, "for the chosen algorithms: %s", fault->text);
}

bool block_suits(const Block *block, ProblemSet problems, Fault *fault) {
    for (int k = 0; k < block->algorithm_count; k++) {
        if (!algorithm_suits(block->algorithms[k], problems, fault)) {
            return false;
        }
    }
    for (int k = 0; k < block->axis_count; k++) {
        if (!axis_is_used(block, &block->axes[k], problems, fault)) {
            return false;
        }
    }
    for (SbProblem problem = 0; problem < SB_PROBLEM_COUNT; problem++) {
        if (!contains(problems, problem)) {
            continue;
        }
        Menu menu;
        menu_fill(&menu, block, problem);
        if (menu.run_count > MAX_RUNS) {
            return fault_set(fault, "the grid has more points than the limit of %d", MAX_RUNS);
        }
        for (int k = 0; k < menu.item_count; k++) {
            if (!item_suits(&menu.items[k], fault)) {
                return false;
            }
        }
    }
    return true;
}
