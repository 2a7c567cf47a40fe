#!/bin/sh
# Cross-compile the loops for 64-bit ARM, and run their tests under qemu. The first argument is a
# Python that has setuptools, and any others go to pytest. This needs Debian with the packages
# qemu-user and gcc-aarch64-linux-gnu. An ARM Python is unpacked into build/arm, and nothing is
# installed on the machine.
set -eu
python=$1
shift
arm=$(pwd)/build/arm
root=$arm/root

for tool in apt-get qemu-aarch64 aarch64-linux-gnu-gcc; do
    command -v $tool >/dev/null || { echo "$0 needs $tool" >&2; exit 1; }
done

unpack_python() {
    mkdir -p "$arm/apt/lists/partial" "$arm/apt/archives/partial" "$root"
    touch "$arm/apt/status"
    cat >"$arm/apt/conf" <<END
#clear APT::Architectures;
#clear APT::Update;
#clear DPkg;
APT::Architecture "arm64";
APT::Architectures { "arm64"; };
APT::Sandbox::User "$(id -un)";
Dir::Cache "$arm/apt";
Dir::State "$arm/apt";
Dir::State::status "$arm/apt/status";
END
    apt-get -c "$arm/apt/conf" -qq update
    apt-get -c "$arm/apt/conf" -qq install --download-only --no-install-recommends \
        python3 libpython3-dev libstdc++6
    for package in "$arm"/apt/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
    [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
}

arm_python() {
    PYTHONPATH="$arm/lib:$arm/site" qemu-aarch64 -L "$root" "$root/usr/bin/python3" "$@"
}

[ -e "$root/usr/bin/python3" ] || unpack_python
version=$(arm_python -c "import sysconfig; print(sysconfig.get_python_version())")
[ -d "$arm/site" ] || "$python" -m pip install -q --target "$arm/site" --only-binary :all: \
    --no-compile --python-version "$version" \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    astropy hypothesis mpmath numpy pytest scipy

rm -rf "$arm/lib"
CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CFLAGS="-I$root/usr/include/python$version -idirafter $root/usr/include" \
    "$python" setup.py -q build --force --build-base "$arm/objects" --build-lib "$arm/lib"

arm_python -c "import platform; from factorized_spin_pn._kernels import loops
print(platform.machine(), platform.python_version(), loops.__file__)"
arm_python -m pytest -q tests/kernels "$@"
