#include "work/stop.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/clock.h"
#include "journal/writer.h"

/* Launchers may pass one Ctrl-C on twice, within moments. */
enum { REPEAT_MILLISECONDS = 500 };

static atomic_bool is_requested;
static atomic_int journal = -1;
static atomic_llong first_interrupt;
static _Atomic double stop_deadline = INFINITY;

void stop_request(void) {
    if (!atomic_exchange(&is_requested, true) && journal >= 0) {
        journal_note_ending(journal, ENDING_STOPPED);
    }
}

void stop_at(double deadline) {
    stop_deadline = deadline;
}

bool stop_is_requested(void) {
    double deadline = stop_deadline;
    if (isfinite(deadline) && clock_seconds() >= deadline) {
        stop_request();
    }
    return is_requested;
}

static void on_stop_signal(int number) {
    stop_request();
    if (number == SIGINT) {
        long long now = (long long)(1000 * clock_seconds());
        long long first = 0;
        if (!atomic_compare_exchange_strong(&first_interrupt, &first, now) &&
            now - first > REPEAT_MILLISECONDS) {
            _exit(EXIT_STOPPED);
        }
    }
}

static void on_crash(int number) {
    if (journal >= 0) {
        journal_note_ending(journal, ENDING_CRASHED);
    }
    raise(number); /* the handler is reset, so this ends the process in the usual way */
}

void stop_on_signals(void) {
    struct sigaction action = {.sa_handler = on_stop_signal, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN) { /* nohup */
        sigaction(SIGHUP, &action, NULL);
    }
    /* A closed log or a file size limit must come back as an error, not end the study. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void stop_notes_in(int journal_descriptor) {
    static char spare_stack[1 << 16]; /* for the handler, after a stack overflow */
    static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
    journal = journal_descriptor;
    if (journal_descriptor < 0) {
        return;
    }
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    struct sigaction action = {.sa_handler = on_crash, .sa_flags = SA_ONSTACK | SA_RESETHAND};
    for (size_t k = 0; k < sizeof CRASHES / sizeof CRASHES[0]; k++) {
        sigaction(CRASHES[k], &action, NULL);
    }
}
