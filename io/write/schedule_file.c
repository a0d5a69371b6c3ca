#include "write/schedule_file.h"

#include <string.h>
#include <strings.h>

#include "draw/gantt.h"
#include "write/schedule_csv.h"
#include "write/schedule_xlsx.h"
#include "write/whole_file.h"

enum { MOST_BARS = 12000 };

ScheduleForm schedule_form_of(const char *path) {
    const char *suffix = strrchr(path, '.');
    if (suffix != NULL && strcasecmp(suffix, ".xlsx") == 0) {
        return AS_WORKBOOK;
    }
    return suffix != NULL && strcasecmp(suffix, ".svg") == 0 ? AS_GANTT_CHART : AS_CSV;
}

static bool write_table(FILE *stream, ScheduleForm form, const ShownRun *run, Fault *fault) {
    ScheduleTable table;
    bool is_written = schedule_table_open(&table, run, fault);
    if (is_written && form == AS_WORKBOOK) {
        is_written = write_schedule_xlsx(stream, &table, fault);
    } else if (is_written) {
        write_schedule_csv(stream, &table);
    }
    schedule_table_close(&table);
    return is_written;
}

bool write_schedule_file(const char *path, ScheduleForm form, const ShownRun *run, Fault *fault) {
    WholeFile file;
    if (!whole_file_open(&file, path, fault)) {
        return false;
    }
    bool is_complete = form == AS_GANTT_CHART ? draw_gantt(file.stream, run, MOST_BARS, fault)
                                              : write_table(file.stream, form, run, fault);
    return whole_file_close(&file, is_complete, fault);
}
