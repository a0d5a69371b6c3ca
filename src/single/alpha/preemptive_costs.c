/* The preemptive schedule's cost for every alpha, in O(n log n) however deep preemptions nest.
 *
 * Call the time between two pieces of a job in the LP schedule a gap; gaps nest. Job j completes at
 *
 *     its alpha-point + (1 - alpha) p_j + D(the innermost gap around j),
 *
 * where the delay D is 0 outside all gaps. In a gap of job k, it is the delay around k plus what
 * is left of k if k has reached its alpha-point, and else that delay less what is done of k, but
 * not below 0. As a function of alpha, D falls in steps. Entering the gap adds a step of height p_k
 * at k's share, and cuts what is done of k off the steps at the highest shares.
 *
 * The steps are the leaves of a persistent binary trie over the preemptions, so a gap costs one
 * path to add and one to cut. The weight of a gap's jobs is noted at its root, and sinks to the
 * leaves as the nodes are freed; there, weight times height is what passing that share saves. */
#include "single/alpha/candidates.h"

enum { EMPTY = 0, MOST_LEVELS = 32 };

typedef struct Node {
    double height; /* of all steps below */
    long double weight;
    int32_t child[2]; /* a leaf has child[0] = -1 and child[1] = its piece */
} Node;

typedef struct Gap {
    int32_t root;
    int32_t first_node;
} Gap;

typedef struct Steps {
    Node *node; /* a stack: children lie below their parents */
    int32_t count;
    int32_t capacity;
    int levels;
} Steps;

static int32_t new_node(Steps *steps, double height, int32_t low, int32_t high) {
    steps->node[steps->count] = (Node){height, 0, {low, high}};
    return steps->count++;
}

static int32_t join(Steps *steps, int32_t low, int32_t high) {
    if (low == EMPTY && high == EMPTY) {
        return EMPTY;
    }
    return new_node(steps, steps->node[low].height + steps->node[high].height, low, high);
}

static int32_t add_step(Steps *steps, int32_t at, int level, uint32_t rank, int32_t leaf) {
    if (level == 0) {
        return leaf;
    }
    uint32_t side = (rank >> (unsigned)(level - 1)) & 1U;
    int32_t child[2] = {steps->node[at].child[0], steps->node[at].child[1]};
    child[side] = add_step(steps, child[side], level - 1, rank, leaf);
    return join(steps, child[0], child[1]);
}

static int32_t cut_steps(Steps *steps, int32_t at, double amount) {
    Node node = steps->node[at];
    if (amount <= 0 || amount >= node.height) {
        return amount <= 0 ? at : EMPTY;
    }
    if (node.child[0] < 0) {
        return new_node(steps, node.height - amount, -1, node.child[1]);
    }
    double high = steps->node[node.child[1]].height;
    return amount < high ? join(steps, node.child[0], cut_steps(steps, node.child[1], amount))
                         : join(steps, cut_steps(steps, node.child[0], amount - high), EMPTY);
}

static bool make_room(SbWork *work, Steps *steps) {
    if (steps->capacity - steps->count >= 2 * (MOST_LEVELS + 1)) {
        return true;
    }
    if (steps->capacity > INT32_MAX / 2) {
        return sb_fail(work, SB_NO_MEMORY, "preemptions nest too deeply to cost every alpha");
    }
    Node *node = sb_resize(work, steps->node, 2 * (size_t)steps->capacity, sizeof *node);
    if (node != NULL) {
        steps->node = node;
        steps->capacity *= 2;
    }
    return node != NULL;
}

typedef struct Slice {
    int32_t first;
    int32_t end;
    long double *saving;
} Slice;

static void free_nodes(Steps *steps, int32_t keep, const Slice *slice) {
    while (steps->count > keep) {
        const Node *node = &steps->node[--steps->count];
        if (node->child[0] >= 0) {
            steps->node[node->child[0]].weight += node->weight;
            steps->node[node->child[1]].weight += node->weight;
        } else if (node->child[1] >= slice->first && node->child[1] < slice->end) {
            slice->saving[node->child[1] - slice->first] += node->weight * node->height;
        }
    }
}

/* What passing each piece's preemption saves in delays. That depends on the gap's outermost job
 * alone, so a slice starts and ends with the outermost jobs that overlap it. */
static void fill_savings(SbWork *work, const SbCandidates *candidates, int32_t first, int32_t end,
                         long double *saving) {
    const SbTurns *turns = &candidates->lp->turns;
    Slice slice = {first, end, NULL};
    slice.saving = saving;
    Steps steps = {SB_ZEROED(work, Node, 4 * MOST_LEVELS), 1, 4 * MOST_LEVELS, 0};
    Gap *gap = SB_NEW(work, Gap, candidates->preemption_count + 1);
    if (sb_failed(work)) {
        return;
    }
    while ((1LL << steps.levels) < candidates->preemption_count) {
        steps.levels++;
    }
    int32_t piece = 0;
    for (int32_t k = 0; k < first; k = candidates->next[k] >= 0 ? candidates->next[k] : k + 1) {
        piece = candidates->previous[k] < 0 ? k : piece;
    }
    gap[0] = (Gap){EMPTY, 1};
    for (int32_t depth = 0; piece < end || depth > 0; piece++) {
        const SbJob *job = &candidates->lp->jobs->job[turns->job[piece]];
        if (candidates->previous[piece] >= 0) {
            free_nodes(&steps, gap[depth--].first_node, &slice);
        } else {
            steps.node[gap[depth].root].weight += job->weight;
        }
        if (sb_must_stop_at(work, piece) || !make_room(work, &steps)) {
            break;
        }
        if (candidates->next[piece] >= 0) {
            int32_t leaf = new_node(&steps, job->time, -1, piece);
            int32_t root = add_step(&steps, gap[depth].root, steps.levels,
                                    (uint32_t)candidates->rank[piece], leaf);
            gap[++depth] = (Gap){cut_steps(&steps, root, job->time - turns->left[piece]), leaf};
        }
    }
    sb_release(work, steps.node);
    sb_release(work, gap);
}

/* Goes down from alpha = 1, the LP schedule itself, in which nothing is delayed. */
long double *sb_preemptive_costs(SbWork *work, const SbCandidates *candidates) {
    const SbJobs *jobs = candidates->lp->jobs;
    long double *saving =
        sb_fill_in_team(work, candidates, candidates->lp->turns.count, fill_savings);
    long double *cost = SB_NEW(work, long double, candidates->count);
    SbTimetable timetable = sb_schedule_by_priority(work, jobs, NULL);
    if (sb_failed(work)) {
        return NULL;
    }
    long double total = jobs->instant_cost;
    for (int32_t k = 0; k < timetable.count; k++) {
        const SbPiece *piece = &timetable.piece[k];
        long double weight = jobs->job[piece->job].weight;
        if (candidates->next[k] < 0) {
            total += weight * piece->end;
        } else {
            saving[k] -= weight * (timetable.piece[candidates->next[k]].start - piece->end);
        }
    }
    sb_release(work, timetable.piece);
    int32_t passed = candidates->preemption_count;
    for (int32_t candidate = candidates->count - 1; candidate >= 0; candidate--) {
        while (passed > candidates->passed[candidate]) {
            total += saving[candidates->preemption[--passed]];
        }
        cost[candidate] = total;
    }
    sb_release(work, saving);
    return cost;
}
