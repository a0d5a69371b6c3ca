#include "toolkit/tasks.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "run/steering.h"
#include "toolkit/numbers.h"

/* Each further task should have about this much of a run: two seconds, so that the tasks of a
 * round, which do not see each other's results, repeat little of each other's work. */
static const double UNITS_FOR_A_TASK = 2e9;
enum { MOST_TASKS = 256, ALIGNMENT = 8 };

static size_t aligned(size_t size) {
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static bool reserve(SbWork *work, SbMessage *message, size_t capacity) {
    if (capacity > message->capacity && !sb_failed(work)) {
        unsigned char *bytes = sb_resize(work, message->bytes, capacity, 1);
        if (bytes == NULL) {
            return false;
        }
        message->bytes = bytes;
        message->capacity = capacity;
    }
    return message->bytes != NULL && !sb_failed(work);
}

void *sb_message_room(SbWork *work, SbMessage *message, size_t size) {
    size_t end = message->size + aligned(size);
    if (!reserve(work, message, end >= message->capacity ? end + end / 2 + ALIGNMENT : 0)) {
        return NULL;
    }
    unsigned char *room = message->bytes + message->size;
    memset(room + size, 0, aligned(size) - size);
    message->size = end;
    return room;
}

void sb_message_write(SbWork *work, SbMessage *message, const void *bytes, size_t size) {
    void *room = sb_message_room(work, message, size);
    if (room != NULL && size > 0) {
        memcpy(room, bytes, size);
    }
}

const void *sb_message_read(SbMessage *message, size_t size) {
    if (message->read + aligned(size) > message->size) {
        return NULL;
    }
    message->read += aligned(size);
    return message->bytes + message->read - aligned(size);
}

int sb_task_count(const SbWork *work, const SbEffort *effort) {
    if (!isfinite(effort->allowed)) {
        return work->team.size % 2 == 0 ? work->team.size : 2 * work->team.size;
    }
    int count = 2;
    while (count < MOST_TASKS && 2 * count * UNITS_FOR_A_TASK <= effort->allowed) {
        count *= 2;
    }
    return count;
}

/* Members that are in step agree on all of this. */
typedef struct Position {
    double cost;
    double bound;
    double spent;
    uint64_t round; /* where its code is, whatever the address at which the program is loaded */
    uint32_t tasks;
    uint32_t failures;
} Position;

/* What a member tells the others before the messages. */
typedef struct Report {
    Position position;
    uint64_t size;
    double now; /* seconds from the effort's start */
    double end;
    uint16_t is_over; /* by the clock, a stop or the memory */
    uint16_t stopped;
    uint16_t is_interrupted;
    uint16_t is_astray;
} Report;

static Position position_of(const SbWork *work, const SbEffort *effort, const SbRound *round) {
    const SbSteering *steering = work->steering;
    return (Position){.cost = steering != NULL ? steering->cost : 0,
                      .bound = steering != NULL ? steering->bound : 0,
                      .spent = effort->spent,
                      .round = round != NULL ? (uintptr_t)round->run - (uintptr_t)sb_run_round : 0,
                      .tasks = round != NULL ? (uint32_t)round->count : 0,
                      .failures = work->failures};
}

static bool are_in_step(const Position *a, const Position *b) {
    return a->cost == b->cost && a->bound == b->bound && a->spent == b->spent &&
           a->round == b->round && a->tasks == b->tasks && a->failures == b->failures;
}

/* A member that cannot follow the others, as when it alone lacks memory, ends the search for all.
 * The run does not fail, since each member's own state is sound. */
static void disband(SbWork *work, SbEffort *effort) {
    work->team = (SbTeam){.size = 1};
    work->is_ending = effort->is_over = true;
    if (work->steering != NULL) {
        work->steering->has_disbanded = true;
    }
}

static bool exchange(SbWork *work, SbEffort *effort, const void *mine, void *all, size_t bytes) {
    bool is_in_team = work->team.size > 1;
    bool had_failed = sb_failed(work);
    if (sb_team_exchange(work, mine, all, bytes)) {
        return true;
    }
    if (is_in_team && work->is_astray) {
        disband(work, effort);
        if (!had_failed) {
            sb_recover(work);
        }
    }
    effort->is_over = true;
    return false;
}

/* Returns whether the members are in step, and then leaves the largest size in `own`. */
static bool exchange_reports(SbWork *work, SbEffort *effort, const SbRound *round, Report *own,
                             Report *reports) {
    double now = sb_now();
    own->position = position_of(work, effort, round);
    own->now = now - effort->started;
    own->end = effort->deadline - effort->started;
    work->is_in_task = true; /* the others learn what this look at the clock shows */
    own->is_over = sb_time_is_up(work) || own->is_over || now >= effort->deadline;
    work->is_in_task = false;
    own->stopped = work->stopped;
    own->is_interrupted = work->is_interrupted;
    own->is_astray = work->is_astray;
    int members = work->team.size;
    if (!exchange(work, effort, own, reports, sizeof *own)) {
        return false;
    }
    bool is_in_step = true;
    for (const Report *report = reports; report < reports + members; report++) {
        own->size = report->size > own->size ? report->size : own->size;
        effort->is_over = effort->is_over || report->is_over;
        work->stopped = work->stopped || report->stopped;
        if (report->is_interrupted) {
            sb_interrupt(work);
        }
        is_in_step =
            is_in_step && !report->is_astray && are_in_step(&report->position, &own->position);
    }
    effort->is_agreed = true;
    effort->agreed_now = reports[0].now;
    effort->agreed_end = reports[0].end;
    effort->is_over = effort->is_over || work->is_ending || effort->spent >= effort->allowed;
    if (members > 1 && !is_in_step) {
        disband(work, effort);
    }
    return members == 1 || is_in_step;
}

/* Outside the memory limit, which must not depend on the team's size. */
static Report *new_reports(SbWork *work) {
    work->is_delivering = true;
    Report *reports = SB_NEW(work, Report, work->team.size);
    work->is_delivering = false;
    return reports;
}

void sb_effort_agree(SbWork *work, SbEffort *effort) {
    Report *reports = new_reports(work);
    exchange_reports(work, effort, NULL, &(Report){0}, reports);
    sb_release(work, reports);
}

void sb_effort_rejoin(SbWork *work, SbEffort *whole, const SbEffort *part) {
    whole->spent += part->spent;
    sb_effort_agree(work, whole);
}

/* Before each task's message. */
typedef struct Header {
    uint64_t size;
    double spent;
} Header;

static SbEffort effort_of_task(const SbEffort *whole, double units) {
    SbEffort effort = {.allowed = units, .started = sb_now(), .deadline = whole->deadline};
    if (!isfinite(whole->allowed)) {
        effort.allowed = INFINITY;
        effort.deadline = sb_min(effort.started + units / SB_UNITS_A_SECOND, whole->deadline);
    }
    return effort;
}

static void run_own_tasks(SbWork *work, const SbEffort *whole, const SbRound *round, double units,
                          SbMessage *own, Report *report) {
    for (int task = work->team.member; task < round->count; task += work->team.size) {
        size_t start = own->size;
        if (sb_message_room(work, own, sizeof(Header)) == NULL) {
            return;
        }
        SbEffort effort = effort_of_task(whole, units);
        sb_effort_look(work, &effort);
        if (!effort.is_over) {
            round->run(round->context, task, &effort, own);
        }
        if (work->failure.code == SB_NO_MEMORY || work->failure.code == SB_OUT_OF_TIME) {
            sb_recover(work);
            own->size = start + sizeof(Header);
            report->is_over = true;
        }
        Header header = {own->size - start - sizeof header, effort.spent};
        memcpy(own->bytes + start, &header, sizeof header);
    }
}

static void merge_all(SbWork *work, SbEffort *effort, const SbRound *round, unsigned char *all,
                      size_t stride, Report *reports, int members) {
    for (int member = 0; member < members; member++) {
        reports[member].size = 0; /* from here on, how far its messages have been read */
    }
    for (int task = 0; task < round->count && !sb_failed(work); task++) {
        int member = task % members;
        unsigned char *at = all + (size_t)member * stride + reports[member].size;
        Header header;
        memcpy(&header, at, sizeof header);
        reports[member].size += sizeof header + header.size;
        effort->spent += header.spent;
        if (header.size > 0) {
            round->merge(round->context, task,
                         &(SbMessage){.bytes = at + sizeof header, .size = header.size});
        }
    }
}

/* All members' messages, each padded to the stride. NULL if the search is over without them. */
static unsigned char *exchange_messages(SbWork *work, SbEffort *effort, SbMessage *own,
                                        size_t stride) {
    unsigned char *all = sb_allocate(work, (size_t)work->team.size, stride);
    if (reserve(work, own, stride)) {
        memset(own->bytes + own->size, 0, stride - own->size);
    }
    if (exchange(work, effort, own->bytes, all, stride)) {
        return all;
    }
    sb_release(work, all);
    return NULL;
}

bool sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round) {
    assert(round->count > 0);
    if (effort->is_over) {
        return false;
    }
    int members = work->team.size;
    int in_turn = isfinite(effort->allowed) ? round->count : (round->count + members - 1) / members;
    double units = sb_min(round->units, sb_effort_left(effort) / in_turn);
    bool is_last = units < round->units;
    bool had_failed = sb_failed(work);
    SbMessage own = {0};
    Report report = {0};
    Report *reports = new_reports(work);
    work->is_in_task = true;
    run_own_tasks(work, effort, round, units, &own, &report);
    work->is_in_task = false;
    report.size = own.size;
    unsigned char *all = NULL;
    if (exchange_reports(work, effort, round, &report, reports)) {
        all = members > 1 ? exchange_messages(work, effort, &own, report.size) : own.bytes;
    }
    if (all != NULL) {
        merge_all(work, effort, round, all, report.size, reports, members);
    } else if (!had_failed && work->failure.code == SB_NO_MEMORY) {
        sb_recover(work);
    }
    SB_RELEASE(work, members > 1 ? all : NULL, own.bytes, reports);
    sb_snapshot_if_due(work);
    /* Tasks that end early must not leave crumbs of effort for ever more rounds. */
    effort->is_over = effort->is_over || sb_failed(work) || work->is_ending ||
                      effort->spent >= effort->allowed ||
                      (is_last && units < SB_UNITS_BETWEEN_LOOKS);
    return !effort->is_over;
}
