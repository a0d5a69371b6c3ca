#include "toolkit/tasks.h"

#include <assert.h>
#include <math.h>
#include <string.h>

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

/* What a member tells the others before the messages. */
typedef struct Report {
    uint64_t size;
    double now; /* seconds from the effort's start */
    double end;
    uint32_t is_over; /* by the clock, a stop or the memory */
    uint32_t stopped;
} Report;

/* Returns the size of the largest member's messages. */
static size_t exchange_reports(SbWork *work, SbEffort *effort, Report own, Report *reports) {
    double now = sb_now();
    own.now = now - effort->started;
    own.end = effort->deadline - effort->started;
    own.is_over = own.is_over || sb_time_is_up(work) || now >= effort->deadline;
    own.stopped = work->stopped;
    size_t largest = 0;
    int members = work->team.size;
    if (sb_team_exchange(work, &own, reports, sizeof own)) {
        for (int member = 0; member < members; member++) {
            largest = reports[member].size > largest ? reports[member].size : largest;
            effort->is_over = effort->is_over || reports[member].is_over;
            work->stopped = work->stopped || reports[member].stopped;
        }
        effort->is_agreed = true;
        effort->agreed_now = reports[0].now;
        effort->agreed_end = reports[0].end;
    }
    effort->is_over = effort->is_over || sb_failed(work) || effort->spent >= effort->allowed;
    return largest;
}

void sb_effort_agree(SbWork *work, SbEffort *effort) {
    Report *reports = SB_NEW(work, Report, work->team.size);
    exchange_reports(work, effort, (Report){0}, reports);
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

bool sb_run_round(SbWork *work, SbEffort *effort, const SbRound *round) {
    assert(round->count > 0);
    if (effort->is_over) {
        return false;
    }
    int members = work->team.size;
    int in_turn = isfinite(effort->allowed) ? round->count : (round->count + members - 1) / members;
    double units = sb_min(round->units, sb_effort_left(effort) / in_turn);
    bool is_last = units < round->units;
    SbMessage own = {0};
    Report report = {0};
    Report *reports = SB_NEW(work, Report, members);
    run_own_tasks(work, effort, round, units, &own, &report);
    report.size = own.size;
    size_t stride = exchange_reports(work, effort, report, reports);
    unsigned char *all = members > 1 ? sb_allocate(work, (size_t)members, stride) : own.bytes;
    if (members > 1) {
        if (reserve(work, &own, stride)) {
            memset(own.bytes + own.size, 0, stride - own.size);
        }
        sb_team_exchange(work, own.bytes, all, stride);
    }
    if (all != NULL && !sb_failed(work)) {
        merge_all(work, effort, round, all, stride, reports, members);
    }
    sb_release(work, members > 1 ? all : NULL);
    sb_release(work, own.bytes);
    sb_release(work, reports);
    /* Tasks that end early must not leave crumbs of effort for ever more rounds. */
    effort->is_over = effort->is_over || sb_failed(work) || effort->spent >= effort->allowed ||
                      (is_last && units < SB_UNITS_BETWEEN_LOOKS);
    return !effort->is_over;
}
