#include <string.h>

#include "command.h"
#include "report/report.h"
#include "work/stop.h"
#include "write/whole_file.h"

static int run_report(const Invocation *invocation, Fault *fault) {
    const char *path = invocation->operands[0];
    const char *output = is_given(invocation, "output") ? value_of(invocation, "output") : "-";
    const char *slash = strrchr(path, '/');
    ResultFile *file = result_file_open(path, fault);
    WholeFile page;
    bool is_written =
        file != NULL && may_write(output, (const char *[]){path, NULL}, fault) &&
        whole_file_open(&page, output, fault) &&
        whole_file_close(&page, write_report(page.stream, file, slash ? slash + 1 : path, fault),
                         fault);
    result_file_close(file);
    return is_written ? 0 : EXIT_BAD_USAGE;
}

static const OptionInfo OPTIONS[] = {{"output", "FILE", "the page (default: standard output)"},
                                     {0}};

const Command REPORT_COMMAND = {
    .name = "report",
    .usage = "FILE -o report.html",
    .summary = "write one HTML page about a result file",
    .description = "The page compares the algorithms, and shows the gaps beside the guarantees, a "
                   "performance profile, the objective against each swept parameter, time against "
                   "size, objective and bound against time (with --trace), the failures, and Gantt "
                   "charts of the worst runs. It needs no other file.",
    .example = "schedbound report results.h5 -o report.html",
    .options = OPTIONS,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_report};
