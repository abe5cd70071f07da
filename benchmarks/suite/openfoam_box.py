"""Box at a fixed bearing in OpenFOAM's buoyantBoussinesqPimpleFoam, at Courant 5."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np

from frostfan import load_case
from frostfan.case.schema import Case
from frostfan.devices.fans.pose import direction
from frostfan.mesh import Mesh, build_mesh

KELVIN = 273.15

SETTINGS = {
    "system/controlDict": """
        application buoyantBoussinesqPimpleFoam; libs (atmosphericModels);
        startFrom startTime; startTime 0; stopAt endTime; endTime 150;
        deltaT 0.25; adjustTimeStep yes; maxCo 5; maxDeltaT 1;
        writeControl adjustable; writeInterval 30; writeFormat binary; runTimeModifiable no;""",
    "system/fvSchemes": """
        ddtSchemes { default backward; }
        gradSchemes { default Gauss linear; }
        divSchemes {
            default none; div(phi,U) Gauss LUST grad(U); div(phi,T) Gauss limitedLinear 1;
            div((nuEff*dev2(T(grad(U))))) Gauss linear;
        }
        laplacianSchemes { default Gauss linear orthogonal; }
        interpolationSchemes { default linear; }
        snGradSchemes { default orthogonal; }""",
    "system/fvSolution": """
        solvers {
            p_rgh { solver GAMG; smoother GaussSeidel; tolerance 1e-6; relTol 0.1; }
            p_rghFinal { $p_rgh; relTol 0.01; }
            "(U|T)(Final)?" { solver PBiCGStab; preconditioner DILU; tolerance 1e-6; relTol 0.01; }
        }
        PIMPLE {
            momentumPredictor yes; nOuterCorrectors 1; nCorrectors 2; nNonOrthogonalCorrectors 0;
            pRefCell 0; pRefValue 0;
        }""",
    "constant/transportProperties": f"""
        transportModel Newtonian; nu 1.35e-5; beta {1 / KELVIN}; TRef {KELVIN}; Pr 0.7; Prt 0.7;""",
    "constant/turbulenceProperties": """
        simulationType LES;
        LES { LESModel Smagorinsky; SmagorinskyCoeffs { Ck 0.0956; Ce 1.048; } turbulence on; delta cubeRootVol; }""",
    "constant/g": "dimensions [0 1 -2 0 0 0 0]; value (0 0 -9.81);",
}


def run(folder: Path, environment: Path) -> dict:
    case = load_case("box", ["fans.0.bearing=90"])
    mesh = build_mesh(case)
    for name, text in (SETTINGS | _mesh(mesh) | _fan(case) | _fields(case, mesh)).items():
        kind = {"U": "volVectorField", "g": "uniformDimensionedVectorField"}.get(Path(name).name)
        kind = kind or ("volScalarField" if name.startswith("0/") else "dictionary")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(
            f"FoamFile {{ version 2.0; format ascii; class {kind}; object {Path(name).name}; }}\n{text}\n"
        )
    variables = os.environ | {
        "WM_PROJECT_DIR": str(environment),
        "FOAM_ETC": str(environment / "etc"),
        "PWD": str(folder),
    }
    for program in ("blockMesh", "buoyantBoussinesqPimpleFoam"):
        log = subprocess.check_output([environment / "bin" / program], cwd=folder, env=variables, text=True)
    times = [float(seconds) for seconds in re.findall(r"ExecutionTime = (\S+) s", log)]
    return {
        "seconds": times[-1] - times[0],
        "steps": len(times),
        "figures": {time: _figures(folder / str(time), case, mesh) for time in (60, 150)},
    }


def _words(numbers) -> str:
    return "(" + " ".join(f"{number:.10g}" for number in numbers) + ")"


def _mesh(mesh: Mesh) -> dict[str, str]:
    x, y, z = (axis.faces[[0, -1]] for axis in mesh.axes)
    corners = " ".join(_words((x[i], y[j], top)) for top in z for i, j in ((0, 0), (1, 0), (1, 1), (0, 1)))
    text = f"""
        vertices ({corners});
        blocks (hex (0 1 2 3 4 5 6 7) {_words(mesh.shape)} simpleGrading (1 1 {mesh.z.widths[-1] / mesh.z.widths[0]}));
        boundary (
            ground {{ type wall; faces ((0 3 2 1)); }}
            outer {{ type patch; faces ((4 5 6 7) (0 4 7 3) (1 2 6 5) (0 1 5 4) (3 7 6 2)); }}
        );"""
    return {"system/blockMeshDict": text}


def _fan(case: Case) -> dict[str, str]:
    """Two nested cylinders, with half the thrust each, stand in for the Gaussian."""
    fan = case.fans[0]
    hub, axis = np.array([*fan.position, fan.hub_height]), np.array(direction(fan.bearing, fan.tilt))
    force = _words(fan.thrust / case.air.density / 2 * axis)
    sources = [
        f"""disk{number} {{
            type vectorSemiImplicitSource; volumeMode absolute; selectionMode geometric;
            selection {{ disk {{
                action use; source cylinder; radius {fan.radius};
                point1 {_words(hub - half * axis)}; point2 {_words(hub + half * axis)};
            }} }}
            sources {{ U {{ explicit table ((0 (0 0 0)) ({fan.ramp} {force}) (1e6 {force})); implicit none; }} }}
        }}"""
        for number, half in enumerate((fan.smearing, 2 * fan.smearing))
    ]
    return {"constant/fvOptions": "\n".join(sources)}


def _fields(case: Case, mesh: Mesh) -> dict[str, str]:
    layers = KELVIN + case.air.temperature.potential(mesh.z.centres)
    temperature = f"nonuniform List<scalar> {mesh.cells} {_words(np.repeat(layers, len(mesh.x) * len(mesh.y)))}"
    no_flux, derived = "fixedFluxPressure; rho rhok; value uniform 0", "calculated; value uniform 0"
    rough = f"atmNutUWallFunction; z0 uniform {case.boundaries.ground.roughness}; value uniform 0"
    fields = {
        "U": ("0 1 -1 0", "uniform (0 0 0)", "noSlip", "slip"),
        "T": ("0 0 0 1", temperature, "zeroGradient", "zeroGradient"),
        "p_rgh": ("0 2 -2 0", "uniform 0", no_flux, no_flux),
        "nut": ("0 2 -1 0", "uniform 0", rough, derived),
        "alphat": ("0 2 -1 0", "uniform 0", derived, derived),
    }
    return {
        f"0/{name}": f"dimensions [{units} 0 0 0]; internalField {inside};\n"
        f"boundaryField {{ ground {{ type {ground}; }} outer {{ type {outer}; }} }}"
        for name, (units, inside, ground, outer) in fields.items()
    }


def _read(path: Path, mesh: Mesh, components: int) -> np.ndarray:
    data = path.read_bytes()
    start = data.index(b"(", data.index(b"internalField")) + 1
    return np.frombuffer(data, "<f8", mesh.cells * components, start).reshape(*mesh.shape[::-1], components)


def _figures(folder: Path, case: Case, mesh: Mesh) -> dict[str, float]:
    change = (
        _read(folder / "T", mesh, 1)[..., 0] - KELVIN - case.air.temperature.potential(mesh.z.centres)[:, None, None]
    )
    below, share = mesh.z.bracket(case.output.crop_height)
    warming = (1 - share) * change[below] + share * change[below + 1]
    energy = (
        case.air.density
        / 2
        * np.einsum("zyxc,z,yx", _read(folder / "U", mesh, 3) ** 2, mesh.z.widths, mesh.cell_areas, optimize=True).sum()
    )
    return {
        "kinetic_energy_kj": float(energy) / 1e3,
        "mean_warming": float(warming.mean()),
        "area_0.5": float(mesh.cell_areas[warming > 0.5].sum()),
    }
