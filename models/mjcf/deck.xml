<!-- The moving deck. Its surface is the plane z = 0 of its body, and it turns about that body's origin: by yaw,
     then pitch, then roll. Axes that a scenario leaves still are removed, but for x. Every name gains the
     prefix "deck_". -->
<mujoco model="deck">
  <compiler angle="radian" inertiafromgeom="false"/>

  <worldbody>
    <!-- The inertia against turning is the joints' armature. So the axes do not couple, and the body is too
         small for a model's wind to get hold of. -->
    <body name="body">
      <inertial pos="0 0 0" mass="20000" diaginertia="1 1 1"/>
      <joint name="x" type="slide" axis="1 0 0"/>
      <joint name="y" type="slide" axis="0 1 0"/>
      <joint name="z" type="slide" axis="0 0 1"/>
      <joint name="yaw" type="hinge" axis="0 0 1" armature="19999999"/>
      <joint name="pitch" type="hinge" axis="0 1 0" armature="19999999"/>
      <joint name="roll" type="hinge" axis="1 0 0" armature="19999999"/>
      <geom name="surface" type="box" size="50 0.6 0.06" pos="0 0 -0.06" rgba="0.86 0.79 0.66 1"
            contype="0" conaffinity="0"/>
    </body>
  </worldbody>

  <!-- Critically damped at 100 rad/s. The limits allow about 10 g and 10 rad/s². -->
  <actuator>
    <position name="x" joint="x" kp="2e8" kv="4e6" forcerange="-2e6 2e6"/>
    <position name="y" joint="y" kp="2e8" kv="4e6" forcerange="-2e6 2e6"/>
    <position name="z" joint="z" kp="2e8" kv="4e6" forcerange="-2e6 2e6"/>
    <position name="yaw" joint="yaw" kp="2e11" kv="4e9" forcerange="-2e8 2e8"/>
    <position name="pitch" joint="pitch" kp="2e11" kv="4e9" forcerange="-2e8 2e8"/>
    <position name="roll" joint="roll" kp="2e11" kv="4e9" forcerange="-2e8 2e8"/>
  </actuator>
</mujoco>
