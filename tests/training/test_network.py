import numpy as np
import pytest

from shabdseema.training.network import NetworkConfig, fit_ensemble, fit_network


@pytest.mark.parametrize("hidden", [(), (5,), (5, 3)])
def test_an_ensemble_is_the_mean_of_its_members(hidden):
    inputs = np.random.default_rng(0).normal(size=(200, 4)).astype(np.float32)
    targets, recipe = (inputs[:, :2] > 0).astype(np.float32), NetworkConfig(hidden, epochs=2)
    members = [fit_network(inputs, targets, recipe, seed=seed)(inputs) for seed in range(3)]
    together = fit_ensemble(inputs, targets, recipe, 3)(inputs)
    assert together == pytest.approx(np.mean(members, axis=0), abs=1e-4)
