"""One made-up vessel, written as each program would write it. Nothing here shares code with the readers."""

import numpy as np

G = 9.81
NAMES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
PERIODS = np.array([80.0, 50, 30, 20, 16, 13, 11, 10, 9, 8, 7, 6, 5, 4])
OMEGA = 2 * np.pi / PERIODS
HALF, WHOLE = np.arange(0, 181, 30.0), np.arange(0, 360, 30.0)


def wavenumber(depth=np.inf):
    k = OMEGA**2 / G
    for _ in range(200):
        k = np.sqrt(k * OMEGA**2 / G / np.tanh(k * depth))
    return k


def truth(towards, ends_alike=False):
    """[direction, period, axis], with x forward, y to port and z up, for waves that go `towards` degrees.

    The water at (x, y) is Re e^(i (ωt − k x cos β − k y sin β)), and each axis answers it as an oscillator.
    """
    cos, sin = (wave(np.radians(towards))[:, None] for wave in (np.cos, np.sin))
    k, fore = wavenumber(), 1 + (0 if ends_alike else 0.3j) * cos * OMEGA**2

    def answer(period, damping):
        ratio = OMEGA * period / 2 / np.pi
        return fore * np.exp(-5 * k) / (1 - ratio**2 + 2j * damping * ratio)

    motions = (
        -1j * cos * answer(3, 0.5),
        -1j * sin * answer(4, 0.6),
        answer(6, 0.3) + 0 * cos,
        -1j * k * sin * answer(10, 0.12),
        1j * k * cos * answer(5.5, 0.35),
        0.6 * k * sin * cos * answer(4, 0.5),
    )
    return np.stack(motions, -1)


def against_wave_at(towards, x, y, depth=np.inf):
    """The factor that refers phases to the water at (x, y) from the origin."""
    angle = np.radians(towards)[:, None, None]
    return np.exp(1j * wavenumber(depth)[:, None] * (x * np.cos(angle) + y * np.sin(angle)))


def csv(
    axes="forward port up",
    heading="from",
    phase="lead",
    angle="deg",
    frequency="rad/s",
    whole=False,
    said=None,
):
    """`said` replaces what its lines state."""
    signs = {
        "forward port up": (1, 1, 1),
        "aft starboard up": (-1, -1, 1),
        "forward starboard down": (1, -1, -1),
    }[axes]
    own = np.r_[WHOLE, 360] if whole else HALF
    x, y = signs[0] * np.cos(np.radians(own)), signs[1] * np.sin(np.radians(own))
    raos = truth(np.degrees(np.arctan2(y, x)) + 180 * (heading == "from")) * np.tile(signs, 2)
    unit = 1 if angle == "deg" else np.pi / 180
    lines = [
        f"# {key} = {value}"
        for key, value in ({"axes": axes, "heading": heading, "phase": phase} | (said or {})).items()
    ]
    sizes = [f"{name} [{'m' if i < 3 else angle}/m]" for i, name in enumerate(NAMES)]
    waves = "period [s]" if frequency == "s" else f"frequency [{frequency}]"
    lines.append(
        ",".join(
            [
                "speed [kn]",
                f"heading [{angle}]",
                waves,
                *sizes,
                *(f"{name} phase [{angle}]" for name in NAMES),
            ]
        )
    )
    for at, table in zip(own, raos, strict=True):
        for wave, row in zip(
            {"rad/s": OMEGA, "Hz": 1 / PERIODS, "s": PERIODS}[frequency], table, strict=True
        ):
            phases = np.angle(row, deg=True) * unit * (1 if phase == "lead" else -1)
            cells = 0, at * unit, wave, *np.abs(row[:3]), *np.degrees(np.abs(row[3:])) * unit, *phases
            lines.append(",".join(f"{cell:.7g}" for cell in cells))
    return "\n".join(lines) + "\n"


def shipx(title="MOTION TRANSFER FUNCTIONS", speeds=1):
    lines = [f" {title}  - VERES Version  4.02.3", *[" remark"] * 5, "1025 9.81", "80 18 6", "5 7"]
    lines += [f"{speeds} {len(HALF)} {len(OMEGA)} 6", "0 0 0 5.4 7.5"]
    for heading, table in zip(HALF, truth(HALF + 180) * [-1, -1, 1, -1, -1, 1], strict=True):
        lines.append(f"{heading:.2f}")
        for omega, row in zip(OMEGA, table, strict=True):
            lines += [f"{omega:.7f}", *(f"{i} {z.real:.7E} {z.imag:.7E}" for i, z in enumerate(row, 1))]
    return "\n".join(lines) + "\n"


def wamit(
    ulen=1.0, feet=False, column=1, place=(0, 0, 0), depth=np.inf, second=False, header=False, gain=1.0
):
    """The .4 file and the .out file. `place` is the body's x, y and turn; `second` puts another before it."""
    x, y, turn = place
    unit, own = 0.3048 if feet else 1.0, WHOLE if second else HALF
    raos = gain * truth(own) * [1, 1, 1, ulen, ulen, ulen] * against_wave_at(own + turn, -x, -y, depth)
    raos = np.concatenate([0.5j * raos, raos], -1) if second else raos
    firsts = [PERIODS, OMEGA, OMEGA**2 / G * ulen, wavenumber(depth) * ulen][column - 1]
    numeric = [" WAMIT Numeric Output -- Filename  hull.4        1-Jan-2020  12:00:00"] * header
    out = [
        "                        WAMIT  Version 7.3",
        f" Gravity:     {G / unit:.5f}                Length scale:        {ulen / unit:.5f}",
        f" Water depth:        {'infinite' if np.isinf(depth) else f'{depth / unit:.5f}'}",
        *[" XBODY =  500.0000 YBODY =    0.0000 ZBODY =    0.0000 PHIBODY =   0.0"] * second,
        f" XBODY ={x / unit:10.4f} YBODY ={y / unit:10.4f} ZBODY ={-1 / unit:10.4f} PHIBODY ={turn:6.1f}",
        " Wave period = infinite                                 Wavenumber = zero",
    ]
    for j, (period, first) in enumerate(zip(PERIODS, firsts, strict=True)):
        out.append(f" Wave period (sec) =  {period:.6E}        Wavenumber (kL) =  1.0E-01")
        for title, factor in (
            ("DIFFRACTION EXCITING FORCES AND MOMENTS", 900),
            ("RESPONSE AMPLITUDE OPERATORS", 1),
        ):
            out.append(f"    {title}")
            for heading, row in zip(own + turn, factor * raos[:, j], strict=True):
                symbol = "RAO" if factor == 1 else "Xh"
                out += [
                    "",
                    f"  Wave Heading (deg) : {heading:6g}",
                    f"     I    Mod[{symbol}(I)]    Pha[{symbol}(I)]",
                ]
                for i, z in enumerate(row, 1):
                    out.append(f"{i:6d}    {abs(z):.5E}  {np.angle(z, deg=True):13.0f}")
                    cells = (f"{cell:14.6E}" for cell in (abs(z), np.angle(z, deg=True), z.real, z.imag))
                    numeric += [f"{first:14.6E}{heading:14.6E}{i:6d}{''.join(cells)}"] * (factor == 1)
        out += ["    SURGE, SWAY & YAW DRIFT FORCES (Momentum Conservation)", "     1    1.00000E+01     180"]
    return "\n".join(numeric) + "\n", "\n".join(out) + "\n"


ORCAFLEX = {
    "RAOResponseUnits": ["degrees", "radians"],
    "RAOWaveUnit": ["amplitude", "steepness", "max slope"],
    "WavesReferredToBy": ["period (s)", "frequency (rad/s)", "frequency (Hz)"],
    "RAOPhaseConvention": ["lags", "leads"],
    "RAOPhaseUnitsConvention": ["degrees", "radians"],
    "RAOPhaseRelativeToConvention": ["crest", "trough", "zero up-crossing", "zero down-crossing"],
    "SurgePositive": ["forward", "aft"],
    "SwayPositive": ["port", "starboard"],
    "HeavePositive": ["up", "down"],
    "RollPositiveStarboard": ["down", "up"],
    "PitchPositiveBow": ["down", "up"],
    "YawPositiveBow": ["port", "starboard"],
    "Symmetry": ["xz plane", "None", "xz and yz planes"],
}


def orcaflex(keys=None, units="SI", phase_origin=None, scale=1.0, draughts=("Loaded",), said=None):
    """Its type is `scale` times shorter than its vessel. The last draught is the true one."""
    keys = {key: values[0] for key, values in ORCAFLEX.items()} | (keys or {})
    unit = {"SI": 1.0, "US": 0.3048, "km": 1000.0}[units] * scale
    own = {"xz plane": HALF, "None": WHOLE, "xz and yz planes": HALF[:4]}[keys["Symmetry"]]
    raos = truth(own, "yz" in keys["Symmetry"]) * against_wave_at(own, phase_origin or 0, 0)
    raos *= [1 if keys[key] == ORCAFLEX[key][0] else -1 for key in list(ORCAFLEX)[6:12]]
    # The water is cos ωt, so it crosses zero upwards a quarter of a period before its crest.
    moment = {"crest": 0, "trough": 0.5, "zero up-crossing": -0.25, "zero down-crossing": 0.25}
    lags = -np.angle(raos) - 2 * np.pi * moment[keys["RAOPhaseRelativeToConvention"]]
    phases = lags * (1 if keys["RAOPhaseConvention"] == "lags" else -1)
    phases = np.degrees(phases) if keys["RAOPhaseUnitsConvention"] == "degrees" else phases
    per_radian, sizes = 180 / np.pi if keys["RAOResponseUnits"] == "degrees" else 1, np.abs(raos)
    length = 2 * np.pi / wavenumber()[:, None]
    wave = {"amplitude": 1 / unit, "steepness": 2 / length, "max slope": 2 * np.pi / length * per_radian}
    sizes[..., 3:] *= per_radian / wave[keys["RAOWaveUnit"]]
    periods = PERIODS / np.sqrt(scale)
    firsts = {"period (s)": periods, "frequency (rad/s)": 2 * np.pi / periods, "frequency (Hz)": 1 / periods}
    titles = ", ".join(f"RAO{name.capitalize()}{part}" for name in NAMES for part in ("Amp", "Phase"))
    lines = ["%YAML 1.1", "# Type: Model", "# Program: OrcaFlex 11.3e", "---", "General:"]
    lines += ["  UnitsSystem: User", "  LengthUnits: km"] if units == "km" else [f"  UnitsSystem: {units}"]
    lines += ["VesselTypes:", "  - Name: Barge", f"    Length: {80 / unit}"]
    lines += [*(f"    {key}: {value}" for key, value in (keys | (said or {})).items()), "    Draughts:"]
    for draught in draughts:
        lines.append(f"      - Name: {draught}")
        for kind in ("LoadRAOs", "DisplacementRAOs"):
            gain = 1 if (kind, draught) == ("DisplacementRAOs", draughts[-1]) else 0.9
            lines += [f"        {kind}:", f"          RAOOrigin: [{2 / unit}, 0, {1 / unit}]"]
            at = "~, ~" if phase_origin is None else f"{(2 + phase_origin) / unit}, 0"
            lines += [f"          PhaseOrigin: [{at}, 0]", "          RAOs:"]
            for i, direction in enumerate(own):
                lines += [
                    f"            - RAODirection: {direction:g}",
                    f"              RAOPeriodOrFrequency, {titles}:",
                ]
                for j, first in enumerate(firsts[keys["WavesReferredToBy"]]):
                    cells = [
                        f"{cell:.7g}" for cell in (first, *np.c_[gain * sizes[i, j], phases[i, j]].ravel())
                    ]
                    lines += [
                        f"                - [{', '.join(cells[:7])},",
                        f"                  {', '.join(cells[7:])}]",
                    ]
                lines.append(f"                - [Infinity{', 0' * 12}]")
    lines += [
        "Vessels:",
        "  - Name: Ours",
        "    VesselType: Barge",
        f"    Length: {80 * scale / unit}",
        "...",
    ]
    return "\n".join(lines) + "\n"


def aqwa(feet=False, second=False):
    unit, own = 0.3048 if feet else 1.0, np.arange(-180, 181, 30.0)
    lines = [" JOB AQWA  LINE", f"   ACCELERATION  DUE  TO GRAVITY . . . . . . . . = {G / unit:11.3f}"]
    for structure in range(1, 2 + second):
        banner = f" * * * * P A R A M E T E R S   F O R   S T R U C T U R E   {structure} * * * *"
        lines += ["1", banner, f"      CENTRE OF GRAVITY           0.000       0.000 {2 / unit:11.3f}"]
        raos = truth(own) * np.repeat([1, np.degrees(unit)], 3) * (1 if structure == 1 + second else 0.5)
        for kind, order in (("", 0), ("VEL ", 1), ("ACC ", 2)):
            for page in np.array_split(np.arange(len(own)), 2):
                lines += [
                    "1",
                    banner,
                    f"      {kind}R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY",
                    "      ------",
                ]
                lines += [
                    " PERIOD   FREQ   DIRECTION    X    Y    Z    RX    RY    RZ",
                    " (SECS)  (RAD/S) (DEGREES)  AMP",
                ]
                for i in page:
                    for j, omega in enumerate(OMEGA):
                        row = raos[i, j] * (1j * omega) ** order
                        cells = "".join(f"{abs(z):10.4f}{-np.angle(z, deg=True):8.2f}" for z in row)
                        lines.append(
                            f"{PERIODS[j]:8.2f}{omega:8.3f}{'' if j else f'{own[i]:.2f}':>10}{cells}"
                        )
    return "\n".join(lines) + "\n"


def capytaine(path, centre=(0, 0), solved=True, form="NETCDF4"):
    """With its RAOs, or else with coefficients that give them."""
    import xarray

    order = [2, 4, 3, 0, 1, 5]
    raos = (truth(HALF) * against_wave_at(HALF, -centre[0], -centre[1])).conj()[..., order]
    dofs, square = [NAMES[i].capitalize() for i in order], ("influenced_dof", "radiating_dof")
    coordinates = {"period": PERIODS, "omega": ("period", OMEGA), "wave_direction": np.radians(HALF)}
    coordinates |= {"complex": ["re", "im"], "radiating_dof": dofs, "influenced_dof": dofs, "g": G}
    coordinates |= {"water_depth": np.inf, "rotation_center": ("space_coordinate", [*centre, -1.0])}
    waves = ("complex", "wave_direction", "period")
    if solved:
        variables = {"RAO": ((*waves, "radiating_dof"), [raos.real, raos.imag])}
    else:
        mass, added, damping, stiffness = np.eye(6) + 0.1 * np.random.default_rng(1).random((4, 6, 6))
        omega = OMEGA[:, None, None]
        forces = ((stiffness - omega**2 * (mass + added) - 1j * omega * damping) @ raos[..., None])[..., 0]
        variables = {
            "inertia_matrix": (square, mass),
            "hydrostatic_stiffness": (square, stiffness),
            "added_mass": (("period", *square), added + 0 * omega),
            "radiation_damping": (("period", *square), damping + 0 * omega),
            "excitation_force": ((*waves, "influenced_dof"), [forces.real, forces.imag]),
        }
    xarray.Dataset(variables, coordinates).to_netcdf(path, format=form)
