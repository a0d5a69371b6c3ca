#include "read/shop/precedence.h"

#include <stdio.h>

#include "read/room.h"

bool precedence_add(const Parse *parse, Precedence *precedence, Arc arc) {
    if (precedence->count >= SB_MAX_PAIRS) {
        return parse_fail(parse, arc.place, "there are more predecessors than the limit of %d",
                          SB_MAX_PAIRS);
    }
    Arc *arcs =
        with_room(precedence->arcs, &precedence->capacity, precedence->count + 1, sizeof *arcs);
    if (arcs == NULL) {
        return parse_out_of_memory(parse);
    }
    precedence->arcs = arcs;
    arcs[precedence->count++] = arc;
    return true;
}

bool precedence_refuse_unknown(const Parse *parse, const char *place, const IdTable *jobs,
                               int32_t job, Span id) {
    return parse_fail(parse, place, "job '%s' comes after the unknown job '%.*s'%s",
                      id_table_at(jobs, job).text, SHOWN(id), id_table_hint(jobs, id).text);
}

/* A depth-first search. Arcs are counted from 1, so that 0 ends a list. */
typedef struct Search {
    const Arc *arcs;
    int32_t *next_arc; /* of the same job */
    int32_t *open_arc; /* of each job, the first that has not been followed */
    int32_t *depth;    /* of each job: 0 before its visit, its place on the path, and then -1 */
    int32_t *path;     /* from 1; each job waits for the next */
} Search;

static bool refuse_cycle(const Parse *parse, const Search *search, const Arc *arc,
                         const IdTable *jobs) {
    enum { MOST_NAMED = 12 };
    char names[MOST_NAMED * 72 + 32] = "";
    size_t used = 0;
    int32_t first = search->depth[arc->predecessor];
    int32_t count = search->depth[arc->job] - first + 1;
    for (int32_t k = 0; k < count && k < MOST_NAMED; k++) {
        Span id = id_table_at(jobs, search->path[first + k]);
        used += (size_t)snprintf(names + used, sizeof names - used, " after '%.*s'", SHOWN(id));
    }
    if (count > MOST_NAMED) {
        snprintf(names + used, sizeof names - used, " and %d more", count - MOST_NAMED);
    }
    return parse_fail(parse, arc->place,
                      "the predecessors form a cycle, so none of its jobs can start: '%.*s'%s",
                      SHOWN(id_table_at(jobs, arc->job)), names);
}

/* The arc that closes a cycle among what the root waits for, or NULL. */
static const Arc *search_from(const Search *search, int32_t root) {
    int32_t length = 1;
    search->path[length] = root;
    search->depth[root] = length;
    while (length > 0) {
        int32_t job = search->path[length];
        if (search->open_arc[job] == 0) {
            search->depth[search->path[length--]] = -1;
            continue;
        }
        const Arc *arc = &search->arcs[search->open_arc[job] - 1];
        search->open_arc[job] = search->next_arc[search->open_arc[job] - 1];
        if (search->depth[arc->predecessor] > 0) {
            return arc;
        }
        if (search->depth[arc->predecessor] == 0) {
            search->path[++length] = arc->predecessor;
            search->depth[arc->predecessor] = length;
        }
    }
    return NULL;
}

bool precedence_finish(const Parse *parse, const Precedence *precedence, const IdTable *jobs) {
    if (precedence->count == 0) {
        return true;
    }
    size_t count = (size_t)jobs->count;
    int32_t *room = calloc(3 * count + 1 + precedence->count, sizeof *room);
    if (room == NULL) {
        return parse_out_of_memory(parse);
    }
    Search search = {precedence->arcs, room + 3 * count + 1, room, room + count, room + 2 * count};
    for (size_t k = 0; k < precedence->count; k++) {
        const Arc *arc = &precedence->arcs[k];
        search.next_arc[k] = search.open_arc[arc->job];
        search.open_arc[arc->job] = (int32_t)k + 1;
        sb_builder_add_predecessor(parse->builder, arc->job, arc->predecessor);
    }
    const Arc *closing = NULL;
    for (int32_t job = 0; closing == NULL && job < jobs->count; job++) {
        closing = search.depth[job] == 0 ? search_from(&search, job) : NULL;
    }
    bool is_sound = closing == NULL || refuse_cycle(parse, &search, closing, jobs);
    free(room);
    return is_sound;
}
