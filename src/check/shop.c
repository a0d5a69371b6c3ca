/* The rules that `general` adds. Setups are summed in counts of the last decimal place, where they
 * are exact; all else is compared as given. */
#include <float.h>
#include <stdlib.h>

#include "check/checker.h"
#include "model/instance.h"
#include "toolkit/numbers.h"

/* A piece of a job that needs its machine. */
typedef struct Use {
    SbPiece piece;
    int64_t index;
} Use;

/* A job's pieces that start first and end last, or -1, and their sum in counts. */
typedef struct Span {
    int64_t first;
    int64_t last;
    long double length;
} Span;

typedef struct Walk {
    SbFindings *findings;
    const SbUnits *units;
    const Span *spans;
    const Use *before; /* on this machine, or NULL */
    double free;       /* since then */
    int64_t closed;    /* the machine's first closed period that ends after that */
    int64_t closed_limit;
} Walk;

static long double count_of(const SbUnits *units, double time) {
    return units->time.factor == 1 ? time : sb_decimal_count(units->time.factor, time);
}

static int compare(const void *left, const void *right) {
    const Use *a = left;
    const Use *b = right;
    if (a->piece.machine != b->piece.machine) {
        return a->piece.machine < b->piece.machine ? -1 : 1;
    }
    if (a->piece.start != b->piece.start) {
        return a->piece.start < b->piece.start ? -1 : 1;
    }
    if (a->piece.end != b->piece.end) {
        return a->piece.end < b->piece.end ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

static void find(const Walk *walk, SbRule rule, const Use *use, int64_t other, double found,
                 double limit) {
    sb_find(walk->findings, (SbViolation){rule, use->piece.job, use->index, other, found, limit});
}

static void check_setup(const Walk *walk, const Use *use) {
    const SbInstance *instance = walk->findings->instance;
    const SbUnits *units = walk->units;
    const Use *before = walk->before;
    double setup = sb_setup_time(instance, use->piece.machine,
                                 before != NULL ? before->piece.job : -1, use->piece.job);
    if (setup == 0 || (before != NULL && use->piece.start < walk->free)) {
        return; /* an overlap is reported as that */
    }
    long double now = count_of(units, walk->free);
    long double left = count_of(units, setup);
    int64_t k = walk->closed;
    for (; k < walk->closed_limit && now + left > count_of(units, instance->closed_start[k]); k++) {
        left -= fmaxl(count_of(units, instance->closed_start[k]) - now, 0);
        now = count_of(units, instance->closed_end[k]);
    }
    long double tolerance = 4 * DBL_EPSILON * (now + left) * (double)(1 + k - walk->closed);
    if (units->time.is_exact && now + left <= SB_EXACT_LIMIT) {
        tolerance = fminl(tolerance, 0.25);
    }
    if (count_of(units, use->piece.start) < now + left - tolerance) {
        find(walk, SB_RULE_SETUP, use, before != NULL ? before->index : -1, use->piece.start,
             (double)((now + left) / units->time.factor));
    }
}

static void check_pause(const Walk *walk, const Use *use) {
    const SbInstance *instance = walk->findings->instance;
    bool goes_on = walk->before != NULL && walk->before->piece.job == use->piece.job;
    bool is_closed =
        walk->closed < walk->closed_limit && instance->closed_start[walk->closed] <= walk->free;
    if (!goes_on ||
        use->piece.start > (is_closed ? instance->closed_end[walk->closed] : walk->free)) {
        int64_t other = goes_on ? walk->before->index : walk->spans[use->piece.job].first;
        find(walk, SB_RULE_PAUSE, use, other, walk->findings->pieces[other].end, use->piece.start);
    }
}

static void check_open(const Walk *walk, const Use *use) {
    const SbInstance *instance = walk->findings->instance;
    int64_t k = walk->closed;
    while (k < walk->closed_limit && instance->closed_end[k] <= use->piece.start) {
        k++;
    }
    if (k < walk->closed_limit && instance->closed_start[k] < use->piece.end) {
        find(walk, SB_RULE_CLOSED, use, -1, instance->closed_start[k], instance->closed_end[k]);
    }
}

static void walk_machines(Walk walk, const Use *uses, size_t count) {
    const SbInstance *instance = walk.findings->instance;
    const int64_t *first = instance->first_closed;
    for (const Use *use = uses; use < uses + count; use++) {
        int32_t machine = use->piece.machine;
        if (use == uses || use[-1].piece.machine != machine) {
            walk.before = NULL;
            walk.free = 0;
            walk.closed = first != NULL ? first[machine] : 0;
            walk.closed_limit = first != NULL ? first[machine + 1] : 0;
        }
        while (walk.closed < walk.closed_limit && instance->closed_end[walk.closed] <= walk.free) {
            walk.closed++;
        }
        if (use->index == walk.spans[use->piece.job].first) {
            check_setup(&walk, use);
        } else if (sb_pauses(instance, use->piece.job)) {
            check_pause(&walk, use);
        }
        check_open(&walk, use);
        walk.before = use;
        walk.free = sb_max(walk.free, use->piece.end);
    }
}

static void check_job(SbFindings *findings, const SbUnits *units, const Span *spans, int32_t job) {
    const SbInstance *instance = findings->instance;
    int64_t own = spans[job].first;
    const SbPiece *piece = &findings->pieces[own];
    int64_t pair = sb_pair_of(instance, job, piece->machine);
    double ready = pair >= 0 ? instance->pair_release[pair] : 0;
    const int64_t *first = instance->first_predecessor;
    for (int64_t k = first != NULL ? first[job] : 0; first != NULL && k < first[job + 1]; k++) {
        int64_t other = spans[instance->predecessor[k]].last;
        double end = other >= 0 ? findings->pieces[other].end : INFINITY;
        if (other >= 0 && piece->start < end) {
            sb_find(findings,
                    (SbViolation){SB_RULE_PRECEDENCE, job, own, other, piece->start, end});
        }
        ready = sb_max(ready, end);
    }
    double time = pair >= 0 ? instance->pair_time[pair] : NAN;
    if (time == 0 && piece->end > ready) {
        sb_find_in_piece(findings, SB_RULE_ZERO_LENGTH, (size_t)own, piece->end, ready);
    }
    /* The tolerances of many pieces must not add up to a tick. */
    if (findings->count == 0 && units->time.is_exact && sb_pauses(instance, job) &&
        findings->pieces[spans[job].last].end * units->time.factor <= SB_EXACT_LIMIT &&
        fabsl(spans[job].length - count_of(units, time)) >= 1) {
        sb_find_in_piece(findings, SB_RULE_LENGTH, (size_t)own,
                         (double)(spans[job].length / count_of(units, time)), time);
    }
}

/* Returns the number of uses. */
static size_t survey(const SbFindings *findings, const SbUnits *units, Span *spans, Use *uses) {
    const SbInstance *instance = findings->instance;
    const SbPiece *pieces = findings->pieces;
    for (int32_t job = 0; job < instance->job_count; job++) {
        spans[job] = (Span){-1, -1, 0};
    }
    size_t count = 0;
    for (int64_t k = 0; k < (int64_t)findings->piece_count; k++) {
        Span *span = &spans[pieces[k].job];
        if (!sb_is_interval(&pieces[k])) {
            continue;
        }
        span->first =
            span->first < 0 || pieces[k].start < pieces[span->first].start ? k : span->first;
        span->last = span->last < 0 || pieces[k].end > pieces[span->last].end ? k : span->last;
        span->length += count_of(units, pieces[k].end) - count_of(units, pieces[k].start);
        int64_t pair = sb_pair_of(instance, pieces[k].job, pieces[k].machine);
        if (pair < 0 || instance->pair_time[pair] > 0) {
            uses[count++] = (Use){pieces[k], k};
        }
    }
    return count;
}

bool sb_check_shop(SbFindings *findings, const SbUnits *units) {
    int32_t jobs = findings->instance->job_count;
    Span *spans = calloc((size_t)jobs, sizeof *spans);
    Use *uses = malloc((findings->piece_count + 1) * sizeof *uses);
    bool has_room = spans != NULL && uses != NULL;
    if (has_room) {
        size_t count = survey(findings, units, spans, uses);
        qsort(uses, count, sizeof *uses, compare);
        walk_machines((Walk){.findings = findings, .units = units, .spans = spans}, uses, count);
        for (int32_t job = 0; job < jobs; job++) {
            if (spans[job].first >= 0) {
                check_job(findings, units, spans, job);
            }
        }
    }
    free(spans);
    free(uses);
    return has_room;
}
