#include "read/shop/families.h"

#include <math.h>

#include "read/room.h"

/* Stranger k is numbered FIRST_STRANGER - k. */
enum { MACHINE_START = -1, FIRST_STRANGER = -2 };

typedef struct Facts {
    const char *place; /* of its first job */
    double own_setup;  /* NaN if no row gives one */
    bool is_listed;
} Facts;

static Facts *facts_of(const Families *families, int32_t family) {
    return (Facts *)families->facts.data + family;
}

static bool has_family(const Families *families, int32_t job) {
    return (size_t)job < families->job_count && families->of_job[job] > 0;
}

bool families_set(const Parse *parse, const char *place, Families *families, int32_t job, Span id) {
    int32_t next = families->ids.count;
    int32_t family = parse_add_id(parse, place, &families->ids, FIELD_FAMILY, id);
    if (family < 0) {
        return false;
    }
    int32_t *of_job =
        with_room(families->of_job, &families->job_capacity, (size_t)job + 1, sizeof *of_job);
    if (of_job == NULL) {
        return parse_out_of_memory(parse);
    }
    families->of_job = of_job;
    while (families->job_count <= (size_t)job) {
        of_job[families->job_count++] = 0;
    }
    if (family == next) {
        sb_builder_add_family(parse->builder, id_table_at(&families->ids, family).text);
        if (!buffer_append(&families->facts, &(Facts){place, NAN, false}, sizeof(Facts))) {
            return parse_out_of_memory(parse);
        }
    }
    of_job[job] = family + 1;
    sb_builder_set_family(parse->builder, job, family);
    return true;
}

Span families_of(const Families *families, int32_t job) {
    return has_family(families, job) ? id_table_at(&families->ids, families->of_job[job] - 1)
                                     : span_of("");
}

bool families_close(const Parse *parse, Families *families, const IdTable *jobs) {
    for (int32_t job = 0; families->ids.count > 0 && job < jobs->count; job++) {
        Span id = id_table_at(jobs, job);
        if (!has_family(families, job) && id_table_find(&families->ids, id) != ID_ABSENT &&
            !families_set(parse, NULL, families, job, id)) {
            return false;
        }
    }
    return true;
}

bool families_find(const Parse *parse, const char *place, Families *families, const IdTable *jobs,
                   Span id, int32_t *family) {
    *family = id_table_find(&families->ids, id);
    if (*family != ID_ABSENT) {
        return true;
    }
    int32_t job = id_table_find(jobs, id);
    if (job != ID_ABSENT && !has_family(families, job)) {
        *family = families->ids.count;
        return families_set(parse, NULL, families, job, id);
    }
    *family = FIRST_STRANGER - parse_add_id(parse, place, &families->strangers, FIELD_FAMILY, id);
    return *family <= FIRST_STRANGER;
}

bool families_add_setup(const Parse *parse, Families *families, ListedSetup setup) {
    ListedSetup *setups = with_room(families->setups, &families->setup_capacity,
                                    families->setup_count + 1, sizeof *setups);
    if (setups == NULL) {
        return parse_out_of_memory(parse);
    }
    families->setups = setups;
    setups[families->setup_count++] = setup;
    for (int side = 0; side < 2; side++) {
        int32_t family = side == 0 ? setup.from : setup.to;
        if (family >= 0) {
            facts_of(families, family)->is_listed = true;
        }
    }
    return true;
}

bool families_add_own_setup(const Parse *parse, Families *families, ListedSetup setup) {
    if (setup.to <= FIRST_STRANGER) {
        occurrences_add(&families->unused, setup.place);
        return true;
    }
    Facts *facts = facts_of(families, setup.to);
    if (!isnan(facts->own_setup) && facts->own_setup != setup.time) {
        return parse_fail(parse, setup.place,
                          "the setup of '%s' is listed twice, with different times",
                          id_table_at(&families->ids, setup.to).text);
    }
    facts->own_setup = setup.time;
    facts->is_listed = true;
    return true;
}

static Span name_of(const Families *families, int32_t family) {
    return family == MACHINE_START ? span_of("the start")
           : family >= 0           ? id_table_at(&families->ids, family)
                                   : id_table_at(&families->strangers, FIRST_STRANGER - family);
}

static bool refuse_stranger(const Parse *parse, const Families *families, const IdTable *jobs,
                            const char *place, Span name) {
    int32_t job = id_table_find(jobs, name);
    if (job != ID_ABSENT) {
        return parse_fail(parse, place,
                          "this setup names the job '%s', whose setups are those of its family "
                          "'%s': name that, or give --ignore family",
                          name.text, families_of(families, job).text);
    }
    return parse_fail(parse, place,
                      "this setup names the unknown family '%s', which no job has%s (--ignore "
                      "unknown passes over such setups)",
                      name.text,
                      id_table_hint(families->job_count > 0 ? &families->ids : jobs, name).text);
}

/* A plant's table also lists the families that have no job today, and has setups both from and to
 * each. A name that is only on one side is more likely mistyped. */
static bool judge_strangers(const Parse *parse, Families *families, const IdTable *jobs) {
    unsigned char *sides = calloc((size_t)families->strangers.count, 1);
    if (sides == NULL) {
        return parse_out_of_memory(parse);
    }
    const ListedSetup *end = families->setups + families->setup_count;
    bool is_any_used = false;
    for (const ListedSetup *setup = families->setups; setup < end; setup++) {
        is_any_used |= setup->from >= 0 || setup->to >= 0;
        if (setup->from <= FIRST_STRANGER) {
            sides[FIRST_STRANGER - setup->from] |= 1U;
        }
        if (setup->to <= FIRST_STRANGER) {
            sides[FIRST_STRANGER - setup->to] |= 2U;
        }
    }
    bool is_confirmed = parse_ignores(parse, FIELD_UNKNOWN) || parse_ignores(parse, FIELD_FAMILY);
    bool is_sound = true;
    for (size_t k = 0; is_sound && k < 2 * families->setup_count; k++) {
        const ListedSetup *setup = &families->setups[k / 2];
        int32_t family = k % 2 == 0 ? setup->from : setup->to;
        if (family <= FIRST_STRANGER && !is_confirmed) {
            Span name = name_of(families, family);
            occurrences_add(&families->unused, setup->place);
            is_sound = (is_any_used && sides[FIRST_STRANGER - family] == 3 &&
                        id_table_find(jobs, name) == ID_ABSENT) ||
                       refuse_stranger(parse, families, jobs, setup->place, name);
        }
    }
    free(sides);
    return is_sound;
}

static int compare_keys(const ListedSetup *a, const ListedSetup *b) {
    return a->machine != b->machine ? a->machine - b->machine
           : a->from != b->from     ? a->from - b->from
                                    : a->to - b->to;
}

static int compare_setups(const void *left, const void *right) {
    const ListedSetup *a = left;
    const ListedSetup *b = right;
    int order = compare_keys(a, b);
    return order != 0 ? order : (a->place > b->place) - (a->place < b->place);
}

bool families_hand_over(const Parse *parse, Families *families, const IdTable *jobs) {
    if (families->strangers.count > 0 && families->setup_count > 0 &&
        !judge_strangers(parse, families, jobs)) {
        return false;
    }
    int32_t others = families->strangers.count - 1;
    if (families->unused.count > 0 && !parse_ignores(parse, FIELD_UNKNOWN)) {
        parse_warn(parse, families->unused.first,
                   "no job has the family '%s'%s, so %s setups are not used (--ignore unknown "
                   "confirms that)",
                   name_of(families, FIRST_STRANGER).text, others > 0 ? " or some others" : "",
                   others > 0 ? "their" : "its");
    }
    if (families->setup_count > 1) {
        qsort(families->setups, families->setup_count, sizeof *families->setups, compare_setups);
    }
    for (size_t k = 0; k < families->setup_count; k++) {
        const ListedSetup *setup = &families->setups[k];
        if (setup->from <= FIRST_STRANGER || setup->to <= FIRST_STRANGER) {
            continue;
        }
        if (k > 0 && compare_keys(setup - 1, setup) == 0 && setup[-1].time != setup->time) {
            return parse_fail(parse, setup->place,
                              "the setup from '%s' to '%s' is listed twice, with different times",
                              name_of(families, setup->from).text,
                              name_of(families, setup->to).text);
        }
        sb_builder_add_setup(parse->builder, setup->machine, setup->from, setup->to, setup->time);
    }
    for (int32_t job = 0; job < jobs->count; job++) {
        if (has_family(families, job)) {
            sb_builder_set_setup(parse->builder, job,
                                 facts_of(families, families->of_job[job] - 1)->own_setup);
        }
    }
    families->setup_count = 0;
    families->unused = (Occurrences){0};
    id_table_free(&families->strangers);
    return true;
}

bool families_are_listed(const Parse *parse, const Families *families, const IdTable *jobs,
                         bool are_complete) {
    for (int32_t job = 0; job < jobs->count && !parse_ignores(parse, FIELD_UNKNOWN); job++) {
        const Facts *facts =
            has_family(families, job) ? facts_of(families, families->of_job[job] - 1) : NULL;
        if (facts != NULL ? facts->is_listed : !are_complete) {
            continue;
        }
        Fault message;
        fault_set(&message,
                  "job '%s' has the unknown family '%s', which no setup names (--ignore unknown "
                  "confirms that it needs none)",
                  id_table_at(jobs, job).text,
                  (facts != NULL ? families_of(families, job) : id_table_at(jobs, job)).text);
        const char *place = facts != NULL ? facts->place : NULL;
        if (are_complete && !parse_ignores(parse, FIELD_FAMILY)) {
            return parse_fail(parse, place, "%s", message.text);
        }
        parse_warn(parse, place, "%s", message.text);
        break;
    }
    return true;
}

void families_free(Families *families) {
    id_table_free(&families->ids);
    id_table_free(&families->strangers);
    buffer_free(&families->facts);
    free(families->of_job);
    free(families->setups);
}
