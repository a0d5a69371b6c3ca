/* Lawler and Labetoulle (1978), as cited in section 2 of Correa, Skutella and Verschae.
 *
 * Jobs and machines are the nodes of a bipartite graph, and the amounts its edges. A node is tight
 * when its remaining load equals the time left. At every moment a matching runs that covers all
 * tight nodes; Birkhoff's theorem says that one exists. We repair the matching only when an amount
 * ends or a node turns tight, so E amounts give O(E) events, each with one breadth-first search:
 * O(E^2) at worst, and near O(E log E) on an LP's sparse solutions.
 *
 * Time is counted in whole ticks, so that tightness is exact. Rounding a tick to a double keeps
 * the order of times, so pieces never overlap. */
#include "rounding/timetable.h"

#include <math.h>

#include "rounding/queue.h"
#include "toolkit/sort.h"

enum { NONE = -1, TICK_BITS = 122, EVENTS_BETWEEN_LOOKS = 1024 };

/* The share of an amount that may be lost or gained to avoid slivers. The checker allows 1e-9. */
static const double TOLERATED_SHARE = 2e-10;
/* Below this share of the total, ticks are too coarse for an amount. */
static const double TINY_SHARE = 0x1p-68;

typedef struct Node {
    SbWide load;     /* what remained when its running piece began */
    int64_t first;   /* of its unfinished half-edges, in input order */
    int64_t running; /* a half-edge */
    int64_t last_piece;
    int64_t version;
    int64_t search;     /* the last one that came here */
    int64_t reached_by; /* the half-edge that takes this node's partner away */
    bool is_leaf;       /* then it is covered whenever it must be, for its neighbour's sake */
} Node;

/* Amount e has the half-edges 2e at its job and 2e + 1 at its machine. */
typedef struct Half {
    int64_t node;
    int64_t next;
    int64_t previous;
} Half;

typedef struct Edge {
    SbWide left;
    SbWide since;
    double tolerance;
} Edge;

typedef struct Timetable {
    SbWork *work;
    const SbAmount *amounts;
    SbPieceList *list;
    Node *nodes;
    Half *halves;
    Edge *edges;
    int64_t *frontier;
    int64_t node_count;
    int64_t searches;
    SbQueue events;
    SbWide now;
    SbWide length;
    double origin;
    double tick;
} Timetable;

bool sb_append_piece(SbWork *work, SbPieceList *list, SbPiece piece) {
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 16;
        SbPiece *pieces = sb_resize(work, list->pieces, capacity, sizeof *pieces);
        if (pieces == NULL) {
            return false;
        }
        list->pieces = pieces;
        list->capacity = capacity;
    }
    list->pieces[list->count++] = piece;
    return true;
}

static double time_at(const Timetable *table, SbWide ticks) {
    return table->origin + (double)ticks * table->tick;
}

static Node *node_at(const Timetable *table, int64_t half) {
    return &table->nodes[table->halves[half].node];
}

static void expect_event(Timetable *table, Node *node, SbWide at) {
    sb_queue_push(table->work, &table->events, (SbQueued){at, node - table->nodes, node->version});
}

static bool tolerates(Edge *edge, double time) {
    if (time > edge->tolerance) {
        return false;
    }
    edge->tolerance -= time;
    return true;
}

static void record_piece(Timetable *table, int64_t amount) {
    Edge *edge = &table->edges[amount];
    if (tolerates(edge, (double)(table->now - edge->since) * table->tick)) {
        return;
    }
    Node *job = node_at(table, 2 * amount);
    Node *machine = node_at(table, 2 * amount + 1);
    SbPiece piece = {table->amounts[amount].job, table->amounts[amount].machine,
                     time_at(table, edge->since), time_at(table, table->now)};
    if (job->last_piece != NONE && job->last_piece == machine->last_piece &&
        tolerates(edge, piece.start - table->list->pieces[job->last_piece].end)) {
        table->list->pieces[job->last_piece].end = piece.end;
    } else if (sb_append_piece(table->work, table->list, piece)) {
        job->last_piece = machine->last_piece = (int64_t)table->list->count - 1;
    }
}

static void unlink_half(Timetable *table, int64_t index) {
    const Half *half = &table->halves[index];
    if (half->previous == NONE) {
        table->nodes[half->node].first = half->next;
    } else {
        table->halves[half->previous].next = half->next;
    }
    if (half->next != NONE) {
        table->halves[half->next].previous = half->previous;
    }
}

static void stop_running(Timetable *table, int64_t amount) {
    record_piece(table, amount);
    Edge *edge = &table->edges[amount];
    SbWide done = table->now - edge->since;
    if (tolerates(edge, (double)(edge->left - done) * table->tick)) {
        done = edge->left;
    }
    edge->left -= done;
    for (int64_t half = 2 * amount; half <= 2 * amount + 1; half++) {
        Node *node = node_at(table, half);
        node->load -= done;
        node->running = NONE;
        node->version++;
        if (edge->left == 0) {
            unlink_half(table, half);
        }
    }
}

static void start_running(Timetable *table, int64_t amount) {
    for (int64_t half = 2 * amount; half <= 2 * amount + 1; half++) {
        node_at(table, half)->running = half;
        node_at(table, half)->version++;
    }
    table->edges[amount].since = table->now;
    expect_event(table, node_at(table, 2 * amount), table->now + table->edges[amount].left);
}

static int64_t half_to_idle_neighbour(const Timetable *table, const Node *node) {
    int64_t half = node->first;
    while (half != NONE && node_at(table, half ^ 1)->running != NONE) {
        half = table->halves[half].next;
    }
    return half;
}

/* An idle node starts at once if it can, and else waits until it turns tight. */
static void find_work(Timetable *table, Node *node) {
    if (node->running != NONE || node->first == NONE) {
        return;
    }
    int64_t half = half_to_idle_neighbour(table, node);
    if (half != NONE) {
        start_running(table, half / 2);
    } else if (!node->is_leaf) {
        expect_event(table, node, table->length - node->load);
    }
}

/* Walks the alternating path back to the idle node at its root. */
static void flip_path(Timetable *table, int64_t half) {
    for (;;) {
        const Node *node = node_at(table, half);
        bool is_root = node->running == NONE;
        if (!is_root) {
            stop_running(table, node->running / 2);
        }
        start_running(table, half / 2);
        if (is_root) {
            return;
        }
        half = node->reached_by;
    }
}

/* Matches a tight node along a path that ends at an idle node or at one that can afford to wait. */
static void cover(Timetable *table, Node *root) {
    int64_t count = 0;
    table->frontier[count++] = root - table->nodes;
    root->search = ++table->searches;
    for (int64_t next = 0; next < count; next++) {
        const Node *node = &table->nodes[table->frontier[next]];
        int64_t half = half_to_idle_neighbour(table, node);
        if (half != NONE) {
            flip_path(table, half);
            return;
        }
        for (half = node->first; half != NONE; half = table->halves[half].next) {
            int64_t taken = node_at(table, half ^ 1)->running;
            Node *displaced = node_at(table, taken ^ 1);
            if (displaced->search == table->searches) {
                continue;
            }
            if (table->edges[taken / 2].since + displaced->load < table->length) {
                stop_running(table, taken / 2);
                flip_path(table, half);
                find_work(table, displaced);
                return;
            }
            displaced->search = table->searches;
            displaced->reached_by = half;
            table->frontier[count++] = displaced - table->nodes;
        }
    }
    sb_fail(table->work, SB_FAULT, "the timetable found no matching for its tight nodes");
}

static void run_events(Timetable *table) {
    for (int64_t node = 0; node < table->node_count; node++) {
        find_work(table, &table->nodes[node]);
    }
    for (int64_t seen = 1; table->events.heap.count > 0 && !sb_failed(table->work); seen++) {
        SbQueued event = sb_wide_heap_pop(&table->events.heap);
        Node *node = &table->nodes[event.item];
        if (event.version != node->version ||
            (seen % EVENTS_BETWEEN_LOOKS == 0 && sb_must_stop(table->work))) {
            continue;
        }
        table->now = event.key;
        int64_t half = node->running;
        if (half == NONE) {
            cover(table, node);
        } else {
            stop_running(table, half / 2);
            find_work(table, node_at(table, half ^ 1));
            find_work(table, node);
        }
    }
}

/* Numbers the machines, then the jobs, and threads each node's half-edges. */
static bool build_graph(Timetable *table, SbKeyed *ends, size_t count) {
    if (!sb_sort(table->work, ends, count)) {
        return false;
    }
    size_t nodes = 0;
    for (size_t k = 0; k < count; k++) {
        nodes += k == 0 || ends[k].key != ends[k - 1].key;
    }
    table->nodes = SB_NEW(table->work, Node, nodes);
    table->frontier = SB_NEW(table->work, int64_t, nodes);
    for (size_t k = 0; k < count && !sb_failed(table->work); k++) {
        int64_t half = ends[k].index;
        bool is_first = k == 0 || ends[k].key != ends[k - 1].key;
        bool is_last = k + 1 == count || ends[k].key != ends[k + 1].key;
        if (is_first) {
            table->nodes[table->node_count++] =
                (Node){.first = half, .running = NONE, .last_piece = NONE, .is_leaf = is_last};
        }
        table->halves[half] = (Half){table->node_count - 1, is_last ? NONE : ends[k + 1].index,
                                     is_first ? NONE : ends[k - 1].index};
        Node *node = node_at(table, half);
        node->load += table->edges[half / 2].left;
        table->length = node->load > table->length ? node->load : table->length;
    }
    return !sb_failed(table->work);
}

/* Tiny amounts run one after another before the rest, which they delay by less than rounding error.
 * Returns the number of half-edges of the others. */
static size_t measure_amounts(Timetable *table, size_t count, SbKeyed *ends) {
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += table->amounts[k].time;
    }
    table->tick = total > 0 ? ldexp(1, ilogb(total) + 1 - TICK_BITS) : 1;
    size_t end_count = 0;
    for (size_t k = 0; k < count; k++) {
        SbAmount amount = table->amounts[k];
        if (amount.time > TINY_SHARE * total) {
            table->edges[k] = (Edge){.left = (SbWide)(amount.time / table->tick),
                                     .tolerance = TOLERATED_SHARE * amount.time};
            ends[end_count++] = (SbKeyed){(1ULL << 31U) + (uint64_t)amount.job, 2 * (int64_t)k};
            ends[end_count++] = (SbKeyed){(uint64_t)amount.machine, 2 * (int64_t)k + 1};
        } else if (amount.time > 0) {
            double end = table->origin + amount.time;
            sb_append_piece(table->work, table->list,
                            (SbPiece){amount.job, amount.machine, table->origin, end});
            table->origin = end;
        }
    }
    return end_count;
}

double sb_timetable(SbWork *work, const SbAmount *amounts, size_t count, double start,
                    SbPieceList *list) {
    Timetable table = {.work = work, .amounts = amounts, .list = list, .origin = start};
    table.edges = SB_NEW(work, Edge, count);
    table.halves = SB_NEW(work, Half, 2 * count);
    SbKeyed *ends = SB_NEW(work, SbKeyed, 2 * count);
    if (!sb_failed(work) && build_graph(&table, ends, measure_amounts(&table, count, ends))) {
        run_events(&table);
    }
    const void *blocks[] = {
        table.edges, table.halves, table.nodes, table.frontier, table.events.heap.items, ends};
    for (size_t k = 0; k < sizeof blocks / sizeof blocks[0]; k++) {
        sb_release(work, blocks[k]);
    }
    return sb_failed(work) ? NAN : time_at(&table, table.now);
}
