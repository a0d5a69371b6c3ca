#include "write/schedule_csv.h"

#include "write/csv_cells.h"

void write_schedule_csv(FILE *stream, const SbInstance *instance, const SbResult *result) {
    fputs("job,machine,start,end\n", stream);
    for (size_t k = 0; k < result->piece_count; k++) {
        const SbPiece *piece = &result->pieces[k];
        SbIdBuffer buffer;
        write_text_cell(stream, sb_id(&instance->job_ids, piece->job, &buffer), ',');
        write_text_cell(stream, sb_id(&instance->machine_ids, piece->machine, &buffer), ',');
        write_number_cell(stream, piece->start, ',');
        write_number_cell(stream, piece->end, '\n');
    }
}
