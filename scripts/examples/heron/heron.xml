<!-- An invented robot that is unlike the paper's in every way that Sealegs allows: its own names and joint
     order, flipped axes, an offset root, gears, damping, rotors, degrees, an include, a mesh, a floor,
     no foot geoms, and knees that point backwards. -->
<mujoco model="heron">
  <compiler angle="degree" meshdir="meshes"/>

  <default>
    <geom type="capsule" size="0.022" contype="0" conaffinity="0"/>
    <default class="drive">
      <joint damping="0.3" armature="0.02"/>
    </default>
  </default>

  <asset>
    <mesh name="hull" file="hull.obj" scale="0.16 0.09 0.2"/>
  </asset>

  <worldbody>
    <geom name="ground" type="plane" size="5 5 0.1" contype="1" conaffinity="1"/>
    <body name="hull" pos="0.4 0.2 1.1">
      <joint name="lift" type="slide" axis="0 0 -1"/>
      <joint name="travel" type="slide" axis="1 0 0" ref="0.4"/>
      <joint name="lean" axis="0 -1 0"/>
      <geom type="mesh" mesh="hull" pos="0 0 0.03" mass="18" rgba="0.45 0.5 0.55 1"/>
      <include file="legs.xml"/>
    </body>
  </worldbody>

  <actuator>
    <motor name="m1" joint="port_hock" gear="-60" ctrlrange="-3 3"/>
    <motor name="m2" joint="starboard_swing" gear="40" ctrlrange="-3 3"/>
    <motor name="m3" joint="port_swing" gear="40" ctrlrange="-3 3"/>
    <motor name="m4" joint="starboard_hock" gear="60" ctrlrange="-3 3"/>
  </actuator>
</mujoco>
