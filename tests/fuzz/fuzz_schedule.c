/* A schedule for a small dated shop, as `check` reads and words it. The first byte's lowest bit
 * asks for --retime, and the next for an instance without the rules of `general`. A text that
 * starts with a form feed is the sketch of a workbook. */
#include <stdio.h>
#include <stdlib.h>

#include "../io/read/workbook_sketch.h"
#include "read/schedule/breaches.h"
#include "read/schedule/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static SbInstance *make_instance(bool is_shop) {
    static const char *const JOBS[] = {"a", "b", "c", "d d", "7"};
    SbBuilder *builder = sb_builder_new();
    sb_builder_set_cost_kind(builder, SB_COMPLETION);
    sb_builder_add_machine(builder, "saw");
    sb_builder_add_machine(builder, "mill");
    for (int32_t job = 0; job < 5; job++) {
        sb_builder_add_job(builder, JOBS[job], 1);
        sb_builder_allow(builder, job, job % 2, (job + 1) % 5 * 1.5, job % 3);
        if (is_shop) {
            sb_builder_set_setup(builder, job, 0.1 * job);
            sb_builder_set_pause(builder, job, job != 1);
            sb_builder_add_closed(builder, job % 2, 2 * job + 1, 2 * job + 2);
        }
        if (is_shop && job > 0) {
            sb_builder_add_predecessor(builder, job, (job - 1) / 2);
        }
    }
    return sb_builder_finish(builder, NULL);
}

static void judge(Span text, bool is_shop, bool retimes) {
    SbInstance *instance = make_instance(is_shop);
    SbRequest request =
        sb_request(sb_algorithm_named(is_shop ? SB_GENERAL : SB_ORDERS_PMTN, "best"));
    Legend legend = {UNIT_HOUR, .has_origin = true, .origin = {.seconds = 1741939200}};
    ScheduleReading reading = {instance, &legend, .allows_preemption = !is_shop,
                               .keeps_only_order = retimes, .memory = &text};
    GivenSchedule schedule = {0};
    Breaches breaches = {instance, &legend, .schedule = &schedule};
    Fault fault;
    if (given_schedule_read(&schedule, "plan", &reading, &fault) &&
        breaches_find(&breaches, &request, &fault)) {
        for (size_t k = 0; k < BUFFER_COUNT(breaches.items, Breach); k++) {
            const Breach *breach = (const Breach *)breaches.items.data + k;
            BreachText words;
            breach_describe(&breaches, breach, &words);
            SbRule rule = breach->violation.rule;
            bool is_of_timing =
                rule == SB_RULE_SETUP || rule == SB_RULE_CLOSED || rule == SB_RULE_RELEASE;
            if (breach_rule(breach) == NULL ||
                (schedule.is_retimed && is_of_timing && breaches.items.size == sizeof *breach)) {
                abort();
            }
        }
        breaches_hint(&breaches);
    }
    buffer_free(&breaches.items);
    given_schedule_free(&schedule);
    sb_instance_free(instance);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    Span text = {(const char *)data + 1, size - 1};
    char *workbook = NULL;
    if (span_starts(text, "\f")) {
        size_t bytes = 0;
        FILE *stream = open_memstream(&workbook, &bytes);
        sketch_write(text, stream);
        fclose(stream);
        text = (Span){workbook, bytes};
    }
    judge(text, (data[0] & 2U) == 0, (data[0] & 1U) != 0);
    free(workbook);
    return 0;
}
