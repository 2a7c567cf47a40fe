"""The compiled loops. Everything else about the build is in pyproject.toml."""

from pathlib import Path

from setuptools import Extension, setup

KERNELS = Path("src/factorized_spin_pn/_kernels")

setup(
    ext_modules=[
        Extension(
            "factorized_spin_pn._kernels.loops",
            sources=sorted(map(str, KERNELS.glob("*/*.c"))),
            depends=sorted(map(str, KERNELS.glob("*/*.h"))),
            include_dirs=[str(KERNELS / "numerics")],
            # Without errno and traps, loops with sqrt or a select vectorise. No value changes.
            extra_compile_args=[
                "-O3",
                "-g0",
                "-fno-math-errno",
                "-fno-trapping-math",
                "-fno-wrapv",
            ],
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            py_limited_api=True,
            libraries=["m"],
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
