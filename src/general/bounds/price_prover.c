/* Runs `mincost`'s ascent of the prices on the shop's cost model. */
#include "general/bounds/provers.h"
#include "mincost/bounds/bounds.h"
#include "verify/general/price_model.h"

/* The prices get as much effort as the search until they have had this, and then a quarter. */
static const double PRICING_A_JOB = 5e5;
static const double LEAST_PRICING = 2e8;

typedef struct Pricer {
    SbWork *work;
    const SbShop *shop;
    SbCostIncumbent guide;
    SbPriceTask task;
    SbPiece *hints;
} Pricer;

static void *open_pricer(SbWork *work, const SbShop *shop) {
    const SbCostModel *model = shop->form != SB_LARGEST_TARDINESS ? sb_price_model(work) : NULL;
    Pricer *pricer = model != NULL ? SB_NEW(work, Pricer, 1) : NULL;
    if (pricer != NULL) {
        *pricer = (Pricer){work,
                           shop,
                           {sb_incumbent(work), model, {1, NAN}, sb_slots_new(work, model), false},
                           {.hints = SB_ZEROED(work, SbJobHint, model->job_count)},
                           SB_NEW(work, SbPiece, shop->job_count)};
    }
    return pricer;
}

/* Leaves out the jobs on machines where they could never meet their deadlines. */
static void take_schedule(Pricer *pricer, const SbBestSchedule *best) {
    const SbShop *shop = pricer->shop;
    const SbCostModel *model = pricer->guide.model;
    SbSlots *schedule = &pricer->guide.schedule;
    *schedule = (SbSlots){.slots = schedule->slots};
    for (int32_t job = 0; job < shop->job_count; job++) {
        int32_t machine = best->machine[job];
        int32_t machine_class =
            machine < 0 || model->class_count == 1 ? 0 : shop->class_of[machine];
        for (int32_t k = model->first_option[job]; k < model->first_option[job + 1]; k++) {
            const SbOption *option = &model->options[k];
            if (option->machine == machine_class && option->length > 0) {
                double end =
                    sb_class_open_time(&model->rules->classes[machine_class],
                                       sb_min(best->end[job] * shop->scale, shop->horizon));
                if (model->rules->counts_late && end > option->due + option->length) {
                    /* The search puts it anywhere, but it is its due date that is crowded. */
                    end = option->due + option->length;
                    int32_t size = sb_list_size(&shop->machines, machine_class);
                    machine = shop->machines.item[shop->machines.first[machine_class] + job % size];
                }
                SbSlot slot = {end - option->length, end, k, machine - machine_class};
                schedule->slots[schedule->count++] = slot;
                schedule->cost += sb_option_cost(option, end);
            }
        }
    }
}

static SbDemand prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best) {
    Pricer *pricer = state;
    SbCostIncumbent *guide = &pricer->guide;
    const SbIncumbent *own = &guide->bounds;
    if (own->values != NULL) {
        const char *kind = isinf(own->bound) ? SB_SHOP_OVERLOAD_PROOF : SB_SHOP_PRICES_PROOF;
        sb_incumbent_offer_bound(incumbent, own->bound,
                                 (SbCertificate){kind, own->values, own->certificate.count});
    }
    if (incumbent->cost < own->cost || isinf(own->cost)) {
        take_schedule(pricer, best);
        guide->meets_goal = isfinite(incumbent->cost);
        guide->bounds.cost = incumbent->cost;
        guide->schedule.cost = guide->meets_goal ? incumbent->cost : guide->schedule.cost;
    }
    bool is_young = pricer->task.spent < LEAST_PRICING + PRICING_A_JOB * guide->model->job_count;
    bool is_passed = incumbent->bound > own->bound;
    return (SbDemand){!pricer->task.is_final, is_young ? 1 : is_passed ? 0.05 : 0.25};
}

static void run(void *state, int share, int shares, SbEffort *effort, SbMessage *message) {
    (void)share, (void)shares;
    Pricer *pricer = state;
    sb_run_price_task(pricer->work, &pricer->task, &pricer->guide, effort, message);
}

static SbPiece hint_for(const Pricer *pricer, int32_t job) {
    const SbShop *shop = pricer->shop;
    const SbCostModel *model = pricer->guide.model;
    SbJobHint hint = pricer->task.hints[job];
    int32_t machine_class = model->options[hint.option].machine;
    double start = sb_real_time(model, hint.option, hint.end, SB_AT_START);
    double end = sb_real_time(model, hint.option, hint.end, SB_AT_END);
    const SbShopJob *own = &model->rules->jobs[job];
    bool is_free = model->rules->counts_late && !own->has_arcs && isinf(shop->deadline[job]);
    /* Under level prices any place that is on time is as cheap, and due dates tell the order. */
    double delay = !is_free         ? 0
                   : end > own->due ? shop->horizon
                                    : sb_min(own->due, shop->horizon) - end;
    return (SbPiece){.job = job,
                     .machine = model->rules->classes[machine_class].size == 1
                                    ? shop->machines.item[shop->machines.first[machine_class]]
                                    : -1,
                     .start = start + delay,
                     .end = end + delay};
}

static const SbPiece *merge(void *state, SbMessage *message) {
    Pricer *pricer = state;
    int version = pricer->task.hint_version;
    sb_merge_price_task(pricer->work, &pricer->task, &pricer->guide, message);
    if (pricer->task.hint_version == version) {
        return NULL;
    }
    for (int32_t job = 0; job < pricer->shop->job_count; job++) {
        pricer->hints[job] = hint_for(pricer, job);
    }
    return pricer->hints;
}

const SbProver SB_PRICE_PROVER = {"prices", open_pricer, prepare, run, merge};
