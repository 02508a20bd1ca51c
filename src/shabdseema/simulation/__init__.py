"""Make the errors that a recogniser would make."""

from shabdseema.simulation.learning import learn_profile
from shabdseema.simulation.profile import Profile
from shabdseema.simulation.results import Edit, Simulation
from shabdseema.simulation.simulator import Simulator

__all__ = ["Edit", "Profile", "Simulation", "Simulator", "learn_profile"]
