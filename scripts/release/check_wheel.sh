#!/bin/sh
# Install a wheel, with no compiler, under each Python that is named after it, and use it there.
set -eu
wheel=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for python in "$@"; do
    "$python" -m venv --clear "$scratch"
    "$scratch/bin/pip" install -q --only-binary :all: --no-compile astropy numpy scipy
    "$scratch/bin/pip" install -q --no-deps "$wheel"
    "$scratch/bin/python" -I "$(dirname "$0")/use_wheel.py"
done
