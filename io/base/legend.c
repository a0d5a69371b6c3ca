#include "base/legend.h"

#include <string.h>

#include "base/utf8.h"

/* A packed legend is these words, of 8 bytes with the lowest first, and then its text. */
enum {
    WORD_VERSION,
    WORD_UNIT,
    WORD_HAS_ORIGIN,
    WORD_HAS_ZONE,
    WORD_SECONDS,
    WORD_FRACTION,
    WORD_ZONE_OFFSET,
    WORD_COLUMN_COUNT,
    WORD_COUNT
};

enum { VERSION = 1, HEAD_SIZE = 8 * WORD_COUNT, MAX_ZONE_OFFSET = 200 * 3600 };

/* Past the years 1 to 9999, which are all that the readers take. */
#define MAX_ORIGIN_SECONDS 300000000000

bool legend_add_text(Legend *legend, const char *text, size_t size) {
    size_t start = legend->text.size;
    char *room = buffer_extend(&legend->text, size + 1);
    if (room == NULL) {
        return false;
    }
    if (size > 0) {
        memcpy(room, text, size);
    }
    room[size] = '\0';
    return buffer_append(&legend->starts, &start, sizeof start);
}

static const char *text_at(const Legend *legend, size_t index) {
    const size_t *starts = legend->starts.data;
    return index < BUFFER_COUNT(legend->starts, size_t)
               ? (const char *)legend->text.data + starts[index]
               : "";
}

const char *legend_title(const Legend *legend, int32_t column) {
    return text_at(legend, (size_t)column);
}

const char *legend_cell(const Legend *legend, int32_t job, int32_t column) {
    return text_at(legend, ((size_t)job + 1) * (size_t)legend->column_count + (size_t)column);
}

bool legend_is_empty(const Legend *legend) {
    return legend->unit == UNIT_UNSET && legend->column_count == 0;
}

bool legend_pack(const Legend *legend, Buffer *bytes) {
    uint64_t words[WORD_COUNT] = {[WORD_VERSION] = VERSION,
                                  [WORD_UNIT] = legend->unit,
                                  [WORD_HAS_ORIGIN] = legend->has_origin,
                                  [WORD_HAS_ZONE] = legend->origin.has_zone,
                                  [WORD_SECONDS] = (uint64_t)legend->origin.seconds,
                                  [WORD_ZONE_OFFSET] = (uint64_t)legend->origin.zone_offset,
                                  [WORD_COLUMN_COUNT] = (uint64_t)legend->column_count};
    memcpy(&words[WORD_FRACTION], &legend->origin.fraction, sizeof(double));
    unsigned char head[HEAD_SIZE];
    for (size_t k = 0; k < HEAD_SIZE; k++) {
        head[k] = (unsigned char)(words[k / 8] >> (8 * (k % 8)));
    }
    return buffer_append(bytes, head, sizeof head) &&
           buffer_append(bytes, legend->text.data, legend->text.size);
}

static bool is_within(uint64_t word, int64_t most) {
    return (int64_t)word >= -most && (int64_t)word <= most;
}

static bool unpack_head(Legend *legend, const unsigned char *head) {
    uint64_t words[WORD_COUNT] = {0};
    for (size_t k = 0; k < HEAD_SIZE; k++) {
        words[k / 8] |= (uint64_t)head[k] << (8 * (k % 8));
    }
    double fraction = 0;
    memcpy(&fraction, &words[WORD_FRACTION], sizeof fraction);
    if (words[WORD_VERSION] != VERSION || words[WORD_UNIT] >= UNIT_COUNT ||
        words[WORD_HAS_ORIGIN] > (words[WORD_UNIT] != UNIT_UNSET) || words[WORD_HAS_ZONE] > 1 ||
        !is_within(words[WORD_SECONDS], MAX_ORIGIN_SECONDS) || !(fraction >= 0 && fraction <= 1) ||
        !is_within(words[WORD_ZONE_OFFSET], MAX_ZONE_OFFSET) ||
        words[WORD_COLUMN_COUNT] > INT32_MAX) {
        return false;
    }
    legend->unit = (TimeUnit)words[WORD_UNIT];
    legend->has_origin = words[WORD_HAS_ORIGIN] != 0;
    legend->origin = (Origin){(int64_t)words[WORD_SECONDS], fraction,
                              (int32_t)words[WORD_ZONE_OFFSET], words[WORD_HAS_ZONE] != 0};
    legend->column_count = (int32_t)words[WORD_COLUMN_COUNT];
    return true;
}

static bool unpack_text(Legend *legend, const char *text, size_t size) {
    size_t start = 0;
    for (size_t at = 0, step = 0; at < size; at += step) {
        step = (unsigned char)text[at] < 0x80 ? 1 : utf8_character_size(text + at, size - at);
        if (step == 0 || (text[at] == '\0' && !legend_add_text(legend, text + start, at - start))) {
            return false;
        }
        start = text[at] == '\0' ? at + 1 : start;
    }
    size_t count = BUFFER_COUNT(legend->starts, size_t);
    size_t width = (size_t)legend->column_count;
    return start == size && (width == 0 ? count == 0 : count >= width && count % width == 0);
}

bool legend_unpack(Legend *legend, const void *bytes, size_t size) {
    *legend = (Legend){0};
    bool is_sound =
        size == 0 || (size >= HEAD_SIZE && unpack_head(legend, bytes) &&
                      unpack_text(legend, (const char *)bytes + HEAD_SIZE, size - HEAD_SIZE));
    if (!is_sound) {
        legend_free(legend);
    }
    return is_sound;
}

void legend_free(Legend *legend) {
    buffer_free(&legend->text);
    buffer_free(&legend->starts);
    *legend = (Legend){0};
}
