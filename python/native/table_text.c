/* A DataFrame's columns as CSV in memory, so that the table reader alone says what they mean.
 * pandas' own writer takes several times as long as that reader. */
#include "native.h"

#include <math.h>

enum { NUMBER_ROOM = 48, MOST_SHORT_DECIMALS = 6 };

typedef enum ColumnKind { INTEGERS = 'i', REALS = 'f', SECONDS = 's', OBJECTS = 'o' } ColumnKind;

typedef struct FrameColumn {
    ColumnKind kind;
    const char *numbers; /* 8 bytes for each row */
    PyObject *objects;   /* a list */
} FrameColumn;

typedef struct Writer {
    Buffer text;
    char mark;         /* the decimal mark */
    bool has_used_it;  /* so that the reader must not guess another */
    PyObject *convert; /* makes a string, a float or None of any other object */
} Writer;

static void put_text(Writer *writer, const char *text, size_t size) {
    /* Without quotes, a first sign such as # or % would make the row a comment. */
    bool is_plain = size == 0 || (unsigned char)text[0] >= '0';
    for (size_t k = 0; k < size; k++) {
        is_plain &= text[k] != ',' && text[k] != '"' && text[k] != '\n' && text[k] != '\r';
    }
    if (is_plain) {
        buffer_append(&writer->text, text, size);
        return;
    }
    buffer_append(&writer->text, "\"", 1);
    for (size_t k = 0; k < size; k++) {
        buffer_append(&writer->text, text[k] == '"' ? "\"\"" : &text[k], text[k] == '"' ? 2 : 1);
    }
    buffer_append(&writer->text, "\"", 1);
}

/* Writes number / 10^decimals backwards from `end`, and returns where it starts. */
static char *digits_before(char *end, int64_t number, int decimals, char mark) {
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0) {
            *--end = mark;
        }
        *--end = (char)('0' + rest % 10);
    }
    if (number < 0) {
        *--end = '-';
    }
    return end;
}

/* Like digits_before, for any double. The text reads back as the same double. */
static char *real_before(Writer *writer, char *end, double value) {
    double scale = 1;
    for (int decimals = 0; decimals <= MOST_SHORT_DECIMALS; decimals++) {
        double scaled = value * scale;
        int64_t whole = fabs(scaled) < 1e15 ? (int64_t)(scaled + copysign(0.5, scaled)) : 0;
        if ((double)whole / scale == value) {
            writer->has_used_it |= decimals > 0;
            return digits_before(end, whole, decimals, writer->mark);
        }
        scale *= 10;
    }
    char *text = PyOS_double_to_string(value, 'r', 0, 0, NULL);
    writer->text.failed |= text == NULL;
    writer->has_used_it = true;
    for (size_t k = text == NULL ? 0 : strlen(text); k-- > 0;) {
        *--end = (char)(text[k] == '.' ? writer->mark : text[k]);
    }
    PyMem_Free(text);
    return end;
}

static void put_real(Writer *writer, double value, bool is_seconds) {
    if (isnan(value)) {
        return;
    }
    char room[NUMBER_ROOM];
    char *end = room + NUMBER_ROOM - 2;
    end[0] = ' ';
    end[1] = 's';
    const char *start = real_before(writer, end, value);
    put_text(writer, start, (size_t)(end - start) + (is_seconds ? 2 : 0));
}

static bool put_object(Writer *writer, PyObject *object) {
    if (object == NULL) {
        return false;
    }
    bool is_ready = PyUnicode_Check(object) || PyFloat_Check(object) || object == Py_None;
    PyObject *cell =
        is_ready ? Py_NewRef(object) : PyObject_CallFunctionObjArgs(writer->convert, object, NULL);
    writer->has_used_it |= !is_ready;
    bool is_sound = cell != NULL;
    if (is_sound && PyFloat_Check(cell)) {
        put_real(writer, PyFloat_AsDouble(cell), false);
    } else if (is_sound && cell != Py_None) {
        Py_ssize_t size = 0;
        const char *text = PyUnicode_AsUTF8AndSize(cell, &size);
        is_sound = text != NULL;
        put_text(writer, text, is_sound ? (size_t)size : 0);
    }
    Py_XDECREF(cell);
    return is_sound;
}

static bool put_cell(Writer *writer, const FrameColumn *column, Py_ssize_t row) {
    if (column->kind == OBJECTS) {
        return put_object(writer, PyList_GetItem(column->objects, row));
    }
    union {
        int64_t integer;
        double real;
    } cell;
    memcpy(&cell, column->numbers + row * sizeof cell, sizeof cell);
    if (column->kind == INTEGERS) {
        char room[NUMBER_ROOM];
        const char *start = digits_before(room + NUMBER_ROOM, cell.integer, 0, 0);
        buffer_append(&writer->text, start, (size_t)(room + NUMBER_ROOM - start));
    } else {
        put_real(writer, cell.real, column->kind == SECONDS);
    }
    return true;
}

static bool take_column(FrameColumn *column, PyObject *pair, Py_ssize_t rows) {
    int kind = 0;
    if (!PyArg_ParseTuple(pair, "CO", &kind, &column->objects)) {
        return false;
    }
    column->kind = (ColumnKind)kind;
    if (kind != OBJECTS && (!PyBytes_Check(column->objects) ||
                            PyBytes_Size(column->objects) != rows * (Py_ssize_t)sizeof(double))) {
        PyErr_SetString(PyExc_ValueError, "a column of numbers needs 8 bytes for each row");
        return false;
    }
    column->numbers = kind == OBJECTS ? NULL : PyBytes_AsString(column->objects);
    return true;
}

static bool put_rows(Writer *writer, const FrameColumn *columns, Py_ssize_t count,
                     Py_ssize_t rows) {
    for (Py_ssize_t row = 0; row < rows; row++) {
        size_t row_start = writer->text.size;
        for (Py_ssize_t k = 0; k < count; k++) {
            if (!put_cell(writer, &columns[k], row)) {
                return false;
            }
            if (count == 1 && writer->text.size == row_start) {
                buffer_append(&writer->text, "NA", 2); /* an empty line would be passed over */
            }
            buffer_append(&writer->text, k + 1 < count ? "," : "\n", 1);
        }
    }
    return true;
}

PyObject *native_table_text(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Writer writer = {0};
    const char *header = NULL;
    Py_ssize_t header_size = 0;
    PyObject *given = NULL;
    Py_ssize_t rows = 0;
    if (!PyArg_ParseTuple(arguments, "s#O!ncO", &header, &header_size, &PyTuple_Type, &given, &rows,
                          &writer.mark, &writer.convert)) {
        return NULL;
    }
    Py_ssize_t count = PyTuple_Size(given);
    FrameColumn *columns = calloc((size_t)count + 1, sizeof *columns);
    if (columns == NULL) {
        return PyErr_NoMemory();
    }
    bool is_sound = true;
    for (Py_ssize_t k = 0; is_sound && k < count; k++) {
        is_sound = take_column(&columns[k], PyTuple_GetItem(given, k), rows);
    }
    buffer_append(&writer.text, header, (size_t)header_size);
    PyObject *answer = NULL;
    if (is_sound && put_rows(&writer, columns, count, rows)) {
        answer = writer.text.failed
                     ? PyErr_NoMemory()
                     : Py_BuildValue("y#i", writer.text.size > 0 ? writer.text.data : "",
                                     (Py_ssize_t)writer.text.size, writer.has_used_it);
    }
    free(columns);
    buffer_free(&writer.text);
    return answer;
}
