<!-- Solver settings and lighting. The robot and the deck are added to this. -->
<mujoco model="sealegs">
  <compiler angle="radian" inertiafromgeom="false"/>

  <!-- Euler integrates exactly the acceleration that the contact solver saw. The implicit integrators
       rescale the deck's afterwards, through its servo's damping, and the stance foot then creeps.
       Without warm starts, a step depends on its state and controls alone, so any saved row replays.
       Without autoreset, a diverged run cannot pass for a healthy one. -->
  <option timestep="0.001" integrator="Euler" cone="elliptic" impratio="10">
    <flag warmstart="disable" autoreset="disable" island="disable"/>
  </option>
  <size memory="1M"/>

  <statistic extent="3" center="0 0 0.7"/>

  <visual>
    <global azimuth="90" elevation="-10"/>
    <headlight ambient="0.45 0.45 0.45" diffuse="0.45 0.45 0.45" specular="0 0 0"/>
  </visual>

  <worldbody>
    <light name="sun" directional="true" dir="0.3 0.5 -1" diffuse="0.4 0.4 0.4" castshadow="false"/>
  </worldbody>
</mujoco>
