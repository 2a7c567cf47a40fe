#!/bin/sh
# Install the sdist, the wheel and the git commit outside the checkout, and make a waveform with
# each. The argument is a Python that has `build` and the dependencies.
set -eu
python=$1
checkout=$(pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m build --outdir "$scratch" . >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
cd "$scratch"
for source in "$scratch"/*.tar.gz "$scratch"/*.whl "git+file://$checkout"; do
    rm -rf site
    "$python" -m pip install -q --no-deps --no-cache-dir --target site "$source"
    test -f site/factorized_spin_pn/py.typed
    export PYTHONPATH="$scratch/site"
    "$python" -c "from factorized_spin_pn._kernels import loops
assert loops.__file__.startswith('$PYTHONPATH'), loops.__file__"
    site/bin/fspn waveform --mass1 12 --mass2 7 --f-lower 30 --merger --output w.hdf --overwrite
done
