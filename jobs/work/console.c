#include "work/console.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/utf8.h"

#define CLEAR_LINE "\r\033[K"
enum { BAR_WIDTH = 20 };

static ProgressStyle chosen_style = PROGRESS_LINES;

static bool link_has(long process, const char *link, const char *part) {
    char path[64];
    char target[256] = "";
    snprintf(path, sizeof path, "/proc/%ld/%s", process, link);
    return readlink(path, target, sizeof target - 1) > 0 && strstr(target, part) != NULL;
}

static long parent_of(long process) {
    char line[512];
    snprintf(line, sizeof line, "/proc/%ld/stat", process);
    FILE *stream = fopen(line, "r");
    if (stream == NULL) {
        return 0;
    }
    const char *name_end = fgets(line, sizeof line, stream) != NULL ? strrchr(line, ')') : NULL;
    fclose(stream);
    return name_end != NULL && strlen(name_end) > 4 ? strtol(name_end + 4, NULL, 10) : 0;
}

/* mpirun gives its ranks a pipe, and copies that to its own standard error. */
static bool has_mpirun_on_a_terminal(void) {
    long launcher = getppid();
    if (link_has(launcher, "exe", "/hydra_pmi_proxy")) {
        launcher = parent_of(launcher);
    }
    return (link_has(launcher, "exe", "/orterun") || link_has(launcher, "exe", "/prte") ||
            link_has(launcher, "exe", "/mpiexec.hydra")) &&
           (link_has(launcher, "fd/2", "/dev/pts/") || link_has(launcher, "fd/2", "/dev/tty"));
}

ProgressStyle console_natural_style(void) {
    const char *terminal = getenv("TERM");
    bool is_watched = isatty(STDERR_FILENO) || has_mpirun_on_a_terminal();
    return is_watched && (terminal == NULL || strcmp(terminal, "dumb") != 0) ? PROGRESS_BAR
                                                                             : PROGRESS_LINES;
}

void console_use(ProgressStyle style) {
    chosen_style = style;
}

void say(const char *format, ...) {
    char line[1400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    utf8_make_printable(line);
    fprintf(stderr, "%sschedbound: %s\n", chosen_style == PROGRESS_BAR ? CLEAR_LINE : "", line);
}

static void show(const Progress *progress, uint64_t done, const char *bar_ending) {
    double elapsed = clock_seconds() - progress->started;
    double rate = (double)(done - progress->done_at_start) / fmax(elapsed, 1e-6);
    double share = progress->total > 0 ? (double)done / (double)progress->total : 1;
    char text[160];
    int length = snprintf(text, sizeof text, "%" PRIu64 "/%" PRIu64 " runs (%d%%)", done,
                          progress->total, (int)(100 * share));
    if (rate > 0) {
        long left = lround(fmin((double)(progress->total - done) / rate, 1e9));
        snprintf(text + length, sizeof text - (size_t)length, ", %.*f runs/s, %ld:%02ld:%02ld left",
                 rate < 10 ? 2 : 0, rate, left / 3600, left / 60 % 60, left % 60);
    }
    if (chosen_style == PROGRESS_LINES) {
        say("%s", text);
    } else if (chosen_style == PROGRESS_BAR) {
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '-', BAR_WIDTH);
        memset(bar, '#', (size_t)(share * BAR_WIDTH));
        fprintf(stderr, CLEAR_LINE "[%s] %s%s", bar, text, bar_ending);
    }
}

Progress progress_start(uint64_t done, uint64_t total) {
    double now = clock_seconds();
    return (Progress){total, done, now, chosen_style == PROGRESS_BAR ? now : now + 1};
}

void progress_update(Progress *progress, uint64_t done) {
    double now = clock_seconds();
    if (now >= progress->next_show) {
        show(progress, done, "");
        /* A log gets a line often at first, and then one a minute. */
        double pause = fmin(fmax((now - progress->started) / 4, 2), 60);
        progress->next_show = now + (chosen_style == PROGRESS_BAR ? 0.2 : pause);
    }
}

void progress_finish(const Progress *progress, uint64_t done) {
    show(progress, done, "\n");
}
