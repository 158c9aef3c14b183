"""Run the controller in a MuJoCo loop of your own, through MuJoCo's control callback."""

import mujoco

import sealegs

simulation = sealegs.Simulation("case-a")
model, data = simulation.model, simulation.data

mujoco.set_mjcb_control(simulation.control)
try:
    while data.time < 5.0:
        mujoco.mj_step(model, data)
finally:
    mujoco.set_mjcb_control(None)  # the hook is process-wide, and no model compiles while it is set

x, _, z = data.body("trunk").subtree_com
print(f"After {data.time:.0f} s the centre of mass is {x:.1f} m along and {z:.2f} m up")
