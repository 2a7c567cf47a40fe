/* The Python face of the loops. loops.pyi describes each function. */
#include "programs.h"
#include "rows.h"
#include "signals.h"
#include "spectra.h"
#include "surveys.h"

static const Loops *available[4];
static int available_count;

static void offer(const Loops *set)
{
    set->initialise();
    available[available_count++] = set;
}

/* Widest first. */
static void find_instruction_sets(void)
{
    available_count = 0;
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
    if (HAS("avx512f") && HAS("avx512dq") && HAS("avx512vl") && HAS("fma"))
        offer(&loops_avx512);
    if (HAS("avx2") && HAS("fma"))
        offer(&loops_avx2);
    if (HAS("sse4.2"))
        offer(&loops_sse4);
#endif
    offer(&loops_baseline);
    loops = available[0];
}

static PyObject *instruction_sets(PyObject *self, PyObject *unused)
{
    PyObject *names = PyTuple_New(available_count);
    for (int k = 0; names && k < available_count; k++) {
        PyObject *name = PyUnicode_FromString(available[k]->name);
        if (!name || PyTuple_SetItem(names, k, name) < 0)
            Py_CLEAR(names);
    }
    return names;
}

static PyObject *use_instruction_set(PyObject *self, PyObject *args)
{
    const char *name;
    if (!PyArg_ParseTuple(args, "s", &name))
        return NULL;
    for (int k = 0; k < available_count; k++) {
        if (strcmp(name, available[k]->name) == 0) {
            loops = available[k];
            return none_unless_failed(true);
        }
    }
    return PyErr_Format(PyExc_ValueError, "this processor has no instruction set '%s'", name);
}

#define METHOD(name) {#name, name, METH_VARARGS, NULL}

static PyMethodDef methods[] = {
    METHOD(load), METHOD(evaluate), METHOD(find_end), METHOD(recipe),
    METHOD(begin), METHOD(top), METHOD(time_at), METHOD(fill_strain), METHOD(fill_frequency),
    METHOD(extent), METHOD(fill_grid), METHOD(fill_template), METHOD(fill_sequence),
    METHOD(fill_rows), METHOD(survey), METHOD(instruction_sets), METHOD(use_instruction_set),
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "loops", .m_size = -1,
                                 .m_methods = methods};

/* What Python must know of our layout, so that it copies none of it. */
static bool add_constants(PyObject *module)
{
#define NAMES(list) PyModule_AddStringConstant(module, #list, list(AS_WORD))
#define NUMBER(name) PyModule_AddIntConstant(module, #name, name)
#define OR_NUMBER(name, count) || NUMBER(name)
    return !(NAMES(JOIN_INPUTS) || NAMES(MODE_INPUTS) || NAMES(MERGER_CONSTANTS)
             || NAMES(HARMONIC_CONSTANTS) || NAMES(MERGER_FUNCTIONS) || NUMBER(MERGER_M)
             || NUMBER(POLARIZATIONS) || NUMBER(OBSERVER_SIZE) || NUMBER(SURVEYED_ENDS)
             || NUMBER(WHOLE) || NUMBER(HARMONICS) || NUMBER(MODES) || NUMBER(TIMES)
             || NUMBER(NODES) OPERATIONS(OR_NUMBER));
}

PyMODINIT_FUNC PyInit_loops(void)
{
    find_instruction_sets();
    PyObject *module = PyModule_Create(&definition);
    if (module && !add_constants(module))
        Py_CLEAR(module);
    return module;
}
