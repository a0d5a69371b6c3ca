/* Random shops must be one instance as JSON, as tables and as a workbook; and random shifts must
 * close the right minutes for long enough. */
#include "io/read/shop_files.h"
#include "toolkit/random.h"

enum { TRIALS = 150, MOST_JOBS = 6, MOST_MACHINES = 3, MOST_FAMILIES = 3, WEEK = 7 * 24 * 60 };

typedef struct DrawnJob {
    int time, release, due, weight, setup, family;
    bool pauses;
    unsigned after, machines; /* a bit for each */
} DrawnJob;

typedef struct Drawn {
    int job_count, machine_count, family_count;
    DrawnJob jobs[MOST_JOBS];
    int speeds[MOST_MACHINES], closed[MOST_MACHINES][2];
    int setups[MOST_FAMILIES + 1][MOST_FAMILIES]; /* the first row is the start's */
} Drawn;

static int between(SbRandom *random, int low, int high) {
    return (int)sb_random_between(random, low, high);
}

static Drawn draw_shop(SbRandom *random) {
    Drawn shop = {.job_count = between(random, MOST_FAMILIES, MOST_JOBS)};
    shop.machine_count = between(random, 1, MOST_MACHINES);
    shop.family_count = between(random, 2, MOST_FAMILIES);
    for (int k = 0; k < shop.job_count; k++) {
        DrawnJob *job = &shop.jobs[k];
        job->time = 4 * between(random, 1, 5);
        job->release = between(random, 0, 9);
        job->due = between(random, 10, 60);
        job->weight = between(random, 1, 4);
        job->setup = between(random, 0, 3);
        job->family = k % shop.family_count;
        job->pauses = between(random, 0, 1) == 1;
        job->after = (unsigned)between(random, 0, 63) & ~((2U << (unsigned)k) - 1) &
                     ((1U << (unsigned)shop.job_count) - 1);
        job->machines = (unsigned)between(random, 1, (int)(1U << (unsigned)shop.machine_count) - 1);
    }
    for (int k = 0; k < shop.machine_count; k++) {
        shop.speeds[k] = (int)(1U << (unsigned)between(random, 0, 2));
        shop.closed[k][0] = between(random, 0, 30);
        shop.closed[k][1] = shop.closed[k][0] + between(random, 1, 9);
    }
    for (int k = 0; k < (MOST_FAMILIES + 1) * MOST_FAMILIES; k++) {
        shop.setups[k / MOST_FAMILIES][k % MOST_FAMILIES] = between(random, 0, 9);
    }
    return shop;
}

/* Each member as "BEFORE<k>AFTER", with the gap between them. */
static void put_members(FILE *text, unsigned members, const char *before, const char *after,
                        const char *gap) {
    for (unsigned k = 0; members >> k != 0; k++) {
        if ((members >> k & 1U) != 0) {
            fprintf(text, "%s%u%s%s", before, k, after, members >> k > 1 ? gap : "");
        }
    }
}

static void put_json_job(FILE *text, const Drawn *shop, int index) {
    const DrawnJob *job = &shop->jobs[index];
    fprintf(text,
            "%s{\"id\":\"job "
            "%d\",\"r\":%d,\"due\":%d,\"w\":%d,\"setup\":%d,\"family\":\"F%d\",\"pause\":%s,"
            "\"after\":[",
            index > 0 ? "," : "", index, job->release, job->due, job->weight, job->setup,
            job->family, job->pauses ? "true" : "false");
    put_members(text, job->after, "\"job ", "\"", ",");
    fputs("],\"p\":", text);
    if (job->machines + 1 == 1U << (unsigned)shop->machine_count) {
        fprintf(text, "%d}", job->time);
        return;
    }
    for (int k = 0; k < shop->machine_count; k++) {
        fputc(k == 0 ? '[' : ',', text);
        if ((job->machines >> (unsigned)k & 1U) != 0) {
            fprintf(text, "%d", job->time / shop->speeds[k]);
        } else {
            fputs("null", text);
        }
    }
    fputs("]}", text);
}

static void put_json(FILE *text, const Drawn *shop) {
    for (int k = 0; k < shop->machine_count; k++) {
        fprintf(text, "%s{\"id\":\"M%d\",\"speed\":%d,\"closed\":[[%d,%d]]}",
                k == 0 ? "{\"machines\":[" : ",", k, shop->speeds[k], shop->closed[k][0],
                shop->closed[k][1]);
    }
    for (int k = 0; k < (shop->family_count + 1) * shop->family_count; k++) {
        int from = k / shop->family_count;
        char name[24];
        snprintf(name, sizeof name, "\"F%d\"", from - 1);
        fprintf(text, "%s{\"from\":%s,\"to\":\"F%d\",\"time\":%d}", k == 0 ? "],\"setups\":[" : ",",
                from == 0 ? "null" : name, k % shop->family_count,
                shop->setups[from][k % shop->family_count]);
    }
    fputs("],\"jobs\":[", text);
    for (int k = 0; k < shop->job_count; k++) {
        put_json_job(text, shop, k);
    }
    fputs("]}", text);
}

/* In minutes, beside jobs in hours. */
static void put_setups(FILE *text, const Drawn *shop, bool is_matrix) {
    fputs(is_matrix ? "from\\to (min)" : "From|To|Minutes", text);
    for (int to = 0; is_matrix && to < shop->family_count; to++) {
        fprintf(text, "|F%d", to);
    }
    for (int from = 0; from <= shop->family_count; from++) {
        char name[24];
        snprintf(name, sizeof name, "F%d", from - 1);
        for (int to = 0; to < shop->family_count; to++) {
            if (to == 0 || !is_matrix) {
                fprintf(text, "\n%s", from == 0 ? "start" : name);
            }
            if (!is_matrix) {
                fprintf(text, "|F%d", to);
            }
            fprintf(text, "|%d", 60 * shop->setups[from][to]);
        }
    }
}

static void put_date(FILE *text, int hours) {
    fprintf(text, "|2025-03-%02d %02d:00", 10 + hours / 24, hours % 24);
}

static void put_tables(FILE *text, const Drawn *shop, bool is_workbook, bool is_matrix) {
    fprintf(text,
            "%sJob|Duration (h)|Release|Due|Weight|Setup_min|Family|Pause|Predecessors|Machines",
            is_workbook ? "\f=Jobs\n" : "");
    for (const DrawnJob *job = shop->jobs; job < shop->jobs + shop->job_count; job++) {
        fprintf(text, "\njob %td|%d", job - shop->jobs, job->time);
        put_date(text, job->release);
        put_date(text, job->due);
        fprintf(text, "|%d|%d|F%d|%s|", job->weight, 60 * job->setup, job->family,
                job->pauses ? "yes" : "no");
        put_members(text, job->after, "job ", "", is_matrix ? ", " : " ");
        fputc('|', text);
        put_members(text, job->machines, "M", "", is_matrix ? " " : ", ");
    }
    fputs(is_workbook ? "\f=Setups\n" : "\n" SETUPS, text);
    put_setups(text, shop, is_matrix);
    fprintf(text, "%smachine|speed|closed_from|closed_to",
            is_workbook ? "\f=Machines\n" : "\n" MACHINES);
    for (int k = 0; k < shop->machine_count; k++) {
        fprintf(text, "\nM%d|%d", k, shop->speeds[k]);
        put_date(text, shop->closed[k][0]);
        put_date(text, shop->closed[k][1]);
    }
}

static void each_form_gives_the_same_instance(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        SbRandom random = sb_random(1, trial);
        Drawn shop = draw_shop(&random);
        char *transcripts[3];
        for (int form = 0; form < 3; form++) {
            char *text = NULL;
            size_t size = 0;
            FILE *stream = open_memstream(&text, &size);
            if (form == 0) {
                put_json(stream, &shop);
            } else {
                put_tables(stream, &shop, form == 2, trial % 2 == 0);
            }
            fclose(stream);
            save_files(text);
            transcripts[form] =
                transcript_of(INPUT_PATH, options_for(text, "--time-origin 2025-03-10").text);
            const char *instance = strstr(transcripts[form], "general {");
            require(instance != NULL && strstr(transcripts[form], "warning") == NULL &&
                        strstr(transcripts[0], instance) != NULL,
                    "%s\ngives %s, and as JSON %s", text, transcripts[form], transcripts[0]);
            free(text);
        }
        for (int form = 0; form < 3; form++) {
            free(transcripts[form]);
        }
    }
    remove_sides();
}

/* One shift a day, on some days. Times are minutes, and time 0 lies `offset` after a Monday's
 * start. */
typedef struct Calendar {
    unsigned days;
    int start, length, offset;
} Calendar;

static bool is_open_at(const Calendar *calendar, int time) {
    int since = (time + calendar->offset - calendar->start + WEEK) % WEEK;
    return (calendar->days >> (unsigned)(since / 1440) & 1U) != 0 &&
           since % 1440 < calendar->length;
}

/* All times are whole quarters of an hour. */
static int end_of_work(const Calendar *calendar, int time, int length, bool pauses) {
    for (int done = 0; done < length; time += 15) {
        done = is_open_at(calendar, time) ? done + 15 : pauses ? done : 0;
    }
    return time;
}

static SbInstance *read_with_shifts(const Calendar *calendar, bool pauses) {
    static const char *const DAYS[] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
    char line[256];
    int size = snprintf(line, sizeof line, "--%spause --time-origin 2025-03-%d %02d:%02d --shifts",
                        pauses ? "" : "no-", 10 + calendar->offset / 1440,
                        calendar->offset / 60 % 24, calendar->offset % 60);
    for (unsigned day = 0; day < 7; day++) {
        size += (calendar->days >> day & 1U) == 0
                    ? 0
                    : snprintf(line + size, sizeof line - (size_t)size, " %s", DAYS[day]);
    }
    int end = (calendar->start + calendar->length) % 1440;
    snprintf(line + size, sizeof line - (size_t)size, " %02d:%02d-%02d:%02d", calendar->start / 60,
             calendar->start % 60, end / 60, end % 60);
    ReadOptions options = options_from(line);
    Fault fault;
    Input *input = input_open(INPUT_PATH, &options, &fault);
    InputItem item;
    SbInstance *instance =
        input_next(input, &item, &fault) == INPUT_ITEM ? input_parse(input, NULL, &fault) : NULL;
    require(instance != NULL, "%s: %s", line, fault.text);
    input_close(input);
    return instance;
}

static void shifts_outlast_the_jobs_by_a_year(void **state) {
    (void)state;
    enum { CALENDARS = 20, JOBS = 120 };
    for (uint64_t trial = 0; trial < CALENDARS; trial++) {
        SbRandom random = sb_random(2, trial);
        Calendar calendar = {.days = (unsigned)between(&random, 1, 127)};
        calendar.start = 15 * between(&random, 0, 95);
        calendar.length = 15 * between(&random, 4, 80);
        calendar.offset = 15 * between(&random, 0, WEEK / 15 - 1);
        bool pauses = trial % 2 == 0;
        char text[32 * JOBS];
        int size = snprintf(text, sizeof text, "p (min),setup (min)\n");
        int end = 0;
        for (int job = 0; job < JOBS; job++) {
            int length = 15 * between(&random, calendar.length / 30, calendar.length / 15);
            int setup = 15 * between(&random, 0, 8);
            size += snprintf(text + size, sizeof text - (size_t)size, "%d,%d\n", length, setup);
            end = end_of_work(&calendar, end_of_work(&calendar, end, setup, true), length, pauses);
        }
        save_files(text);
        SbInstance *instance = read_with_shifts(&calendar, pauses);
        int64_t period = 0;
        for (int time = 0; time < end + 52 * WEEK; time += 15) {
            period += time >= instance->closed_end[period];
            require(period < instance->first_closed[1], "the shifts end too early");
            assert_int_equal(time < instance->closed_start[period], is_open_at(&calendar, time));
        }
        sb_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_gives_the_same_instance),
        cmocka_unit_test(shifts_outlast_the_jobs_by_a_year),
    };
    return RUN_READING_TESTS(tests);
}
