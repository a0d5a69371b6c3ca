#ifndef IO_BASE_NUMBER_TEXT_H
#define IO_BASE_NUMBER_TEXT_H

typedef struct NumberText {
    char text[32];
} NumberText;

/* The shortest decimal that reads back as the same double. */
NumberText number_text(double value);

#endif
