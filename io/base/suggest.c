#include "base/suggest.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Edits that turn a into b; swapping two neighbours counts as one. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a_length][b_length];
}

Suggestion suggestion_for(const char *typed) {
    return (Suggestion){.typed = typed, .distance = INT_MAX};
}

static bool is_listed(const char *list, const char *choice) {
    size_t length = strlen(choice);
    for (const char *at = list; *at != '\0'; at += strcspn(at, ","), at += strspn(at, ", ")) {
        if (strcspn(at, ",") == length && strncmp(at, choice, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool abbreviates(const char *typed, const char *choice) {
    size_t length = strnlen(typed, LONGEST_NAME);
    return length >= 3 && strncmp(typed, choice, length) == 0;
}

void suggestion_offer(Suggestion *suggestion, const char *choice) {
    size_t used = strlen(suggestion->choices);
    if (!is_listed(suggestion->choices, choice)) {
        snprintf(suggestion->choices + used, sizeof suggestion->choices - used, "%s%s",
                 used > 0 ? ", " : "", choice);
    }
    int typed_length = (int)strnlen(suggestion->typed, LONGEST_NAME);
    int distance =
        edit_distance(suggestion->typed, typed_length, choice, (int)strnlen(choice, LONGEST_NAME));
    bool is_prefix = abbreviates(suggestion->typed, choice);
    bool is_near = distance <= 1 + typed_length / 4 && distance < typed_length;
    bool is_nearer = distance < suggestion->distance;
    /* An abbreviation is likelier than two slips. */
    if (suggestion->nearest != NULL && distance > 1 && suggestion->distance > 1 &&
        is_prefix != abbreviates(suggestion->typed, suggestion->nearest)) {
        is_nearer = is_prefix;
    }
    if ((is_near || is_prefix) && is_nearer) {
        suggestion->distance = distance;
        suggestion->nearest = choice;
    }
}

bool fault_unknown(Fault *fault, const char *kind, const Suggestion *suggestion) {
    if (suggestion->nearest != NULL) {
        return fault_set(fault, "unknown %s '%s': did you mean '%s'?", kind, suggestion->typed,
                         suggestion->nearest);
    }
    if (suggestion->choices[0] == '\0') {
        return fault_set(fault, "unknown %s '%s': there is none to choose", kind,
                         suggestion->typed);
    }
    return fault_set(fault, "unknown %s '%s': choose from %s", kind, suggestion->typed,
                     suggestion->choices);
}
