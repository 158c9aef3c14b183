"""A policy as a controller: the network sets joint targets, and the drives follow them."""

import math

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.estimation.leg_odometry import LegOdometry
from sealegs.controllers.policies.binding import controls_of, gains_of, matching_servos
from sealegs.controllers.policies.observation import ObservationBuilder
from sealegs.controllers.policies.policy import Policy, broadcast
from sealegs.controllers.protocol import SAME_TIME, Controller, Signals
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError


class PolicyController(Controller):
    period: float
    observation: Array  # the network's latest input
    output: Array  # the network's answer to it, before any clip

    def __init__(self, policy: Policy, setup: Setup) -> None:
        super().__init__(setup.coordinates)
        file = policy.file
        self._policy = policy
        self._setup = setup
        self.period = 1 / file.rate
        if self.period < setup.timestep:
            raise InputError(f"its rate of {file.rate:g} Hz is above the physics'; lower physics.timestep")
        self._controls = controls_of(policy.joints, setup.robot)
        self._servos = np.flatnonzero(matching_servos(policy, setup.robot))
        self._builders = [ObservationBuilder(policy, setup, stage) for stage in policy.stages]
        self._needs_odometry = setup.onboard and any(term.term == "linear_velocity" for term in policy.terms)
        offset = file.default_pose if file.action_offset is None else file.action_offset
        self._offset = broadcast(offset, len(policy.joints))
        self._scale = broadcast(file.action_scale, len(policy.joints))
        self._action_range = policy.ranges("clip_actions")
        self._target_range = policy.ranges("clip_targets")
        self.restart()

    def restart(self) -> None:
        policy = self._policy
        encoder = self._policy.file.encoder
        for builder in self._builders:
            builder.restart()
        self._infer = policy.network.start(policy.file.output)
        self._encode = policy.encoder.start(encoder.output) if policy.encoder and encoder else None

    def attach(self, signals: Signals) -> None:
        robot = self._setup.robot
        drives = signals.drives
        self._signals = signals
        self._targets = drives["target"]
        self._calls = 0
        self._odometry = LegOdometry(self._setup, signals) if self._needs_odometry else None
        self._observed = signals._replace(qvel=self._odometry.qvel) if self._odometry else signals
        drives["kp"], drives["kd"] = gains_of(self._policy, robot)
        drives["on"] = robot.motors.joint >= 0
        drives["target"] = self._setup.pose[robot.motors.position]
        drives["on"][self._servos] = False

    def tick(self, time: float) -> None:
        if time >= self._calls * self.period - SAME_TIME:
            self._calls = math.floor((time + SAME_TIME) / self.period) + 1
            self._act(time)
        if len(self._servos):
            motors = self._setup.robot.motors
            own = self._servos
            self._signals.ctrl[own] = (
                motors.kp[own] * self._targets[own] - motors.offset[own]
            ) / motors.gain[own]

    def _act(self, time: float) -> None:
        file = self._policy.file
        builders = self._builders
        if self._odometry:
            self._odometry.update(time)
        if self._encode:
            builders[0].encoded[:] = self._encode(builders[1].observe(self._observed, time))
        self.observation = builders[0].observe(self._observed, time)
        self.output = action = self._infer(self.observation)
        action = action.clip(*self._action_range) if file.clip_actions else action
        for builder in builders:
            builder.last_action[:] = action
        targets = self._offset + self._scale * action
        self._targets[self._controls] = targets.clip(*self._target_range) if file.clip_targets else targets
