#define _GNU_SOURCE /* NOLINT: the name is the C library's, for sched_getaffinity */
#include "cores.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Place {
    char host[HOST_NAME_MAX + 1];
    cpu_set_t cores;
} Place;

/* cpu.max holds a quota and its period, or "max". */
static double quota_in(const char *group) {
    char text[PATH_MAX + 32];
    snprintf(text, sizeof text, "/sys/fs/cgroup%s/cpu.max", group);
    FILE *stream = fopen(text, "r");
    if (stream == NULL) {
        return INFINITY;
    }
    char *period = text;
    double quota = fgets(text, sizeof text, stream) != NULL ? strtod(text, &period) : 0;
    fclose(stream);
    return quota > 0 ? quota / strtod(period, NULL) : INFINITY;
}

/* In cores: the least over the process's group and those above it. Containers limit CPU this way,
 * and leave all the host's cores in the mask. */
static double cpu_quota(void) {
    char line[PATH_MAX];
    double least = quota_in("");
    FILE *stream = fopen("/proc/self/cgroup", "r");
    while (stream != NULL && fgets(line, sizeof line, stream) != NULL) {
        char *end = strncmp(line, "0::", 3) == 0 ? strchr(line, '\n') : NULL;
        for (; end != NULL; end = strrchr(line, '/')) {
            *end = '\0';
            least = fmin(least, quota_in(line + 3));
        }
    }
    if (stream != NULL) {
        fclose(stream);
    }
    return least;
}

int own_core_count(const SbTeam *team) {
    static Place places[SB_MAX_TEAM_SIZE];
    Place own = {0};
    bool has_mask = sched_getaffinity(0, sizeof own.cores, &own.cores) == 0;
    double cores = has_mask ? CPU_COUNT(&own.cores) : (double)sysconf(_SC_NPROCESSORS_ONLN);
    int sharers = 0;
    if (team->size > 1) {
        gethostname(own.host, sizeof own.host - 1);
        team->gather(team->context, &own, places, sizeof own);
        for (Place *other = places; other < places + team->size; other++) {
            CPU_AND(&other->cores, &other->cores, &own.cores);
            sharers +=
                strcmp(other->host, own.host) == 0 && (!has_mask || CPU_COUNT(&other->cores) > 0);
        }
    }
    return (int)fmax(fmin(cores, ceil(cpu_quota())) / fmax(sharers, 1), 1);
}
