#include <inttypes.h>
#include <string.h>

#include "command.h"
#include "cores.h"
#include "plan/plan.h"
#include "read/schedule/bounding.h"
#include "read/schedule/reader.h"
#include "study/quantities.h"
#include "watch.h"
#include "work/console.h"
#include "work/loaded.h"
#include "work/stop.h"
#include "write/judgement.h"
#include "write/schedule_file.h"
#include "write/whole_file.h"

typedef struct Checking {
    const Invocation *invocation;
    const char *path;
    const char *schedule_path;
    Block block;
    Loaded loaded;
    InstanceName name;
    SbRequest request;
    GivenSchedule schedule;
    Breaches breaches;
} Checking;

static void hear_reader(void *context, bool is_warning, const char *line) {
    (void)context;
    say("%s%s", is_warning ? "warning: " : "", line);
}

static const InputListener LISTENER = {hear_reader, NULL};

static const char *path_of(const char *word) {
    return word != NULL && strcmp(word, "-") == 0 ? "/dev/stdin" : word;
}

static bool choose_request(Checking *checking, SbProblem problem, Fault *fault) {
    announce_problem(&checking->block.reading, problem);
    if (!block_suits(&checking->block, 1U << (unsigned)problem, fault)) {
        return false;
    }
    Menu menu;
    menu_fill(&menu, &checking->block, problem);
    checking->request = menu_request(&menu, 0);
    return menu.run_count == 1 ||
           fault_set(fault, "check compares with one run: give one algorithm, and one value for "
                            "each parameter");
}

static bool load_from(Checking *checking, Input *input, Fault *fault) {
    const char *word = value_of(checking->invocation, "instance");
    uint64_t choice = 0;
    if (word != NULL && !parse_count("--instance", word, &choice, fault)) {
        return false;
    }
    InputItem item;
    for (uint64_t count = 0; count <= choice; count++) {
        InputStep step = input_next(input, &item, fault);
        if (step != INPUT_ITEM) {
            return step == INPUT_END &&
                   fault_set(fault, "%s holds %" PRIu64 " instances, numbered from 0",
                             checking->path, count);
        }
    }
    SbProblem problem = item.problem;
    if (!loaded_open(&checking->loaded, input, checking->path, problem, &LISTENER, fault)) {
        return false;
    }
    bool has_more = input_next(input, &item, fault) != INPUT_END;
    name_by_source(&checking->name, checking->path, choice, choice > 0 || has_more);
    return has_more && word == NULL
               ? fault_set(fault, "%s holds several instances: choose one with --instance I",
                           checking->path)
               : choose_request(checking, problem, fault);
}

static bool load(Checking *checking, Fault *fault) {
    const Invocation *invocation = checking->invocation;
    const ReadOptions *options = &checking->block.reading;
    const char *inputs[] = {checking->path, options->side_paths[SIDE_SETUPS],
                            options->side_paths[SIDE_MACHINES], checking->schedule_path, NULL};
    if (checking->schedule_path == NULL) {
        fault_set(fault, "name the schedule to check with --schedule PLAN");
        return false;
    }
    if (!apply_block_options(invocation, &checking->block, fault) ||
        !may_write(value_of(invocation, "gantt"), inputs, fault)) {
        return false;
    }
    Input *input = input_open(checking->path, &checking->block.reading, fault);
    bool is_loaded = input != NULL && load_from(checking, input, fault);
    input_close(input);
    if (!is_loaded) {
        return false;
    }
    ScheduleReading reading = {checking->loaded.instance,
                               &checking->loaded.legend,
                               &checking->block.reading,
                               &LISTENER,
                               value_of(invocation, "schedule-sheet"),
                               value_of(invocation, "schedule-columns"),
                               sb_problem_is_preemptive(checking->request.algorithm->problem),
                               is_given(invocation, "retime"),
                               .memory = NULL};
    checking->breaches =
        (Breaches){reading.instance, reading.legend, .schedule = &checking->schedule};
    return given_schedule_read(&checking->schedule, checking->schedule_path, &reading, fault) &&
           breaches_find(&checking->breaches, &checking->request, fault);
}

static const SbResult *solve(void *context, SbRequest request) {
    const Checking *checking = context;
    stop_on_signals();
    Watch watch;
    watch_begin(&watch, &request, is_given(checking->invocation, "log"),
                console_natural_style() == PROGRESS_BAR);
    request.threads = request.threads > 0 ? request.threads : own_core_count(&(SbTeam){.size = 1});
    const SbResult *result = sb_solve(checking->loaded.solver, &request);
    watch_end(&watch);
    return result;
}

static int judge(Checking *checking, Fault *fault) {
    const SbInstance *instance = checking->loaded.instance;
    const char *chart = value_of(checking->invocation, "gantt");
    SbResult given;
    bool is_feasible = checking->breaches.items.size == 0;
    Judgement judgement = {&checking->breaches,
                           .run = {instance->name != NULL ? instance->name : checking->name.text,
                                   instance, &checking->loaded.legend, &checking->request,
                                   is_feasible ? &given : NULL}};
    fault->text[0] = '\0';
    if (is_feasible) {
        judgement.best =
            bound_schedule(&checking->schedule, checking->breaches.score, &checking->request,
                           (Bounder){solve, checking}, &given, fault);
    }
    if (is_given(checking->invocation, "json")) {
        write_judgement_json(stdout, &judgement);
    } else {
        write_judgement_text(stdout, &judgement);
    }
    if (!is_feasible || fault->text[0] != '\0' ||
        (chart != NULL && !write_schedule_file(chart, AS_GANTT_CHART, &judgement.run, fault))) {
        return EXIT_RUN_FAILED;
    }
    return stop_is_requested() ? EXIT_STOPPED : 0;
}

static int run_check(const Invocation *invocation, Fault *fault) {
    Checking checking = {invocation, path_of(invocation->operands[0]),
                         path_of(value_of(invocation, "schedule")), .block = block_new()};
    int status = load(&checking, fault) ? judge(&checking, fault) : EXIT_BAD_USAGE;
    buffer_free(&checking.breaches.items);
    given_schedule_free(&checking.schedule);
    loaded_close(&checking.loaded);
    block_free(&checking.block);
    return status;
}

static const OptionInfo OPTIONS[] = {
    {"schedule", "PLAN", "the schedule to check: a table, a workbook, lists of jobs, or JSON"},
    {"json", NULL, "print the verdict as one line of JSON"},
    {"retime", NULL, "keep only the schedule's order, and start each job as early as it can"},
    {"schedule-columns", "LIST", "picks the schedule's columns, as in job=Task,start=3"},
    {"schedule-sheet", "NAME", "the workbook's sheet that holds the schedule"},
    {"gantt", "OUT.svg", "draw the schedule, if it is feasible"},
    {"instance", "I", "this instance of a file with several, from 0"},
    {"log", NULL, "print a line for each new schedule or bound of the solver"},
    {0}};

const Command CHECK_COMMAND = {
    .name = "check",
    .usage = "FILE --schedule PLAN [options]",
    .summary = "check anyone's schedule, and prove how near to optimal it is",
    .description =
        "Reads the jobs as solve does, and a schedule with starts and ends, starts alone, or just "
        "each machine's order. It lists every broken rule with its jobs and line, and exits with "
        "status 1. For a feasible schedule it prints the objective, a proved lower bound, and what "
        "best reaches.",
    .example = "schedbound check jobs.csv --schedule plan.xlsx",
    .options = OPTIONS,
    .takes_block_options = true,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_check};
