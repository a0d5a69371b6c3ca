#include "read/fields.h"

#include "base/suggest.h"

typedef struct FieldNames {
    const char *name;
    const char *usual;
    const char *loose; /* these count only where no column has a usual name */
} FieldNames;

static const FieldNames FIELDS[FIELD_COUNT] = {
    [FIELD_JOB] = {"job", "job jobs jobid id jobno jobnr jobnumber jobindex task tasks taskid",
                   "name jobname taskname j no nr number index item label activity"},
    [FIELD_MACHINE] = {"machine", "machine machineid machinename machineno", "resource processor"},
    [FIELD_MACHINES] = {"machines", "", ""},
    [FIELD_ORDER] = {"order", "order orders orderid orderno ordernr ordernumber ordername",
                     "customerorder"},
    [FIELD_P] = {"p",
                 "p pj pij pi processingtime processingtimes processtime proctime ptime "
                 "processing duration durations runtime executiontime exectime servicetime "
                 "bursttime jobduration taskduration jobtime processingduration",
                 "time pt length size elapsed elapsedraw elapsedtime walltime burst work dur proc"},
    [FIELD_R] = {"r",
                 "r rj rij ri release releases released releasedate releasedates releasetime "
                 "releasetimes releasedat ready readytime readydate readyat arrival arrivaltime "
                 "arrivaldate submit submittime submitted submissiontime earlieststart "
                 "earlieststarttime",
                 "available availablefrom availableat availability earliest rel rdate rtime"},
    [FIELD_DUE] = {"due", "due d dj di duedate duedates duetime dueat dueby datedue",
                   "dd ddate deliverydate"},
    [FIELD_DEADLINE] = {"deadline", "deadline deadlines harddeadline latestfinish latestend", ""},
    [FIELD_START] = {"start", "start starttime begin", "from startdate started startedat starts"},
    [FIELD_END] = {"end", "end endtime finish finishtime",
                   "to enddate ended endedat ends finishdate finished finishedat stop stoptime"},
    [FIELD_W] = {"w", "w wj wi weight weights jobweight tardinessweight tardinessw",
                 "priority importance penalty tardinesspenalty tardinesscost wt"},
    [FIELD_EARLINESS_W] = {"earliness_w",
                           "earlinessw earlinessweight earlinesspenalty earlinesscost", ""},
    [FIELD_ORDER_W] = {"order_w", "orderw orderweight", ""},
    [FIELD_COST] = {"cost", "cost costs", "price"},
    [FIELD_QUANTITY] = {"quantity", "", ""},
    [FIELD_UNKNOWN] = {"unknown", "", ""},
    [FIELD_SETUP] = {"setup", "", ""},
    [FIELD_AFTER] = {"after", "", ""},
    [FIELD_BEFORE] = {"before", "", ""},
    [FIELD_FAMILY] = {"family", "", ""},
    [FIELD_STEP] = {"step", "", ""},
    [FIELD_PAUSE] = {"pause", "", ""},
    [FIELD_SPEED] = {"speed", "", ""},
    [FIELD_CLOSED] = {"closed", "", ""},

};

const char *field_name(Field field) {
    return FIELDS[field].name;
}

PlainName plain_name(Span name) {
    PlainName plain = {{0}};
    size_t size = 0;
    for (size_t k = 0; k < name.size && size + 1 < sizeof plain.text; k++) {
        char letter = name.text[k];
        if (span_starts(span_after(name, k), "\xC2\xA0")) {
            k++;
        } else if (is_letter(letter) || is_digit(letter) || (unsigned char)letter >= 0x80) {
            plain.text[size++] = lower_case(letter);
        }
    }
    return plain;
}

FieldMatch field_named(Span name) {
    PlainName plain = plain_name(name);
    Span word = span_of(plain.text);
    for (Field field = 0; is_letter(plain.text[0]) && field < FIELD_UNKNOWN; field++) {
        if (span_among(word, FIELDS[field].usual)) {
            return (FieldMatch){field, LIKE_USUAL};
        }
        if (span_among(word, FIELDS[field].loose)) {
            return (FieldMatch){field, LIKE_LOOSE};
        }
    }
    return span_is(name, "#") ? (FieldMatch){FIELD_JOB, LIKE_LOOSE}
                              : (FieldMatch){FIELD_UNKNOWN, LIKE_NONE};
}

Field shop_field_named(Span name) {
    static const char *const NAMES[FIELD_UNKNOWN] = {
        [FIELD_AFTER] =
            "after predecessor predecessors pred preds predecessorid predecessorids "
            "immediatepredecessor immediatepredecessors precedence precededby dependency "
            "dependencies dependson deps prerequisite prerequisites blockedby "
            "vorg\xC3\xA4nger vorgaenger",
        [FIELD_BEFORE] = "before successor successors succ nachfolger",
        [FIELD_FAMILY] =
            "family families jobfamily productfamily partfamily setupfamily setupgroup "
            "setupclass setuptype familie",
        [FIELD_STEP] =
            "step steps stepno stepnr stepnumber stepid operation operations operationno "
            "operationnr operationnumber operationid op opno opnr opseq seq sequence "
            "stage arbeitsgang",
        [FIELD_PAUSE] = "pause pauses canpause maypause pausable interruptible resumable",
        [FIELD_SETUP] = "setup setups setuptime setuptimes setupduration changeover changeovers "
                        "changeovertime changeovertimes r\xC3\xBCstzeit ruestzeit",
        [FIELD_DUE] = "orderdue orderduedate"};
    PlainName plain = plain_name(name);
    Field field = 0;
    while (field < FIELD_UNKNOWN && (NAMES[field] == NULL || plain.text[0] == '\0' ||
                                     !span_among(span_of(plain.text), NAMES[field]))) {
        field++;
    }
    return field;
}

const SbField *job_field_named(const char *name) {
    const SbField *field = sb_field_at(0);
    for (int index = 1; field->owner != SB_OF_JOB || strcmp(field->name, name) != 0; index++) {
        field = sb_field_at(index);
    }
    return field;
}

bool word_is_machine(Span word) {
    static const char *const STEMS[] = {"machin",        "maschin", "macchin", "maquin",
                                        "m\xC3\xA1quin", "maskin",  "maszyn",  "makine"};
    PlainName plain = plain_name(word);
    for (size_t k = 0; k < sizeof STEMS / sizeof STEMS[0]; k++) {
        size_t size = strlen(STEMS[k]);
        if (strncmp(plain.text, STEMS[k], size) == 0) {
            Span ending = span_of(plain.text + size);
            return ending.size == 0 || span_among(ending, "a as e en er es y ler");
        }
    }
    return false;
}

Field field_resembling(Span name) {
    Field nearest = field_named(name).field;
    PlainName plain = plain_name(name);
    if (nearest != FIELD_UNKNOWN || strlen(plain.text) < 3) {
        return nearest;
    }
    int least = 3;
    for (Field field = 0; field < FIELD_UNKNOWN; field++) {
        for (Span rest = span_of(FIELDS[field].usual); rest.size > 0;) {
            PlainName synonym = plain_name(span_take_word(&rest));
            Suggestion suggestion = suggestion_for(plain.text);
            suggestion_offer(&suggestion, synonym.text);
            if (suggestion.distance < least) {
                least = suggestion.distance;
                nearest = field;
            }
        }
    }
    return nearest;
}
