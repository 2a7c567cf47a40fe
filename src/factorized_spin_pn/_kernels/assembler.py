"""Turn a recorded formula into the list of instructions that machine.h replays.

A program is data, not machine code: nothing is compiled or written at run time.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeAlias

from . import loops
from .recorder import Operand, Recording, Value, is_varying

# In the order of Operation in kernels.h. The first four are a b + c, by the kinds of a, b and c.
OPERATIONS = "vvv vvs vsv vss reciprocal sqrt log exp expm1 sin cos arctan".split()  # noqa: SIM905

_Steps: TypeAlias = dict[Value, tuple[str, tuple[Operand, ...]]]


def assemble(formula: Callable[..., Sequence[Operand]], input_count: int) -> loops.Program:
    """The program for ``formula(u, *inputs)``, where only ``u`` varies from node to node."""
    recording = Recording()
    u = recording.input(varying=True)
    inputs = [recording.input() for _ in range(input_count)]
    # Outputs are read from vector registers, so one that does not vary becomes 0 u + itself.
    outputs = [x if is_varying(x) else recording.apply("vss", u, 0, x) for x in formula(u, *inputs)]
    steps = _fuse(recording, outputs)

    used = (x for _, operands in steps.values() for x in operands)
    constants = list(dict.fromkeys(x for x in used if not isinstance(x, Value)))
    once = [value for value in steps if not value.varying]
    at_nodes = _schedule({value: step for value, step in steps.items() if value.varying})
    scalars: list[Operand] = [*inputs, *constants, *once]
    registers = {x: k for k, x in enumerate(scalars)}
    vector_registers = _allocate(u, at_nodes, steps, outputs)
    registers |= vector_registers

    def encode(values: list[Value]) -> bytes:
        code = array("H")
        for value in values:
            operation, operands = steps[value]
            code.extend([OPERATIONS.index(operation), registers[value]])
            code.extend([*(registers[x] for x in operands), 0, 0][:3])
        return code.tobytes()

    return loops.load(
        input_count,
        max(vector_registers.values()) + 1,
        array("d", constants).tobytes(),
        encode(once),
        encode(at_nodes),
        array("H", (registers[x] for x in outputs)).tobytes(),
    )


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
        steps[value] = (kinds if len(operands) == 3 else value.operation, operands)
    return steps


def _schedule(steps: _Steps) -> list[Value]:
    """Order steps by depth, then by kind, so that neighbours are independent and alike."""
    depth: dict[Operand, int] = {}
    for value, (_, operands) in steps.items():
        depth[value] = 1 + max(depth.get(x, 0) for x in operands)
    return sorted(steps, key=lambda value: (depth[value], steps[value][0]))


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
