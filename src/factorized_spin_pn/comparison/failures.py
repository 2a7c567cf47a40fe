"""Say why a model failed. LAL raises only the kind of an error, and prints its cause."""

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pycbc.waveform import NoWaveformError

from .models import nothing_in_band

_STANDARD_ERROR = 2
_PLACE = re.compile(r"(?:XLAL Error(?: -(?: XLAL\w+| \w+(?=:| \())?)?(?: \(\S+\))?:?\s*)+")
_ONLY_A_KIND = re.compile(r"Internal function call failed|Invalid (pointer|argument)$|XLAL Warning")

_redirection = threading.RLock()


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turn any error of a model into a ValueError that names it and gives the cause."""
    with _redirection, tempfile.TemporaryFile() as log:
        usual = os.dup(_STANDARD_ERROR)
        os.dup2(log.fileno(), _STANDARD_ERROR)
        try:
            yield
        except NoWaveformError as error:
            raise nothing_in_band(f"{name} says that {error}") from error
        except MemoryError:
            raise
        except Exception as error:  # a generator is anyone's code, and may raise anything
            log.seek(0)
            detail = f"it needs the option {error}" if isinstance(error, KeyError) else error
            cause = _cause(log.read(2**16).decode(errors="replace"))
            raise ValueError(f"{name} failed: {cause or detail}") from error
        else:
            log.seek(0)
            os.write(usual, log.read())  # its warnings
        finally:
            os.dup2(usual, _STANDARD_ERROR)
            os.close(usual)


def _cause(log: str) -> str:
    """Return the first of LAL's messages that says more than the kind of the error."""
    lines = log.splitlines()
    errors = [line for line in lines if _PLACE.match(line)]
    messages = (_PLACE.sub("", line).strip() for line in (errors + lines if errors else ()))
    return next((text[:300] for text in messages if text and not _ONLY_A_KIND.match(text)), "")
