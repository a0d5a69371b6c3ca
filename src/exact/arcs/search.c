#include "exact/arcs/search.h"

#include <math.h>

#include "exact/arcs/node.h"
#include "exact/arcs/solution.h"
#include "exact/tree.h"
#include "model/instance.h"
#include "verify/general/whole_shop.h"

/* The first periods make a graph this small, unless jobs would have fewer periods than this. */
static const double FIRST_GRAPH = 4e4;
static const double LEAST_PERIODS_A_JOB = 8;
static const double BYTES_A_NODE = 200; /* two graphs, their labels and some arcs */
/* A node of the tree refines to a smaller graph than the root, so that a task stays short. */
static const double MOST_PLACES_AT_A_NODE = 3e5;
/* Shares of the gap. */
static const double ROOT_ACCURACY = 0.005;
static const double NODE_ACCURACY = 0.02;
/* A graph that was too large to link is tried again at every fourth level of the tree. */
enum { LEVELS_BETWEEN_LINKS = 4 };
enum { BUILD_PASSES = 10, SIDE_PASSES = 4 }; /* the effort, against labelling once */
/* Multipliers have 12 binary places, and room to be four times the cutoff. */
static const double FINEST_SCALE = 4096;
static const double HEADROOM = 4;
static const double HEADROOM_FOR_CUTS = 8; /* whose multipliers are limited in sum */
/* A shop's costs that are not whole, or too large, are rounded to this many bits. */
enum { COST_BITS = 25 };
/* Of the graphs that a task keeps along its path in the tree. */
static const double MOST_KEPT_UNITS = 2e7;

/* What a task found, before its pieces and nodes. */
typedef struct Finding {
    double cost;
    double bound; /* these four are for a new root */
    int32_t count;
    int32_t can_branch;
    int32_t is_final;
    int32_t has_pieces;
} Finding;

struct SbArcSearch {
    SbWork *work;
    double coverage;
    double most_places;
    double first_period;
    double scale;
    SbArcProblem outline; /* without its arrays */
    double cutoff;
    double least_rounded; /* by rounded times, so maybe below every schedule's cost */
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

static bool choose_period(SbArcSearch *search) {
    double limit = (double)search->work->request->memory_limit;
    search->most_places = sb_min(limit > 0 ? limit / BYTES_A_NODE : INFINITY, SB_ARCS_MOST_PLACES);
    SbArcProblem problem;
    bool suits = sb_arc_problem(search->work, search->coverage, 1, 1, &problem);
    double starts = 0;
    double time = 0;
    for (int32_t k = 0; suits && k < problem.window_count; k++) {
        starts += sb_max(problem.windows[k].last_useful - problem.windows[k].release, 0);
        time += problem.windows[k].time / problem.window_count;
    }
    double period = 1;
    while ((starts / period > FIRST_GRAPH && time / period >= 2 * LEAST_PERIODS_A_JOB) ||
           problem.horizon / period >= SB_ARCS_MOST_PERIODS) {
        period *= 2;
    }
    search->first_period = period;
    search->outline = problem;
    sb_arc_problem_free(search->work, &problem);
    return suits && starts / period + 2.0 * problem.window_count <= search->most_places;
}

SbArcSearch *sb_arc_search_new(SbWork *work, double coverage) {
    const SbInstance *instance = work->instance;
    int64_t classes = instance->identical_machines ? 1 : instance->machine_count;
    if (instance->job_count + classes > SB_ARCS_MOST_ROWS ||
        sb_entry_count(instance) > SB_ARCS_MOST_PLACES) {
        return NULL;
    }
    SbArcSearch *search = SB_ZEROED(work, SbArcSearch, 1);
    if (search != NULL) {
        search->work = search->tree.work = work;
        search->tree.is_whole = true;
        search->least_rounded = INFINITY;
        search->coverage = coverage;
        search->pieces = SB_ZEROED(work, SbPiece, 2 * instance->job_count);
        if (sb_failed(work) || !choose_period(search)) {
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
    double proved = sb_arc_bound(search->work, &search->outline, bound);
    if (search->tree.node_count == 0 || proved <= incumbent->bound) {
        return;
    }
    size_t size = sb_head_size(search->work);
    const char *kind = search->outline.shop != NULL ? SB_SHOP_ARC_TREE_PROOF : SB_ARC_TREE_PROOF;
    double *values = sb_incumbent_raise(incumbent, proved, kind,
                                        size + sb_tree_write(&search->tree, bound, NULL));
    if (values != NULL) {
        const double head[] = {bound, search->first_period, search->scale, search->outline.unit};
        memcpy(values, head, size * sizeof *head);
        sb_tree_write(&search->tree, bound, values + size);
    }
}

/* Without a schedule, a shop's tree looks for any, or proves that there is none. */
static double shop_cutoff(SbArcSearch *search, double cost) {
    SbWork *work = search->work;
    SbArcProblem *outline = &search->outline;
    cost *= sb_cost_scale(outline->shop);
    double most = sb_min(cost, outline->largest_cost + 1);
    bool is_whole = work->units.is_whole && sb_cost_scale(outline->shop) == 1;
    if (search->scale == 0 && most > 0 && (!is_whole || most * HEADROOM > SB_ARCS_LARGEST_COST)) {
        double unit = sb_min(sb_max(ldexp(1, COST_BITS - ilogb(most)), 1 / SB_ARCS_LARGEST_UNIT),
                             SB_ARCS_LARGEST_UNIT);
        sb_arc_problem(work, 1, 1, unit, outline);
        sb_arc_problem_free(work, outline);
    }
    return sb_min(sb_min(ceil(cost * outline->unit), outline->largest_cost + 1),
                  search->least_rounded);
}

int sb_arc_search_prepare(SbArcSearch *search, SbIncumbent *incumbent) {
    double cutoff =
        search->outline.shop != NULL ? shop_cutoff(search, incumbent->cost) : incumbent->cost;
    if (!(cutoff * HEADROOM <= SB_ARCS_LARGEST_COST) || cutoff < 1) {
        return 0;
    }
    if (search->scale == 0) {
        double room = SB_ARCS_LARGEST_COST / cutoff / HEADROOM /
                      (search->outline.precedence_count > 0 ? HEADROOM_FOR_CUTS : 1);
        search->scale = ldexp(1, ilogb(sb_min(sb_max(room, 1), FINEST_SCALE)));
    }
    search->cutoff = cutoff;
    sb_tree_survey(&search->tree, search->cutoff);
    offer_bound(search, incumbent);
    return sb_incumbent_is_final(incumbent) ? 0
           : search->has_final_root         ? search->tree.open_count
                                            : 1;
}

/* A cheaper schedule lowers the cutoff for the rest of the task. */
static void round_solution(SbArcSearch *search) {
    SbNodeSolver *solver = &search->solver;
    size_t jobs = (size_t)search->work->instance->job_count;
    if (solver->subproblem.graph.node_count == 0) {
        return;
    }
    double cost =
        sb_round_solution(&solver->ascent, solver->subproblem.graph.period, search->pieces + jobs);
    if ((!search->finding.has_pieces || cost < search->finding.cost) && !sb_failed(search->work)) {
        memcpy(search->pieces, search->pieces + jobs, jobs * sizeof(SbPiece));
        search->finding.has_pieces = true;
        search->finding.cost = cost;
        solver->proof.cutoff = sb_min(cost, solver->proof.cutoff);
    }
}

/* ---- The root ---- */

static bool open_solver(SbArcSearch *search) {
    return search->solver.values != NULL ||
           sb_node_solver_open(&search->solver, search->work, search->coverage,
                               search->first_period, search->scale, search->outline.unit);
}

static void solve_root(SbArcSearch *search, SbEffort *effort) {
    SbNodeSolver *solver = &search->solver;
    if (solver->count == 0) {
        solver->proof.cutoff = search->cutoff;
        SbSubproblem root = sb_enter_root(&solver->proof);
        root.stage = solver->ascent.stage; /* zeros */
        solver->ascent.units += BUILD_PASSES * sb_pass_units(&root.graph);
        sb_node_begin(solver, root, true, search->most_places);
    }
    solver->proof.cutoff = sb_min(search->cutoff, solver->proof.cutoff);
    search->finding.is_final = sb_node_solve(solver, ROOT_ACCURACY, effort);
    round_solution(search);
    if (search->finding.is_final) {
        sb_node_choose_branch(solver, effort);
    }
    search->finding.count = (int32_t)sb_node_report(solver, &search->finding.bound);
    search->finding.can_branch = solver->can_branch;
}

/* ---- The tree ---- */

/* The root's graph is kept from round to round, and so is charged to no task. */
static void restore_root(SbArcSearch *search) {
    SbNodeSolver *solver = &search->solver;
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
        sb_spend(search->work, effort, SIDE_PASSES * (units + sb_pass_units(&subproblem->graph)));
        if (own->depth > 1 && units * own->depth > MOST_KEPT_UNITS) {
            sb_graph_free(search->work, &search->path[own->depth - 1].graph);
            search->path_nodes[own->depth - 1] = 0;
        }
    }
    /* The tree's values move as it grows. A node without stages has no children. */
    for (size_t at = SB_BRANCH_VALUES; at < values.count;
         at += sb_stage_size(&search->solver.proof.problem, subproblem->stage)) {
        subproblem->stage = values.values + at;
    }
    return subproblem;
}

/* Both children are solved even if the effort ends meanwhile, so that no work is lost. */
static double expand(void *context, int32_t node, SbEffort *effort) {
    SbArcSearch *search = context;
    SbNodeSolver *solver = &search->solver;
    SbEffort unlimited = {.allowed = INFINITY, .deadline = search->work->deadline};
    for (int side = 0; side < 2 && !sb_failed(search->work); side++) {
        const SbSubproblem *parent = restore(search, node, &unlimited);
        solver->ascent.units += SIDE_PASSES * sb_pass_units(&parent->graph);
        SbSubproblem child = sb_enter_side(&solver->proof, parent, side);
        child.bound = parent->graph.node_count > 0 ? child.bound : solver->proof.cutoff;
        sb_node_begin(solver, child,
                      (search->tree.nodes[node].depth + 1) % LEVELS_BETWEEN_LINKS == 0,
                      sb_min(search->most_places, MOST_PLACES_AT_A_NODE));
        sb_node_solve(solver, NODE_ACCURACY, &unlimited);
        round_solution(search);
        sb_node_choose_branch(solver, &unlimited);
        double bound = 0;
        size_t count = sb_node_report(solver, &bound);
        sb_tree_add(&search->tree, node, bound, solver->can_branch,
                    (SbNodeValues){solver->values, count});
    }
    sb_spend(search->work, effort, unlimited.spent);
    return solver->proof.cutoff;
}

void sb_arc_search_run(SbArcSearch *search, int share, int shares, SbEffort *effort,
                       SbMessage *message) {
    SbWork *work = search->work;
    search->finding = (Finding){0};
    if (!open_solver(search)) {
        return;
    }
    if (!search->has_final_root) {
        solve_root(search, effort);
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
    if (finding->has_pieces) {
        search->least_rounded = sb_min(search->least_rounded, finding->cost);
    }
    search->has_final_root = search->has_final_root || finding->is_final;
    if (finding->count > SB_BRANCH_VALUES) {
        size_t count = (size_t)finding->count;
        sb_tree_free(&search->tree);
        sb_tree_add(&search->tree, -1, finding->bound, finding->can_branch,
                    (SbNodeValues){sb_message_read(message, count * sizeof(double)), count});
    }
    return (SbRounded){finding->has_pieces ? pieces : NULL, finding->cost};
}
