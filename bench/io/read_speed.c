/* usage: read_speed
 * Reading beside solving, on generated instances in a temporary file. Exits with 1 if a target is
 * missed. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "read/input.h"
#include "read/table/dates.h"
#include "run/work.h"
#include "support/targets.h"
#include "toolkit/random.h"
#include "write/instance_json.h"

enum { JOBS = 1000000, TINY_COUNT = 200000, TINY_JOBS = 10, OPENINGS = 5000, ROUNDS = 5 };

typedef enum Shape { PLAIN, SPREADSHEET, LOG } Shape;

static char path[1024];

static void give_up(const char *cause) {
    fprintf(stderr, "read_speed: %s\n", cause);
    unlink(path);
    exit(2);
}

static FILE *rewritten(void) {
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        give_up("cannot write a temporary file");
    }
    return file;
}

/* p in 1..100, w in 1..10, and releases spread over the total work. The spreadsheet has semicolons,
 * decimal commas, CRLF, and named ids in no order. The log has quotes, timestamps and H:MM:SS. */
static void save_table(Shape shape, int jobs) {
    FILE *file = rewritten();
    SbRandom random = sb_random(1, 0);
    static const char *const HEADERS[] = {"job,r,p,w\n", "Job;Release (h);Duration (h);Weight\r\n",
                                          "JobID,Submit,Elapsed,Weight\n"};
    fputs(HEADERS[shape], file);
    for (long job = 0; job < jobs; job++) {
        long release = sb_random_below(&random, 50L * jobs);
        long time = sb_random_between(&random, 1, 100);
        long weight = sb_random_between(&random, 1, 10);
        if (shape == PLAIN) {
            fprintf(file, "%ld,%ld,%ld,%ld\n", job + 1, release, time, weight);
        } else if (shape == LOG) {
            fprintf(file, "\"%ld\",%s,00:%02ld:%02ld,%ld\n", job + 1,
                    date_text((Moment){.seconds = release}).text, time / 60, time % 60, weight);
        } else {
            fprintf(file, "job-%ld;%ld,5;%ld,25;%ld\r\n", job * 7919 % jobs, release, time, weight);
        }
    }
    fclose(file);
}

static void save_json(const SbInstance *instance, int copies) {
    FILE *file = rewritten();
    for (int copy = 0; copy < copies; copy++) {
        write_instance_json(file, instance);
    }
    fclose(file);
}

/* Goes through the file with default options. Returns the last instance, if it parses them. */
static SbInstance *read_file(bool parses) {
    ReadOptions options = read_options_default();
    Fault fault;
    InputItem item;
    SbInstance *instance = NULL;
    Input *input = input_open(path, &options, &fault);
    InputStep step = INPUT_BROKEN;
    while (input != NULL && (step = input_next(input, &item, &fault)) == INPUT_ITEM) {
        sb_instance_free(instance);
        instance = parses ? input_parse(input, NULL, &fault) : NULL;
        if (parses && instance == NULL) {
            give_up(fault.text);
        }
    }
    if (step == INPUT_BROKEN) {
        give_up(fault.text);
    }
    input_close(input);
    return instance;
}

static double seconds_to_read(bool parses, int repeats) {
    double seconds[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        double start = sb_now();
        for (int repeat = 0; repeat < repeats; repeat++) {
            sb_instance_free(read_file(parses));
        }
        seconds[round] = (sb_now() - start) / repeats;
    }
    return median(seconds, ROUNDS);
}

static double seconds_to_solve(const SbInstance *instance) {
    double seconds[ROUNDS];
    SbRequest request = sb_request(sb_algorithm_named(SB_SINGLE, "primal-dual"));
    for (int round = 0; round < ROUNDS; round++) {
        SbSolver *solver = sb_solver_new(instance, SB_SINGLE, NULL);
        const SbResult *result = solver != NULL ? sb_solve(solver, &request) : NULL;
        if (result == NULL || result->piece_count == 0) {
            give_up("primal-dual gave no schedule");
        }
        seconds[round] = result->seconds;
        sb_solver_free(solver);
    }
    return median(seconds, ROUNDS);
}

static void measure_tiny(void) {
    save_table(PLAIN, TINY_JOBS);
    printf("a CSV file of %d jobs, opened and read: %.1f us\n", TINY_JOBS,
           1e6 * seconds_to_read(true, OPENINGS));
    SbInstance *instance = read_file(true);
    save_json(instance, 1);
    printf("a JSON file of %d jobs, opened and read: %.1f us\n", TINY_JOBS,
           1e6 * seconds_to_read(true, OPENINGS));
    save_json(instance, TINY_COUNT);
    sb_instance_free(instance);
    printf("a JSON line of %d jobs, indexed: %.2f us\n", TINY_JOBS,
           1e6 * seconds_to_read(false, 1) / TINY_COUNT);
    printf("a JSON line of %d jobs, indexed and read: %.2f us\n", TINY_JOBS,
           1e6 * seconds_to_read(true, 1) / TINY_COUNT);
}

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss * 1024 / 1e6;
}

int main(void) {
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/read-speed-XXXXXX", folder != NULL ? folder : "/tmp");
    if (close(mkstemp(path)) != 0) {
        give_up("cannot make a temporary file");
    }
    measure_tiny();
    printf("peak memory after %d lines: %.0f MB\n", TINY_COUNT, peak_megabytes());

    save_table(PLAIN, JOBS);
    double plain = seconds_to_read(true, 1);
    SbInstance *instance = read_file(true);
    save_json(instance, 1);
    sb_instance_free(instance);
    printf("a million jobs as JSON: %.3f s\n", seconds_to_read(true, 1));
    printf("peak memory after a million jobs as CSV and as JSON: %.0f MB\n", peak_megabytes());
    instance = read_file(true);
    double solving = seconds_to_solve(instance);
    sb_instance_free(instance);
    save_table(SPREADSHEET, JOBS);
    double spreadsheet = seconds_to_read(true, 1);
    save_table(LOG, JOBS);
    double dated = seconds_to_read(true, 1);
    unlink(path);
    printf(
        "a million jobs: CSV %.3f s, spreadsheet CSV %.3f s, log CSV %.3f s, primal-dual %.3f s\n",
        plain, spreadsheet, dated, solving);
    bool is_met = report_at_most("million-job CSV / primal-dual", plain / solving, 3);
    printf("spreadsheet CSV / primal-dual: %.2f\n", spreadsheet / solving);
    printf("log CSV / primal-dual: %.2f\n", dated / solving);
    return is_met ? 0 : 1;
}
