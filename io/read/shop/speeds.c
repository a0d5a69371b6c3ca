#include "read/shop/speeds.h"

#include <math.h>

#include "read/room.h"

bool speeds_set(const Parse *parse, Speeds *speeds, int32_t machine, double speed) {
    double *values =
        with_room(speeds->values, &speeds->capacity, (size_t)machine + 1, sizeof *values);
    if (values == NULL) {
        return parse_out_of_memory(parse);
    }
    speeds->values = values;
    while (speeds->count <= (size_t)machine) {
        values[speeds->count++] = 1;
    }
    values[machine] = speed;
    sb_builder_set_speed(parse->builder, machine, speed);
    return true;
}

/* As in the builder, short decimals are divided as whole numbers: 33 at a speed of 1.1 takes 30. */
double speeds_divide(const Speeds *speeds, int32_t machine, double time) {
    double speed = (size_t)machine < speeds->count ? speeds->values[machine] : 1;
    double millionths[] = {nearbyint(time * 1e6), nearbyint(speed * 1e6)};
    bool are_short = millionths[0] / 1e6 == time && millionths[1] / 1e6 == speed;
    return are_short && speed != 1 ? millionths[0] / millionths[1] : time / speed;
}
