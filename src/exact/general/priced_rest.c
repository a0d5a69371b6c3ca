#include "exact/general/priced_rest.h"

void sb_price_rest(SbPricedRest *rest, const double *values) {
    SbTours *tours = &rest->tours;
    const SbShop *shop = tours->windows.shop;
    rest->values = sb_tours_lay_out(tours, values) ? values : NULL;
    int32_t cells = (tours->steps + 1) * shop->job_count;
    sb_release(tours->work, rest->begun);
    rest->begun = SB_NEW(tours->work, int32_t, cells * shop->class_count);
    for (int32_t k = 0; k < shop->class_count && rest->values != NULL && rest->begun != NULL; k++) {
        rest->dearest[k] = sb_dearest_tour(tours, k, values + SB_TOURS_PRICES);
        for (int32_t cell = 0; cell < cells; cell++) {
            rest->begun[k * cells + cell] =
                tours->labels[cell][tours->labels[cell][0].before >= 0].price;
        }
    }
}

bool sb_rest_is_covered(const SbPricedRest *rest, const SbSmallShop *small,
                        const SbPartial *partial) {
    const SbTours *tours = &rest->tours;
    const SbShop *shop = small->shop;
    double uncovered = 0;
    SB_EACH_JOB(j, partial->left) {
        int32_t job = small->jobs[j].original;
        uncovered += tours->needs_machine[job] ? rest->values[SB_TOURS_PRICES + job] : 0;
    }
    for (int32_t slot = 0; slot < shop->machine_count; slot++) {
        const SbSmallMachine *machine = &partial->machines[slot];
        int32_t k = shop->class_of[machine->id];
        uncovered -= isfinite(machine->free) ? rest->dearest[k] : 0;
        if (machine->last >= 0) {
            const SbSmallJob *last = &small->jobs[machine->last];
            /* Tours may take a family's jobs only in rising order. */
            SB_EACH_JOB(j, last->family & partial->left) {
                uncovered -= small->jobs[j].original < last->original ? INFINITY : 0;
            }
            double since = sb_small_open(small, k, machine->free) -
                           sb_small_open(small, k, tours->windows.opening);
            int32_t step = (int32_t)(since / rest->values[SB_TOURS_GRAIN]);
            uncovered +=
                rest->begun[(k * (tours->steps + 1) + step) * shop->job_count + last->original];
        }
    }
    return uncovered <= 0;
}
