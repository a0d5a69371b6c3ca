/* A message for the user, from any layer outside the core. */
#ifndef IO_BASE_FAULT_H
#define IO_BASE_FAULT_H

#include <stdbool.h>

#define PRINTF_LIKE(format_index, first_argument)                                                  \
    __attribute__((format(printf, format_index, first_argument)))

typedef struct Fault {
    char text[1024]; /* valid UTF-8 on one line */
} Fault;

/* Sets the text; arguments may point into it. Returns false, for `return fault_set(...)`. */
bool fault_set(Fault *fault, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same, followed by ": " and the text for errno. */
bool fault_set_errno(Fault *fault, const char *format, ...) PRINTF_LIKE(2, 3);

bool fault_out_of_memory(Fault *fault);

#endif
