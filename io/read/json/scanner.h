/* Steps through JSON text (RFC 8259) without building a tree. A tree would not know where its
 * values stood, and would take many times the memory of the instance. The first fault sticks:
 * every call after it fails too.
 *
 *     for (bool more = json_enter(json); more; more = json_more(json, ']')) { read a value }
 */
#ifndef IO_READ_JSON_SCANNER_H
#define IO_READ_JSON_SCANNER_H

#include "read/parse.h"

typedef struct Json {
    const Parse *parse; /* NULL: faults get no message */
    const char *at;
    const char *end;
    bool has_failed;
    char unescaped[SB_MAX_ID_BYTES + 8]; /* holds enough of a string to show that it is too long */
} Json;

void json_start(Json *json, const Parse *parse, Span text);

/* Returns false. */
bool json_fail(Json *json, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);

/* For a call that has set the parse's fault if it failed. */
static inline void json_require(Json *json, bool is_sound) {
    json->has_failed |= !is_sound;
    json->at = json->has_failed ? json->end : json->at;
}

/* Moves to the next value or sign and returns its first byte; NUL at the end or after a fault. */
static inline char json_peek(Json *json) {
    for (; json->at < json->end; json->at++) {
        char letter = *json->at;
        if (letter > ' ' || (letter != ' ' && letter != '\n' && letter != '\r' && letter != '\t')) {
            return letter;
        }
    }
    return '\0';
}

static inline bool json_at_number(Json *json) {
    return is_digit(json_peek(json)) || json_peek(json) == '-';
}

/* Enters the list or object at which json_peek stopped. False if it is empty. */
bool json_enter(Json *json);

/* Passes a comma, or else the closer and returns false. */
bool json_more(Json *json, char closer);

/* A string lasts until the next is read. */
bool json_take_string(Json *json, Span *text);
bool json_take_key(Json *json, Span *key);
bool json_take_number(Json *json, Span *text);

/* Passes a null, if that comes next. */
bool json_take_null(Json *json);

/* Passes any value that lies within this many lists and objects. */
bool json_skip(Json *json, int depth);

/* "a list", "a string" and so on, for the next value. */
const char *json_kind(Json *json);

bool json_is_one_value(Span text);

#endif
