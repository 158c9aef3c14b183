"""Where on its route a robot is, at each moment of a run.

The nearest point will not do, since a route may cross itself, double back or pause. So the whole path is laid
along the whole route, in order, as in dynamic time warping.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sealegs.arrays import Array
from sealegs.judging.tolerances import TaskTable
from sealegs.planners.route import places_at

_INTERVAL = 0.2  # s between the moments that are matched
_MOST_MOMENTS = 3000  # the work grows with their square
_CATCHING_UP = 2.0  # s of lag that may be made up in a second
_MOST_JUMP = 20  # lags, in one interval
_FINER = 8  # places in the route's table for each interval
_LAG_COST = 1e-4  # for each second; it only breaks ties


def route_times(route: np.ndarray, times: Array, places: Array, task: TaskTable) -> Array:
    """For each of `times`, when the route's command was to be where the robot then is.

    That point never moves on slower than `task.pace` allows, so a robot that dawdles is left behind by it.
    """
    pace = min(task.pace, 1.0)
    end = times[-1]
    if not (pace and end > 0) or (len(route) == 1 and not route["command"][0, 2]):
        return times  # on one straight line, every point gives the same direction and heading
    count = min(math.ceil(end / _INTERVAL), _MOST_MOMENTS)
    moments, interval = np.linspace(0, end, count + 1, retstep=True)
    scales = np.array([task.distance, task.distance, task.heading])
    path = np.transpose([np.interp(moments, times, column) for column in places.T]) / scales
    table = places_at(route, np.arange(2 * _FINER * count + 1) * interval / _FINER) / scales
    lags = np.arange(-count, count + 1) * pace * interval
    jump = min(math.ceil(_CATCHING_UP / pace), _MOST_JUMP)
    totals, choices = np.full(len(lags) + 1 + jump, np.inf), []  # with room for a window at each end
    totals[1 + count] = 0.0
    earlier = sliding_window_view(totals, jump + 2)  # for each lag, those that it can follow
    for i in range(1, count + 1):
        own = slice(count - i, count + i + 1)
        misses = table[np.rint((moments[i] - lags[own]) * _FINER / interval).astype(int)] - path[i]
        # A robot that is lost costs the same anywhere, so that this does not shift the match before it.
        costs = np.sqrt(np.einsum("ij,ij->i", misses, misses)).clip(max=1) + _LAG_COST * np.abs(lags[own])
        choice = earlier[own].argmin(axis=1)
        totals[1:][own] = costs + earlier[own][np.arange(len(choice)), choice]
        choices.append(choice.astype(np.int8))
    best = [int(totals[1:].argmin())]
    for i in range(count, 0, -1):
        best.append(best[-1] - 1 + int(choices[i - 1][best[-1] - count + i]))
    return times - np.interp(times, moments, lags[best[::-1]])
