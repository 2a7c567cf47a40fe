"""Define the three kinds of error, which samplers treat differently, and warn only once.

- A wrong request is a plain ValueError. It stops a sampler's run.
- A valid binary outside the model's domain is a `DomainError`. A sampler gives it zero likelihood
  if it was told to ignore failed waveforms.
- A signal with nothing in band is pycbc's NoWaveformError, which always has zero likelihood.
"""

import warnings


class DomainError(ValueError, RuntimeError):
    """The binary is valid, but the model cannot make it.

    It is also a RuntimeError, because that is what LAL raises outside its own domain, and so what
    pycbc's ``ignore_failed_waveforms`` catches.
    """


def invalid(name: str, value: object, allowed: str) -> ValueError:
    """Return the error for a parameter whose value is not allowed."""
    shown = repr(value) if isinstance(value, str) else str(value)
    return ValueError(f"{name} = {shown}, but it must be {allowed}")


def out_of_domain(name: str, value: object, allowed: str) -> DomainError:
    """Return the error for a value that is physical, but lies outside the model's domain."""
    return DomainError(*invalid(name, value, allowed).args)


def no_waveform(message: str) -> Exception:
    """Return an instance of pycbc's own NoWaveformError."""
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
