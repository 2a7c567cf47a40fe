#!/bin/sh
# Build the manylinux wheel in dist/. The argument is a folder with python, which has `build`,
# auditwheel and patchelf.
set -eu
PATH=$1:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Python's own link command may name folders of this machine, which would stay in the wheel.
CPPFLAGS="-include scripts/release/old_glibc.h" LDSHARED="${CC:-cc} -shared" \
    python -m build --outdir "$scratch" . >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
auditwheel repair --plat "manylinux_2_17_$(uname -m)" --wheel-dir dist "$scratch"/*.whl
