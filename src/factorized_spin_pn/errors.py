"""The three kinds of error, which samplers treat differently, and warnings that show once.

- A wrong request is a plain ValueError. It stops a sampler's run.
- A valid binary outside the model's domain is a `DomainError`. A sampler gives it zero likelihood
  if it was told to ignore failed waveforms.
- A signal with nothing in band is pycbc's NoWaveformError, which always has zero likelihood.
"""

import warnings


class DomainError(ValueError, RuntimeError):
    """A valid binary that the model cannot make. pycbc takes a RuntimeError for LAL's failures."""


def invalid(name: str, value: object, allowed: str) -> ValueError:
    """The error for a parameter whose value is not allowed."""
    shown = repr(value) if isinstance(value, str) else str(value)
    return ValueError(f"{name} = {shown}, but it must be {allowed}")


def out_of_domain(name: str, value: object, allowed: str) -> DomainError:
    """The same, for a value that makes physical sense and that a prior may draw."""
    return DomainError(*invalid(name, value, allowed).args)


def no_waveform(message: str) -> Exception:
    """pycbc's own NoWaveformError."""
    from pycbc.waveform import NoWaveformError  # slow, and not needed until now

    return NoWaveformError(message)


_warned: dict[str, object] = {}


def warn_once(message: str, topic: str = "") -> None:
    """Give a UserWarning, unless one with this message or ``topic`` has been given already.

    Python's own record is cleared whenever any library leaves `warnings.catch_warnings`, so it
    would repeat a warning at every draw of a sampler. Ours names the list of filters that was in
    force. That list outlives such blocks, and a block that is to catch our warning has its own.
    """
    if _warned.get(topic or message) is not warnings.filters:
        warnings.warn(message, stacklevel=2)
        _warned[topic or message] = warnings.filters
