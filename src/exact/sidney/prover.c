/* Sidney's decomposition, and then on one machine a tree for each block, as a prover. Minimum cuts
 * cannot be resumed, so each attempt has a budget of its own, which grows with the run. One that
 * fails is repeated once the budget is several times as large. */
#include "exact/general/prover.h"

#include "exact/sidney/block_search.h"
#include "exact/sidney/decomposition.h"

static const double FIRST_UNITS_AN_ARC = 3000;
static const double RETRY_GROWTH = 4;
/* Of the effort, where the relaxation drops nothing, and otherwise. */
static const double EXACT_WEIGHT = 4;
static const double RELAXED_WEIGHT = 0.3;

typedef struct Outcome {
    int64_t block; /* -1 ends a message */
    size_t count;  /* of the tree's values */
    double bound;
    double cost;
    double budget; /* INFINITY once more would not help */
} Outcome;

typedef struct Block {
    int32_t first; /* in the decomposition's sequence */
    int32_t count;
    long double flow_bound;
    Outcome outcome;
    double *tree;
} Block;

typedef struct Sidney {
    SbWork *work;
    const SbPoset *poset;
    double weight;
    double budget;
    double tried;  /* the budget of the decomposition's last attempt */
    bool has_news; /* for the incumbent */
    SbDecomposition parts;
    int32_t *place; /* by node */
    int32_t *best;  /* the sequence, with each block's best */
    SbPiece *hints;
    long double flow_bound;
    Block *blocks; /* those of several nodes; NULL before the decomposition */
    int32_t block_count;
    size_t value_count; /* of the certificate */
    size_t tree_values;
} Sidney;

/* The orders problems have no shop. */
static void *open_sidney(SbWork *work, const SbShop *shop) {
    bool suits = shop == NULL || shop->form == SB_TOTAL_TARDINESS;
    for (int32_t order = 0; shop != NULL && order < shop->order_count; order++) {
        suits = suits && shop->due[order] <= 0;
    }
    const SbPoset *poset = suits ? sb_poset(work) : NULL;
    Sidney *sidney = poset != NULL ? SB_NEW(work, Sidney, 1) : NULL;
    if (sidney != NULL) {
        bool is_exact =
            shop == NULL || (shop->machine_count == 1 && !shop->has_releases && !shop->has_setups &&
                             !shop->has_calendars && !shop->has_deadlines);
        *sidney = (Sidney){.work = work,
                           .poset = poset,
                           .weight = is_exact ? EXACT_WEIGHT : RELAXED_WEIGHT,
                           .parts = sb_decomposition_new(work, poset),
                           .place = SB_NEW(work, int32_t, poset->count),
                           .best = SB_NEW(work, int32_t, poset->count),
                           .hints = SB_NEW(work, SbPiece, poset->count),
                           .value_count = sb_arc_count(poset)};
    }
    return sidney;
}

static void write_certificate(const Sidney *sidney, double *values) {
    memcpy(values, sidney->parts.flows, sb_arc_count(sidney->poset) * sizeof *values);
    values += sb_arc_count(sidney->poset);
    for (const Block *block = sidney->blocks; block < sidney->blocks + sidney->block_count;
         block++) {
        if (block->tree != NULL) {
            *values++ = block->count;
            for (int32_t k = 0; k < block->count; k++) {
                *values++ = sidney->parts.sequence[block->first + k];
            }
            *values++ = (double)block->outcome.count;
            memcpy(values, block->tree, block->outcome.count * sizeof *values);
            values += block->outcome.count;
        }
    }
}

static bool is_due(const Sidney *sidney, double tried) {
    return RETRY_GROWTH * tried <= sidney->budget;
}

static SbDemand prepare(void *state, SbIncumbent *incumbent, const SbBestSchedule *best) {
    Sidney *sidney = state;
    const SbPoset *poset = sidney->poset;
    sidney->budget = FIRST_UNITS_AN_ARC * ((double)sb_arc_count(poset) + poset->count) +
                     sidney->weight * best->searched;
    if (sidney->blocks == NULL) {
        return (SbDemand){is_due(sidney, sidney->tried), EXACT_WEIGHT};
    }
    long double gains = sidney->flow_bound;
    long double losses = 0;
    long double hope = sidney->flow_bound;
    int due = 0;
    for (const Block *block = sidney->blocks; block < sidney->blocks + sidney->block_count;
         block++) {
        gains += block->tree != NULL ? block->outcome.bound : 0;
        losses += block->tree != NULL ? block->flow_bound : 0;
        hope += block->outcome.cost - block->flow_bound;
        due += is_due(sidney, block->outcome.budget);
    }
    double *values = sidney->has_news
                         ? sb_incumbent_raise(incumbent, sb_poset_difference(poset, gains, losses),
                                              SB_SIDNEY_PROOF, sidney->value_count)
                         : NULL;
    if (values != NULL) {
        write_certificate(sidney, values);
    }
    sidney->has_news = false;
    return (SbDemand){hope > incumbent->bound || sidney->weight == EXACT_WEIGHT ? due : 0,
                      sidney->weight};
}

static void decompose(const Sidney *sidney, SbEffort *effort, SbMessage *message) {
    SbWork *work = sidney->work;
    size_t size = (size_t)sidney->poset->count * sizeof(int32_t);
    SbDecomposition parts = sb_decomposition_new(work, sidney->poset);
    bool is_done = sb_sidney_decompose(work, sidney->poset, effort, &parts);
    sb_message_write(work, message, &is_done, sizeof is_done);
    if (is_done) {
        sb_message_write(work, message, parts.sequence, size);
        sb_message_write(work, message, parts.block, size);
        sb_message_write(work, message, parts.flows, sb_arc_count(sidney->poset) * sizeof(double));
    }
    SB_RELEASE(work, parts.sequence, parts.block, parts.flows);
}

/* Returns the values that its certificate may add. */
static size_t search_block(const Sidney *sidney, int32_t number, size_t room, SbEffort *effort,
                           SbMessage *message) {
    SbWork *work = sidney->work;
    const Block *own = &sidney->blocks[number];
    SbPosetBlock block = sb_poset_block(work, sidney->poset, sidney->parts.sequence + own->first,
                                        own->count, sidney->place, own->first);
    SbBlockSearch search = {
        .block = &block, .tree = {.work = work}, .most_values = room + own->outcome.count};
    bool is_final = !sb_failed(work) && sb_search_block(&search, effort);
    sb_tree_survey(&search.tree, INFINITY);
    Outcome outcome = {number, sb_tree_write(&search.tree, search.tree.bound, NULL),
                       search.tree.bound, search.cost, is_final ? INFINITY : sidney->budget};
    sb_message_write(work, message, &outcome, sizeof outcome);
    sb_message_write(work, message, search.sequence, (size_t)own->count * sizeof *search.sequence);
    sb_tree_write(&search.tree, outcome.bound,
                  sb_message_room(work, message, outcome.count * sizeof(double)));
    sb_tree_free(&search.tree);
    sb_release(work, block.order.before);
    return outcome.count > own->outcome.count ? outcome.count - own->outcome.count : 0;
}

static void run(void *state, int share, int shares, SbEffort *effort, SbMessage *message) {
    const Sidney *sidney = state;
    SbWork *work = sidney->work;
    SbEffort attempt = {.allowed = sidney->budget, .deadline = work->deadline};
    if (sidney->blocks == NULL) {
        decompose(sidney, &attempt, message);
        sb_spend(work, effort, attempt.spent);
        return;
    }
    size_t room = (SB_TREE_MOST_VALUES - sidney->tree_values) / (size_t)shares;
    for (int32_t number = 0, due = 0; number < sidney->block_count && !effort->is_over; number++) {
        if (is_due(sidney, sidney->blocks[number].outcome.budget) && due++ % shares == share) {
            SbEffort part = attempt;
            room -= search_block(sidney, number, room, &part, message);
            sb_spend(work, effort, part.spent);
        }
    }
    sb_message_write(work, message, &(Outcome){.block = -1}, sizeof(Outcome));
}

static void list_blocks(Sidney *sidney) {
    SbWork *work = sidney->work;
    const SbPoset *poset = sidney->poset;
    const int32_t *sequence = sidney->parts.sequence;
    SbNodeWeight *weights = sb_move_weights(work, poset, sidney->parts.flows);
    sidney->flow_bound = sb_flow_bound(work, poset, weights, poset->topological, poset->count);
    sidney->blocks = SB_NEW(work, Block, poset->count / 2 + 1);
    for (int32_t first = 0, at = 0; at < poset->count && !sb_failed(work); at++) {
        sidney->place[sequence[at]] = at;
        sidney->best[at] = sequence[at];
        if (at + 1 < poset->count &&
            sidney->parts.block[sequence[at + 1]] == sidney->parts.block[sequence[at]]) {
            continue;
        }
        int32_t count = at + 1 - first;
        if (poset->machines == 1 && count > 1 && count <= SB_MOST_BLOCK_NODES) {
            long double bound = sb_flow_bound(work, poset, weights, sequence + first, count);
            sidney->blocks[sidney->block_count++] =
                (Block){first, count, bound, {.bound = (double)bound, .cost = INFINITY}, NULL};
        }
        first = at + 1;
    }
    sb_release(work, weights);
}

/* Returns whether there is a better sequence. */
static bool merge_decomposition(Sidney *sidney, SbMessage *message) {
    size_t size = (size_t)sidney->poset->count * sizeof(int32_t);
    sidney->tried = sidney->budget;
    if (!*(const bool *)sb_message_read(message, sizeof(bool))) {
        return false;
    }
    memcpy(sidney->parts.sequence, sb_message_read(message, size), size);
    memcpy(sidney->parts.block, sb_message_read(message, size), size);
    size = sb_arc_count(sidney->poset) * sizeof(double);
    memcpy(sidney->parts.flows, sb_message_read(message, size), size);
    list_blocks(sidney);
    return sidney->has_news = true;
}

static bool merge_blocks(Sidney *sidney, SbMessage *message) {
    bool is_better = false;
    for (const Outcome *news = NULL; (news = sb_message_read(message, sizeof *news))->block >= 0;) {
        Block *block = &sidney->blocks[news->block];
        Outcome *old = &block->outcome;
        const int32_t *sequence = sb_message_read(message, (size_t)block->count * sizeof *sequence);
        const double *tree = sb_message_read(message, news->count * sizeof *tree);
        for (int32_t k = 0; k < block->count && news->cost < old->cost; k++) {
            sidney->best[block->first + k] = sidney->parts.sequence[block->first + sequence[k]];
            is_better = true;
        }
        old->cost = sb_min(news->cost, old->cost);
        old->budget = news->budget;
        double *copy = news->count > 0 && news->bound > old->bound
                           ? sb_resize(sidney->work, block->tree, news->count, sizeof *copy)
                           : NULL;
        if (copy != NULL) {
            sidney->value_count +=
                (block->tree == NULL ? (size_t)block->count + 2 : 0) + news->count - old->count;
            sidney->tree_values += news->count - old->count;
            block->tree = memcpy(copy, tree, news->count * sizeof *copy);
            old->count = news->count;
            old->bound = news->bound;
            sidney->has_news = true;
        }
    }
    return is_better;
}

/* The hints' starts are places, so that jobs of length zero keep theirs. */
static const SbPiece *merge(void *state, SbMessage *message) {
    Sidney *sidney = state;
    bool is_better = (sidney->blocks == NULL ? merge_decomposition : merge_blocks)(sidney, message);
    if (!is_better || sb_failed(sidney->work)) {
        return NULL;
    }
    for (int32_t at = 0; at < sidney->poset->count; at++) {
        sidney->hints[sidney->best[at]] =
            (SbPiece){sidney->best[at], sidney->poset->machines == 1 ? 0 : -1, at, at};
    }
    return sidney->hints;
}

const SbProver SB_SIDNEY_PROVER = {"Sidney's decomposition", open_sidney, prepare, run, merge};
