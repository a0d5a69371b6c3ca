/* Puts another solver's schedule through our checker, and prints its cost.
 * Usage: check_schedule RESULTS.h5 < PIECES
 * The instance and problem are those of the file's first run; the pieces are raw SbPiece. */
#include <stdio.h>

#include "base/buffer.h"
#include "result/reader.h"

int main(int argc, char **argv) {
    Fault fault = {"usage: check_schedule RESULTS.h5 < PIECES"};
    ResultFile *file = argc == 2 ? result_file_open(argv[1], &fault) : NULL;
    StoredRun run;
    StoredInstance instance;
    if (file == NULL || !result_file_schedule(file, 0, &run, &instance, &fault)) {
        fprintf(stderr, "%s\n", fault.text);
        return 2;
    }
    Buffer pieces = {0};
    for (SbPiece piece; fread(&piece, sizeof piece, 1, stdin) == 1;) {
        buffer_append(&pieces, &piece, sizeof piece);
    }
    SbScore score = {0};
    SbError error = {.message = "it leaves jobs out"};
    bool is_feasible = sb_check_schedule(instance.data, run.request.algorithm->problem, pieces.data,
                                         BUFFER_COUNT(pieces, SbPiece), &score, &error) == SB_OK &&
                       score.covered == 1;
    if (is_feasible) {
        printf("%.17g\n", score.objective);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    buffer_free(&pieces);
    sb_instance_free(instance.data);
    result_file_close(file);
    return is_feasible ? 0 : 1;
}
