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

# In the order of Operation in kernels.h. The first four are a b + c, by the kinds of a, b and c.
OPERATIONS = [
    *("vvv", "vvs", "vsv", "vss", "vvs times", "vss times", "polynomial", "row"),
    *("reciprocal", "sqrt", "log", "exp", "expm1", "sin", "cos", "arctan", "stop"),
]

_NODES = 16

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
        x if is_varying(x) else recording.apply("vss", u, 0, x) for x in results[fixed_count:]
    ]
    steps = _join(_fuse(recording, fixed + outputs), outputs)

    used = [*fixed, *(x for _, operands in steps.values() for x in operands)]
    constants = list(dict.fromkeys(x for x in used if not isinstance(x, Value)))
    once = _schedule({value: step for value, step in steps.items() if not value.varying})
    at_nodes = _schedule({value: step for value, step in steps.items() if value.varying})
    scalars: list[Operand] = [*inputs, *constants, *once]
    vector_registers = _allocate(u, at_nodes, steps, outputs)
    places = {x: k for k, x in enumerate(scalars)}
    places |= {x: k * _NODES for x, k in vector_registers.items()}
    encoder = _Encoder(recording, steps, places)
    code = encoder.encode(once), encoder.encode(at_nodes)
    return loops.load(
        input_count,
        len(scalars),
        max(vector_registers.values()) + 1,
        array("d", constants).tobytes(),
        encoder.tables.tobytes() + bytes(8 * _NODES),  # machine.h reads whole vectors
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
            code.extend([OPERATIONS.index(operation), self._registers[results[0]]])
            if operation == "row":
                code.extend([len(results), len(self.lists), len(fields), 0])
                self.lists.extend(fields)
                self.tables.extend(chain(*zip(*(self._rows[x] for x in results), strict=True)))
            elif operation == "polynomial":
                code.extend([fields[0], len(self.lists), len(fields) - 1, 0])
                self.lists.extend(fields[1:])
            else:
                code.extend([*fields, 0, 0, 0][:4])
        code.extend([OPERATIONS.index("stop"), 0, 0, 0, 0, 0])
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
        # A scalar step comes out as "vss" too; the machine ignores the kinds there.
        kinds = "v" + "".join("v" if is_varying(x) else "s" for x in operands[1:])
        steps[value] = (
            kinds if value.operation in ("add", "multiply") else value.operation,
            operands,
        )
    return steps


def _join(steps: _Steps, outputs: list[Operand]) -> _Steps:
    """Let a step take in one whose value only it needs, where the two make one instruction."""
    uses = Counter([*outputs, *(x for _, operands in steps.values() for x in operands)])
    for merge in (_as_polynomial, _as_product):
        for value in [value for value, (kind, _) in steps.items() if kind == "vvs"]:
            a, b, addend = steps[value][1]
            for inner, factor in ((a, b), (b, a)):
                if isinstance(inner, Value) and inner in steps and uses[inner] == 1:
                    merged = merge(*steps[inner], factor, addend)
                    if merged:
                        steps[value] = merged
                        del steps[inner]
                        break
    return steps


def _as_polynomial(kind: str, operands: tuple, factor: Operand, addend: Operand) -> _Step | None:
    """One more step of Horner's rule."""
    if kind in ("vss", "polynomial") and operands[0] is factor:
        return "polynomial", (*operands, addend)
    return None


def _as_product(kind: str, operands: tuple, factor: Operand, addend: Operand) -> _Step | None:
    if kind in ("vvs", "vss") and not isinstance(addend, Value) and addend == 0:
        return kind + " times", (*operands, factor)
    return None


def _schedule(steps: _Steps) -> list[Value]:
    """Order steps by depth, then by kind, so that neighbours are independent and alike."""
    depth: dict[Operand, int] = {}
    for value, (_, operands) in steps.items():
        depth[value] = 1 + max(depth.get(x, 0) for x in operands)
    return sorted(steps, key=lambda value: (depth[value], steps[value][0], len(steps[value][1])))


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
