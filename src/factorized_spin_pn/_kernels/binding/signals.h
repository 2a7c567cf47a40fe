/* Python's calls that begin a signal, and sample it in time. */
#pragma once

#include "arguments.h"

static PyObject *begin(PyObject *self, PyObject *args)
{
    Recipe *recipe;
    Signal *signal;
    PyObject *tuple;
    double numbers[MAX_INPUTS];
    if (!PyArg_ParseTuple(args, "O&O", as_recipe, &recipe, &tuple)
        || !read_doubles(tuple, source_size(recipe), numbers))
        return NULL;
    PyObject *capsule = new_capsule("Signal", sizeof *signal, args, &signal), *result = NULL;
    if (!capsule)
        return NULL;
    signal->recipe = recipe;
    memcpy(&signal->source, numbers, source_size(recipe) * sizeof *numbers);
    Absence absence = leave_python(NULL);
    if (return_to_python(&absence, loops->begin(signal)))
        result = Py_BuildValue("Oddd", capsule, signal->omega_end / signal->to_omega,
                               f_top(signal, recipe->highest), signal->last);
    Py_DecRef(capsule);
    return result;
}

static PyObject *top(PyObject *self, PyObject *args)
{
    Signal *signal;
    int m;
    if (!PyArg_ParseTuple(args, "O&i", as_signal, &signal, &m)
        || !require(m >= 1 && m <= MAX_M, "there is no such harmonic"))
        return NULL;
    return PyFloat_FromDouble(f_top(signal, m));
}

static PyObject *time_at(PyObject *self, PyObject *args)
{
    Signal *signal;
    double f, time;
    if (!PyArg_ParseTuple(args, "O&d", as_signal, &signal, &f))
        return NULL;
    Absence absence = leave_python(NULL);
    const Status status = loops->time_at(signal, f, &time);
    return return_to_python(&absence, status) ? PyFloat_FromDouble(time) : NULL;
}

static PyObject *fill_strain(PyObject *self, PyObject *args)
{
    Signal *signal;
    Times times;
    Py_buffer plus, cross;
    Py_ssize_t before;
    int mode;
    if (!PyArg_ParseTuple(args, "O&(ndd)iw*w*", as_signal, &signal, &before, &times.step,
                          &times.fade, &mode, &plus, &cross))
        return NULL;
    times.count = plus.len / sizeof(double), times.before = before;
    bool success = require(plus.len == cross.len && mode >= POLARIZATIONS
                               && mode < signal->recipe->mode_count && can_hold(signal, &times),
                           "the outputs do not fit the signal");
    if (success) {
        Absence absence = leave_python(NULL);
        const Status status =
            loops->fill_strain(signal, mode, &times, &absence.watch, plus.buf, cross.buf);
        success = return_to_python(&absence, status);
    }
    PyBuffer_Release(&plus);
    PyBuffer_Release(&cross);
    return none_unless_failed(success);
}

static PyObject *fill_frequency(PyObject *self, PyObject *args)
{
    Signal *signal;
    Times times;
    Py_buffer f;
    Py_ssize_t before;
    if (!PyArg_ParseTuple(args, "O&(ndd)w*", as_signal, &signal, &before, &times.step,
                          &times.fade, &f))
        return NULL;
    times.count = f.len / sizeof(double), times.before = before;
    bool success = require(can_hold(signal, &times), "the outputs do not fit the signal");
    if (success) {
        Absence absence = leave_python(NULL);
        const Status status = loops->fill_frequency(signal, &times, &absence.watch, f.buf);
        success = return_to_python(&absence, status);
    }
    PyBuffer_Release(&f);
    return none_unless_failed(success);
}
