#include "verify/general/price_model.h"

#include "verify/general/price_setups.h"

/* Beyond this, machines that differ only in calendars and setups are taken as one open class. */
static const double MOST_OPTIONS = 2e6;

typedef struct Builder {
    SbWork *work;
    const SbShop *shop;
    SbCostModel *model;
    SbShopRules *rules;
    bool is_pooled;
    SbLeastSetup *setups; /* by option */
    double late_span;     /* over which a late job's weight is spread, as a guide */
} Builder;

double sb_open_time(const SbMachineClass *machines, double real_time) {
    const SbClosure *next = machines->closures;
    for (int32_t size = machines->closure_count + 1; size > 1; size -= size / 2) {
        const SbClosure *middle = &next[size / 2];
        next = middle[-1].at + middle->shift <= real_time ? middle : next;
    }
    return sb_min(real_time - next->shift, next->at);
}

/* Open time begins `lead` ticks before real time. */
static void list_closures(const Builder *builder, double lead) {
    const SbShop *shop = builder->shop;
    for (int32_t k = 0; k < builder->model->class_count; k++) {
        SbCalendar calendar = builder->is_pooled ? (SbCalendar){0} : shop->calendar[k];
        SbClosure *closures = SB_NEW(builder->work, SbClosure, calendar.count + 1);
        double shift = -lead;
        for (int32_t period = 0; closures != NULL && period <= calendar.count; period++) {
            bool is_last = period == calendar.count;
            closures[period] =
                (SbClosure){is_last ? INFINITY : calendar.start[period] - shift, shift};
            shift += is_last ? 0 : calendar.end[period] - calendar.start[period];
        }
        builder->rules->classes[k] = (SbMachineClass){
            closures, calendar.count,
            builder->is_pooled ? shop->machine_count : sb_list_size(&shop->machines, k), 0};
        builder->rules->classes[k].last_end =
            closures != NULL ? sb_open_time(&builder->rules->classes[k], shop->horizon) : 0;
    }
}

static void add_arc(const Builder *builder, int32_t tail, int32_t head, double guess) {
    SbShopRules *rules = builder->rules;
    rules->arcs[rules->arc_count++] = (SbPrecedence){tail, head, guess};
    rules->jobs[tail].has_arcs = rules->jobs[head].has_arcs = true;
}

/* The job follows those of the list. */
static void add_job(const Builder *builder, int32_t job, int32_t order, const SbLists *before,
                    int32_t list) {
    const SbShop *shop = builder->shop;
    SbShopJob *own = &builder->rules->jobs[job];
    own->due = order < 0 ? INFINITY : shop->due[order];
    own->weight = order < 0 ? 0 : shop->weight[order] / sb_cost_scale(shop);
    own->ready = job < shop->job_count ? INFINITY : 0;
    for (int32_t k = 0; job < shop->job_count && k < sb_option_count(shop, job); k++) {
        own->ready = sb_min(own->ready, sb_option_at(shop, job, k).release);
        own->must_fit = !sb_pauses(shop->instance, job);
    }
    double time = DBL_MIN;
    SB_EACH(tail, *before, list) {
        time += sb_option_at(shop, *tail, 0).time;
    }
    double rate = job < shop->job_count ? 0 : own->weight / builder->late_span;
    SB_EACH(tail, *before, list) {
        own->ready = sb_max(own->ready, shop->earliest_end[*tail]);
        add_arc(builder, *tail, job, rate * (sb_option_at(shop, *tail, 0).time / time));
    }
}

/* A setup is moved up to its job, which the idle time between them allows. */
static void add_option(const Builder *builder, int32_t job, SbShopOption given,
                       SbLeastSetup setup) {
    const SbShop *shop = builder->shop;
    SbCostModel *model = builder->model;
    const SbShopJob *own = &builder->rules->jobs[job];
    bool takes_time = given.time > 0;
    SbMachineClass machines = takes_time ? builder->rules->classes[given.machine_class]
                                         : (SbMachineClass){&(SbClosure){INFINITY, 0}, 0, 0, 0};
    double start = sb_open_time(&machines, sb_max(given.release, own->ready));
    start = takes_time ? sb_max(start, sb_open_time(&machines, 0) + setup.first_start) : start;
    double deadline = sb_min(job < shop->job_count ? shop->deadline[job] : INFINITY, shop->horizon);
    SbOption *option = &model->options[model->option_count];
    *option = (SbOption){.release = start - (takes_time ? setup.time : 0),
                         .deadline = sb_open_time(&machines, deadline),
                         .length = takes_time ? given.time + setup.time : 0,
                         .job = job,
                         .machine = given.machine_class};
    builder->rules->setup[model->option_count] = option->length - given.time;
    double end = sb_real_time(model, model->option_count, start + given.time, SB_AT_END);
    double late = sb_max(end - own->due, 0);
    option->base = own->weight * (builder->rules->counts_late ? late > 0 : late);
    option->due = sb_max(sb_open_time(&machines, sb_min(own->due, deadline)), start + given.time);
    option->late = own->weight / builder->late_span;
    if (shop->has_orders && takes_time) {
        SB_EACH(order, shop->orders, job) {
            option->due = sb_min(option->due, sb_open_time(&machines, shop->due[*order]));
            option->late += shop->weight[*order] / sb_cost_scale(shop) / builder->late_span /
                            sb_list_size(&shop->members, *order);
        }
        option->due = sb_max(option->due, start + given.time);
    }
    if (!builder->is_pooled && own->must_fit && takes_time) {
        end =
            sb_first_fit(&shop->calendar[given.machine_class],
                         sb_real_time(model, model->option_count, start + given.time, SB_AT_START),
                         given.time) +
            given.time;
    }
    model->option_count += end <= deadline;
}

static void add_jobs(Builder *builder) {
    const SbShop *shop = builder->shop;
    SbCostModel *model = builder->model;
    const SbLeastSetup *setups = builder->setups;
    for (int32_t job = 0; job < model->job_count; job++) {
        int32_t order = job - (shop->has_orders ? shop->job_count : 0);
        if (job < shop->job_count) {
            add_job(builder, job, order, &shop->predecessors, job);
            int32_t count = builder->is_pooled ? 1 : sb_option_count(shop, job);
            for (int32_t k = 0; k < count; k++) {
                add_option(builder, job, sb_option_at(shop, job, k),
                           setups != NULL ? *setups++ : (SbLeastSetup){0});
            }
        } else {
            add_job(builder, job, order, &shop->members, order);
            add_option(builder, job, (SbShopOption){0}, (SbLeastSetup){0});
        }
        model->first_option[job + 1] = model->option_count;
        double weight = builder->rules->jobs[job].weight;
        model->dearest += weight * (builder->rules->counts_late ? 1 : shop->horizon);
    }
}

static void *build_model(SbWork *work, double key) {
    (void)key;
    const SbShop *shop = sb_whole_shop(work);
    double options = shop->options != NULL ? (double)shop->first_option[shop->job_count]
                                           : (double)shop->job_count * shop->class_count;
    bool is_pooled = shop->options == NULL && shop->class_count > 1 && options > MOST_OPTIONS;
    int32_t orders = shop->has_orders ? shop->order_count : 0;
    int32_t jobs = shop->job_count + orders;
    int32_t classes = is_pooled ? 1 : shop->class_count;
    int64_t arcs = shop->predecessors.first[shop->job_count] + shop->members.first[orders];
    options = is_pooled ? shop->job_count : options;
    Builder builder = {work, shop, SB_NEW(work, SbCostModel, 1), SB_NEW(work, SbShopRules, 1),
                       .is_pooled = is_pooled};
    if (sb_failed(work)) {
        return NULL;
    }
    double lead = 0;
    builder.setups = is_pooled ? NULL : sb_least_setups(work, shop, &lead);
    double time = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        time += sb_option_at(shop, job, 0).time;
    }
    *builder.rules = (SbShopRules){.classes = SB_NEW(work, SbMachineClass, classes),
                                   .jobs = SB_ZEROED(work, SbShopJob, jobs),
                                   .setup = SB_NEW(work, double, options + orders),
                                   .arcs = SB_NEW(work, SbPrecedence, arcs + 1),
                                   .counts_late = shop->form == SB_LATE_WEIGHT,
                                   .usual_gap = 2 * time / shop->job_count + shop->longest_setup};
    builder.late_span = builder.rules->counts_late ? 1 + time / shop->machine_count : 1;
    *builder.model = (SbCostModel){.job_count = jobs,
                                   .machine_count = shop->machine_count,
                                   .class_count = classes,
                                   .first_option = SB_ZEROED(work, int32_t, jobs + 1),
                                   .options = SB_NEW(work, SbOption, options + orders),
                                   .total_weight = jobs,
                                   .horizon = shop->horizon + lead,
                                   .in_ticks = true,
                                   .has_windows = true,
                                   .rules = builder.rules};
    if (!sb_failed(work)) {
        list_closures(&builder, lead);
    }
    if (!sb_failed(work)) {
        add_jobs(&builder);
    }
    sb_release(work, builder.setups);
    return sb_failed(work) ? NULL : builder.model;
}

const SbCostModel *sb_price_model(SbWork *work) {
    const SbShop *shop = sb_whole_shop(work);
    if (shop != NULL && shop->form == SB_LARGEST_TARDINESS) {
        sb_fail(work, SB_FAULT, "it is for an objective that is a sum");
    }
    return sb_failed(work) ? NULL : sb_shared(work, build_model, 0);
}
