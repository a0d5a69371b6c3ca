#include "model/error.h"

#include <stdio.h>

void sb_format_message(char *message, const char *format, va_list arguments) {
    if (vsnprintf(message, SB_MESSAGE_SIZE, format, arguments) < SB_MESSAGE_SIZE) {
        return;
    }
    /* Dropping the last character whole keeps the text valid UTF-8. */
    size_t last = SB_MESSAGE_SIZE - 2;
    while (last > 0 && ((unsigned char)message[last] & 0xC0U) == 0x80U) {
        last--;
    }
    message[last] = '\0';
}

SbCode sb_error(SbError *error, SbCode code, const char *format, ...) {
    if (error != NULL) {
        va_list arguments;
        va_start(arguments, format);
        sb_format_message(error->message, format, arguments);
        va_end(arguments);
        error->code = code;
    }
    return code;
}
