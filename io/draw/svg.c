#include "draw/svg.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/number_text.h"
#include "base/utf8.h"

static void write_character(FILE *stream, const char *text, size_t size) {
    static const char MARKUP[] = "<>&\"'";
    static const char *const ENTITIES[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&#39;"};
    const char *markup = strchr(MARKUP, text[0]);
    /* XML has no way to write control characters, U+FFFE or U+FFFF. */
    bool is_banned =
        size == 0 || (unsigned char)text[0] < 0x20 ||
        (size == 3 && memcmp(text, "\xEF\xBF", 2) == 0 && (unsigned char)text[2] >= 0xBE);
    if (is_banned) {
        fputs("\xEF\xBF\xBD", stream);
    } else if (markup != NULL) {
        fputs(ENTITIES[markup - MARKUP], stream);
    } else {
        fwrite(text, 1, size, stream);
    }
}

static double character_width(const char *text, size_t size) {
    if (size > 2) {
        return 1.05;
    }
    if (strchr(" .,:;|!'()[]fijlrt-", text[0]) != NULL) {
        return 0.42;
    }
    return strchr("MWmw@%", text[0]) != NULL ? 0.98 : 0.66;
}

/* Writes characters, if there is a stream, while they fit. Returns the width of those that did. */
static double write_within(FILE *stream, const char *text, double room) {
    double width = 0;
    for (size_t left = strlen(text); left > 0;) {
        size_t size = utf8_character_size(text, left);
        if (width + character_width(text, size) > room) {
            break;
        }
        width += character_width(text, size);
        if (stream != NULL) {
            write_character(stream, text, size);
        }
        size += size == 0;
        text += size;
        left -= size;
    }
    return width;
}

void write_escaped(FILE *stream, const char *text) {
    write_within(stream, text, INFINITY);
}

double text_width(const char *text, double font_size) {
    return font_size * write_within(NULL, text, INFINITY);
}

void draw_label(FILE *stream, Label label, const char *text) {
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" font-size=\"%g\" fill=\"%s\">",
            label.x, label.y + 0.35 * label.size, label.anchor, label.size, label.colour);
    bool is_cut = label.room > 0 && text_width(text, label.size) > label.room;
    write_within(stream, text, is_cut ? label.room / label.size - 1 : INFINITY);
    fprintf(stream, "%s</text>\n", is_cut ? "\xE2\x80\xA6" : "");
}

void draw_line(FILE *stream, double x1, double y1, double x2, double y2, const char *colour,
               double width) {
    fprintf(stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%.2g\"/>\n", x1,
            y1, x2, y2, colour, width);
}

void open_picture(FILE *stream, double width, double height, const char *title) {
    fprintf(
        stream,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
        "viewBox=\"0 0 %.0f %.0f\" font-family=\"system-ui,sans-serif\" role=\"img\" aria-label=\"",
        width, height, width, height);
    write_escaped(stream, title);
    fputs("\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", stream);
}

const char *colour_at(long number) {
    static const char *const COLOURS[] = {"#1f6fb2", "#c8550a", "#1b8561", "#a64d8c",
                                          "#8a7400", "#5b54b8", "#b8323c", "#00808f",
                                          "#7a5a44", "#55790f", "#4a5a6a"};
    return COLOURS[(unsigned long)number % (sizeof COLOURS / sizeof COLOURS[0])];
}

double scale_pixel(const Scale *scale, double value) {
    double share = scale->is_logarithmic ? log(value / scale->low) / log(scale->high / scale->low)
                                         : (value - scale->low) / (scale->high - scale->low);
    return scale->from + fmin(fmax(share, 0), 1) * (scale->to - scale->from);
}

static void add_tick(Ticks *ticks, double value, int decimals, const char *unit) {
    if (ticks->count < MOST_TICKS) {
        char *text = ticks->texts[ticks->count];
        ticks->values[ticks->count++] = value;
        if (value == 0 || (fabs(value) >= 1e-4 && fabs(value) < 1e18)) {
            snprintf(text, sizeof ticks->texts[0], "%.24s%s", rounded_text(value, decimals).text,
                     unit);
        } else {
            snprintf(text, sizeof ticks->texts[0], "%.15g%s", value, unit);
        }
    }
}

static void add_logarithmic_ticks(Ticks *ticks, const Scale *scale, double room, const char *unit) {
    static const double LEADS[] = {1, 2, 5};
    double decades = log10(scale->high / scale->low);
    int stride = (int)ceil(decades / room);
    int leads = 3 * decades <= room ? 3 : 1;
    for (int power = (int)floor(log10(scale->low)); power <= (int)ceil(log10(scale->high));
         power += stride) {
        for (int lead = 0; lead < leads; lead++) {
            double value = LEADS[lead] * pow(10, power);
            if (value >= scale->low * (1 - 1e-9) && value <= scale->high * (1 + 1e-9)) {
                add_tick(ticks, value, power < 0 ? -power : 0, unit);
            }
        }
    }
}

static Ticks spaced_ticks(const Scale *scale, double spacing, const char *unit) {
    Ticks ticks = {0};
    double room = fmax(fabs(scale->to - scale->from) / spacing, 2);
    if (!(scale->high > scale->low) || !isnormal(scale->high - scale->low)) {
        return ticks;
    }
    if (scale->is_logarithmic && scale->high >= 8 * scale->low &&
        isfinite(scale->high / scale->low)) {
        add_logarithmic_ticks(&ticks, scale, room, unit);
        return ticks;
    }
    /* A step below the spacing of doubles would repeat values. */
    double largest = fmax(fabs(scale->low), fabs(scale->high));
    double rough = fmax((scale->high - scale->low) / room, DBL_EPSILON * largest);
    int exponent = (int)floor(log10(rough));
    double power = pow(10, exponent);
    double step = power * (rough > 5 * power ? 10 : (rough > 2 * power ? 5 : 2));
    for (int k = 0; k < MOST_TICKS; k++) {
        double value = (ceil(scale->low / step - 1e-9) + k) * step;
        if (value <= scale->high + 1e-9 * step) {
            add_tick(&ticks, value, exponent < 0 ? -exponent : 0, unit);
        }
    }
    return ticks;
}

double widest_tick(const Ticks *ticks) {
    double widest = 0;
    for (int k = 0; k < ticks->count; k++) {
        widest = fmax(widest, text_width(ticks->texts[k], TICK_FONT_SIZE));
    }
    return widest;
}

Ticks scale_ticks(const Scale *scale, double spacing, const char *unit) {
    Ticks ticks = spaced_ticks(scale, spacing, unit);
    double needed = widest_tick(&ticks) + TICK_FONT_SIZE;
    bool is_horizontal = scale->to > scale->from;
    return is_horizontal && needed > spacing ? spaced_ticks(scale, needed, unit) : ticks;
}
