<mujoco model="humanoid">
  <compiler angle="radian" inertiafromgeom="false" />
  <option timestep="0.002" impratio="10" tolerance="2.356633806903373e-14" noslip_tolerance="2.3566338069033727e-12" cone="elliptic">
    <flag autoreset="disable" island="disable" />
  </option>
  <size nuserdata="81" />
  <default>
    <joint armature="0.025" damping="0.1" />
    <geom type="capsule" solref="0.008" rgba="0.25 0.28 0.33 1" />
    <default class="hip_yaw">
      <joint range="-0.8 0.8" armature="0.01" />
      <general ctrlrange="-80 80" />
    </default>
    <default class="hip_roll">
      <joint axis="1 0 0" />
      <general ctrlrange="-130 130" />
    </default>
    <default class="hip_pitch">
      <joint range="-2 1" axis="0 1 0" />
      <general ctrlrange="-150 150" />
    </default>
    <default class="knee">
      <joint range="0 2.5" axis="0 1 0" />
      <general ctrlrange="-180 180" />
    </default>
    <default class="ankle_pitch">
      <joint range="-1.1 0.8" armature="0.01" axis="0 1 0" />
      <general ctrlrange="-70 70" />
    </default>
    <default class="ankle_roll">
      <joint range="-0.5 0.5" armature="0.01" axis="1 0 0" />
      <general ctrlrange="-40 40" />
    </default>
    <default class="ornament">
      <geom contype="0" conaffinity="0" />
    </default>
    <default class="left">
      <geom rgba="0.1 0.45 0.8 1" />
    </default>
    <default class="right">
      <geom rgba="0.95 0.5 0.1 1" />
    </default>
    <default class="deck_main">
      <joint armature="0" damping="0" />
      <geom type="sphere" solref="0.02" rgba="0.5 0.5 0.5 1" />
    </default>
  </default>
  <worldbody>
    <body name="trunk" pos="0 0 0.82">
      <inertial pos="0 0 0.22" mass="24" diaginertia="0.85 0.7 0.25" />
      <freejoint name="base" />
      <geom name="pelvis" size="0.07 0.06" pos="0 0 0.06" quat="0.7071067811865476 0.7071067811865475 0 -0" group="3" />
      <geom name="chest" size="0.08 0.13 0.14" pos="0 0 0.27" type="box" group="3" />
      <geom name="head" size="0.08" pos="0 0 0.5" type="sphere" group="3" />
      <site name="imu" pos="0 0 0.05" />
      <body name="left_hip" childclass="left" pos="0 0.1 0">
        <inertial pos="0 0 0.02" mass="1.8" diaginertia="0.003 0.003 0.002" />
        <joint name="left_hip_yaw" class="hip_yaw" />
        <joint name="left_hip_roll" class="hip_roll" range="-0.45 0.8" />
        <body name="left_thigh">
          <inertial pos="0 0 -0.14" mass="4.2" diaginertia="0.055 0.055 0.006" />
          <joint name="left_hip_pitch" class="hip_pitch" />
          <geom name="left_thigh" size="0.048 0.145" pos="0 0 -0.205" group="3" />
          <body name="left_shank" pos="0 0 -0.38">
            <inertial pos="0 0 -0.15" mass="2.2" diaginertia="0.027 0.027 0.002" />
            <joint name="left_knee" class="knee" />
            <geom name="left_shank" size="0.034 0.175" pos="0 0 -0.185" group="3" />
            <body name="left_foot" pos="0 0 -0.38">
              <inertial pos="0.025 0 -0.035" mass="0.8" diaginertia="0.0008 0.003 0.0034" />
              <joint name="left_ankle_pitch" class="ankle_pitch" />
              <joint name="left_ankle_roll" class="ankle_roll" />
              <geom name="left_sole" size="0.11 0.045 0.015" pos="0.03 0 -0.045" type="box" group="3" />
              <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0.03 0 -0.045" quat="1 0 0 0" rgba="0.1 0.45 0.8 1" type="box" size="0.11 0.045 0.015" />
            </body>
            <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 -0.185" quat="1 0 0 0" rgba="0.1 0.45 0.8 1" type="capsule" size="0.034 0.175 0" />
          </body>
          <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 -0.205" quat="1 0 0 0" rgba="0.1 0.45 0.8 1" type="capsule" size="0.048 0.145 0" />
        </body>
      </body>
      <body name="right_hip" childclass="right" pos="0 -0.1 0">
        <inertial pos="0 0 0.02" mass="1.8" diaginertia="0.003 0.003 0.002" />
        <joint name="right_hip_yaw" class="hip_yaw" />
        <joint name="right_hip_roll" class="hip_roll" range="-0.8 0.45" />
        <body name="right_thigh">
          <inertial pos="0 0 -0.14" mass="4.2" diaginertia="0.055 0.055 0.006" />
          <joint name="right_hip_pitch" class="hip_pitch" />
          <geom name="right_thigh" size="0.048 0.145" pos="0 0 -0.205" group="3" />
          <body name="right_shank" pos="0 0 -0.38">
            <inertial pos="0 0 -0.15" mass="2.2" diaginertia="0.027 0.027 0.002" />
            <joint name="right_knee" class="knee" />
            <geom name="right_shank" size="0.034 0.175" pos="0 0 -0.185" group="3" />
            <body name="right_foot" pos="0 0 -0.38">
              <inertial pos="0.025 0 -0.035" mass="0.8" diaginertia="0.0008 0.003 0.0034" />
              <joint name="right_ankle_pitch" class="ankle_pitch" />
              <joint name="right_ankle_roll" class="ankle_roll" />
              <geom name="right_sole" size="0.11 0.045 0.015" pos="0.03 0 -0.045" type="box" group="3" />
              <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0.03 0 -0.045" quat="1 0 0 0" rgba="0.95 0.5 0.1 1" type="box" size="0.11 0.045 0.015" />
            </body>
            <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 -0.185" quat="1 0 0 0" rgba="0.95 0.5 0.1 1" type="capsule" size="0.034 0.175 0" />
          </body>
          <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 -0.205" quat="1 0 0 0" rgba="0.95 0.5 0.1 1" type="capsule" size="0.048 0.145 0" />
        </body>
      </body>
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 0.06" quat="0.707107 0.707107 0 -0" rgba="0.25 0.28 0.33 1" type="capsule" size="0.07 0.06 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 0.27" quat="1 0 0 0" rgba="0.25 0.28 0.33 1" type="box" size="0.08 0.13 0.14" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0 0 0.5" quat="1 0 0 0" rgba="0.25 0.28 0.33 1" type="sphere" size="0.08 0 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0.06 0 0.51" quat="0.707107 0.707107 0 -0" rgba="0.8 0.9 1 1" type="capsule" size="0.022 0.035 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="-0.01 0.18 0.26" quat="0.997957 0.0451758 0.0451758 -0" rgba="0.25 0.28 0.33 1" type="capsule" size="0.036 0.110905 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0.07 0.185 0.125" quat="0.796009 -0.0335751 -0.604353 0" rgba="0.25 0.28 0.33 1" type="capsule" size="0.03 0.0935414 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="-0.01 -0.18 0.26" quat="0.997957 -0.0451758 0.0451758 0" rgba="0.25 0.28 0.33 1" type="capsule" size="0.036 0.110905 0" />
      <geom contype="0" conaffinity="0" group="1" fluidshape="none" class="deck_main" pos="0.07 -0.185 0.125" quat="0.796009 0.0335751 -0.604353 0" rgba="0.25 0.28 0.33 1" type="capsule" size="0.03 0.0935414 0" />
    </body>
    <frame>
      <body name="deck">
        <inertial pos="0 0 0" mass="20000" diaginertia="1 1 1" />
        <joint name="deck_x" type="slide" armature="0" damping="0" axis="1 0 0" />
        <joint name="deck_y" type="slide" armature="0" damping="0" axis="0 1 0" />
        <joint name="deck_z" type="slide" armature="0" damping="0" />
        <joint name="deck_yaw" armature="19999999" damping="0" />
        <joint name="deck_pitch" armature="19999999" damping="0" axis="0 1 0" />
        <joint name="deck_roll" armature="19999999" damping="0" axis="1 0 0" />
        <geom name="deck_surface" size="50.18 50.18 0.06" pos="0 0 -0.06" type="box" contype="0" conaffinity="0" solref="0.02" rgba="0.86 0.79 0.66 1" />
      </body>
    </frame>
  </worldbody>
  <contact>
    <pair geom1="deck_surface" geom2="pelvis" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="chest" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="head" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="left_thigh" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="left_shank" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="left_sole" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="right_thigh" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="right_shank" friction="0.8 0.8" solref="0.008" />
    <pair geom1="deck_surface" geom2="right_sole" friction="0.8 0.8" solref="0.008" />
    <exclude body1="trunk" body2="left_thigh" />
    <exclude body1="trunk" body2="right_thigh" />
  </contact>
  <actuator>
    <general name="left_hip_yaw" class="hip_yaw" joint="left_hip_yaw" />
    <general name="left_hip_roll" class="hip_roll" joint="left_hip_roll" />
    <general name="left_hip_pitch" class="hip_pitch" joint="left_hip_pitch" />
    <general name="left_knee" class="knee" joint="left_knee" />
    <general name="left_ankle_pitch" class="ankle_pitch" joint="left_ankle_pitch" />
    <general name="left_ankle_roll" class="ankle_roll" joint="left_ankle_roll" />
    <general name="right_hip_yaw" class="hip_yaw" joint="right_hip_yaw" />
    <general name="right_hip_roll" class="hip_roll" joint="right_hip_roll" />
    <general name="right_hip_pitch" class="hip_pitch" joint="right_hip_pitch" />
    <general name="right_knee" class="knee" joint="right_knee" />
    <general name="right_ankle_pitch" class="ankle_pitch" joint="right_ankle_pitch" />
    <general name="right_ankle_roll" class="ankle_roll" joint="right_ankle_roll" />
    <general name="deck_x" joint="deck_x" forcerange="-2000000 2000000" input="pos" biastype="affine" gainprm="200000000" biasprm="0 -200000000 -4000000" />
    <general name="deck_y" joint="deck_y" forcerange="-2000000 2000000" input="pos" biastype="affine" gainprm="200000000" biasprm="0 -200000000 -4000000" />
    <general name="deck_z" joint="deck_z" forcerange="-2000000 2000000" input="pos" biastype="affine" gainprm="200000000" biasprm="0 -200000000 -4000000" />
    <general name="deck_yaw" joint="deck_yaw" forcerange="-200000000 200000000" input="pos" biastype="affine" gainprm="200000000000" biasprm="0 -200000000000 -4000000000" />
    <general name="deck_pitch" joint="deck_pitch" forcerange="-200000000 200000000" input="pos" biastype="affine" gainprm="200000000000" biasprm="0 -200000000000 -4000000000" />
    <general name="deck_roll" joint="deck_roll" forcerange="-200000000 200000000" input="pos" biastype="affine" gainprm="200000000000" biasprm="0 -200000000000 -4000000000" />
  </actuator>
  <sensor>
    <contact geom1="deck_surface" subtree2="left_foot" data="force" reduce="netforce" name="left_foot_force" />
    <contact geom1="deck_surface" subtree2="right_foot" data="force" reduce="netforce" name="right_foot_force" />
    <contact geom1="deck_surface" subtree2="trunk" data="force" reduce="netforce" name="deck_force" />
    <jointlimitfrc joint="left_hip_yaw" name="deck_stop_0" />
    <jointlimitfrc joint="left_hip_roll" name="deck_stop_1" />
    <jointlimitfrc joint="left_hip_pitch" name="deck_stop_2" />
    <jointlimitfrc joint="left_knee" name="deck_stop_3" />
    <jointlimitfrc joint="left_ankle_pitch" name="deck_stop_4" />
    <jointlimitfrc joint="left_ankle_roll" name="deck_stop_5" />
    <jointlimitfrc joint="right_hip_yaw" name="deck_stop_6" />
    <jointlimitfrc joint="right_hip_roll" name="deck_stop_7" />
    <jointlimitfrc joint="right_hip_pitch" name="deck_stop_8" />
    <jointlimitfrc joint="right_knee" name="deck_stop_9" />
    <jointlimitfrc joint="right_ankle_pitch" name="deck_stop_10" />
    <jointlimitfrc joint="right_ankle_roll" name="deck_stop_11" />
  </sensor>
  <keyframe>
    <key name="standing" qpos="0 0 0.774 1 0 0 0 0 0 -0.35 0.7 -0.35 0 0 0 -0.35 0.7 -0.35 0 0 0 0 0 0 0" />
  </keyframe>
  <statistic extent="3" center="0 0 0.7" />
  <visual>
    <global azimuth="90" elevation="-10" />
    <headlight ambient="0.45 0.45 0.45" diffuse="0.45 0.45 0.45" specular="0 0 0" />
  </visual>
  <worldbody>
    <light name="deck_sun" directional="true" dir="0.3 0.5 -1" diffuse="0.4 0.4 0.4" castshadow="false" />
  </worldbody>
  <asset />
</mujoco>
