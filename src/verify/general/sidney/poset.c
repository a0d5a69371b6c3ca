#include "verify/general/sidney/poset.h"

#include <float.h>

#include "toolkit/sort.h"

static const SbShop *shop_of_orders(SbWork *work) {
    SbInstance *copy = SB_NEW(work, SbInstance, 1);
    if (copy == NULL) {
        return NULL;
    }
    *copy = *work->instance;
    copy->objective = SB_MIN_COMPLETION;
    return sb_shop_of(work, copy);
}

static void add_node(SbPoset *poset, double time, const SbLists *lists, int32_t list) {
    int32_t node = poset->count++;
    int64_t *first = poset->predecessors.first;
    first[node + 1] = first[node];
    SB_EACH(before, *lists, list) {
        poset->predecessors.item[first[node + 1]++] = *before;
    }
    poset->time[node] = time;
    poset->is_whole = poset->is_whole && time == floor(time);
}

static void *build_poset(SbWork *work, double key) {
    (void)key;
    const SbShop *shop = work->problem == SB_GENERAL ? sb_shop(work) : shop_of_orders(work);
    SbPoset *poset = SB_NEW(work, SbPoset, 1);
    if (sb_failed(work)) {
        return NULL;
    }
    int64_t most = (int64_t)shop->job_count + shop->order_count;
    int64_t arcs =
        shop->predecessors.first[shop->job_count] + shop->members.first[shop->order_count];
    *poset =
        (SbPoset){.machines = shop->machine_count,
                  .time = SB_NEW(work, double, most),
                  .weight = SB_ZEROED(work, double, most),
                  .predecessors = {SB_ZEROED(work, int64_t, most + 1), SB_NEW(work, int32_t, arcs)},
                  .topological = SB_NEW(work, int32_t, most),
                  .is_whole = true};
    for (int32_t job = 0; job < shop->job_count && !sb_failed(work); job++) {
        double time = INFINITY;
        for (int32_t k = 0; k < sb_option_count(shop, job); k++) {
            time = sb_min(sb_option_at(shop, job, k).time, time);
        }
        poset->topological[job] = shop->topological[job];
        add_node(poset, time, &shop->predecessors, job);
    }
    for (int32_t order = 0; order < shop->order_count && !sb_failed(work); order++) {
        double weight = shop->weight[order];
        if (shop->form != SB_TOTAL_TARDINESS || shop->due[order] > 0 || weight == 0) {
            continue;
        }
        poset->is_whole = poset->is_whole && weight == floor(weight);
        if (sb_list_size(&shop->members, order) == 1) {
            poset->weight[shop->members.item[shop->members.first[order]]] += weight;
        } else {
            poset->topological[poset->count] = poset->count;
            poset->weight[poset->count] = weight;
            add_node(poset, 0, &shop->members, order);
        }
    }
    return poset;
}

const SbPoset *sb_poset(SbWork *work) {
    if (work->problem != SB_GENERAL && work->problem != SB_ORDERS &&
        work->problem != SB_ORDERS_PMTN) {
        sb_fail(work, SB_FAULT, "it is for the problems 'general', 'orders' and 'orders-pmtn'");
    }
    return sb_failed(work) ? NULL : sb_shared(work, build_poset, work->problem);
}

SbNodeWeight *sb_move_weights(SbWork *work, const SbPoset *poset, const double *flows) {
    SbNodeWeight *weights = SB_ZEROED(work, SbNodeWeight, poset->count);
    for (int32_t k = poset->count - 1; k >= 0 && weights != NULL; k--) {
        int32_t node = poset->topological[k];
        weights[node].kept += poset->weight[node];
        SB_EACH(before, poset->predecessors, node) {
            long double flow = sb_max(flows[before - poset->predecessors.item], 0);
            flow = flow < weights[node].kept ? flow : weights[node].kept;
            weights[node].kept -= flow;
            weights[node].passed += flow;
            weights[*before].kept += flow;
        }
    }
    return weights;
}

long double sb_flow_bound(SbWork *work, const SbPoset *poset, const SbNodeWeight *weights,
                          const int32_t *nodes, int32_t count) {
    SbKeyed *by_ratio = SB_NEW(work, SbKeyed, count);
    for (int32_t k = 0; k < count && !sb_failed(work); k++) {
        double time = poset->time[nodes[k]];
        double ratio = time > 0 ? (double)(weights[nodes[k]].kept / time) : INFINITY;
        by_ratio[k] = (SbKeyed){~sb_key_of(ratio), nodes[k]};
    }
    long double total = 0;
    long double done = 0;
    for (int32_t k = sb_sort(work, by_ratio, (size_t)count) ? 0 : count; k < count; k++) {
        SbNodeWeight weight = weights[by_ratio[k].index];
        long double time = poset->time[by_ratio[k].index];
        total +=
            weight.kept * ((done + time / 2) / poset->machines + time / 2) + weight.passed * time;
        done += time;
    }
    sb_release(work, by_ratio);
    return total;
}

/* A rounded flow is exact for slightly larger weights of the nodes that it comes from. */
double sb_poset_difference(const SbPoset *poset, long double gains, long double losses) {
    long double steps = (long double)sb_arc_count(poset) + poset->count;
    return sb_max(
        (double)(gains - losses - (8 * DBL_EPSILON + 4 * steps * LDBL_EPSILON) * (gains + losses)),
        0);
}
