/* Turn Python's objects into the structures of kernels.h, and a Status into an exception. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <fenv.h>

#include "kernels.h"

static const Loops *loops; /* those of the instruction set in use */

static void raise_domain_error(const char *message)
{
    PyObject *errors = PyImport_ImportModule("factorized_spin_pn.errors");
    PyObject *kind = errors ? PyObject_GetAttrString(errors, "DomainError") : NULL;
    if (kind)
        PyErr_SetString(kind, message);
    Py_DecRef(kind), Py_DecRef(errors);
}

/* Whether a call succeeded. If it did not, an exception is set. */
static bool succeeded(Status status)
{
    feclearexcept(FE_ALL_EXCEPT); /* from orbits beyond the end; np.vectorize would report them */
    if (status == NO_MEMORY)
        PyErr_NoMemory();
    if (status == NOT_FINITE)
        PyErr_SetString(PyExc_ArithmeticError, "the signal is not finite; please report this");
    if (status == STALLED)
        raise_domain_error("a dchi is so large that the frequency would stop rising");
    return status == DONE || status == NOTHING_IN_BAND;
}

/* Py_RETURN_NONE takes no reference in the headers of Python 3.12, and a wheel built with them
   would wear None out on 3.11. */
static PyObject *none_unless_failed(bool success)
{
    return success ? Py_BuildValue("") : NULL;
}

/* ---- Programs, recipes and signals, which Python holds as capsules ---- */

/* A capsule's context is what it points into, which it keeps alive. */
static void free_capsule(PyObject *capsule)
{
    const char *name = PyCapsule_GetName(capsule);
    void *pointer = PyCapsule_GetPointer(capsule, name);
    if (strcmp(name, "Signal") == 0)
        release(&((Signal *)pointer)->arena);
    free(pointer);
    Py_DecRef(PyCapsule_GetContext(capsule));
}

/* A capsule that owns `size` bytes of zeros. */
static PyObject *new_capsule(const char *name, size_t size, PyObject *kept, void *result)
{
    void *pointer = *(void **)result = calloc(1, size);
    PyObject *capsule = pointer ? PyCapsule_New(pointer, name, free_capsule) : PyErr_NoMemory();
    if (capsule) {
        Py_IncRef(kept);
        PyCapsule_SetContext(capsule, kept);
    } else {
        free(pointer);
    }
    return capsule;
}

static int as_program(PyObject *object, void *result)
{
    return (*(Program **)result = PyCapsule_GetPointer(object, "Program")) != NULL;
}

static int as_recipe(PyObject *object, void *result)
{
    return (*(Recipe **)result = PyCapsule_GetPointer(object, "Recipe")) != NULL;
}

static int as_signal(PyObject *object, void *result)
{
    return (*(Signal **)result = PyCapsule_GetPointer(object, "Signal")) != NULL;
}

static bool require(bool condition, const char *problem)
{
    if (!condition)
        PyErr_SetString(PyExc_ValueError, problem);
    return condition;
}

static bool read_doubles(PyObject *tuple, int count, double *numbers)
{
    if (!require(PyTuple_Size(tuple) == count, "the inputs do not fit the program"))
        return false;
    for (int k = 0; k < count; k++)
        numbers[k] = PyFloat_AsDouble(PyTuple_GetItem(tuple, k));
    return !PyErr_Occurred();
}

/* How many doubles of a Source a recipe reads. */
static int source_size(const Recipe *recipe)
{
    return offsetof(Source, bodies) / sizeof(double) + recipe->end->input_count;
}

/* ---- Working without the GIL ---- */

typedef struct {
    Watch watch;
    PyThreadState *thread;
    PyObject *check; /* to be called now and then, if it is not null; it raises to stop the work */
} Absence;

/* Take the GIL for a moment, to let Ctrl-C through. */
static Status ask_python(Watch *watch)
{
    Absence *absence = (Absence *)watch;
    PyEval_RestoreThread(absence->thread);
    if (PyErr_CheckSignals() == 0 && absence->check)
        Py_DecRef(PyObject_CallNoArgs(absence->check));
    const bool raised = PyErr_Occurred();
    absence->thread = PyEval_SaveThread();
    return raised ? INTERRUPTED : DONE;
}

static Absence leave_python(PyObject *check)
{
    return (Absence){{.ask = ask_python}, PyEval_SaveThread(), check};
}

static bool return_to_python(Absence *absence, Status status)
{
    PyEval_RestoreThread(absence->thread);
    return succeeded(status);
}
