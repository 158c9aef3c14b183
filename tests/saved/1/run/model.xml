<mujoco model="sealegs">
  <compiler angle="radian" inertiafromgeom="false"/>

  <option impratio="10" cone="elliptic">
    <flag warmstart="disable" autoreset="disable" island="disable"/>
  </option>

  <size memory="1M"/>

  <statistic extent="3" center="0 0 0.7"/>

  <visual>
    <global elevation="-10"/>
    <headlight ambient="0.45 0.45 0.45" diffuse="0.45 0.45 0.45" specular="0 0 0"/>
  </visual>

  <default>
    <default class="deck_main"/>
  </default>

  <worldbody>
    <light name="sun" castshadow="false" dir="0.259161 0.431934 -0.863868" diffuse="0.4 0.4 0.4" type="directional"/>
    <body name="trunk">
      <inertial pos="0 0 0.315" mass="38" diaginertia="1.25685 1.25685 0.1"/>
      <joint name="base_x" type="slide" axis="1 0 0"/>
      <joint name="base_z" type="slide"/>
      <joint name="base_pitch" axis="0 1 0"/>
      <geom size="0.07 0.25" pos="0 0 0.31" quat="0 1 0 0" type="capsule" contype="0" conaffinity="0" rgba="0.25 0.28 0.33 1"/>
      <geom size="0.042 0.08" quat="0.707107 0.707107 0 0" type="capsule" contype="0" conaffinity="0" rgba="0.25 0.28 0.33 1"/>
      <body name="left_thigh">
        <inertial pos="0 0 -0.2" mass="0.3" diaginertia="0.004 0.004 0.0001"/>
        <joint name="left_hip" axis="0 1 0"/>
        <geom size="0.024 0.2" pos="0 0.08 -0.2" type="capsule" contype="0" conaffinity="0" rgba="0.1 0.45 0.8 1"/>
        <body name="left_shank" pos="0 0 -0.4">
          <inertial pos="0 0 -0.2" mass="0.3" diaginertia="0.004 0.004 0.0001"/>
          <joint name="left_knee" axis="0 1 0"/>
          <geom size="0.032" pos="0 0.08 0" contype="0" conaffinity="0" rgba="0.1 0.45 0.8 1"/>
          <geom size="0.015 0.1935" pos="0 0.08 -0.1935" type="capsule" contype="0" conaffinity="0" rgba="0.1 0.45 0.8 1"/>
          <geom name="left_foot" size="0.002" pos="0 0 -0.4" contype="0" conaffinity="0" rgba="0.25 0.28 0.33 1"/>
          <site name="left_foot" pos="0 0 -0.4" group="3"/>
        </body>
      </body>
      <body name="right_thigh">
        <inertial pos="0 0 -0.2" mass="0.3" diaginertia="0.004 0.004 0.0001"/>
        <joint name="right_hip" axis="0 1 0"/>
        <geom size="0.024 0.2" pos="0 -0.08 -0.2" type="capsule" contype="0" conaffinity="0" rgba="0.95 0.5 0.1 1"/>
        <body name="right_shank" pos="0 0 -0.4">
          <inertial pos="0 0 -0.2" mass="0.3" diaginertia="0.004 0.004 0.0001"/>
          <joint name="right_knee" axis="0 1 0"/>
          <geom size="0.032" pos="0 -0.08 0" contype="0" conaffinity="0" rgba="0.95 0.5 0.1 1"/>
          <geom size="0.015 0.1935" pos="0 -0.08 -0.1935" type="capsule" contype="0" conaffinity="0" rgba="0.95 0.5 0.1 1"/>
          <geom name="right_foot" size="0.002" pos="0 0 -0.4" contype="0" conaffinity="0" rgba="0.25 0.28 0.33 1"/>
          <site name="right_foot" pos="0 0 -0.4" group="3"/>
        </body>
      </body>
    </body>
    <body name="deck">
      <inertial pos="0 0 0" mass="20000" diaginertia="20000000 20000000 20000000"/>
      <joint name="deck_x" type="slide" axis="1 0 0"/>
      <geom name="deck_surface" size="50 0.6 0.06" pos="0 0 -0.06" type="box" contype="0" conaffinity="0" rgba="0.86 0.79 0.66 1"/>
    </body>
  </worldbody>

  <contact>
    <pair geom1="left_foot" geom2="deck_surface" friction="0.8 0.8" solref="0.004" solimp="0.99 0.999"/>
    <pair geom1="right_foot" geom2="deck_surface" friction="0.8 0.8" solref="0.004" solimp="0.99 0.999"/>
  </contact>

  <actuator>
    <general name="left_hip" joint="left_hip" ctrlrange="-300 300"/>
    <general name="left_knee" joint="left_knee" ctrlrange="-300 300"/>
    <general name="right_hip" joint="right_hip" ctrlrange="-300 300"/>
    <general name="right_knee" joint="right_knee" ctrlrange="-300 300"/>
    <general name="deck_x" joint="deck_x" forcerange="-2000000 2000000" input="pos" biastype="affine" gainprm="200000000" biasprm="0 -200000000 -4000000"/>
  </actuator>

  <sensor>
    <contact geom1="deck_surface" geom2="left_foot" data="force" reduce="netforce" name="left_foot_force"/>
    <contact geom1="deck_surface" geom2="right_foot" data="force" reduce="netforce" name="right_foot_force"/>
  </sensor>
</mujoco>
