/* The linked graph of a shop. An arc leads from a job to the one start that its setup, the next
 * job's release and the calendar give. A job that may wait for predecessors has a chain of idle
 * nodes of its own instead. The jobs of a family that end at one tick share a node, and so their
 * arcs to other families. */
#include "verify/arcs/builder.h"
#include "verify/arcs/shop.h"

/* A node after which the machine is free. Exits stand in lists by rising end. */
typedef struct Exit {
    SbSpan span;
    double last_end;
    int64_t reach;
    int32_t node;
    int32_t next; /* 0 at the list's end */
} Exit;

/* From a list of exits to a job. */
typedef struct Link {
    SbNeighbours pair;
    int32_t passed; /* the last exit that leads to no later start */
    bool waits;
} Link;

typedef struct Job {
    const SbWindow *window; /* NULL if it has no candidates here */
    int32_t family;         /* its first job; -1 if it has only one */
    int32_t link_count;
    int32_t idle; /* the last node of its chain, or -1 */
} Job;

/* The first exits head the lists: each job's, each family's, and the machine's start. */
typedef struct Linker {
    SbGraphBuilder *builder;
    int32_t job_count;
    Job *jobs;
    Link *links;
    Exit *exits;
    int32_t exit_count;
    int32_t *last; /* of each list */
} Linker;

static void append(Linker *linker, int32_t list, Exit exit) {
    linker->exits[linker->exit_count] = exit;
    linker->exits[linker->last[list]].next = linker->exit_count;
    linker->last[list] = linker->exit_count++;
}

static void find_families(Linker *linker, const SbShop *shop) {
    const int32_t *family = shop->has_setups ? shop->instance->family : NULL;
    for (int32_t job = 0; job < linker->job_count; job++) {
        Job *own = &linker->jobs[job];
        own->family = own->idle = -1;
        for (int32_t other = 0; family != NULL && other < job && own->family < 0; other++) {
            if (own->window != NULL && linker->jobs[other].window != NULL && family[job] >= 0 &&
                family[job] == family[other]) {
                own->family = linker->jobs[other].family = other;
            }
        }
    }
}

static void list_links(Linker *linker, int32_t job) {
    const SbArcGraph *graph = &linker->builder->graph;
    const SbArcProblem *problem = graph->problem;
    int32_t count = linker->job_count;
    Job *own = &linker->jobs[job];
    Link *links = linker->links + (int64_t)job * count;
    bool waits = sb_list_size(&problem->shop->predecessors, job) > 0;
    links[own->link_count++] = (Link){sb_neighbours(problem, NULL, own->window), 2 * count, waits};
    for (int32_t before = 0; before < count; before++) {
        const Job *other = &linker->jobs[before];
        bool is_akin =
            !problem->shop->has_setups || (own->family >= 0 && other->family == own->family);
        bool is_shared = !is_akin && other->family >= 0;
        if (other->window != NULL && before != job &&
            (is_shared ? other->family == before : !sb_follows(problem, before, job))) {
            /* A period's starts lead into two later periods, but a chain needs only the first. */
            Link link = {sb_neighbours(problem, other->window, own->window),
                         is_shared ? count + before : before,
                         waits || (!is_akin && graph->period > 1)};
            link.pair.window = is_shared ? NULL : link.pair.window;
            links[own->link_count++] = link;
        }
    }
}

/* Adds the arcs of one kind, into the job's chain or straight into the candidate. */
static void add_arcs(Linker *linker, int32_t job, SbSpan span, int64_t room, bool waits) {
    const SbWindow *window = linker->jobs[job].window;
    Link *link = linker->links + (int64_t)job * linker->job_count;
    for (const Link *end = link + linker->jobs[job].link_count; link < end; link++) {
        for (int32_t before = link->passed, k = linker->exits[before].next;
             k != 0 && link->waits == waits; before = k, k = linker->exits[k].next) {
            const Exit *exit = &linker->exits[k];
            double start = sb_start_after(window, exit->span.end, link->pair.setup);
            if (start > span.last) {
                break;
            }
            double latest = waits || exit->last_end == exit->span.end
                                ? start
                                : sb_start_after(window, exit->last_end, link->pair.setup);
            link->passed = before == link->passed && latest <= span.last ? k : link->passed;
            if ((waits || latest >= span.first) && exit->reach <= room &&
                (link->pair.window == NULL ||
                 !sb_is_better_swapped(&link->pair, window, exit->span))) {
                sb_add_arc(linker->builder, exit->node);
            }
        }
    }
}

/* `room` is the largest of this candidate and the job's later ones. */
static void add_job(Linker *linker, SbCandidate *head, int64_t room) {
    SbGraphBuilder *builder = linker->builder;
    const SbArcGraph *graph = &builder->graph;
    const SbWindow *window = &graph->problem->windows[head->place.window];
    SbSpan span = sb_span_of(graph, head->place);
    Job *job = &linker->jobs[window->job];
    add_arcs(linker, window->job, span, room, true);
    if (sb_has_new_arcs(builder)) {
        if (job->idle >= 0) {
            sb_add_arc(builder, job->idle);
        }
        job->idle = sb_add_jobless_node(builder);
    }
    if (job->idle >= 0) {
        sb_add_arc(builder, job->idle);
    }
    add_arcs(linker, window->job, span, head->room, false);
    if (sb_has_new_arcs(builder)) {
        head->node =
            sb_add_node(builder, window->job, head->place, sb_cost_of_end(window, span.end));
    }
}

/* The candidates from `ends` on that have its key: they end together, and are of one family or of
 * none. Returns the next. */
static const SbKeyed *add_exits(Linker *linker, const SbKeyed *ends, const SbKeyed *limit) {
    SbGraphBuilder *builder = linker->builder;
    Exit shared = {.reach = SB_NO_PATH};
    int32_t family = -1;
    for (uint64_t key = ends->key; ends < limit && ends->key == key; ends++) {
        const SbCandidate *tail = &builder->candidates[ends->index];
        const SbWindow *window = &builder->graph.problem->windows[tail->place.window];
        SbSpan span = sb_span_of(&builder->graph, tail->place);
        Exit exit = {span, sb_end_from(window, span.last), tail->reach, tail->node, 0};
        if (tail->node >= 0) {
            append(linker, window->job, exit);
            family = linker->jobs[window->job].family;
            shared = (Exit){span, sb_max(shared.last_end, exit.last_end),
                            shared.reach < exit.reach ? shared.reach : exit.reach, 0, 0};
        }
        if (tail->node >= 0 && family >= 0) {
            sb_add_arc(builder, tail->node);
        }
    }
    if (family >= 0) {
        shared.node = sb_add_jobless_node(builder);
        append(linker, linker->job_count + family, shared);
    }
    return ends;
}

static void sweep(Linker *linker, const SbKeyed *starts, SbKeyed *ends, int64_t *room,
                  int32_t count) {
    SbGraphBuilder *builder = linker->builder;
    const SbArcGraph *graph = &builder->graph;
    const SbWindow *windows = graph->problem->windows;
    int64_t *largest = room + count;
    for (int32_t job = 0; job < linker->job_count; job++) {
        largest[job] = -SB_NO_PATH;
    }
    for (int32_t k = count - 1; k >= 0; k--) {
        const SbCandidate *own = &builder->candidates[starts[k].index];
        int32_t job = windows[own->place.window].job;
        room[k] = largest[job] = own->room > largest[job] ? own->room : largest[job];
        ends[k] = (SbKeyed){(uint64_t)sb_span_of(graph, own->place).end * SB_ARCS_MOST_ROWS +
                                (uint64_t)(linker->jobs[job].family + 1),
                            starts[k].index};
    }
    sb_sort(builder->work, ends, (size_t)count);
    const SbKeyed *next = ends;
    for (int32_t k = 0; k < count && builder->arc_count <= SB_ARCS_MOST_SHOP_ARCS; k++) {
        SbCandidate *head = &builder->candidates[starts[k].index];
        uint64_t limit = (uint64_t)(graph->period * (head->place.start + 1)) * SB_ARCS_MOST_ROWS;
        while (next < ends + count && next->key < limit) {
            next = add_exits(linker, next, ends + count);
        }
        add_job(linker, head, room[k]);
    }
}

bool sb_link_class(SbGraphBuilder *builder, const SbKeyed *starts, int32_t count) {
    SbWork *work = builder->work;
    const SbArcProblem *problem = builder->graph.problem;
    int32_t jobs = problem->shop->job_count;
    Linker linker = {builder,
                     jobs,
                     SB_ZEROED(work, Job, jobs),
                     SB_NEW(work, Link, jobs * jobs),
                     SB_ZEROED(work, Exit, 2 * (jobs + count + 1)),
                     2 * jobs + 1,
                     SB_NEW(work, int32_t, 2 * jobs + 1)};
    SbKeyed *ends = SB_NEW(work, SbKeyed, count);
    int64_t *room = SB_NEW(work, int64_t, count + jobs);
    int32_t source = sb_add_jobless_node(builder);
    if (!sb_failed(work)) {
        for (int32_t list = 0; list <= 2 * jobs; list++) {
            linker.last[list] = list;
        }
        append(&linker, 2 * jobs, (Exit){.reach = -SB_NO_PATH, .node = source});
        for (int32_t k = 0; k < count; k++) {
            int32_t window = builder->candidates[starts[k].index].place.window;
            linker.jobs[problem->windows[window].job].window = &problem->windows[window];
        }
        find_families(&linker, problem->shop);
        for (int32_t job = 0; job < jobs; job++) {
            if (linker.jobs[job].window != NULL) {
                list_links(&linker, job);
            }
        }
        sweep(&linker, starts, ends, room, count);
    }
    SB_RELEASE(work, linker.jobs, linker.links, linker.exits, linker.last, ends, room);
    return builder->arc_count <= SB_ARCS_MOST_SHOP_ARCS;
}
