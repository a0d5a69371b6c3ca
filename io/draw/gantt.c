#include "draw/gantt.h"

#include <math.h>
#include <stdlib.h>

#include "base/number_text.h"
#include "base/shop_time.h"
#include "draw/lanes.h"
#include "draw/shop_marks.h"
#include "draw/time_axis.h"

#define WAITING_COLOUR "#b4bec9"
#define DUE_COLOUR "#d1242f"
#define LINK_COLOUR "#8250df"
enum { MOST_LINKS = 150 };
static const double WIDTH = 1100;
static const double RIGHT_MARGIN = 36;
static const double PANEL_GAP = 62;
static const double TICK_LINE_HEIGHT = 14;

/* The life of a job or an order. */
typedef struct Life {
    int32_t index;
    double release;
    double start;
    double end; /* -1 for a job that is left out */
    double due;
} Life;

typedef struct Gantt {
    FILE *stream;
    const ShownRun *run;
    ScheduleTable table;
    size_t most_bars;
    Life *jobs; /* those that are scheduled come first, by their end */
    Life *orders;
    int32_t scheduled;
    int32_t *colour_of; /* by job */
    int32_t *place_of;  /* by job */
    int32_t *names;     /* scratch, for a panel's rows */
    Bar *bars;
    Scale time;
    TimeTicks axis;
} Gantt;

static int by_end(const void *left, const void *right) {
    const Life *a = left;
    const Life *b = right;
    if ((a->end < 0) != (b->end < 0)) {
        return a->end < 0 ? 1 : -1;
    }
    return a->end != b->end ? (a->end > b->end) - (a->end < b->end) : a->index - b->index;
}

static void trace_jobs(Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    for (int32_t job = 0; job < instance->job_count; job++) {
        gantt->jobs[job] =
            (Life){job, NAN, INFINITY, -1,
                   is_due_by_order(&gantt->table) ? NAN : job_due(&gantt->table, job)};
        gantt->colour_of[job] = instance->order_count > 0 ? -1 : job;
    }
    for (size_t k = 0; k < gantt->run->result->piece_count; k++) {
        const SbPiece *piece = &gantt->run->result->pieces[k];
        Life *life = &gantt->jobs[piece->job];
        gantt->scheduled += life->end < 0;
        life->end = fmax(life->end, piece->end);
        if (piece->start < life->start) {
            life->start = piece->start;
            Need need = need_on(instance, piece->job, piece->machine);
            life->release = need.is_allowed ? need.release : NAN; /* a job with entries has none */
        }
    }
}

/* A job takes the colour of its order that completes first. */
static void trace_orders(Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    for (int32_t order = 0; order < instance->order_count; order++) {
        Life *life = &gantt->orders[order];
        *life = (Life){order, INFINITY, INFINITY, 0, order_due(&gantt->table, order)};
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            const Life *job = &gantt->jobs[instance->member_job[k]];
            *life = (Life){order, fmin(life->release, job->release), fmin(life->start, job->start),
                           fmax(life->end, job->end), life->due};
        }
    }
    qsort(gantt->orders, (size_t)instance->order_count, sizeof(Life), by_end);
    for (int32_t place = instance->order_count - 1; place >= 0; place--) {
        int32_t order = gantt->orders[place].index;
        for (int64_t k = instance->first_member[order]; k < instance->first_member[order + 1];
             k++) {
            gantt->colour_of[instance->member_job[k]] = place;
        }
    }
}

static double name_width(const SbIds *ids, int32_t count) {
    double widest = 0;
    for (int32_t k = 0; k < count; k++) {
        widest = fmax(widest, text_width(sb_id(ids, k, &(SbIdBuffer){{0}}), 11));
    }
    return widest;
}

static void choose_scale(Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    double low = INFINITY;
    double high = 0;
    for (const Life *job = gantt->jobs; job < gantt->jobs + gantt->scheduled; job++) {
        low = fmin(low, fmin(job->release, job->start));
        high = fmax(high, job->end);
    }
    for (size_t k = 0; gantt->table.shop != NULL && k < gantt->run->result->piece_count; k++) {
        low = fmin(low, gantt->table.shop[k].setup_start);
    }
    low = low > high / 4 && low < high ? low : 0;
    /* Due dates soon after the end are worth the room; far ones would squeeze the schedule. */
    double farthest = high + 0.25 * (high - low);
    for (int32_t job = 0; job < instance->job_count; job++) {
        double due = job_due(&gantt->table, job);
        high = due <= farthest ? fmax(high, due) : high;
    }
    double names = fmax(fmax(name_width(&instance->job_ids, instance->job_count),
                             name_width(&instance->machine_ids, instance->machine_count)),
                        name_width(&instance->order_ids, instance->order_count));
    gantt->time = (Scale){low, high > low ? high : low + 1, fmin(fmax(names + 24, 56), 200),
                          WIDTH - RIGHT_MARGIN, false};
    gantt->axis = time_ticks(&gantt->time, gantt->run->legend);
}

static void draw_tick_label(const Gantt *gantt, double x, double y, const char *colour,
                            const char *text) {
    double half = text_width(text, TICK_FONT_SIZE) / 2;
    if (half > 0) {
        draw_label(
            gantt->stream,
            (Label){fmin(fmax(x, half), WIDTH - half), y, "middle", TICK_FONT_SIZE, colour, 0},
            text);
    }
}

static void draw_frame(const Gantt *gantt, const Lanes *lanes, const char *heading) {
    const Ticks *ticks = &gantt->axis.ticks;
    draw_common_closed(gantt->stream, lanes, &gantt->time, &gantt->table);
    draw_label(gantt->stream, (Label){16, lanes->top - 14, "start", 13, INK, 0}, heading);
    for (int k = 0; k < ticks->count; k++) {
        double x = scale_pixel(&gantt->time, ticks->values[k]);
        draw_line(gantt->stream, x, lanes->top, x, lanes_bottom(lanes) + 4, GRID_LINE, 1);
        draw_tick_label(gantt, x, lanes_bottom(lanes) + TICK_LINE_HEIGHT, FAINT_INK,
                        ticks->texts[k]);
        draw_tick_label(gantt, x, lanes_bottom(lanes) + 2 * TICK_LINE_HEIGHT, INK,
                        gantt->axis.periods[k]);
    }
}

static void draw_pieces(Gantt *gantt, const Lanes *lanes, bool by_machine) {
    const SbResult *result = gantt->run->result;
    for (size_t k = 0; k < result->piece_count; k++) {
        const SbPiece *piece = &result->pieces[k];
        gantt->bars[k] =
            (Bar){lanes_row(lanes, by_machine ? piece->machine : gantt->place_of[piece->job]),
                  gantt->colour_of[piece->job], piece};
    }
    draw_bars(gantt->stream, lanes, &gantt->time, &gantt->table, gantt->bars, result->piece_count,
              gantt->most_bars, by_machine);
}

typedef enum Mark { RELEASE_MARK, DUE_MARK, DEADLINE_MARK } Mark;

static void draw_mark(FILE *stream, Mark mark, double x, double y) {
    static const char *const SHAPES[] = {
        "l-6-4v8z\" fill=\"" INK, "m0-5l4 5-4 5-4-5z\" stroke=\"#fff\" fill=\"" DUE_COLOUR,
        "m-4-6h4v12h-4\" stroke-width=\"2\" fill=\"none\" stroke=\"" DUE_COLOUR};
    fprintf(stream, "<path d=\"M%.1f %.1f%s\"/>\n", x, y, SHAPES[mark]);
}

/* A line for each row, from the mean release of its items to their last end. */
static void draw_waiting(Gantt *gantt, const Lanes *lanes, const Life *lives) {
    for (int32_t first = 0, end = 0; first < lanes->item_count; first = end) {
        int32_t row = lanes_row(lanes, first);
        double release = 0;
        for (; end < lanes->item_count && lanes_row(lanes, end) == row; end++) {
            release += fmin(lives[end].release, lives[end].start);
            gantt->names[end] = lives[end].index;
        }
        double y = lanes_middle(lanes, row);
        draw_line(gantt->stream, scale_pixel(&gantt->time, release / (end - first)), y,
                  scale_pixel(&gantt->time, lives[end - 1].end), y, WAITING_COLOUR,
                  fmin(lanes->row_height, 1.5));
    }
}

static void draw_job_mark(const Gantt *gantt, const Lanes *lanes, int32_t place, Mark mark,
                          double time) {
    if (!(time >= gantt->time.low && time <= gantt->time.high)) {
        return;
    }
    double x = scale_pixel(&gantt->time, time);
    double y = lanes_middle(lanes, lanes_row(lanes, place));
    if (lanes->row_height >= 9) {
        draw_mark(gantt->stream, mark, x, y);
    } else {
        draw_line(gantt->stream, x - 1, y, x + 1, y, mark == RELEASE_MARK ? INK : DUE_COLOUR,
                  fmin(lanes->row_height, 4));
    }
}

/* Underlines what is late from its due date to its end. */
static void draw_lateness(const Gantt *gantt, const Lanes *lanes, const Life *lives) {
    for (int32_t place = 0; lanes->row_count == lanes->item_count && place < lanes->item_count;
         place++) {
        const Life *life = &lives[place];
        if (decimal_difference(life->end, life->due) > 0) {
            double y = lanes_middle(lanes, place) + 0.45 * lanes->row_height;
            draw_line(gantt->stream, scale_pixel(&gantt->time, life->due), y,
                      scale_pixel(&gantt->time, life->end), y, DUE_COLOUR,
                      fmin(lanes->row_height, 1.5));
        }
    }
}

/* Few enough links can be followed by eye. */
static bool shows_links(const Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    return instance->first_predecessor != NULL && instance->job_count <= MOST_LINKS &&
           instance->first_predecessor[instance->job_count] <= MOST_LINKS;
}

/* From each predecessor's end, down to the row of the job that waits for it. */
static void draw_links(const Gantt *gantt, const Lanes *lanes) {
    const SbInstance *instance = gantt->run->instance;
    for (int32_t place = 0; place < gantt->scheduled; place++) {
        const Life *job = &gantt->jobs[place];
        for (int64_t k = instance->first_predecessor[job->index];
             k < instance->first_predecessor[job->index + 1]; k++) {
            int32_t other = gantt->place_of[instance->predecessor[k]];
            fprintf(gantt->stream,
                    "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"" LINK_COLOUR "\"/>\n",
                    scale_pixel(&gantt->time, gantt->jobs[other].end) - 1,
                    lanes_middle(lanes, other), lanes_middle(lanes, place),
                    scale_pixel(&gantt->time, job->start));
        }
    }
}

static void draw_jobs(Gantt *gantt, const Lanes *lanes) {
    const SbInstance *instance = gantt->run->instance;
    char heading[160];
    snprintf(heading, sizeof heading,
             lanes->row_count < lanes->item_count
                 ? "Jobs, in order of completion: about %.0f to a row, with their mean release date"
                 : "Jobs, in order of completion",
             ceil((double)lanes->item_count / lanes->row_count));
    draw_frame(gantt, lanes, heading);
    draw_waiting(gantt, lanes, gantt->jobs);
    draw_lateness(gantt, lanes, gantt->jobs);
    if (shows_links(gantt)) {
        draw_links(gantt, lanes);
    }
    draw_row_names(gantt->stream, lanes, gantt->time.from - 10, &instance->job_ids, gantt->names);
    draw_pieces(gantt, lanes, false);
    int32_t stride = (int32_t)((size_t)gantt->scheduled / gantt->most_bars) + 1;
    for (int32_t place = 0; place < gantt->scheduled; place += stride) {
        const Life *job = &gantt->jobs[place];
        bool is_alone = lanes->row_count == lanes->item_count;
        draw_job_mark(gantt, lanes, place, RELEASE_MARK, is_alone ? job->release : NAN);
        draw_job_mark(gantt, lanes, place, DUE_MARK, job->due);
        draw_job_mark(gantt, lanes, place, DEADLINE_MARK,
                      instance->deadline ? instance->deadline[job->index] : NAN);
    }
}

static void draw_orders(Gantt *gantt, const Lanes *lanes) {
    draw_frame(gantt, lanes, "Orders, from their first job's start to their completion");
    draw_waiting(gantt, lanes, gantt->orders);
    draw_lateness(gantt, lanes, gantt->orders);
    draw_row_names(gantt->stream, lanes, gantt->time.from - 10, &gantt->run->instance->order_ids,
                   gantt->names);
    for (int32_t place = 0; place < lanes->item_count; place++) {
        int32_t row = lanes_row(lanes, place);
        if (place + 1 == lanes->item_count || lanes_row(lanes, place + 1) != row) {
            double y = lanes_middle(lanes, row);
            double left = scale_pixel(&gantt->time, gantt->orders[place].start);
            double right = fmax(scale_pixel(&gantt->time, gantt->orders[place].end), left + 1.5);
            draw_line(gantt->stream, left, y, right, y, colour_at(place),
                      fmax(0.5 * lanes->row_height, 1.2));
            draw_job_mark(gantt, lanes, place, DUE_MARK, gantt->orders[place].due);
        }
    }
}

static void draw_heading(const Gantt *gantt) {
    const ShownRun *run = gantt->run;
    const SbInstance *instance = run->instance;
    SbProblem problem = run->request->algorithm->problem;
    char line[512];
    double apart = proved_distance(run->result);
    draw_label(gantt->stream, (Label){16, 22, "start", 17, INK, WIDTH - 32}, run->name);
    int length =
        snprintf(line, sizeof line, "%s, %s: objective %s, lower bound %s, ",
                 problem == SB_GENERAL ? problem_text(run).text : sb_problem_name(problem),
                 run->request->algorithm->name, readable_text(run->result->objective, apart).text,
                 readable_text(run->result->lower_bound, apart).text);
    length += snprintf(line + length, sizeof line - (size_t)length, "%s", nearness_text(run).text);
    if (gantt->scheduled < instance->job_count) {
        snprintf(line + length, sizeof line - (size_t)length, "; %d of %d jobs left out",
                 instance->job_count - gantt->scheduled, instance->job_count);
    }
    double size = fmax(floor(fmin(13, (WIDTH - 32) / text_width(line, 1))), 9);
    draw_label(gantt->stream, (Label){16, 44, "start", size, FAINT_INK, WIDTH - 32}, line);
}

static void draw_key(const Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    const Legend *legend = gantt->run->legend;
    if (legend->unit != UNIT_UNSET) {
        char line[128];
        snprintf(line, sizeof line, "time counts in %s", time_scale_text(legend).text);
        draw_label(gantt->stream, (Label){WIDTH - RIGHT_MARGIN, 66, "end", 11, FAINT_INK, 0}, line);
    }
    draw_line(gantt->stream, 16, 66, 36, 66, WAITING_COLOUR, 1.5);
    draw_label(gantt->stream, (Label){42, 66, "start", 11, FAINT_INK, 0},
               gantt->table.has_pauses ? "waiting or paused" : "waiting or preempted");
    const char *names[] = {"release", has_due_dates(&gantt->table) ? "due" : NULL,
                           instance->deadline ? "deadline" : NULL};
    double x = 190;
    for (Mark mark = RELEASE_MARK; mark <= DEADLINE_MARK; mark++) {
        if (names[mark] != NULL) {
            draw_mark(gantt->stream, mark, x, 66);
            draw_label(gantt->stream, (Label){x + 9, 66, "start", 11, FAINT_INK, 0}, names[mark]);
            x += text_width(names[mark], 11) + 34;
        }
    }
    const struct {
        bool applies;
        const char *name, *colour;
        double width;
    } lines[] = {{late_jobs(&gantt->table).count > 0, "late", DUE_COLOUR, 1.5},
                 {setups_in(&gantt->table).count > 0, "setup", SETUP_COLOUR, 7},
                 {instance->first_closed != NULL, "closed", CLOSED_COLOUR, 12},
                 {shows_links(gantt), "after", LINK_COLOUR, 1}};
    for (size_t k = 0; k < sizeof lines / sizeof lines[0]; k++) {
        if (lines[k].applies) {
            draw_line(gantt->stream, x - 6, 66, x + 14, 66, lines[k].colour, lines[k].width);
            draw_label(gantt->stream, (Label){x + 20, 66, "start", 11, FAINT_INK, 0},
                       lines[k].name);
            x += text_width(lines[k].name, 11) + 40;
        }
    }
}

static void draw_all(Gantt *gantt) {
    const SbInstance *instance = gantt->run->instance;
    trace_jobs(gantt);
    trace_orders(gantt);
    qsort(gantt->jobs, (size_t)instance->job_count, sizeof(Life), by_end);
    bool by_family = instance->order_count == 0 && has_named_families(instance);
    for (int32_t place = 0; place < instance->job_count; place++) {
        int32_t job = gantt->jobs[place].index;
        gantt->place_of[job] = place;
        gantt->colour_of[job] = instance->order_count > 0 ? gantt->colour_of[job]
                                : by_family               ? instance->family[job]
                                                          : place;
    }
    choose_scale(gantt);
    double periods = gantt->run->legend->has_origin ? TICK_LINE_HEIGHT : 0;
    Lanes machines = lanes_for(instance->machine_count, 112, 32, 480);
    Lanes jobs =
        lanes_for(gantt->scheduled, lanes_bottom(&machines) + PANEL_GAP + periods, 20, 600);
    Lanes orders =
        lanes_for(instance->order_count, lanes_bottom(&jobs) + PANEL_GAP + periods, 20, 480);
    open_picture(gantt->stream, WIDTH,
                 lanes_bottom(orders.row_count > 0 ? &orders : &jobs) + 32 + periods,
                 "Gantt chart");
    draw_heading(gantt);
    draw_key(gantt);
    draw_frame(gantt, &machines,
               orders.row_count > 0 ? "Machines, coloured by order"
               : by_family          ? "Machines, coloured by family"
                                    : "Machines");
    draw_own_closed(gantt->stream, &machines, &gantt->time, &gantt->table, gantt->most_bars);
    draw_setups(gantt->stream, &machines, &gantt->time, &gantt->table, gantt->most_bars);
    draw_row_names(gantt->stream, &machines, gantt->time.from - 10, &instance->machine_ids, NULL);
    draw_pieces(gantt, &machines, true);
    if (jobs.row_count > 0) {
        draw_jobs(gantt, &jobs);
    }
    if (orders.row_count > 0) {
        draw_orders(gantt, &orders);
    }
    fputs("</svg>\n", gantt->stream);
}

bool draw_gantt(FILE *stream, const ShownRun *run, size_t most_bars, Fault *fault) {
    size_t jobs = (size_t)run->instance->job_count;
    size_t orders = (size_t)run->instance->order_count;
    Gantt gantt = {.stream = stream,
                   .run = run,
                   .most_bars = most_bars,
                   .jobs = calloc(jobs, sizeof(Life)),
                   .orders = calloc(orders + 1, sizeof(Life)),
                   .colour_of = calloc(jobs, sizeof(int32_t)),
                   .place_of = calloc(jobs, sizeof(int32_t)),
                   .names = calloc(jobs + orders, sizeof(int32_t)),
                   .bars = calloc(run->result->piece_count + 1, sizeof(Bar))};
    void *arrays[] = {gantt.jobs,     gantt.orders, gantt.colour_of,
                      gantt.place_of, gantt.names,  gantt.bars};
    bool has_room = gantt.jobs && gantt.orders && gantt.colour_of && gantt.place_of &&
                    gantt.names && gantt.bars && schedule_table_open(&gantt.table, run, fault);
    if (has_room) {
        draw_all(&gantt);
    }
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++) {
        free(arrays[k]);
    }
    schedule_table_close(&gantt.table);
    return has_room || fault_out_of_memory(fault);
}
