#include "plan/cursor.h"

#include "base/clock.h"

/* A look costs a round trip on a network file system. */
static const double SECONDS_BETWEEN_LOOKS = 0.02;

void cursor_close(Cursor *cursor) {
    if (cursor->input != NULL) {
        input_close(cursor->input);
    }
    *cursor = (Cursor){.plan = cursor->plan};
}

static bool is_unchanged(const Place *place, Fault *fault) {
    FileStamp stamp = stamp_of(place->path);
    return stamps_equal(stamp, place->file->stamp) ||
           fault_set(fault, "%s: the file %s while the study was running; run the command again",
                     place->path, stamp.size < 0 ? "vanished" : "changed");
}

static bool step_to(Cursor *cursor, const Place *place, InputItem *item, Fault *fault) {
    if (cursor->file != place->file) {
        cursor_close(cursor);
        cursor->input = input_open(place->path, &place->block->reading, fault);
        if (cursor->input == NULL) {
            return false;
        }
        cursor->file = place->file;
    }
    const InputPosition *start = &place->segment->start;
    if (cursor->next_ordinal < start->ordinal || cursor->next_ordinal > place->ordinal) {
        if (!input_seek(cursor->input, *start, fault)) {
            return false;
        }
        cursor->next_ordinal = start->ordinal;
    }
    do {
        InputStep step = input_next(cursor->input, item, fault);
        if (step != INPUT_ITEM) {
            return step == INPUT_END &&
                   fault_set(fault, "%s: the file has become shorter", place->path);
        }
    } while (cursor->next_ordinal++ < place->ordinal);
    return true;
}

bool cursor_move(Cursor *cursor, const Place *place, Digest *key, Fault *fault) {
    if (place->segment->is_broken) {
        return fault_set(fault, "%s", (const char *)cursor->plan->text.data + place->file->fault);
    }
    InputItem item;
    bool is_there = step_to(cursor, place, &item, fault);
    /* The look comes after the reading, so that it vouches for what was read. */
    double now = clock_seconds();
    if (!is_there || now >= cursor->next_look) {
        is_there = is_unchanged(place, fault) && is_there;
        cursor->next_look = now + SECONDS_BETWEEN_LOOKS;
    }
    if (!is_there) {
        cursor_close(cursor);
        return false;
    }
    *key = place_key(cursor->plan, place, item.content);
    return true;
}
