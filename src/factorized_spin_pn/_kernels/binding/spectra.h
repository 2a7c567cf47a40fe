/* Python's calls that fill the spectrum of one binary. */
#pragma once

#include "arguments.h"

/* Narrow a band to the positive frequencies that are given in it. Returns whether they are all
   finite and not negative. */
static bool narrow_band(Frequencies *frequencies)
{
    const double *f = frequencies->given, *end = f + frequencies->count;
    double lowest = INFINITY, highest = 0;
    for (; f < end && *f >= 0 && *f < INFINITY; f++) {
        if (*f > 0 && *f >= frequencies->low && *f <= frequencies->high) {
            lowest = *f < lowest ? *f : lowest;
            highest = *f > highest ? *f : highest;
        }
    }
    frequencies->low = lowest, frequencies->high = highest;
    return f == end;
}

static PyObject *extent(PyObject *self, PyObject *args)
{
    Frequencies f;
    Py_buffer given;
    if (!PyArg_ParseTuple(args, "y*dd", &given, &f.low, &f.high))
        return NULL;
    f.given = given.buf, f.count = given.len / sizeof(double);
    if (!narrow_band(&f))
        f.low = f.high = NAN;
    PyBuffer_Release(&given);
    return Py_BuildValue("dd", f.low, f.high);
}

static PyObject *fill_spectrum(Signal *signal, Frequencies *frequencies, Py_buffer *plus,
                               Py_buffer *cross)
{
    const size_t size = frequencies->count * sizeof(double[2]);
    bool success = require((size_t)plus->len == size && (size_t)cross->len == size,
                           "the outputs do not fit the frequencies");
    if (success && size) {
        Absence absence = leave_python(NULL);
        const Status status =
            loops->fill_spectrum(signal, frequencies, &absence.watch, plus->buf, cross->buf);
        if (status == NOTHING_IN_BAND)
            memset(plus->buf, 0, size), memset(cross->buf, 0, size);
        success = return_to_python(&absence, status);
    }
    PyBuffer_Release(plus);
    PyBuffer_Release(cross);
    return none_unless_failed(success);
}

/* Give a grid that has its first multiple and its step a length, and so a band. */
static void span_grid(Frequencies *grid, size_t count)
{
    grid->count = count;
    grid->low = grid->first * grid->step, grid->high = (grid->first + count - 1) * grid->step;
}

static PyObject *fill_grid(PyObject *self, PyObject *args)
{
    Signal *signal;
    Frequencies f = {0};
    Py_buffer plus, cross;
    if (!PyArg_ParseTuple(args, "O&ddw*w*", as_signal, &signal, &f.first, &f.step, &plus, &cross))
        return NULL;
    span_grid(&f, plus.len / sizeof(double[2]));
    return fill_spectrum(signal, &f, &plus, &cross);
}

static PyObject *fill_template(PyObject *self, PyObject *args)
{
    Signal *signal;
    Frequencies f = {0};
    Py_buffer plus;
    if (!PyArg_ParseTuple(args, "O&ddw*", as_signal, &signal, &f.first, &f.step, &plus))
        return NULL;
    const bool is_single = plus.itemsize == sizeof(float[2]);
    bool success = require(is_single || plus.itemsize == sizeof(double[2]),
                           "the output does not hold complex numbers");
    if (success && plus.len) {
        span_grid(&f, plus.len / plus.itemsize);
        Absence absence = leave_python(NULL);
        const Status status = loops->fill_template(signal, &f, &absence.watch, is_single, plus.buf);
        if (status == NOTHING_IN_BAND)
            memset(plus.buf, 0, plus.len);
        success = return_to_python(&absence, status);
    }
    PyBuffer_Release(&plus);
    return none_unless_failed(success);
}

static PyObject *fill_sequence(PyObject *self, PyObject *args)
{
    Signal *signal;
    Frequencies f = {0};
    Py_buffer given, plus, cross;
    if (!PyArg_ParseTuple(args, "O&y*ddw*w*", as_signal, &signal, &given, &f.low, &f.high, &plus,
                          &cross))
        return NULL;
    f.given = given.buf, f.count = given.len / sizeof(double);
    PyObject *result = fill_spectrum(signal, &f, &plus, &cross);
    PyBuffer_Release(&given);
    return result;
}
