#include "toolkit/shares.h"

#include <stdbool.h>

#include "toolkit/numbers.h"

static double weight_of(const SbShare *method) {
    return method->most > 0 ? method->weight : 0;
}

double sb_total_weight(const SbShare *methods, int method_count) {
    double total = 0;
    for (int k = 0; k < method_count; k++) {
        total += weight_of(&methods[k]);
    }
    return total;
}

static bool may_take(const SbShare *method, int number) {
    return method->weight > 0 && method->tasks < method->most &&
           (method->tasks > 0 || method->first_task == number || method->first_task == SB_ANY_TASK);
}

void sb_deal_tasks(SbShare *methods, int method_count, SbDealtTask *tasks, int task_count) {
    double total = sb_total_weight(methods, method_count);
    for (SbShare *method = methods; method < methods + method_count; method++) {
        /* What a method cannot take now, it is not owed for ever. */
        method->debt = sb_max(sb_min(method->debt, task_count), -task_count) +
                       task_count * weight_of(method) / total;
        method->tasks = 0;
    }
    for (int number = 0; number < task_count; number++) {
        int chosen = 0;
        for (int k = 1; k < method_count; k++) {
            bool is_owed_more = methods[k].debt >= methods[chosen].debt;
            chosen = is_owed_more && may_take(&methods[k], number) ? k : chosen;
        }
        tasks[number] = (SbDealtTask){chosen, methods[chosen].tasks++};
        methods[chosen].debt--;
    }
}
