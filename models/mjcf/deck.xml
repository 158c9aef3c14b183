<!-- The moving deck. Its surface is the plane z = 0 of its body, and it pitches about that body's origin.
     Axes that a scenario leaves still are removed, but for x. Every name gains the prefix "deck_". -->
<mujoco model="deck">
  <worldbody>
    <body name="body">
      <inertial pos="0 0 0" mass="20000" diaginertia="2e7 2e7 2e7"/>
      <joint name="x" type="slide" axis="1 0 0"/>
      <joint name="z" type="slide" axis="0 0 1"/>
      <joint name="pitch" type="hinge" axis="0 1 0"/>
      <geom name="surface" type="box" size="50 0.6 0.06" pos="0 0 -0.06" rgba="0.86 0.79 0.66 1"
            contype="0" conaffinity="0"/>
    </body>
  </worldbody>

  <!-- Critically damped at 100 rad/s. The limits allow about 10 g and 10 rad/s². -->
  <actuator>
    <position name="x" joint="x" kp="2e8" kv="4e6" forcerange="-2e6 2e6"/>
    <position name="z" joint="z" kp="2e8" kv="4e6" forcerange="-2e6 2e6"/>
    <position name="pitch" joint="pitch" kp="2e11" kv="4e9" forcerange="-2e8 2e8"/>
  </actuator>
</mujoco>
