"""Simulations that several test modules need are run once in each process."""

import json

import twin

_RESULTS = {}


def simulate_once(scenario):
    """Scenarios with the same content share one result, wherever their files are."""
    key = json.dumps(scenario.data, sort_keys=True, default=str)
    if key not in _RESULTS:
        _RESULTS[key] = twin.simulate(scenario)
    return _RESULTS[key]
