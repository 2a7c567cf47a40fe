"""How the package refuses: ValueError for a wrong request, NoWaveformError for an empty band."""


def invalid(name: str, value: object, allowed: str) -> ValueError:
    """The error for a parameter whose value is not allowed."""
    shown = repr(value) if isinstance(value, str) else str(value)
    return ValueError(f"{name} = {shown}, but it must be {allowed}")


def no_waveform(message: str) -> Exception:
    """pycbc's own NoWaveformError, which is the one that its samplers survive."""
    from pycbc.waveform import NoWaveformError  # slow, and not needed until now

    return NoWaveformError(message)
