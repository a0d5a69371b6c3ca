/* Crossover: wherever two orders have completed the same jobs, one can go on as the other does. So
 * a long order keeps what a search has gained in some places, even if it has lost more in others.
 */

#include "single/heuristics/sequence.h"

/* After a position: which order is better off with the other's beginning. */
typedef enum Switch { NEITHER, OWN_TAKES_OTHER, OTHER_TAKES_OWN } Switch;

typedef struct Track {
    const int32_t *order;
    double *end_at;
} Track;

/* A beginning that ends later delays the rest by at most the difference. Returns whether the best
 * offspring ends as the other order does. */
static bool find_switches(const SbGroup *group, Track own, Track other, const int32_t *own_position,
                          uint8_t *switches) {
    double weight_left = 0;
    for (int32_t k = 0; k < group->count; k++) {
        weight_left += group->job[k].weight;
    }
    long double excess = 0; /* of the best way to follow the other order, over the own */
    for (int32_t k = 0, highest = 0; k < group->count; k++) {
        double weight = group->job[own.order[k]].weight;
        excess += (long double)group->job[other.order[k]].weight * other.end_at[k] -
                  (long double)weight * own.end_at[k];
        weight_left -= weight;
        int32_t position = own_position[other.order[k]];
        highest = position > highest ? position : highest;
        double delay = sb_max(weight_left, 0) * (other.end_at[k] - own.end_at[k]);
        switches[k] = NEITHER;
        if (highest == k && excess < -sb_max(delay, 0)) {
            switches[k] = OWN_TAKES_OTHER;
            excess = -sb_max(delay, 0);
        } else if (highest == k && excess > sb_max(-delay, 0)) {
            switches[k] = OTHER_TAKES_OWN;
            excess = sb_max(-delay, 0);
        }
    }
    return excess < 0;
}

static void cross_into_other(SbWork *work, const SbGroup *group, const int32_t *order,
                             int32_t *other) {
    Track own_track = {order, SB_NEW(work, double, group->count)};
    Track other_track = {other, SB_NEW(work, double, group->count)};
    int32_t *own_position = SB_NEW(work, int32_t, group->count);
    uint8_t *switches = SB_NEW(work, uint8_t, group->count);
    sb_sequence_value(work, group, order, own_track.end_at);
    sb_sequence_value(work, group, other, other_track.end_at);
    if (!sb_failed(work)) {
        for (int32_t k = 0; k < group->count; k++) {
            own_position[order[k]] = k;
        }
        bool follows_other = find_switches(group, own_track, other_track, own_position, switches);
        for (int32_t k = group->count - 1; k >= 0; k--) {
            follows_other = switches[k] == NEITHER ? follows_other : switches[k] == OWN_TAKES_OTHER;
            other[k] = follows_other ? other[k] : order[k];
        }
    }
    SB_RELEASE(work, own_track.end_at, other_track.end_at, own_position, switches);
}

double sb_cross_orders(SbWork *work, const SbGroup *group, int32_t *order, double cost,
                       int32_t *other) {
    cross_into_other(work, group, order, other);
    double crossed = sb_sequence_value(work, group, other, NULL).cost;
    if (crossed >= cost) {
        return cost;
    }
    memcpy(order, other, group->count * sizeof *order);
    return crossed;
}

double sb_cross_with_srpt(SbWork *work, const SbGroup *group, int32_t *order, double cost) {
    int32_t *other = SB_NEW(work, int32_t, group->count);
    SbBusyPiece *piece = SB_NEW(work, SbBusyPiece, 2 * group->count);
    SbDispatch srpt = sb_dispatch(work, group, (SbDispatch){.is_srpt = true, .piece = piece});
    for (int32_t k = 0, done = 0; other != NULL && k < srpt.pieces; k++) {
        other[done] = piece[k].job;
        done += piece[k].left == 0;
    }
    sb_release(work, piece);
    cost = other == NULL || sb_must_stop(work) ? cost
                                               : sb_cross_orders(work, group, order, cost, other);
    sb_release(work, other);
    return cost;
}
