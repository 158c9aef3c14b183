<mujocoinclude>
  <body name="starboard_upper" pos="0 -0.11 -0.12" childclass="drive">
    <joint name="starboard_swing" axis="0 -1 0" range="-100 100"/>
    <geom fromto="0 0 0  0 0 -0.36" mass="1.6" rgba="0.1 0.6 0.3 1"/>
    <body name="starboard_lower" pos="0 0 -0.36">
      <joint name="starboard_hock" axis="0 -1 0" range="5 160"/>
      <geom fromto="0 0 0  0 0 -0.42" size="0.015" mass="0.7" rgba="0.1 0.6 0.3 1"/>
      <site name="starboard_toe" pos="0 0 -0.43"/>
    </body>
  </body>
  <body name="port_upper" pos="0 0.11 -0.12" childclass="drive">
    <joint name="port_swing" axis="0 1 0" range="-100 100"/>
    <geom fromto="0 0 0  0 0 -0.36" mass="1.6" rgba="0.8 0.15 0.15 1"/>
    <body name="port_lower" pos="0 0 -0.36">
      <joint name="port_hock" axis="0 1 0" range="-160 -5"/>
      <geom fromto="0 0 0  0 0 -0.42" size="0.015" mass="0.7" rgba="0.8 0.15 0.15 1"/>
      <site name="port_toe" pos="0 0 -0.43"/>
    </body>
  </body>
</mujocoinclude>
