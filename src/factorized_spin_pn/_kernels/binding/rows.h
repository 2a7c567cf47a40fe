/* Python's call that fills a row of some outputs for each of many binaries. */
#pragma once

#include "spectra.h"

enum { BINARY_WORK = 1 << 14 }; /* samples that take about as long as setting up a binary */
enum { OBSERVER_SIZE = sizeof(Observer) / sizeof(double) };

static Status fill_binary(const Recipe *recipe, const Frequencies *f, const Views *views,
                          Watch *watch)
{
    Signal signal = {.recipe = recipe};
    memcpy(&signal.source, views->observers, source_size(recipe) * sizeof(double));
    views->empty[*views->rows] = false;
    Status status = loops->begin(&signal);
    if (status == DONE)
        status = views->product == TIMES ? loops->fill_times(&signal, f, views, watch)
                                         : loops->fill_views(&signal, f, views, watch);
    release(&signal.arena);
    for (size_t view = 0; status == NOTHING_IN_BAND && view < views->count; view++)
        views->empty[views->rows[view]] = true;
    return status == DONE || status == NOTHING_IN_BAND ? keep_watch(watch, BINARY_WORK) : status;
}

/* Fill the rows of a whole table, a binary at a time. */
static Status fill_table(const Recipe *recipe, Frequencies *f, Views views, Watch *watch)
{
    const size_t width = views.width, skipped = OBSERVER_SIZE;
    const double *last_band = NULL;
    for (size_t left = views.count; left; left -= views.count) {
        const double *binary = views.observers + skipped, *band = views.observers + width - 2;
        for (views.count = 1; views.count < left; views.count++)
            if (memcmp(binary, binary + views.count * width, (width - skipped) * sizeof *binary))
                break;
        if (!last_band || memcmp(band, last_band, sizeof(double[2]))) {
            f->low = band[0], f->high = band[1], last_band = band;
            if (views.product != TIMES)
                narrow_band(f);
        }
        TRY(fill_binary(recipe, f, &views, watch));
        views.observers += views.count * width, views.rows += views.count;
    }
    return DONE;
}

/* Take hold of a tuple of outputs that each have `size` bytes, or are None. */
static bool hold_outputs(PyObject *tuple, const Recipe *recipe, size_t size, Py_buffer *held,
                         Views *views)
{
    const Product product = views->product;
    const int counts[] = {2, 2 * MAX_M, recipe->mode_count, MAX_M};
    bool fits = (unsigned)product <= TIMES && PyTuple_Size(tuple) == counts[product];
    for (int k = 0; fits && k < counts[product]; k++) {
        PyObject *output = PyTuple_GetItem(tuple, k);
        if (output != Py_None && PyObject_GetBuffer(output, &held[k], PyBUF_WRITABLE) < 0)
            return false;
        views->outputs[k] = held[k].buf;
        fits = output == Py_None ? product != WHOLE : (size_t)held[k].len == size;
        if (product == HARMONICS && k % 2)
            fits &= !views->outputs[k] == !views->outputs[k - 1];
    }
    return require(fits, "the outputs do not fit the product");
}

static PyObject *fill_rows(PyObject *self, PyObject *args)
{
    enum { TABLE, ROWS, GIVEN, EMPTY, OUTPUTS, BUFFERS = OUTPUTS + MAX_MODES };
    Recipe *recipe;
    Py_buffer b[BUFFERS] = {0};
    PyObject *outputs, *check;
    int product;
    if (!PyArg_ParseTuple(args, "O&y*y*y*iO!w*O", as_recipe, &recipe, &b[TABLE], &b[ROWS],
                          &b[GIVEN], &product, &PyTuple_Type, &outputs, &b[EMPTY], &check))
        return NULL;
    Frequencies f = {.given = b[GIVEN].buf, .count = b[GIVEN].len / sizeof(double)};
    Views views = {.product = product, .empty = b[EMPTY].buf, .width = source_size(recipe) + 2,
                   .observers = b[TABLE].buf, .rows = b[ROWS].buf,
                   .count = b[ROWS].len / sizeof(size_t)};
    const size_t total = b[EMPTY].len, size = total * b[GIVEN].len * (product == TIMES ? 1 : 2);
    bool success = (size_t)b[TABLE].len == views.count * views.width * sizeof(double);
    for (size_t k = 0; k < views.count; k++)
        success &= views.rows[k] < total;
    success = require(success, "the outputs do not fit the binaries")
           && hold_outputs(outputs, recipe, size, b + OUTPUTS, &views);
    if (success) {
        Absence absence = leave_python(check == Py_None ? NULL : check);
        success = return_to_python(&absence, fill_table(recipe, &f, views, &absence.watch));
    }
    for (int k = 0; k < BUFFERS; k++)
        PyBuffer_Release(&b[k]);
    return none_unless_failed(success);
}
