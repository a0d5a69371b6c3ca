/* cc library.c $(pkg-config --cflags --libs schedbound) */
#include <schedbound.h>
#include <stdio.h>

int main(void) {
    static const double RELEASE[] = {0, 0, 2, 11};
    static const double TIME[] = {1, 3, 4, 2};
    static const double WEIGHT[] = {1, 4, 8, 3};
    SbBuilder *builder = sb_builder_new();
    for (int k = 0; k < 4; k++) {
        int32_t job = sb_builder_add_job(builder, NULL, WEIGHT[k]);
        sb_builder_allow(builder, job, 0, TIME[k], RELEASE[k]);
    }
    SbError error;
    SbInstance *instance = sb_builder_finish(builder, &error);
    SbSolver *solver = instance == NULL ? NULL : sb_solver_new(instance, SB_SINGLE, &error);
    if (solver == NULL) {
        fprintf(stderr, "%s\n", error.message);
        sb_instance_free(instance);
        return 1;
    }

    SbRequest request = sb_request(sb_algorithm_named(SB_SINGLE, "best"));
    const SbResult *result = sb_solve(solver, &request);
    printf("%s: cost %g, lower bound %g\n", sb_status_name(result->status), result->objective,
           result->lower_bound);
    for (size_t k = 0; k < result->piece_count; k++) {
        const SbPiece *piece = &result->pieces[k];
        printf("job %d from %g to %g\n", piece->job + 1, piece->start, piece->end);
    }
    sb_solver_free(solver);
    sb_instance_free(instance);
    return 0;
}
