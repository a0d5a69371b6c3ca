#ifndef IO_BASE_NUMBER_TEXT_H
#define IO_BASE_NUMBER_TEXT_H

typedef struct NumberText {
    char text[48];
} NumberText;

/* For programs: a short decimal that reads back as the same double. Between 10^-4 and the range
 * of 64-bit integers it has no exponent. */
NumberText number_text(double value);

/* For people: 10 significant digits or 6 decimals, whichever is more, so that an offset hides
 * nothing and rounding errors stay out of sight. It takes further digits to tell the value from
 * one that lies `apart` away; 0 asks for none. */
NumberText readable_text(double value, double apart);

/* Rounded to so many decimals, without exponent or trailing zeros. */
NumberText rounded_text(double value, int decimals);

/* A share as "1.250%". One above 0 never reads as 0: it becomes "<0.001%". */
NumberText percent_text(double share, int decimals);

/* a - b without the rounding errors of a and b, so that 0.3 - 0.1 is 0.2. */
double decimal_difference(double a, double b);

#endif
