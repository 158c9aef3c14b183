<!-- RABBIT, with the link figures of the five-link model in github.com/grantgib/five-link_alip_mpc.
     The motor limit is the same as in paper.xml, not the real robot's. -->
<mujoco model="rabbit">
  <compiler angle="radian" inertiafromgeom="false"/>

  <custom>
    <numeric name="com_height" data="0.6"/>
  </custom>

  <default>
    <joint axis="0 1 0"/>
    <geom type="capsule" contype="0" conaffinity="0" rgba="0.25 0.28 0.33 1"/>
    <motor ctrlrange="-300 300"/>
    <default class="left">
      <geom rgba="0.1 0.45 0.8 1"/>
    </default>
    <default class="right">
      <geom rgba="0.95 0.5 0.1 1"/>
    </default>
    <!-- A larger sphere rolls enough in one step to look like slip. -->
    <default class="foot">
      <geom type="sphere" size="0.002" pos="0 0 -0.4" contype="1" conaffinity="1"/>
    </default>
  </default>

  <worldbody>
    <!-- The trunk's origin is the hip, so the slides' positions are the hip's, in the world. -->
    <body name="trunk">
      <inertial pos="0 0 0.24" mass="12" diaginertia="1.33 1.33 0.1"/>
      <joint name="base_x" type="slide" axis="1 0 0"/>
      <joint name="base_z" type="slide" axis="0 0 1"/>
      <joint name="base_pitch"/>
      <geom fromto="0 0 0.06  0 0 0.56" size="0.07"/>
      <geom fromto="0 -0.08 0  0 0.08 0" size="0.042"/>

      <body name="left_thigh" childclass="left">
        <inertial pos="0 0 -0.11" mass="6.8" diaginertia="0.47 0.47 0.01"/>
        <joint name="left_hip"/>
        <geom fromto="0 0.08 0  0 0.08 -0.4" size="0.034"/>
        <body name="left_shank" pos="0 0 -0.4">
          <inertial pos="0 0 -0.24" mass="3.2" diaginertia="0.2 0.2 0.01"/>
          <joint name="left_knee"/>
          <geom type="sphere" pos="0 0.08 0" size="0.042"/>
          <geom fromto="0 0.08 0  0 0.08 -0.387" size="0.015"/>
          <geom name="left_foot" class="foot"/>
          <site name="left_foot" pos="0 0 -0.4" size="0.002"/>
        </body>
      </body>

      <body name="right_thigh" childclass="right">
        <inertial pos="0 0 -0.11" mass="6.8" diaginertia="0.47 0.47 0.01"/>
        <joint name="right_hip"/>
        <geom fromto="0 -0.08 0  0 -0.08 -0.4" size="0.034"/>
        <body name="right_shank" pos="0 0 -0.4">
          <inertial pos="0 0 -0.24" mass="3.2" diaginertia="0.2 0.2 0.01"/>
          <joint name="right_knee"/>
          <geom type="sphere" pos="0 -0.08 0" size="0.042"/>
          <geom fromto="0 -0.08 0  0 -0.08 -0.387" size="0.015"/>
          <geom name="right_foot" class="foot"/>
          <site name="right_foot" pos="0 0 -0.4" size="0.002"/>
        </body>
      </body>
    </body>
  </worldbody>

  <actuator>
    <motor name="left_hip" joint="left_hip"/>
    <motor name="left_knee" joint="left_knee"/>
    <motor name="right_hip" joint="right_hip"/>
    <motor name="right_knee" joint="right_knee"/>
  </actuator>
</mujoco>
