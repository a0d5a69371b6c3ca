/* What a batch costs at the least: parses and solves each instance of a file, and keeps nothing.
 * Usage: parse_and_solve FILE ALGORITHM */
#include <stdio.h>

#include "read/input.h"

int main(int argc, char **argv) {
    ReadOptions options = read_options_default();
    Fault fault = {"usage: parse_and_solve FILE ALGORITHM"};
    Input *input = argc == 3 ? input_open(argv[1], &options, &fault) : NULL;
    InputStep step = input == NULL ? INPUT_BROKEN : INPUT_ITEM;
    InputItem item;
    double total = 0;
    while (step == INPUT_ITEM && (step = input_next(input, &item, &fault)) == INPUT_ITEM) {
        SbInstance *instance = input_parse(input, NULL, &fault);
        SbSolver *solver = instance == NULL ? NULL : sb_solver_new(instance, item.problem, NULL);
        if (solver == NULL) {
            step = INPUT_BROKEN;
        } else {
            SbRequest request = sb_request(sb_algorithm_named(item.problem, argv[2]));
            total += sb_solve(solver, &request)->objective;
        }
        sb_solver_free(solver);
        sb_instance_free(instance);
    }
    if (step == INPUT_BROKEN) {
        fprintf(stderr, "%s\n", fault.text);
        return 2;
    }
    input_close(input);
    printf("%.17g\n", total);
    return 0;
}
