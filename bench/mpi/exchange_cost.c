/* Times a team's gather between two ranks, for the table `teams`. Prints the seconds of a short
 * one, those of a short one for which the other rank has long been waiting, and the seconds a byte.
 * mpirun -n 2 exchange_cost */
#include <stdio.h>

#include "base/clock.h"
#include "world.h"

enum { LONG_MESSAGE = 1 << 18 };

/* As seen by rank 1, which comes late by the delay. */
static double time_gather(const SbTeam *team, size_t bytes, double delay, int repeats) {
    static char mine[LONG_MESSAGE];
    static char all[2 * LONG_MESSAGE];
    double seconds = 0;
    for (int repeat = -1; repeat < repeats; repeat++) {
        if (team->member == 1 && delay > 0) {
            clock_sleep(delay);
        }
        double started = clock_seconds();
        team->gather(team->context, mine, all, bytes);
        seconds += repeat < 0 ? 0 : clock_seconds() - started;
    }
    return seconds / repeats;
}

int main(void) {
    Fault fault = {"usage: mpirun -n 2 exchange_cost"};
    bool is_sound = world_start(false, &fault) && world_size() == 2;
    if (is_sound) {
        SbTeam team = world_form_team(0);
        double prompt = time_gather(&team, 64, 0, 500);
        double late = time_gather(&team, 64, 0.01, 40);
        double a_byte = time_gather(&team, LONG_MESSAGE, 0, 100) / LONG_MESSAGE;
        if (team.member == 1) {
            printf("%g %g %g\n", prompt, late, a_byte);
        }
        world_dissolve_team(&team);
    } else {
        fprintf(stderr, "%s\n", fault.text);
    }
    world_finish();
    return is_sound ? 0 : 2;
}
