/* The number format of each cell style. */
#include "read/workbook/loading.h"

typedef struct Styles {
    Loading *loading;
    IdTable ids;    /* of the formats that the workbook defines */
    Buffer formats; /* NumberFormat, by index among these ids */
    /* The same elements also describe conditional formats and named styles. */
    bool is_in_formats, is_in_cell_styles;
} Styles;

static bool define_format(Styles *styles, Span id, Span code) {
    NumberFormat format = number_format_read(code);
    int32_t next = styles->ids.count;
    int32_t index = id_table_add(&styles->ids, id);
    return index >= 0 && (index < next || buffer_append(&styles->formats, &format, sizeof format));
}

static bool add_style(Styles *styles, Span id) {
    int32_t index = id_table_find(&styles->ids, id);
    NumberFormat format = index >= 0 ? ((const NumberFormat *)styles->formats.data)[index]
                                     : number_format_built_in(xml_index(id));
    return buffer_append(&styles->loading->styles, &format, sizeof format);
}

static void enter(void *context, const char *name, const char **attributes) {
    Styles *styles = context;
    Span id = span_of(xml_attribute(attributes, "numFmtId"));
    bool has_memory = true;
    styles->is_in_formats |= xml_is(name, "numFmts");
    styles->is_in_cell_styles |= xml_is(name, "cellXfs");
    if (styles->is_in_formats && xml_is(name, "numFmt")) {
        has_memory = define_format(styles, id, span_of(xml_attribute(attributes, "formatCode")));
    } else if (styles->is_in_cell_styles && xml_is(name, "xf")) {
        has_memory = add_style(styles, id);
    }
    if (!has_memory) {
        archive_fail(&styles->loading->archive, "out of memory");
    }
}

static void leave(void *context, const char *name, Span text) {
    (void)text;
    Styles *styles = context;
    styles->is_in_formats &= !xml_is(name, "numFmts");
    styles->is_in_cell_styles &= !xml_is(name, "cellXfs");
}

bool loading_read_styles(Loading *loading, const char *part) {
    Styles styles = {.loading = loading};
    bool is_sound = archive_visit(&loading->archive, part, (XmlVisitor){enter, leave, &styles});
    id_table_free(&styles.ids);
    buffer_free(&styles.formats);
    return is_sound;
}
