/* The module's table of functions, and the passage between Python and C. */
#include "native.h"

static PyObject *input_error;
static locale_t c_locale;

Detached detach(void) {
    return (Detached){PyEval_SaveThread(), uselocale(c_locale)};
}

void attach(Detached detached) {
    uselocale(detached.locale);
    PyEval_RestoreThread(detached.thread);
}

PyObject *string_of(const char *text) {
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

PyObject *raise_fault(const Fault *fault) {
    PyObject *message = string_of(fault->text);
    if (message != NULL) {
        PyErr_SetObject(input_error, message);
        Py_DECREF(message);
    }
    return NULL;
}

bool append_new(PyObject *list, PyObject *item) {
    bool is_added = item != NULL && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return is_added;
}

PyObject *captured(bool (*write)(FILE *stream, const void *subject, Fault *fault),
                   const void *subject) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream == NULL) {
        return PyErr_NoMemory();
    }
    Fault fault;
    Detached detached = detach();
    bool is_written = write(stream, subject, &fault);
    bool is_whole = !ferror(stream);
    is_whole = fclose(stream) == 0 && is_whole;
    attach(detached);
    PyObject *string = !is_written ? raise_fault(&fault)
                       : is_whole  ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)size, "replace")
                                   : PyErr_NoMemory();
    free(text);
    return string;
}

static PyMethodDef METHODS[] = {{"options", native_options, METH_NOARGS, NULL},
                                {"read", native_read, METH_VARARGS, NULL},
                                {"table_text", native_table_text, METH_VARARGS, NULL},
                                {"cores", native_cores, METH_NOARGS, NULL},
                                {"solve", native_solve, METH_VARARGS, NULL},
                                {"read_start", native_read_start, METH_VARARGS, NULL},
                                {"check", native_check, METH_VARARGS, NULL},
                                {"figures", native_figures, METH_O, NULL},
                                {"schedule", native_schedule, METH_O, NULL},
                                {"run_text", native_run_text, METH_VARARGS, NULL},
                                {"instance_json", native_instance_json, METH_O, NULL},
                                {"may_write", native_may_write, METH_VARARGS, NULL},
                                {"save", native_save, METH_VARARGS, NULL},
                                {"job_fields", native_job_fields, METH_NOARGS, NULL},
                                {"stored_task", native_stored_task, METH_VARARGS, NULL},
                                {"stored_run", native_stored_run, METH_VARARGS, NULL},
                                {0}};

static PyModuleDef MODULE = {PyModuleDef_HEAD_INIT, .m_name = "schedbound._native", .m_size = -1,
                             .m_methods = METHODS};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void) {
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (c_locale == (locale_t)0) {
        return PyErr_NoMemory();
    }
    input_error = PyErr_NewExceptionWithDoc("schedbound.InputError",
                                            "Bad input or a bad option, in the program's words.",
                                            PyExc_ValueError, NULL);
    PyObject *module = input_error == NULL ? NULL : PyModule_Create(&MODULE);
    if (module != NULL && (PyModule_AddObjectRef(module, "InputError", input_error) < 0 ||
                           PyModule_AddStringConstant(module, "version", sb_version()) < 0)) {
        Py_CLEAR(module);
    }
    return module;
}
