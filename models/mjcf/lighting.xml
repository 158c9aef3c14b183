<!-- Added to a plant that is to be looked at. -->
<mujoco>
  <statistic extent="3" center="0 0 0.7"/>

  <visual>
    <global azimuth="90" elevation="-10"/>
    <headlight ambient="0.45 0.45 0.45" diffuse="0.45 0.45 0.45" specular="0 0 0"/>
  </visual>

  <worldbody>
    <light name="deck_sun" directional="true" dir="0.3 0.5 -1" diffuse="0.4 0.4 0.4" castshadow="false"/>
  </worldbody>
</mujoco>
