#include "verify/general/price_model.h"

#include "verify/general/price_setups.h"

/* Identical machines are pooled beyond the second number of options, and beyond the first if the
 * closed times in which they do their share of the work differ by at most this part of it. */
static const double MANY_OPTIONS = 4e4;
static const double MOST_OPTIONS = 2e6;
static const double CLOSE_CALENDARS = 0.02;

typedef struct Builder {
    SbWork *work;
    const SbShop *shop;
    SbCostModel *model;
    SbShopRules *rules;
    bool is_pooled;
    SbMachineClass *classes; /* the shop's */
    SbLeastSetup *setups;    /* by option */
    double late_span;        /* over which a late job's weight is spread, as a guide */
} Builder;

double sb_class_open_time(const SbMachineClass *machines, double real_time) {
    const SbClosure *next = machines->closures;
    for (int32_t size = machines->closure_count + 1; size > 1; size -= size / 2) {
        const SbClosure *middle = &next[size / 2];
        next = middle[-1].at + middle->shift <= real_time ? middle : next;
    }
    return sb_min(real_time - next->shift, next->at);
}

/* Open time begins `lead` ticks before real time. */
static SbMachineClass class_new(SbWork *work, SbCalendar calendar, double lead, int32_t size) {
    SbClosure *closures = SB_NEW(work, SbClosure, calendar.count + 1);
    double shift = -lead;
    for (int32_t k = 0; closures != NULL && k <= calendar.count; k++) {
        closures[k] = (SbClosure){k < calendar.count ? calendar.start[k] - shift : INFINITY, shift};
        shift += k < calendar.count ? calendar.end[k] - calendar.start[k] : 0;
    }
    return (SbMachineClass){closures, calendar.count, size, 0};
}

/* The class that reaches each open time as early as the earlier of the two. */
static SbMachineClass pooled(SbWork *work, SbMachineClass one, SbMachineClass other) {
    SbClosure *closures = SB_NEW(work, SbClosure, one.closure_count + other.closure_count + 1);
    int32_t count = 0;
    const SbClosure *a = one.closures;
    const SbClosure *b = other.closures;
    for (bool goes_on = closures != NULL && a != NULL && b != NULL; goes_on;) {
        double at = sb_min(a->at, b->at);
        double shift = sb_min(a->shift, b->shift);
        count -= count > 0 && closures[count - 1].shift == shift;
        closures[count++] = (SbClosure){at, shift};
        goes_on = at < INFINITY;
        a += a->at == at;
        b += b->at == at;
    }
    return (SbMachineClass){closures, count - 1, one.size + other.size, 0};
}

/* An earlier start would tighten an arc, so under precedence a pool is always open. */
static void list_classes(Builder *builder, double lead) {
    const SbShop *shop = builder->shop;
    SbWork *work = builder->work;
    SbMachineClass *classes = builder->rules->classes;
    for (int32_t k = 0; k < shop->class_count && !sb_failed(work); k++) {
        bool is_open = builder->is_pooled && shop->has_precedence;
        builder->classes[k] = class_new(work, is_open ? (SbCalendar){0} : shop->calendar[k], lead,
                                        sb_list_size(&shop->machines, k));
        if (!builder->is_pooled || k == 0) {
            classes[k] = builder->classes[k];
        } else if (!sb_failed(work)) {
            const SbClosure *old = k > 1 ? classes->closures : NULL;
            *classes = pooled(work, *classes, builder->classes[k]);
            sb_release(work, old);
        }
    }
    for (int32_t k = 0;
         !sb_failed(work) && k < builder->model->class_count && classes[k].closures != NULL; k++) {
        classes[k].last_end = sb_class_open_time(&classes[k], shop->horizon);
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
    builder->model->dearest += own->weight * (builder->rules->counts_late ? 1 : shop->horizon);
    own->ready = job < shop->job_count ? INFINITY : 0;
    for (int32_t k = 0; job < shop->job_count && k < sb_option_count(shop, job); k++) {
        own->ready = sb_min(own->ready, sb_option_at(shop, job, k).release);
        own->must_fit = !builder->is_pooled && !sb_pauses(shop->instance, job);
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

/* An option, in its class's open time unless it takes none. */
typedef struct Window {
    int32_t machine_class;
    double time;
    double start; /* the earliest */
    double setup; /* which is moved up to its job, as the idle time between them allows */
} Window;

static Window window_of(const Builder *builder, int32_t job, int32_t index, SbLeastSetup setup) {
    SbShopOption given = sb_option_at(builder->shop, job, index);
    const SbMachineClass *machines = &builder->classes[given.machine_class];
    double ready = sb_max(given.release, builder->rules->jobs[job].ready);
    double start = sb_max(sb_class_open_time(machines, ready),
                          sb_class_open_time(machines, 0) + setup.first_start);
    return given.time > 0 ? (Window){given.machine_class, given.time, start, setup.time}
                          : (Window){.machine_class = given.machine_class, .start = ready};
}

/* For the first rates, an order's weight is divided among its jobs. */
static void guess_costs(const Builder *builder, SbOption *option, double end) {
    const SbShop *shop = builder->shop;
    const SbShopJob *own = &builder->rules->jobs[option->job];
    double late = sb_max(end - own->due, 0);
    double due = own->due;
    option->base = own->weight * (builder->rules->counts_late ? late > 0 : late);
    if (option->length > 0) {
        SB_EACH(order, shop->orders, option->job) {
            due = sb_min(due, shop->due[*order]);
            option->late += shop->weight[*order] / sb_cost_scale(shop) / builder->late_span /
                            sb_list_size(&shop->members, *order);
        }
    }
    due = sb_class_open_time(&builder->rules->classes[option->machine], sb_min(due, shop->horizon));
    option->due = sb_max(due, option->release + option->length);
}

/* Unless it cannot meet the deadline. */
static void add_option(const Builder *builder, int32_t job, Window window, double deadline) {
    SbCostModel *model = builder->model;
    int32_t index = model->option_count;
    const SbMachineClass *machines = &builder->rules->classes[window.machine_class];
    model->options[index] =
        (SbOption){.release = window.start - window.setup,
                   .deadline = window.time > 0 ? sb_class_open_time(machines, deadline) : deadline,
                   .length = window.time + window.setup,
                   .job = job,
                   .machine = window.machine_class};
    builder->rules->setup[index] = window.setup;
    double end = sb_real_time(model, index, window.start + window.time, SB_AT_END);
    guess_costs(builder, &model->options[index], end);
    if (builder->rules->jobs[job].must_fit && window.time > 0) {
        double start = sb_real_time(model, index, window.start + window.time, SB_AT_START);
        end = sb_first_fit(&builder->shop->calendar[window.machine_class], start, window.time) +
              window.time;
    }
    model->option_count += end <= deadline;
}

static void add_jobs(Builder *builder) {
    const SbShop *shop = builder->shop;
    SbCostModel *model = builder->model;
    const SbLeastSetup *setups = builder->setups;
    for (int32_t job = 0; job < shop->job_count; job++) {
        add_job(builder, job, shop->has_orders ? -1 : job, &shop->predecessors, job);
        double deadline = sb_min(shop->deadline[job], shop->horizon);
        Window least = {0, 0, INFINITY, INFINITY};
        for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
            Window own = window_of(builder, job, k, setups != NULL ? *setups++ : (SbLeastSetup){0});
            least = (Window){0, own.time, sb_min(least.start, own.start),
                             sb_min(least.setup, own.setup)};
            if (!builder->is_pooled) {
                add_option(builder, job, own, deadline);
            }
        }
        if (builder->is_pooled) {
            add_option(builder, job, least, deadline);
            builder->rules->jobs[job].ready *= shop->has_precedence;
        }
        model->first_option[job + 1] = model->option_count;
    }
    for (int32_t job = shop->job_count; job < model->job_count; job++) {
        add_job(builder, job, job - shop->job_count, &shop->members, job - shop->job_count);
        add_option(builder, job, (Window){.start = builder->rules->jobs[job].ready}, shop->horizon);
        model->first_option[job + 1] = model->option_count;
    }
}

static double total_time(const SbShop *shop) {
    double time = 0;
    for (int32_t job = 0; job < shop->job_count; job++) {
        time += sb_option_at(shop, job, 0).time;
    }
    return time;
}

static double option_count(const SbShop *shop) {
    return shop->options != NULL ? (double)shop->first_option[shop->job_count]
                                 : (double)shop->job_count * shop->class_count;
}

static void *build_model(SbWork *work, double is_pooled) {
    const SbShop *shop = sb_whole_shop(work);
    int32_t orders = shop->has_orders ? shop->order_count : 0;
    int32_t jobs = shop->job_count + orders;
    int32_t classes = is_pooled > 0 ? 1 : shop->class_count;
    int64_t arcs = shop->predecessors.first[shop->job_count] + shop->members.first[orders];
    double options = is_pooled > 0 ? shop->job_count : option_count(shop);
    Builder builder = {work,
                       shop,
                       SB_NEW(work, SbCostModel, 1),
                       SB_NEW(work, SbShopRules, 1),
                       is_pooled > 0,
                       .classes = SB_NEW(work, SbMachineClass, shop->class_count)};
    if (sb_failed(work)) {
        return NULL;
    }
    double lead = 0;
    builder.setups = is_pooled > 0 && option_count(shop) > MOST_OPTIONS
                         ? NULL
                         : sb_least_setups(work, shop, &lead);
    double time = total_time(shop);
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
    list_classes(&builder, lead);
    if (!sb_failed(work)) {
        add_jobs(&builder);
    }
    SB_RELEASE(work, builder.setups, builder.classes);
    return sb_failed(work) ? NULL : builder.model;
}

const SbCostModel *sb_pooled_price_model(SbWork *work) {
    return sb_shared(work, build_model, 1);
}

static bool is_worth_pooling(const SbShop *shop) {
    if (shop->options != NULL || shop->class_count == 1 || option_count(shop) <= MANY_OPTIONS) {
        return false;
    }
    double share = total_time(shop) / shop->machine_count;
    double first = INFINITY;
    double last = 0;
    for (int32_t k = 0; k < shop->class_count; k++) {
        double end = sb_after_work(&shop->calendar[k], 0, share);
        first = sb_min(first, end);
        last = sb_max(last, end);
    }
    return option_count(shop) > MOST_OPTIONS ||
           (!shop->has_precedence && last - first <= CLOSE_CALENDARS * share);
}

const SbCostModel *sb_price_model(SbWork *work) {
    const SbShop *shop = sb_whole_shop(work);
    if (shop != NULL && shop->form == SB_LARGEST_TARDINESS) {
        sb_fail(work, SB_FAULT, "it is for an objective that is a sum");
    }
    return shop == NULL || sb_failed(work) ? NULL
                                           : sb_shared(work, build_model, is_worth_pooling(shop));
}
