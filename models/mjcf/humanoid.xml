<!-- A generic 3-D biped of 42 kg and 1.4 m, with six motors a leg and a rigid upper body. Its masses, rotor
     inertias and limits are those of a mid-sized electric humanoid; it is no particular robot. -->
<mujoco model="humanoid">
  <compiler angle="radian"/>
  <option timestep="0.002" cone="elliptic" impratio="10"/>

  <default>
    <joint damping="0.1" armature="0.025"/>
    <geom type="capsule" solref="0.008 1" rgba="0.25 0.28 0.33 1"/>
    <default class="hip_yaw"><joint axis="0 0 1" range="-0.8 0.8" armature="0.01"/><motor ctrlrange="-80 80"/></default>
    <default class="hip_roll"><joint axis="1 0 0"/><motor ctrlrange="-130 130"/></default>
    <default class="hip_pitch"><joint axis="0 1 0" range="-2 1"/><motor ctrlrange="-150 150"/></default>
    <default class="knee"><joint axis="0 1 0" range="0 2.5"/><motor ctrlrange="-180 180"/></default>
    <default class="ankle_pitch"><joint axis="0 1 0" range="-1.1 0.8" armature="0.01"/><motor ctrlrange="-70 70"/></default>
    <default class="ankle_roll"><joint axis="1 0 0" range="-0.5 0.5" armature="0.01"/><motor ctrlrange="-40 40"/></default>
    <default class="ornament"><geom contype="0" conaffinity="0"/></default>
    <default class="left"><geom rgba="0.1 0.45 0.8 1"/></default>
    <default class="right"><geom rgba="0.95 0.5 0.1 1"/></default>
  </default>

  <worldbody>
    <!-- The trunk's origin is between the hips. -->
    <body name="trunk" pos="0 0 0.82">
      <freejoint name="base"/>
      <inertial pos="0 0 0.22" mass="24" diaginertia="0.85 0.7 0.25"/>
      <site name="imu" pos="0 0 0.05"/>
      <geom name="pelvis" fromto="0 -0.06 0.06  0 0.06 0.06" size="0.07"/>
      <geom name="chest" type="box" pos="0 0 0.27" size="0.08 0.13 0.14"/>
      <geom name="head" type="sphere" pos="0 0 0.5" size="0.08"/>
      <geom class="ornament" fromto="0.06 -0.035 0.51  0.06 0.035 0.51" size="0.022" rgba="0.8 0.9 1 1"/>
      <geom class="ornament" fromto="0 0.17 0.37  -0.02 0.19 0.15" size="0.036"/>
      <geom class="ornament" fromto="-0.02 0.19 0.15  0.16 0.18 0.1" size="0.03"/>
      <geom class="ornament" fromto="0 -0.17 0.37  -0.02 -0.19 0.15" size="0.036"/>
      <geom class="ornament" fromto="-0.02 -0.19 0.15  0.16 -0.18 0.1" size="0.03"/>

      <body name="left_hip" pos="0 0.1 0" childclass="left">
        <inertial pos="0 0 0.02" mass="1.8" diaginertia="0.003 0.003 0.002"/>
        <joint name="left_hip_yaw" class="hip_yaw"/>
        <joint name="left_hip_roll" class="hip_roll" range="-0.45 0.8"/>
        <body name="left_thigh">
          <inertial pos="0 0 -0.14" mass="4.2" diaginertia="0.055 0.055 0.006"/>
          <joint name="left_hip_pitch" class="hip_pitch"/>
          <geom name="left_thigh" fromto="0 0 -0.06  0 0 -0.35" size="0.048"/>
          <body name="left_shank" pos="0 0 -0.38">
            <inertial pos="0 0 -0.15" mass="2.2" diaginertia="0.027 0.027 0.002"/>
            <joint name="left_knee" class="knee"/>
            <geom name="left_shank" fromto="0 0 -0.01  0 0 -0.36" size="0.034"/>
            <body name="left_foot" pos="0 0 -0.38">
              <inertial pos="0.025 0 -0.035" mass="0.8" diaginertia="0.0008 0.003 0.0034"/>
              <joint name="left_ankle_pitch" class="ankle_pitch"/>
              <joint name="left_ankle_roll" class="ankle_roll"/>
              <geom name="left_sole" type="box" pos="0.03 0 -0.045" size="0.11 0.045 0.015"/>
            </body>
          </body>
        </body>
      </body>

      <body name="right_hip" pos="0 -0.1 0" childclass="right">
        <inertial pos="0 0 0.02" mass="1.8" diaginertia="0.003 0.003 0.002"/>
        <joint name="right_hip_yaw" class="hip_yaw"/>
        <joint name="right_hip_roll" class="hip_roll" range="-0.8 0.45"/>
        <body name="right_thigh">
          <inertial pos="0 0 -0.14" mass="4.2" diaginertia="0.055 0.055 0.006"/>
          <joint name="right_hip_pitch" class="hip_pitch"/>
          <geom name="right_thigh" fromto="0 0 -0.06  0 0 -0.35" size="0.048"/>
          <body name="right_shank" pos="0 0 -0.38">
            <inertial pos="0 0 -0.15" mass="2.2" diaginertia="0.027 0.027 0.002"/>
            <joint name="right_knee" class="knee"/>
            <geom name="right_shank" fromto="0 0 -0.01  0 0 -0.36" size="0.034"/>
            <body name="right_foot" pos="0 0 -0.38">
              <inertial pos="0.025 0 -0.035" mass="0.8" diaginertia="0.0008 0.003 0.0034"/>
              <joint name="right_ankle_pitch" class="ankle_pitch"/>
              <joint name="right_ankle_roll" class="ankle_roll"/>
              <geom name="right_sole" type="box" pos="0.03 0 -0.045" size="0.11 0.045 0.015"/>
            </body>
          </body>
        </body>
      </body>
    </body>
  </worldbody>

  <contact>
    <exclude body1="trunk" body2="left_thigh"/>
    <exclude body1="trunk" body2="right_thigh"/>
  </contact>

  <actuator>
    <motor name="left_hip_yaw" joint="left_hip_yaw" class="hip_yaw"/>
    <motor name="left_hip_roll" joint="left_hip_roll" class="hip_roll"/>
    <motor name="left_hip_pitch" joint="left_hip_pitch" class="hip_pitch"/>
    <motor name="left_knee" joint="left_knee" class="knee"/>
    <motor name="left_ankle_pitch" joint="left_ankle_pitch" class="ankle_pitch"/>
    <motor name="left_ankle_roll" joint="left_ankle_roll" class="ankle_roll"/>
    <motor name="right_hip_yaw" joint="right_hip_yaw" class="hip_yaw"/>
    <motor name="right_hip_roll" joint="right_hip_roll" class="hip_roll"/>
    <motor name="right_hip_pitch" joint="right_hip_pitch" class="hip_pitch"/>
    <motor name="right_knee" joint="right_knee" class="knee"/>
    <motor name="right_ankle_pitch" joint="right_ankle_pitch" class="ankle_pitch"/>
    <motor name="right_ankle_roll" joint="right_ankle_roll" class="ankle_roll"/>
  </actuator>

  <keyframe>
    <key name="standing" qpos="0 0 0.774  1 0 0 0  0 0 -0.35 0.7 -0.35 0  0 0 -0.35 0.7 -0.35 0"/>
  </keyframe>
</mujoco>
