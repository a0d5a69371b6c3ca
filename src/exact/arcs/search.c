#include "exact/arcs/search.h"

#include <math.h>

#include "exact/arcs/branching.h"
#include "exact/arcs/node.h"
#include "exact/tree.h"
#include "model/instance.h"

/* Beyond this many rows the bundle's steps, which are quadratic, take most of the time. */
enum { MOST_ROWS = 500 };
/* The first periods make a graph this small, unless jobs would have fewer periods than this. */
static const double FIRST_GRAPH = 4e4;
static const double LEAST_PERIODS_A_JOB = 8;
static const double BYTES_A_NODE = 200; /* two graphs, their labels and some arcs */
static const double REFINEMENT = 4;
/* Shares of the gap. Coarse periods only give a start for the next. */
static const double COARSE_ACCURACY = 0.02;
static const double ROOT_ACCURACY = 0.005;
static const double NODE_ACCURACY = 0.02;
/* A graph that was too large to link is tried again at every fourth level of the tree. */
enum { LEVELS_BETWEEN_LINKS = 4 };
/* Multipliers have 12 binary places, and room to be four times the cutoff. */
static const double FINEST_SCALE = 4096;
static const double HEADROOM = 4;
/* Of the graphs that a task keeps along its path in the tree. */
static const double MOST_KEPT_UNITS = 2e7;

/* What a task found, before its pieces and nodes. */
typedef struct Finding {
    double cost;
    double period; /* of a new root, or 0 */
    double bound;
    int32_t count;
    int32_t can_branch;
    int32_t is_final;
    int32_t has_pieces;
} Finding;

struct SbArcSearch {
    SbWork *work;
    double coverage;
    double finest_period;
    double first_period;
    double scale;
    double cutoff;
    double period; /* of the tree */
    bool has_final_root;
    SbTree tree;

    /* Each member's own. The solver holds the root's ascent from round to round. */
    SbNodeSolver solver;
    SbSubproblem path[SB_TREE_MOST_DEPTH + 1];
    int32_t path_nodes[SB_TREE_MOST_DEPTH + 1];
    double root_cutoff; /* for which path[0] was built */
    SbPiece *pieces;    /* the best rounding, then room for the next */
    Finding finding;
};

static double size_with_period(SbWork *work, double coverage, double period, double *mean_length) {
    SbArcProblem problem;
    double size =
        sb_arc_problem(work, coverage, period, 1, &problem) ? sb_graph_size(&problem) : INFINITY;
    *mean_length = 0;
    for (int32_t k = 0; k < problem.window_count; k++) {
        *mean_length += problem.windows[k].time / period / problem.window_count;
    }
    sb_release(work, problem.windows);
    return size;
}

static bool choose_periods(SbArcSearch *search) {
    double length = 0;
    double period = 1;
    double limit = (double)search->work->request->memory_limit;
    double most = sb_min(limit > 0 ? limit / BYTES_A_NODE : INFINITY, SB_ARCS_MOST_NODES);
    double size = size_with_period(search->work, search->coverage, period, &length);
    while (size > most && length > LEAST_PERIODS_A_JOB) {
        period = isfinite(size) ? ceil(period * size / most) : period * REFINEMENT;
        size = size_with_period(search->work, search->coverage, period, &length);
    }
    if (size > most || (period > 1 && length < LEAST_PERIODS_A_JOB)) {
        return false;
    }
    search->finest_period = period;
    for (; size > FIRST_GRAPH && length >= REFINEMENT * LEAST_PERIODS_A_JOB; period *= REFINEMENT) {
        size /= REFINEMENT;
        length /= REFINEMENT;
    }
    search->first_period = period;
    return true;
}

SbArcSearch *sb_arc_search_new(SbWork *work, double coverage) {
    const SbInstance *instance = work->instance;
    int64_t classes = instance->identical_machines ? 1 : instance->machine_count;
    if (instance->job_count + classes > MOST_ROWS ||
        sb_entry_count(instance) > SB_ARCS_MOST_NODES) {
        return NULL;
    }
    SbArcSearch *search = SB_ZEROED(work, SbArcSearch, 1);
    if (search != NULL) {
        search->work = search->tree.work = work;
        search->coverage = coverage;
        search->pieces = SB_ZEROED(work, SbPiece, 2 * instance->job_count);
        if (sb_failed(work) || !choose_periods(search)) {
            sb_arc_search_free(search);
            return NULL;
        }
    }
    return search;
}

static void forget_path(SbArcSearch *search, int32_t from_depth) {
    for (int32_t depth = from_depth; depth <= SB_TREE_MOST_DEPTH; depth++) {
        sb_graph_free(search->work, &search->path[depth].graph);
        search->path_nodes[depth] = 0;
    }
}

void sb_arc_search_free(SbArcSearch *search) {
    if (search != NULL) {
        forget_path(search, 0);
        sb_node_solver_close(&search->solver);
        sb_tree_free(&search->tree);
        sb_release(search->work, search->pieces);
        sb_release(search->work, search);
    }
}

static void offer_bound(SbArcSearch *search, SbIncumbent *incumbent) {
    double bound = ceil(search->tree.bound);
    if (search->tree.node_count == 0 || bound <= incumbent->bound) {
        return;
    }
    size_t count = SB_ARCS_HEAD + sb_tree_write(&search->tree, bound, NULL);
    double *values = sb_incumbent_raise(incumbent, bound, SB_ARC_TREE_PROOF, count);
    if (values != NULL) {
        values[SB_ARCS_CUTOFF] = bound;
        values[SB_ARCS_PERIOD] = search->period;
        values[SB_ARCS_SCALE] = search->scale;
        sb_tree_write(&search->tree, bound, values + SB_ARCS_HEAD);
    }
}

int sb_arc_search_prepare(SbArcSearch *search, SbIncumbent *incumbent) {
    if (!(incumbent->cost * HEADROOM <= SB_ARCS_LARGEST_COST) || incumbent->cost < 1) {
        return 0;
    }
    if (search->scale == 0) {
        search->scale = sb_min(ldexp(1, ilogb(SB_ARCS_LARGEST_COST / HEADROOM / incumbent->cost)),
                               FINEST_SCALE);
    }
    search->cutoff = incumbent->cost;
    sb_tree_survey(&search->tree, search->cutoff);
    offer_bound(search, incumbent);
    return sb_incumbent_is_final(incumbent) ? 0
           : search->has_final_root         ? search->tree.open_count
                                            : 1;
}

/* A cheaper schedule lowers the cutoff for the rest of the task. */
static void round_solution(SbArcSearch *search) {
    SbNodeSolver *solver = &search->solver;
    size_t jobs = (size_t)solver->proof.problem.job_count;
    if (solver->subproblem.graph.node_count == 0) {
        return;
    }
    double cost = sb_round_solution(&solver->ascent, search->pieces + jobs);
    if ((!search->finding.has_pieces || cost < search->finding.cost) && !sb_failed(search->work)) {
        memcpy(search->pieces, search->pieces + jobs, jobs * sizeof(SbPiece));
        search->finding.has_pieces = true;
        search->finding.cost = cost;
        solver->proof.cutoff = sb_min(cost, solver->proof.cutoff);
    }
}

/* ---- The root ---- */

static bool begin_root(SbArcSearch *search, double period) {
    SbWork *work = search->work;
    SbNodeSolver *solver = &search->solver;
    size_t count = (size_t)work->instance->job_count + 1;
    double *multipliers = SB_ZEROED(work, double, count);
    if (multipliers != NULL && solver->ascent.stage != NULL) {
        memcpy(multipliers, solver->ascent.stage + 1, count * sizeof *multipliers);
    }
    sb_node_solver_close(solver);
    if (sb_node_solver_open(solver, work, search->coverage, period, search->scale,
                            search->cutoff)) {
        SbArcGraph graph = sb_graph_build(work, &solver->proof.problem, search->cutoff);
        solver->ascent.units += 5 * sb_pass_units(&graph);
        sb_node_begin(solver, (SbSubproblem){.graph = graph, .multipliers = multipliers},
                      period == search->finest_period);
    }
    sb_release(work, multipliers);
    return solver->values != NULL && !sb_failed(work);
}

static void solve_root(SbArcSearch *search, SbEffort *effort) {
    SbNodeSolver *solver = &search->solver;
    Finding *finding = &search->finding;
    bool goes_on = solver->values != NULL || begin_root(search, search->first_period);
    while (goes_on) {
        double period = solver->proof.problem.period;
        bool is_finest = period == search->finest_period;
        solver->proof.cutoff = sb_min(search->cutoff, solver->proof.cutoff);
        bool is_solved = sb_node_solve(solver, is_finest ? ROOT_ACCURACY : COARSE_ACCURACY, effort);
        sb_node_record(solver);
        round_solution(search);
        finding->is_final = is_solved && (is_finest || solver->subproblem.graph.node_count == 0);
        if (finding->is_final) {
            sb_node_choose_branch(solver, effort);
        }
        finding->period = period;
        finding->bound = solver->subproblem.bound;
        finding->count = (int32_t)solver->count;
        finding->can_branch = solver->can_branch;
        goes_on = is_solved && !finding->is_final && !effort->is_over &&
                  begin_root(search, period / REFINEMENT);
    }
}

/* ---- The tree ---- */

/* The root's graph is kept from round to round, and so is charged to no task. */
static void restore_root(SbArcSearch *search) {
    SbNodeSolver *solver = &search->solver;
    if (search->root_cutoff == 0) {
        sb_node_solver_close(solver);
        sb_node_solver_open(solver, search->work, search->coverage, search->period, search->scale,
                            search->cutoff);
    }
    solver->proof.cutoff = search->cutoff;
    forget_path(search, search->root_cutoff == search->cutoff ? 1 : 0);
    if (search->root_cutoff != search->cutoff && !sb_failed(search->work)) {
        search->path[0] = sb_enter_node(&solver->proof, NULL, 0, sb_node_values(&search->tree, 0));
        search->root_cutoff = search->cutoff;
    }
}

/* The node's subproblem, from the nearest ancestor whose graph is still there. */
static const SbSubproblem *restore(SbArcSearch *search, int32_t node, SbEffort *effort) {
    const SbTreeNode *own = &search->tree.nodes[node];
    SbSubproblem *subproblem = &search->path[own->depth];
    SbNodeValues values = sb_node_values(&search->tree, node);
    if (search->path_nodes[own->depth] != node) {
        const SbSubproblem *parent = restore(search, own->parent, effort);
        sb_graph_free(search->work, &subproblem->graph);
        *subproblem = sb_enter_node(&search->solver.proof, parent, (node + 1) % 2, values);
        search->path_nodes[own->depth] = node;
        double units = sb_pass_units(&parent->graph);
        sb_spend(search->work, effort, 4 * (units + sb_pass_units(&subproblem->graph)));
        if (own->depth > 1 && units * own->depth > MOST_KEPT_UNITS) {
            sb_graph_free(search->work, &search->path[own->depth - 1].graph);
            search->path_nodes[own->depth - 1] = 0;
        }
    }
    /* The tree's values move as it grows. A node without stages has no children. */
    subproblem->multipliers =
        values.values + values.count - (size_t)search->work->instance->job_count - 1;
    return subproblem;
}

/* Both children are solved even if the effort ends meanwhile, so that no work is lost. */
static double expand(void *context, int32_t node, SbEffort *effort) {
    SbArcSearch *search = context;
    SbNodeSolver *solver = &search->solver;
    SbEffort unlimited = {.allowed = INFINITY, .deadline = search->work->deadline};
    for (int side = 0; side < 2 && !sb_failed(search->work); side++) {
        const SbSubproblem *parent = restore(search, node, &unlimited);
        solver->ascent.units += 4 * sb_pass_units(&parent->graph);
        SbSubproblem child = sb_enter_side(&solver->proof, parent, side);
        child.bound = parent->graph.node_count > 0 ? child.bound : solver->proof.cutoff;
        sb_node_begin(solver, child,
                      (search->tree.nodes[node].depth + 1) % LEVELS_BETWEEN_LINKS == 0);
        sb_node_solve(solver, NODE_ACCURACY, &unlimited);
        sb_node_record(solver);
        round_solution(search);
        sb_node_choose_branch(solver, &unlimited);
        sb_tree_add(&search->tree, node, solver->subproblem.bound, solver->can_branch,
                    (SbNodeValues){solver->values, solver->count});
    }
    sb_spend(search->work, effort, unlimited.spent);
    return solver->proof.cutoff;
}

void sb_arc_search_run(SbArcSearch *search, int share, int shares, SbEffort *effort,
                       SbMessage *message) {
    SbWork *work = search->work;
    search->finding = (Finding){0};
    if (!search->has_final_root) {
        solve_root(search, effort);
        if (search->finding.period != search->solver.proof.problem.period) {
            search->finding.period = 0;
        }
    } else {
        restore_root(search);
        sb_tree_grow(&search->tree, share, shares, search->cutoff, expand, search, effort, message);
    }
    sb_message_write(work, message, &search->finding, sizeof search->finding);
    sb_message_write(work, message, search->pieces,
                     (size_t)work->instance->job_count * sizeof(SbPiece));
    sb_message_write(work, message, search->solver.values,
                     (size_t)search->finding.count * sizeof(double));
}

SbRounded sb_arc_search_merge(SbArcSearch *search, SbMessage *message) {
    if (search->has_final_root) {
        sb_tree_merge(&search->tree, message);
    }
    const Finding *finding = sb_message_read(message, sizeof *finding);
    const SbPiece *pieces =
        sb_message_read(message, (size_t)search->work->instance->job_count * sizeof *pieces);
    if (finding->period > 0 && finding->count > SB_BRANCH_VALUES) {
        size_t count = (size_t)finding->count;
        sb_tree_free(&search->tree);
        sb_tree_add(&search->tree, -1, finding->bound, finding->can_branch,
                    (SbNodeValues){sb_message_read(message, count * sizeof(double)), count});
        search->period = finding->period;
        search->has_final_root = finding->is_final;
    }
    return (SbRounded){finding->has_pieces ? pieces : NULL, finding->cost};
}
