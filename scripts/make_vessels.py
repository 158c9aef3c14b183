"""Compute the built-in vessels' RAOs with a panel method. It needs Capytaine: pip install '.[hulls]'

For a hull of your own, give `write_raos` a `Loading` and `capytaine.load_mesh("hull.stl")`, with x forward
and z up from the waterline.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import capytaine
import numpy as np
import xarray

from sealegs.models.sea.vessel import HULLS, Hull

DENSITY = 1025.0
GRAVITY = 9.81
HEADINGS = np.arange(0, 181, 15)  # degrees from the bow towards port, where the waves come from
MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")


class Loading(NamedTuple):
    metacentric_height: float  # m, across the ship
    gyration: tuple[float, float]  # m, in roll and in pitch; yaw's is pitch's
    roll_damping: float  # of critical, from keels and eddies, beside what the waves carry off
    frequencies: np.ndarray  # rad/s


def hull(shape: Hull, fullness: float) -> capytaine.Mesh:
    """Sections are superellipses of exponent `fullness`."""
    x, half_breadth = (column[:, None] for column in shape.side(41))
    around = np.linspace(0, np.pi / 2, 9)
    depth = np.sqrt(1 - (2 * x / shape.length) ** 8)
    y = half_breadth * np.cos(around).round(12) ** (2 / fullness)
    z = -shape.draught * depth * np.sin(around) ** (2 / fullness)
    vertices = np.stack(np.broadcast_arrays(x, y, z), -1).reshape(-1, 3).round(6)
    corners = np.arange(len(vertices)).reshape(y.shape)
    faces = np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], -1)
    return capytaine.ReflectionSymmetricMesh(
        capytaine.Mesh(vertices, faces.reshape(-1, 4).tolist()), plane="xOz"
    )


def write_raos(path: Path, title: str, mesh: capytaine.Mesh, loading: Loading) -> None:
    """At rest in deep water, about the point on the waterline amidships."""
    wetted = mesh.immersed_part()
    volume = wetted.volume
    buoyancy = wetted.center_of_buoyancy
    waterplane = -wetted.faces_normals[:, 2] * wetted.faces_areas
    metacentre = buoyancy[2] + waterplane @ wetted.faces_centers[:, 1] ** 2 / volume
    centre = np.array([buoyancy[0], 0, metacentre - loading.metacentric_height])
    mass = DENSITY * volume
    dofs = capytaine.rigid_body_dofs(rotation_center=centre)
    body = capytaine.FloatingBody(
        wetted, dofs, lid_mesh=wetted.generate_lid(), center_of_mass=centre, mass=mass
    )
    names = list(body.dofs)
    cases = {
        "omega": loading.frequencies,
        "wave_direction": np.radians(HEADINGS + 180),
        "radiating_dof": names,
    }
    data = capytaine.BEMSolver().fill_dataset(
        xarray.Dataset(coords=cases | {"rho": DENSITY}), body, hydrostatics=False, progress_bar=False
    )
    data = data.sel(radiating_dof=names, influenced_dof=names)
    added, damping = (
        data[key].transpose("omega", "influenced_dof", ...).values
        for key in ("added_mass", "radiation_damping")
    )
    forces = data["excitation_force"].transpose("wave_direction", "omega", ...).values
    stiffness = (
        body.compute_hydrostatic_stiffness(rho=DENSITY).sel(radiating_dof=names, influenced_dof=names).values
    )
    inertia = mass * np.diag(np.square([1, 1, 1, *loading.gyration, loading.gyration[1]]))

    natural = np.sqrt(stiffness[3, 3] / inertia[3, 3])
    for _ in range(5):  # rolling drags water along, and sways the free hull
        total = inertia + [
            [np.interp(natural, loading.frequencies, entry) for entry in row]
            for row in added.transpose(1, 2, 0)
        ]
        rolling = total[3, 3] - total[1, 3] * total[3, 1] / total[1, 1]
        natural = np.sqrt(stiffness[3, 3] / rolling)
    damping[:, 3, 3] += 2 * loading.roll_damping * natural * rolling
    omega = loading.frequencies[:, None, None]
    impedance = -(omega**2) * (inertia + added) - 1j * omega * damping + stiffness
    raos = np.linalg.solve(impedance, forces[..., None])[..., 0]
    raos[..., :3] -= np.cross(raos[..., 3:], centre)

    units = ["m/m"] * 3 + ["rad/m"] * 3
    lines = [
        f"# {title}",
        f"# {mass / 1e3:.0f} t; metacentric height {loading.metacentric_height:g} m; radii of gyration "
        f"{loading.gyration[0]:g} m and {loading.gyration[1]:g} m; "
        f"{loading.roll_damping:.0%} added roll damping",
        f"# natural roll period {2 * np.pi / natural:.2f} s",
        "# axes = forward port up",
        "# heading = from",
        "# phase = lag",  # Capytaine's waves go as e^(−iωt)
        "speed [m/s],heading [deg],frequency [rad/s],"
        + ",".join(
            f"{motion} [{unit}],{motion} phase [deg]" for motion, unit in zip(MOTIONS, units, strict=True)
        ),
    ]
    for heading, table in zip(HEADINGS, raos.round(7), strict=True):
        for frequency, row in zip(loading.frequencies, table, strict=True):
            cells = (f"{abs(rao):.4g},{np.angle(rao, deg=True):.1f}" for rao in row)
            lines.append(f"0,{heading},{frequency:.4g},{','.join(cells)}")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "models" / "sea" / "vessels"
    write_raos(
        folder / "workboat.csv",
        "A generic workboat: 20 m long; 6 m wide; 1.6 m deep in the water",
        hull(HULLS["workboat"], 3.0),
        Loading(1.0, (2.2, 5.0), 0.1, np.r_[10:80:10, 80:180:5, 180:321:10] / 100),
    )
    write_raos(
        folder / "ship.csv",
        "A generic ship: 80 m long; 17 m wide; 5.5 m deep in the water",
        hull(HULLS["ship"], 5.0),
        Loading(1.5, (6.0, 20.0), 0.07, np.r_[10:40:5, 40:80:2, 80:120:5, 120:171:10] / 100),
    )
