#include "general/heuristics/margins.h"

/* A late order's weight goes to its last job. */
static void set_own_rates(const SbShop *shop, const SbJobList *list, SbMargin *margins) {
    for (int32_t job = 0; job < shop->job_count; job++) {
        margins[job].rate = 0;
    }
    for (int32_t order = 0; shop->form == SB_TOTAL_TARDINESS && order < shop->order_count;
         order++) {
        int32_t last = shop->members.item[shop->members.first[order]];
        SB_EACH(job, shop->members, order) {
            last = list->end[*job] > list->end[last] ? *job : last;
        }
        margins[last].rate += list->end[last] >= shop->due[order] ? shop->weight[order] : 0;
    }
}

static void precede(SbMargin *margin, const SbMargin *next, double gap, bool holds_up) {
    margin->latest = sb_min(margin->latest, next->latest - gap);
    margin->feasible = sb_min(margin->feasible, next->feasible - gap);
    margin->rate += holds_up ? next->rate : 0;
}

/* A job that its machine and a predecessor both hold up counts for the predecessor. */
void sb_find_margins(SbWork *work, const SbShop *shop, const SbShopScales *scales,
                     const SbJobList *list, int32_t first, SbMargin *margins, int32_t *next) {
    bool *is_counted = SB_ZEROED(work, bool, shop->job_count);
    if (is_counted == NULL) {
        return;
    }
    set_own_rates(shop, list, margins);
    for (int32_t machine = 0; machine < shop->machine_count; machine++) {
        next[machine] = -1;
    }
    for (int32_t place = shop->job_count - 1; place >= first; place--) {
        int32_t job = list->job[place];
        int32_t machine = list->machine[job];
        SbMargin *margin = &margins[job];
        margin->latest = scales->due[job];
        margin->feasible = shop->deadline[job];
        SB_EACH(after, shop->successors, job) {
            bool holds_up = !is_counted[*after] && list->start[*after] == list->end[job];
            precede(margin, &margins[*after], 0, holds_up);
            is_counted[*after] |= holds_up;
        }
        int32_t after = sb_holds_machine(shop, list, job) ? next[machine] : -1;
        if (after >= 0) {
            SbShopOption option = sb_option_on(shop, after, machine);
            double start = sb_next_start(shop, after, option, (SbMachineState){0, job},
                                         sb_predecessors_end(shop, after, list->end));
            bool holds_up = !is_counted[after] && start < list->start[after];
            precede(margin, &margins[after], sb_shop_setup(shop, option.machine_class, job, after),
                    holds_up);
        }
        next[machine] = sb_holds_machine(shop, list, job) ? job : next[machine];
        margin->latest -= list->end[job] - list->start[job];
        margin->feasible -= list->end[job] - list->start[job];
    }
    sb_release(work, is_counted);
}
