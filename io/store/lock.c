#include "store/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/digest.h"

enum { HEARTBEAT_SECONDS = 2, WATCH_SECONDS = 5, SILENCE_SECONDS = 30 };
/* The ranks of a killed mpirun live on for about a second. */
static const double PATIENCE_SECONDS = 2.5;

struct Lock {
    char folder[PATH_MAX];
    char path[PATH_MAX + NAME_MAX];
    pthread_t heart;
    pthread_mutex_t mutex;
    pthread_cond_t released;
    bool is_released;
};

typedef enum Rival { NO_RIVAL, RIVAL_ELSEWHERE, RIVAL_HERE } Rival;

static void read_small_file(const char *path, char *text, size_t size) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t count = descriptor < 0 ? 0 : read(descriptor, text, size - 1);
    text[count < 0 ? 0 : count] = '\0';
    if (descriptor >= 0) {
        close(descriptor);
    }
}

/* Equal for processes that see the same process ids. */
static uint64_t machine_identity(const char *host) {
    char boot[64];
    read_small_file("/proc/sys/kernel/random/boot_id", boot, sizeof boot);
    struct stat space = {0};
    stat("/proc/self/ns/pid", &space);
    return digest_with_text(digest_with_text((Digest){space.st_ino, 0}, boot), host).low;
}

/* Tells a process from a later one with its id. 0 for a dead one, and 1 where /proc is hidden. */
static uint64_t birth_of(long process) {
    char path[64];
    char line[1024];
    snprintf(path, sizeof path, "/proc/%ld/stat", process);
    read_small_file(path, line, sizeof line);
    const char *field = strrchr(line, ')');
    if (field == NULL) {
        return kill((pid_t)process, 0) == 0 || errno == EPERM;
    }
    if (field[2] == 'Z' || field[2] == 'X') {
        return 0;
    }
    for (int skipped = 0; field != NULL && skipped < 20; skipped++) {
        field = strchr(field + 1, ' ');
    }
    return field == NULL ? 1 : strtoull(field, NULL, 10) + 2;
}

static void name_own_lock(char *name, size_t size, uint64_t *machine) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    *machine = machine_identity(host);
    snprintf(name, size, "lock-%" PRIx64 "-%ld-%" PRIu64 "-%s", *machine, (long)getpid(),
             birth_of(getpid()), host);
}

typedef struct Search {
    bool is_contender; /* it has the file system's clock, and clears dead locks away */
    time_t now;
    time_t last_beat;
    Fault holder;
} Search;

/* Opening makes NFS fetch the time anew. */
static bool read_beat(DIR *folder, const char *name, time_t *beat) {
    int descriptor = openat(dirfd(folder), name, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};
    if (descriptor < 0) {
        return false;
    }
    fstat(descriptor, &status);
    close(descriptor);
    *beat = status.st_mtime;
    return true;
}

/* An onlooker writes nothing, so it has only its own host's clock, which may be off either way.
 * Unless the last beat looks recent, it waits for the next. */
static bool is_beating(DIR *folder, const char *name, time_t beat, const Search *search) {
    time_t age = search->now - beat;
    if (search->is_contender || (age >= -1 && age <= SILENCE_SECONDS)) {
        return age <= SILENCE_SECONDS;
    }
    double deadline = clock_seconds() + WATCH_SECONDS;
    time_t next = beat;
    while (next == beat && clock_seconds() < deadline && read_beat(folder, name, &next)) {
        clock_sleep(0.05);
    }
    return next != beat;
}

static Rival judge(DIR *folder, const char *name, uint64_t own_machine, Search *search) {
    char *rest = NULL;
    uint64_t machine = strtoull(name + strlen("lock-"), &rest, 16);
    long process = *rest == '-' ? strtol(rest + 1, &rest, 10) : 0;
    uint64_t birth = *rest == '-' ? strtoull(rest + 1, &rest, 10) : 0;
    time_t beat = 0;
    if (process <= 0 || *rest != '-' || !read_beat(folder, name, &beat)) {
        return NO_RIVAL;
    }
    bool is_here = machine == own_machine;
    uint64_t living = is_here ? birth_of(process) : 0;
    if (is_here ? living != birth && living != 1 : !is_beating(folder, name, beat, search)) {
        if (search->is_contender) {
            unlinkat(dirfd(folder), name, 0);
        }
        return NO_RIVAL;
    }
    search->last_beat = beat;
    fault_set(&search->holder, "process %ld on %s", process, rest + 1);
    return is_here ? RIVAL_HERE : RIVAL_ELSEWHERE;
}

static Rival find_rival(const char *folder_path, Search *search) {
    char own[NAME_MAX];
    uint64_t machine = 0;
    name_own_lock(own, sizeof own, &machine);
    DIR *folder = opendir(folder_path);
    if (folder == NULL) {
        return NO_RIVAL;
    }
    Rival rival = NO_RIVAL;
    for (struct dirent *entry = readdir(folder); entry != NULL && rival == NO_RIVAL;
         entry = readdir(folder)) {
        if (strncmp(entry->d_name, "lock-", 5) == 0 && strcmp(entry->d_name, own) != 0) {
            rival = judge(folder, entry->d_name, machine, search);
        }
    }
    closedir(folder);
    return rival;
}

static bool announce(const Lock *lock, time_t *now) {
    int descriptor = -1;
    /* A run that is just ending may remove the folder between the two calls. */
    for (int tries = 0; descriptor < 0 && tries < 3; tries++) {
        if (mkdir(lock->folder, 0777) != 0 && errno != EEXIST) {
            return false;
        }
        descriptor = open(lock->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    }
    struct stat status = {0};
    if (descriptor < 0) {
        return false;
    }
    fstat(descriptor, &status);
    *now = status.st_mtime;
    return close(descriptor) == 0;
}

static bool contend(const Lock *lock, const char *output, Fault *fault) {
    double started = clock_seconds();
    time_t first_beat = 0;
    for (;;) {
        Search search = {.is_contender = true};
        if (!announce(lock, &search.now)) {
            return fault_set_errno(fault, "cannot write %s", output);
        }
        Rival rival = find_rival(lock->folder, &search);
        if (rival == NO_RIVAL) {
            return true;
        }
        unlink(lock->path);
        first_beat = first_beat == 0 ? search.last_beat : first_beat;
        double waited = clock_seconds() - started;
        bool is_alive = rival == RIVAL_HERE || search.last_beat != first_beat;
        if (waited > (is_alive ? PATIENCE_SECONDS : 2.0 * SILENCE_SECONDS)) {
            return fault_set(fault,
                             "%s is in use by another run (%s): wait for it to end, or choose "
                             "another output",
                             output, search.holder.text);
        }
        /* Uneven pauses part two runs that start at the same moment. */
        clock_sleep(0.02 + 1e-4 * (double)(digest_of(&waited, sizeof waited).low % 1000));
    }
}

static void *beat(void *context) {
    Lock *lock = context;
    pthread_mutex_lock(&lock->mutex);
    while (!lock->is_released) {
        utimensat(AT_FDCWD, lock->path, NULL, 0);
        struct timespec next;
        clock_gettime(CLOCK_MONOTONIC, &next);
        next.tv_sec += HEARTBEAT_SECONDS;
        pthread_cond_timedwait(&lock->released, &lock->mutex, &next);
    }
    pthread_mutex_unlock(&lock->mutex);
    return NULL;
}

Lock *lock_take(const char *folder, const char *output, Fault *fault) {
    Lock *lock = calloc(1, sizeof *lock);
    if (lock == NULL) {
        fault_out_of_memory(fault);
        return NULL;
    }
    char name[NAME_MAX];
    name_own_lock(name, sizeof name, &(uint64_t){0});
    snprintf(lock->folder, sizeof lock->folder, "%s", folder);
    snprintf(lock->path, sizeof lock->path, "%s/%s", lock->folder, name);
    pthread_mutex_init(&lock->mutex, NULL);
    /* Setting the host's clock back must not pause the heartbeat. */
    pthread_condattr_t waiting;
    pthread_condattr_init(&waiting);
    pthread_condattr_setclock(&waiting, CLOCK_MONOTONIC);
    pthread_cond_init(&lock->released, &waiting);
    pthread_condattr_destroy(&waiting);
    if (contend(lock, output, fault)) {
        if (pthread_create(&lock->heart, NULL, beat, lock) == 0) {
            return lock;
        }
        fault_set(fault, "cannot start a thread");
        unlink(lock->path);
    }
    rmdir(folder);
    free(lock);
    return NULL;
}

bool lock_is_still_held(const Lock *lock) {
    return access(lock->path, F_OK) == 0;
}

void lock_release(Lock *lock) {
    if (lock == NULL) {
        return;
    }
    pthread_mutex_lock(&lock->mutex);
    lock->is_released = true;
    pthread_cond_signal(&lock->released);
    pthread_mutex_unlock(&lock->mutex);
    pthread_join(lock->heart, NULL);
    unlink(lock->path);
    rmdir(lock->folder);
    free(lock);
}

bool lock_find_holder(const char *folder, Fault *holder) {
    Search search = {.now = time(NULL)};
    bool found = find_rival(folder, &search) != NO_RIVAL;
    *holder = search.holder;
    return found;
}
