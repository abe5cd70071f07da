"""How far a run's lasting areas may be off, as shares of them. docs/verification.md has the runs behind these."""

from .schema import Case

AREA_CHANCE = 0.07
"""What one run's area moves by when only its sweep starts elsewhere, or its gusts are others."""
MESH_ERROR = 0.33  # over the cells across the rotor


def area_errors(case: Case) -> dict[str, float]:
    """The mesh's is known for the default closure, scheme and rotor alone."""
    if not case.fans:
        return {}
    is_usual = (case.turbulence.model, case.numerics.convection) == ("stable", "fifth-order")
    if not (is_usual and all(fan.turbulence for fan in case.fans)):
        return {"chance": AREA_CHANCE}
    cells = min(fan.diameter for fan in case.fans) / case.mesh.spacing
    return {"mesh": round(MESH_ERROR / cells, 3), "chance": AREA_CHANCE}
