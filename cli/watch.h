/* What `solve` shows on standard error while a run lasts: the live line, and the log. */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include "schedbound.h"

typedef struct Watch {
    bool has_log;
    bool has_live_line;
    bool has_logged;
    bool is_drawn; /* the live line is on the screen */
    double started;
    double next_drawing;
    SbProgress last; /* without its method */
} Watch;

/* Gives the request its callbacks. A signal then ends the run with its best so far. */
void watch_begin(Watch *watch, SbRequest *request, bool has_log, bool has_live_line);

/* Takes the live line off the screen. */
void watch_end(Watch *watch);

#endif
