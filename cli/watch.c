#include "watch.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/number_text.h"
#include "work/stop.h"

static const double SECONDS_UNSEEN = 0.3; /* a shorter run draws nothing */
static const double SECONDS_BETWEEN_DRAWINGS = 0.1;
enum { USUAL_COLUMNS = 80 };

typedef struct Standing {
    NumberText objective;
    NumberText bound;
    NumberText gap;
} Standing;

static Standing standing_of(const SbProgress *progress) {
    double apart = progress->objective - progress->lower_bound;
    if (isnan(apart)) {
        return (Standing){{"-"}, readable_text(progress->lower_bound, 0), {"-"}};
    }
    return (Standing){readable_text(progress->objective, apart),
                      readable_text(progress->lower_bound, apart),
                      percent_text(apart > 0 ? apart / progress->objective : 0, 3)};
}

void watch_end(Watch *watch) {
    if (watch->is_drawn) {
        fputs("\r\033[K", stderr);
        watch->is_drawn = false;
    }
}

static void draw_live_line(Watch *watch, double now) {
    char line[200];
    Standing standing = standing_of(&watch->last);
    int length = snprintf(line, sizeof line, "%.1f s", now - watch->started);
    if (!isnan(watch->last.objective) || watch->last.lower_bound > 0) {
        snprintf(line + length, sizeof line - (size_t)length, "  gap %s  objective %s  bound %s",
                 standing.gap.text, standing.objective.text, standing.bound.text);
    }
    /* A line that wraps could not be drawn over. */
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    fprintf(stderr, "\r%.*s\033[K", (window.ws_col > 0 ? window.ws_col : USUAL_COLUMNS) - 1, line);
    watch->is_drawn = true;
    watch->next_drawing = now + SECONDS_BETWEEN_DRAWINGS;
}

static bool should_stop(void *context) {
    Watch *watch = context;
    if (watch->has_live_line && clock_seconds() >= watch->next_drawing) {
        draw_live_line(watch, clock_seconds());
    }
    return stop_is_requested();
}

static void on_progress(void *context, const SbProgress *progress) {
    Watch *watch = context;
    watch->last = (SbProgress){progress->seconds, progress->objective, progress->lower_bound, NULL};
    if (!watch->has_log) {
        return;
    }
    watch_end(watch);
    if (!watch->has_logged) {
        fprintf(stderr, "%9s %15s %15s %9s  %s\n", "seconds", "objective", "bound", "gap",
                "method");
        watch->has_logged = true;
    }
    Standing standing = standing_of(progress);
    fprintf(stderr, "%9.3f %15s %15s %9s  %s\n", progress->seconds, standing.objective.text,
            standing.bound.text, standing.gap.text, progress->method);
}

void watch_begin(Watch *watch, SbRequest *request, bool has_log, bool has_live_line) {
    double now = clock_seconds();
    *watch = (Watch){.has_log = has_log,
                     .has_live_line = has_live_line,
                     .started = now,
                     .next_drawing = now + SECONDS_UNSEEN,
                     .last = {.objective = NAN}};
    request->should_stop = should_stop;
    request->stop_context = watch;
    request->keeps_best = true;
    request->on_progress = on_progress;
    request->progress_context = watch;
}
