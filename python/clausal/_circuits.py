"""`clausal reach`: whether a sequential circuit is safe."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from ._call import Checked, call, pack
from ._operands import File
from .results import Finding

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Safety(Finding):
    """Yes if no run reaches a bad state."""

    method: str | None
    steps: int | None
    evidence: str | None
    """The certificate of a yes or the witness of a no, as the text of a file."""


def reach(
    circuit: File,
    *,
    bound: int | None = None,
    engine: Literal["auto", "ic3", "bmc", "induction"] = "auto",
    **options: Unpack[Checked],
) -> Safety:
    """Decide whether a circuit in the AIGER format is safe."""
    arguments = pack(Checked, options, circuit=circuit, bound=bound, engine=engine)
    return call(Safety, "reach ask", arguments)


def check_circuit(circuit: File, evidence: File, **options: Unpack[Checked]) -> Finding:
    """Check a certificate or a witness, as `reach --check` does."""
    return call(Finding, "reach check", pack(Checked, options, circuit=circuit, evidence=evidence))
