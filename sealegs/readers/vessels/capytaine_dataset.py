"""Read a Capytaine dataset in NetCDF. It holds RAOs, or the coefficients that they follow from."""

import warnings
from typing import Any

import numpy as np

from sealegs.errors import InputError
from sealegs.files import MEGABYTE
from sealegs.models.sea.keys import VesselFile
from sealegs.models.sea.vessel import MOTIONS, Origin
from sealegs.readers.vessels import grid
from sealegs.readers.vessels.rao_table import RaoTable, check_size, choose, fixed_by_format, unit_of_gravity

_UNPACKED_LIMIT = 1000 * MEGABYTE
_GRID = ("forward_speed", "wave_direction", "omega")
_NEEDED = ("inertia_matrix", "hydrostatic_stiffness", "added_mass", "radiation_damping", "excitation_force")


def read_capytaine(name: str, content: bytes, spec: VesselFile) -> RaoTable:
    """Read a dataset's RAOs. Its waves go towards their direction, as e^(−iωt) at the origin of its axes."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(name, _open(name, content), spec)
    except ImportError as error:
        raise InputError(
            f"{name} is a NetCDF file, which needs {error.name}; install Sealegs with its hulls extra: "
            "pip install '.[hulls]'"
        ) from None
    except InputError:
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(
            f"{name} is damaged, or is not a dataset as Capytaine saves one ({error!s:.80})"
        ) from None


def _open(name: str, content: bytes) -> Any:
    import netCDF4
    import xarray

    with xarray.open_dataset(
        xarray.backends.NetCDF4DataStore(netCDF4.Dataset("vessel", memory=content)),
        decode_times=False,
        decode_timedelta=False,
    ) as data:
        if data.nbytes > _UNPACKED_LIMIT:
            raise InputError(f"{name} unpacks to more than {_UNPACKED_LIMIT // MEGABYTE} MB")
        data = data.load()
    for key in [key for key in data.data_vars if "complex" in data[key].dims]:
        data[key] = data[key].sel(complex="re", drop=True) + 1j * data[key].sel(complex="im", drop=True)
    return data


def _read(name: str, data: Any, spec: VesselFile) -> RaoTable:
    for key in ("g", "rho", "water_depth"):
        if key in data.dims and data.sizes[key] > 1:
            raise InputError(f"{name} holds several values of {key}; select one, and save it again")
        data = data.squeeze(key) if key in data.dims else data
    raos, cautions = _raos(name, data)
    axis = next(dim for dim in raos.dims if dim.endswith("_dof"))
    dofs = [str(dof).rpartition("__") for dof in raos[axis].values]  # as "hull__Heave", of several bodies
    bodies = list(dict.fromkeys(body for body, _, _ in dofs))
    body = choose(name, "body", spec.body, bodies)
    indices = {motion.lower(): i for i, (own, _, motion) in enumerate(dofs) if own == bodies[body]}
    if missing := [motion for motion in MOTIONS if motion not in indices]:
        raise InputError(f"{name} lacks {missing[0]}, and a sea needs all six axes")

    raos = raos.isel({axis: [indices[motion] for motion in MOTIONS]}).transpose(..., axis)
    waves = raos.isel({axis: 0}, drop=True)
    coordinates = [waves[key] if key in waves.coords else 0 * waves.real for key in _GRID]
    conditions = np.transpose(
        [each.broadcast_like(waves).transpose(*waves.dims).values.ravel() for each in coordinates]
    )
    check_size(name, [len(np.unique(column)) for column in conditions.T])
    values = raos.values.reshape(-1, len(MOTIONS))
    # Zero and infinite frequencies have no waves, and Capytaine leaves a case that it cannot solve empty.
    unsolved = np.isin(conditions[:, 2], conditions[~np.isfinite(values).all(axis=1), 2])
    kept = (conditions[:, 2] > 0) & np.isfinite(conditions[:, 2]) & ~unsolved
    if not kept.any():
        raise InputError(f"{name} has no frequency at which every direction and speed is solved")

    unit = unit_of_gravity(name, float(data.get("g", 9.81)))
    origin = Origin("the centre of rotation, which the file does not place")
    centre = np.zeros(3)
    if "rotation_center" in data:
        centre = unit * data["rotation_center"].values.reshape(-1, 3)[body]
        description = "the centre of rotation, at ({:.4g}, {:.4g}, {:.4g}) m in the mesh's axes".format(
            *centre
        )
        origin = Origin(description, 0.0 - centre[2])
    return RaoTable(
        name,
        "Capytaine" + f", body {bodies[body]!r}" * (len(bodies) > 1),
        conditions[kept] * [unit, 1, 1],
        np.abs(values[kept]),
        np.angle(values[kept]),
        origin,
        length=unit,
        depth=unit * float(data.get("water_depth", np.inf)),
        wave_origin=(-centre[0], -centre[1]),
        symmetry=grid.NONE if len(bodies) > 1 else None,
        notes=(f"{len(np.unique(conditions[~kept, 2]))} frequencies with no solution are left out",)
        * (not kept.all()),
        cautions=cautions,
        **fixed_by_format(towards=True, lead=False),
    )


def _raos(name: str, data: Any) -> tuple[Any, tuple[str, ...]]:
    saved = [key for key in data.data_vars if key.lower() in ("rao", "raos", "__xarray_dataarray_variable__")]
    if saved:
        if not np.iscomplexobj(data[saved[0]]) or "wave_direction" not in data[saved[0]].coords:
            raise InputError(f"{name}: its {saved[0]} must be complex, and have a wave_direction")
        return data[saved[0]], ()
    if "excitation_force" not in data and "diffraction_force" in data and "Froude_Krylov_force" in data:
        data["excitation_force"] = data["diffraction_force"] + data["Froude_Krylov_force"]
    if missing := [key for key in _NEEDED if key not in data]:
        raise InputError(
            f"{name} is a Capytaine dataset with no RAOs, and no {' or '.join(missing[:2])} to compute them "
            "from; give the body its centre of mass, set dataset['RAO'] = capytaine.post_pro.rao(dataset), "
            "and save it again"
        )
    from capytaine.post_pro import rao

    for key in ("added_mass", "radiation_damping"):
        if "wave_direction" in data[key].dims:  # at rest they are solved for one direction only
            at_rest = data[key].mean("wave_direction").where(data["forward_speed"] == 0)
            data[key] = data[key].fillna(at_rest)

    caution = (
        f"the RAOs of {name} are computed from its coefficients, with no viscous damping, so roll near its "
        "natural period is too large; save RAOs with that damping as dataset['RAO']"
    )
    return rao(data.sel(influenced_dof=data["radiating_dof"].values)), (caution,)
