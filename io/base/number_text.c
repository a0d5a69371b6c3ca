#include "base/number_text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

NumberText number_text(double value) {
    NumberText number;
    if (fabs(value) < 1e15 && value == (double)(long long)value) {
        snprintf(number.text, sizeof number.text, "%lld", (long long)value);
        return number;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}
