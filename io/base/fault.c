#include "base/fault.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

PRINTF_LIKE(2, 0) static void format_text(Fault *fault, const char *format, va_list arguments) {
    Fault fresh;
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    utf8_make_printable(fresh.text);
    *fault = fresh;
}

bool fault_set(Fault *fault, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_text(fault, format, arguments);
    va_end(arguments);
    return false;
}

bool fault_set_errno(Fault *fault, const char *format, ...) {
    int cause = errno;
    va_list arguments;
    va_start(arguments, format);
    format_text(fault, format, arguments);
    va_end(arguments);
    return fault_set(fault, "%s: %s", fault->text, strerror(cause));
}

bool fault_out_of_memory(Fault *fault) {
    return fault_set(fault, "out of memory");
}
