"""Importing this registers the environment, so that `gymnasium.make("sealegs.gym:Sealegs-v0")` finds it."""

import gymnasium

gymnasium.register("Sealegs-v0", "sealegs.learning.gym:GymEnv", kwargs={"scenario": "case-a"})
