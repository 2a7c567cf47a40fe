"""Turn a recorded formula into the list of instructions that machine.h replays.

A program is data, not machine code: nothing is compiled or written at run time.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, groupby
from typing import TypeAlias

from .. import loops
from .recorder import Operand, Recording, Value, is_varying

_Step: TypeAlias = tuple[str, tuple[Operand, ...]]
_Steps: TypeAlias = dict[Value, _Step]


def assemble(
    formula: Callable[..., Sequence[Operand]], input_count: int, fixed_count: int = 0
) -> loops.Program:
    """The program for ``formula(u, *inputs)``, where only ``u`` varies from node to node.

    The first ``fixed_count`` outputs must not depend on ``u``.
    """
    recording = Recording()
    u = recording.input(varying=True)
    inputs = [recording.input() for _ in range(input_count)]
    results = formula(u, *inputs)
    fixed = list(results[:fixed_count])
    if any(map(is_varying, fixed)):
        raise TypeError("a fixed output cannot vary from node to node")
    # The others are read from vector registers, so one that does not vary becomes 0 u + itself.
    outputs = [
        x if is_varying(x) else recording.apply("fma", u, 0, x) for x in results[fixed_count:]
    ]
    steps = _join(_fuse(recording, fixed + outputs), outputs)

    used = [*fixed, *(x for _, operands in steps.values() for x in operands)]
    constants = list(dict.fromkeys(x for x in used if not isinstance(x, Value)))
    once = _schedule({value: step for value, step in steps.items() if not value.varying})
    at_nodes = _schedule({value: step for value, step in steps.items() if value.varying})
    scalars: list[Operand] = [*inputs, *constants, *once]
    vector_registers = _allocate(u, at_nodes, steps, outputs)
    places = {x: k for k, x in enumerate(scalars)}
    places |= {x: k * loops.NODES for x, k in vector_registers.items()}
    encoder = _Encoder(recording, steps, places)
    code = encoder.encode(once), encoder.encode(at_nodes)
    return loops.load(
        input_count,
        len(scalars),
        max(vector_registers.values()) + 1,
        array("d", constants).tobytes(),
        encoder.tables.tobytes() + bytes(8 * loops.NODES),  # machine.h reads whole vectors
        *code,
        encoder.lists.tobytes(),
        encoder.numbers(fixed).tobytes(),
        encoder.numbers(outputs).tobytes(),
    )


class _Encoder:
    """Writes steps as instructions, and collects the tables and lists that they refer to."""

    def __init__(self, recording: Recording, steps: _Steps, registers: dict[Operand, int]) -> None:
        self._rows, self._steps, self._registers = recording.rows, steps, registers
        self.tables, self.lists = array("d"), array("H")

    def numbers(self, operands: Sequence[Operand]) -> array:
        return array("H", (self._registers[x] for x in operands))

    def encode(self, values: list[Value]) -> bytes:
        code = array("H")
        # The rows of one table share one tuple of terms, and become one instruction.
        for _, group in groupby(values, lambda x: id(x.operands if x in self._rows else x)):
            results = list(group)
            operation, operands = self._steps[results[0]]
            fields = self.numbers(operands)
            code.extend([_number(operation, operands), self._registers[results[0]]])
            if operation == "row":
                code.extend([len(results), len(self.lists), len(fields), 0, 0])
                self.lists.extend(fields)
                self.tables.extend(chain(*zip(*(self._rows[x] for x in results), strict=True)))
            elif operation == "polynomial":
                code.extend([fields[0], len(self.lists), len(fields) - 1, 0, 0])
                self.lists.extend(fields[1:])
            else:
                code.extend([*fields, 0, 0, 0, 0][:5])
        code.extend([loops.STOP, 0, 0, 0, 0, 0, 0])
        return code.tobytes()


def _fuse(recording: Recording, outputs: list[Operand]) -> _Steps:
    """The steps that the outputs need, with every sum and product as a b + c."""
    uses = Counter(outputs)
    for value in reversed(recording.values.values()):
        if value in uses:
            uses.update(value.operands)

    steps: _Steps = {}
    for value in recording.values.values():
        if value not in uses or value.operation == "input":
            continue
        operands = value.operands
        if value.operation == "multiply":
            operands = (*operands, 0)
        elif value.operation == "add":
            operands = (operands[0], 1, operands[1])
            for term, other in (value.operands, value.operands[::-1]):
                product = isinstance(term, Value) and term.operation == "multiply"
                if product and uses[term] == 1 and is_varying(term) == value.varying:
                    operands = (*steps.pop(term)[1][:2], other)  # type: ignore[arg-type]
                    break
        is_arithmetic = value.operation in ("add", "multiply")
        steps[value] = "fma" if is_arithmetic else value.operation, operands
    return steps


def _join(steps: _Steps, outputs: list[Operand]) -> _Steps:
    """Let a step take in one whose value only it needs, where the two make one instruction."""
    uses = Counter([*outputs, *(x for _, operands in steps.values() for x in operands)])
    single = {x for x in steps if x.varying and uses[x] == 1}
    for merge in (_as_polynomial, _as_two_steps):
        for value in [x for x, (kind, _) in steps.items() if kind == "fma" and x.varying]:
            outer = steps[value][1]
            for place, inner in enumerate(outer):
                if isinstance(inner, Value) and inner in single:
                    merged = merge(steps[inner], place, outer)
                    if merged:
                        steps[value] = merged
                        del steps[inner]
                        break
    return steps


def _as_polynomial(inner: _Step, place: int, outer: tuple) -> _Step | None:
    """One more step of Horner's rule. ``inner`` has that ``place`` among the ``outer`` operands."""
    kind, (x, *terms) = inner
    fits = kind in ("fma", "polynomial") and place < 2 and outer[1 - place] is x
    terms.append(outer[2])
    return ("polynomial", (x, *terms)) if fits and not any(map(is_varying, terms)) else None


def _as_two_steps(inner: _Step, place: int, outer: tuple) -> _Step | None:
    """The NESTED or PAIRED form of kernels.h."""
    kind, operands = inner
    if kind != "fma":
        return None
    if place < 2:
        return "nested", (*operands, outer[1 - place], outer[2])
    return "paired", (*outer[:2], *operands[::-1])


def _number(operation: str, operands: tuple[Operand, ...]) -> int:
    """The Operation of kernels.h."""
    number: int = getattr(loops, operation.upper())
    if operation in ("fma", "nested", "paired"):
        number += sum(2**k for k, x in enumerate(operands[1:]) if not is_varying(x))
    return number


def _schedule(steps: _Steps) -> list[Value]:
    """Order steps by depth, then by kind, so that neighbours are independent and alike."""
    depth: dict[Operand, int] = {}
    for value, (_, operands) in steps.items():
        depth[value] = 1 + max(depth.get(x, 0) for x in operands)
    return sorted(steps, key=lambda x: (depth[x], _number(*steps[x]), len(steps[x][1])))


def _allocate(
    u: Value, order: list[Value], steps: _Steps, outputs: list[Operand]
) -> dict[Operand, int]:
    """Give each varying value a register, and take it back after the value's last use."""
    uses = Counter([*outputs, *(x for value in order for x in steps[value][1])])
    registers: dict[Operand, int] = {u: 0}
    free: list[int] = []
    count = 1
    for value in order:
        for x in filter(is_varying, steps[value][1]):
            uses[x] -= 1
            if not uses[x]:
                free.append(registers[x])
        if not free:
            free.append(count)
            count += 1
        registers[value] = free.pop()
    return registers
