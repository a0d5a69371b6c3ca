#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>

#include "command.h"
#include "cores.h"
#include "plan/plan.h"
#include "read/schedule/reader.h"
#include "study/quantities.h"
#include "watch.h"
#include "work/console.h"
#include "work/loaded.h"
#include "work/stop.h"
#include "world.h"
#include "write/result_json.h"
#include "write/result_text.h"
#include "write/schedule_file.h"
#include "write/whole_file.h"

typedef struct Solving {
    const Invocation *invocation;
    const char *path;
    Block block;
    bool has_choice; /* of one instance in the file */
    uint64_t choice;
    SbTeam team;
    int cores;
    bool has_live_line;
    bool is_stopped; /* on all ranks alike */
    Buffer start;    /* SbPiece */
    SbProblem announced;
    uint64_t printed;
    int status;
    /* The cheapest schedule so far, for the files that hold one. */
    ShownRun best;
    SbResult best_result;
    SbRequest best_request;
    Buffer best_pieces;
} Solving;

static bool wants_files(const Solving *solving) {
    return is_given(solving->invocation, "schedule") || is_given(solving->invocation, "gantt");
}

static void hear_reader(void *context, bool is_warning, const char *line) {
    const Solving *solving = context;
    if (world_rank() == 0 && (is_warning || solving->printed == 0)) {
        say("%s%s", is_warning ? "warning: " : "", line);
    }
}

static void keep_if_best(Solving *solving, const ShownRun *run) {
    const SbResult *result = run->result;
    if (!wants_files(solving) || !status_has_schedule(result->status) ||
        (solving->best.result != NULL && result->objective >= solving->best_result.objective)) {
        return;
    }
    solving->best_pieces.size = 0;
    buffer_append(&solving->best_pieces, result->pieces, result->piece_count * sizeof(SbPiece));
    solving->best_result = *result;
    solving->best_result.pieces = solving->best_pieces.data;
    solving->best_request = *run->request;
    solving->best = (ShownRun){run->name, run->instance, run->legend, &solving->best_request,
                               &solving->best_result};
}

static void show(Solving *solving, const ShownRun *run, bool is_alone) {
    Fault fault;
    bool is_shown = false;
    if (is_given(solving->invocation, "json")) {
        is_shown = write_result_json(stdout, run, &fault);
    } else {
        fputs(solving->printed > 0 ? "\n" : "", stdout);
        is_shown = write_result_text(
            stdout, run, is_alone && !is_given(solving->invocation, "schedule"), &fault);
    }
    if (!is_shown) {
        say("%s: %s", run->name, fault.text);
        solving->status = solving->status == 0 ? EXIT_RUN_FAILED : solving->status;
    }
    fflush(stdout);
    solving->printed++;
    if (status_is_failure(run->result->status)) {
        say("%s: %s: %s", run->name, run->request->algorithm->name, run->result->message);
        solving->status = solving->status == 0 ? EXIT_RUN_FAILED : solving->status;
    }
    keep_if_best(solving, run);
}

/* Until the first run a signal ends the program at once, since there is nothing to lose. */
static void catch_signals(void) {
    stop_on_signals();
    signal(SIGPIPE, SIG_DFL); /* `solve | head` ends quietly */
}

static const SbResult *solve_watched(const Solving *solving, SbSolver *solver, SbRequest request) {
    Watch watch;
    watch_begin(&watch, &request, is_given(solving->invocation, "log"), solving->has_live_line);
    request.threads = request.threads > 0 ? request.threads : solving->cores;
    SbResult start = {.pieces = solving->start.data,
                      .piece_count = BUFFER_COUNT(solving->start, SbPiece)};
    request.start =
        is_given(solving->invocation, "start") && is_best(request.algorithm) ? &start : NULL;
    const SbResult *result = sb_solve(solver, &request);
    watch_end(&watch);
    return result;
}

static void solve_menu(Solving *solving, const Loaded *loaded, SbProblem problem, const char *name,
                       bool is_only_instance) {
    Menu menu;
    menu_fill(&menu, &solving->block, problem);
    catch_signals();
    for (uint64_t run = 0; run < menu.run_count && !solving->is_stopped; run++) {
        SbRequest request = menu_request(&menu, run);
        request.team =
            request.algorithm->uses_team && solving->team.size > 1 ? &solving->team : NULL;
        if (world_rank() == 0) {
            const SbResult *result = solve_watched(solving, loaded->solver, request);
            show(solving, &(ShownRun){name, loaded->instance, &loaded->legend, &request, result},
                 is_only_instance && menu.run_count == 1);
        } else if (request.team != NULL) {
            solve_watched(solving, loaded->solver, request);
        }
        double is_stopped = stop_is_requested();
        world_max(&is_stopped, 1);
        solving->is_stopped = is_stopped > 0;
    }
}

static bool write_files(const Solving *solving, Fault *fault) {
    if (world_rank() > 0 || !wants_files(solving)) {
        return true;
    }
    if (solving->best.result == NULL) {
        say("there is no schedule to write");
        return true;
    }
    if (solving->best_pieces.failed) {
        return fault_out_of_memory(fault);
    }
    if (solving->printed > 1) {
        say("writing the cheapest schedule, that of %s", solving->best_request.algorithm->name);
    }
    const char *table = value_of(solving->invocation, "schedule");
    const char *chart = value_of(solving->invocation, "gantt");
    return (table == NULL ||
            write_schedule_file(table,
                                schedule_form_of(table) == AS_WORKBOOK ? AS_WORKBOOK : AS_CSV,
                                &solving->best, fault)) &&
           (chart == NULL || write_schedule_file(chart, AS_GANTT_CHART, &solving->best, fault));
}

static bool suits(Solving *solving, SbProblem problem, Fault *fault) {
    if (problem != solving->announced && world_rank() == 0) {
        announce_problem(&solving->block.reading, problem);
    }
    solving->announced = problem;
    return block_suits(&solving->block, 1U << (unsigned)problem, fault);
}

static bool read_start(Solving *solving, const char *path, const Loaded *loaded, SbProblem problem,
                       Fault *fault) {
    Menu menu;
    menu_fill(&menu, &solving->block, problem);
    const MenuItem *item = menu.items;
    while (item < menu.items + menu.item_count && !is_best(item->request.algorithm)) {
        item++;
    }
    if (item == menu.items + menu.item_count) {
        return fault_set(fault, "--start is for the algorithm best");
    }
    SbRequest request = menu_request(&menu, item->first_run);
    ScheduleReading reading = {.instance = loaded->instance,
                               .legend = &loaded->legend,
                               .options = &solving->block.reading,
                               .listener = &(InputListener){hear_reader, solving},
                               .allows_preemption = sb_problem_is_preemptive(problem)};
    return read_feasible_schedule(path, &reading, &request, &solving->start, fault);
}

/* The first rank reads it for all. */
static bool share_start(Solving *solving, const Loaded *loaded, SbProblem problem, Fault *fault) {
    const char *path = value_of(solving->invocation, "start");
    return path == NULL ||
           (world_agree(world_rank() > 0 || read_start(solving, path, loaded, problem, fault),
                        fault) &&
            world_broadcast_buffer(&solving->start, fault));
}

/* Takes the input's next item too, since a name and the layout depend on whether there is one. */
static bool solve_item(Solving *solving, Input *input, InputItem *item, InputStep *step,
                       Fault *fault) {
    InputItem own = *item;
    Loaded loaded = {0};
    Fault cause;
    bool is_wanted = !solving->has_choice || own.position.ordinal == solving->choice;
    bool is_loaded = is_wanted &&
                     loaded_open(&loaded, input, solving->path, own.problem,
                                 &(InputListener){hear_reader, solving}, &cause) &&
                     suits(solving, own.problem, &cause);
    *step = input_next(input, item, fault);
    bool is_one_of_several = own.position.ordinal > 0 || *step != INPUT_END;
    if (is_wanted && is_one_of_several && !solving->has_choice &&
        (wants_files(solving) || is_given(solving->invocation, "start"))) {
        loaded_close(&loaded);
        return fault_set(fault, "%s holds several instances: choose one with --instance I",
                         solving->path);
    }
    bool is_sound = true;
    if (is_wanted && world_agree(is_loaded, &cause) && loaded.instance != NULL &&
        share_start(solving, &loaded, own.problem, &cause)) {
        InstanceName name;
        name_by_source(&name, solving->path, own.position.ordinal, is_one_of_several);
        solve_menu(solving, &loaded, own.problem,
                   loaded.instance->name != NULL ? loaded.instance->name : name.text,
                   !is_one_of_several || solving->has_choice);
        is_sound = write_files(solving, fault);
    } else if (is_wanted) {
        solving->status = EXIT_BAD_USAGE;
        if (world_rank() == 0) {
            say("%s", cause.text);
        }
    }
    loaded_close(&loaded);
    return is_sound;
}

static bool solve_file(Solving *solving, Fault *fault) {
    Input *input = input_open(solving->path, &solving->block.reading, fault);
    InputItem item = {0};
    InputStep step = input == NULL ? INPUT_BROKEN : input_next(input, &item, fault);
    bool is_sound = world_agree(step != INPUT_BROKEN, fault);
    uint64_t count = 0;
    for (; is_sound && step == INPUT_ITEM && !solving->is_stopped &&
           !(solving->has_choice && count > solving->choice);
         count++) {
        is_sound = solve_item(solving, input, &item, &step, fault);
    }
    if (input != NULL) {
        input_close(input);
    }
    if (solving->is_stopped || (solving->has_choice && count > solving->choice)) {
        return is_sound;
    }
    return is_sound && step == INPUT_END &&
           (!solving->has_choice ||
            fault_set(fault, "%s holds %" PRIu64 " instances, numbered from 0", solving->path,
                      count));
}

static bool prepare(Solving *solving, Fault *fault) {
    const Invocation *invocation = solving->invocation;
    const char *choice = value_of(invocation, "instance");
    const ReadOptions *reading = &solving->block.reading;
    const char *inputs[] = {solving->path, reading->side_paths[SIDE_SETUPS],
                            reading->side_paths[SIDE_MACHINES], NULL};
    struct stat status;
    solving->has_choice = choice != NULL;
    if (world_size() > 1 && stat(solving->path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fault_set(fault, "%s: under mpirun the input must be a file", solving->path);
    }
    SbProblem *problem = &solving->block.reading.problem;
    return apply_block_options(invocation, &solving->block, fault) &&
           (*problem == SB_NO_PROBLEM ||
            block_suits(&solving->block, 1U << (unsigned)*problem, fault)) &&
           (choice == NULL || parse_count("--instance", choice, &solving->choice, fault)) &&
           may_write(value_of(invocation, "schedule"), inputs, fault) &&
           may_write(value_of(invocation, "gantt"), inputs, fault);
}

static int run_solve(const Invocation *invocation, Fault *fault) {
    const char *path = invocation->operands[0];
    Solving solving = {.invocation = invocation,
                       .path = strcmp(path, "-") == 0 ? "/dev/stdin" : path,
                       .block = block_new(),
                       .announced = SB_NO_PROBLEM};
    solving.team = world_form_team(world_rank() < SB_MAX_TEAM_SIZE ? 0 : -1);
    solving.cores = own_core_count(&solving.team);
    solving.has_live_line = world_rank() == 0 && console_natural_style() == PROGRESS_BAR;
    Fault cause;
    if (!world_agree(prepare(&solving, &cause), &cause) || !solve_file(&solving, &cause)) {
        *fault = cause;
        solving.status = EXIT_BAD_USAGE;
    } else if (solving.is_stopped) {
        solving.status = EXIT_STOPPED;
    }
    world_dissolve_team(&solving.team);
    block_free(&solving.block);
    buffer_free(&solving.best_pieces);
    buffer_free(&solving.start);
    return solving.status;
}

static const OptionInfo OPTIONS[] = {
    {"json", NULL, "print each result as one line of JSON"},
    {"schedule", "OUT.csv", "write the schedule as a table; OUT.xlsx makes it a workbook"},
    {"gantt", "OUT.svg", "draw the schedule"},
    {"instance", "I", "only this instance of a file with several, from 0"},
    {"start", "PLAN", "a schedule for best to start from; the result is never worse"},
    {"log", NULL, "print a line for each new schedule or bound"},
    {0}};

const Command SOLVE_COMMAND = {
    .name = "solve",
    .usage = "FILE [options]",
    .summary = "schedule the jobs in one file, and prove how near to optimal that is",
    .description =
        "Reads the file (- for standard input), and prints the schedule, its cost and a "
        "proved lower bound. With several algorithms it prints each result, and the "
        "files get the cheapest schedule. It uses every core unless --threads says otherwise. "
        "Ctrl-C ends the search, and gives the best schedule and bound so far.",
    .example = "schedbound solve jobs.csv --schedule plan.csv --gantt plan.svg",
    .options = OPTIONS,
    .takes_block_options = true,
    .uses_ranks = true,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_solve};
