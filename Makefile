# Every target first sets up what it needs, in .venv or build.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
BUILD := pyproject.toml setup.py $(wildcard src/factorized_spin_pn/_kernels/*/*.[ch])
TOOLS := build/tools-$(subst /,-,$(PYTHON))
WHEEL_PYTHONS ?= $(PYTHON)
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow

.PHONY: demo test lint docs benchmark sanitize packages wheel check-wheel test-arm clean

demo: .venv/installed
	mkdir -p demo
	cd demo && "$(BIN)/python" ../docs/examples/first_waveform.py
	@echo "The picture is demo/waveform.png"

test: .venv/installed-dev
	OMP_NUM_THREADS=1 "$(BIN)/pytest" -q -rs --numprocesses=auto --maxprocesses=4 --dist=loadfile

lint: .venv/installed-dev
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"

docs: .venv/installed-dev
	"$(BIN)/sphinx-build" -q -W --keep-going docs docs/_build

benchmark: .venv/installed
	OMP_NUM_THREADS=1 "$(BIN)/python" -m scripts.benchmark

# The compiled loops under AddressSanitizer and UBSan. This needs GCC.
sanitize: .venv/installed-dev
	CFLAGS="$(SANITIZERS) -fno-sanitize-recover=all" LDFLAGS="$(SANITIZERS)" "$(BIN)/python" \
		setup.py -q build --force --build-base build/sanitize --build-lib build/sanitize/lib
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=build/sanitize/lib \
		"$(BIN)/pytest" -q --capture=sys tests/kernels tests/test_properties.py \
		tests/quantities/test_arrays.py tests/quantities/test_parts.py tests/merger/test_rounding.py \
		tests/merger/test_signal.py tests/merger/test_stars.py tests/merger/test_matter_limits.py \
		tests/sampling/test_time_domain.py tests/sampling/test_frequency_domain.py

packages: .venv/installed-dev
	sh scripts/release/check_packages.sh "$(BIN)/python"

wheel: $(TOOLS)/installed
	rm -f dist/*manylinux*.whl
	sh scripts/release/build_wheel.sh "$(CURDIR)/$(TOOLS)/bin"

check-wheel: wheel
	sh scripts/release/check_wheel.sh dist/*manylinux*.whl $(WHEEL_PYTHONS)

# The tests of the compiled loops on an emulated ARM machine. The script says what it needs.
test-arm: $(TOOLS)/installed
	sh scripts/release/test_arm.sh $(TOOLS)/bin/python

clean:
	rm -rf .venv build demo dist docs/_build src/*.egg-info src/factorized_spin_pn/_kernels/*.so

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: .venv/pyvenv.cfg $(BUILD)
	"$(BIN)/pip" install -q -e .
	touch $@

.venv/installed-dev: .venv/pyvenv.cfg $(BUILD)
	"$(BIN)/pip" install -q -e ".[dev]"
	touch $@ .venv/installed

$(TOOLS)/installed:
	$(PYTHON) -m venv $(TOOLS)
	$(TOOLS)/bin/pip install -q auditwheel build patchelf "setuptools>=77"
	touch $@
