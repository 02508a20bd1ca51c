"""Make the errors that a recogniser would make."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Edit", "Profile", "Simulation", "Simulator", "learn_profile"]

PROFILES = ("phonetic", "ctc", "phones")
"""The kinds of errors: the paper's engine's, a character recogniser's and a phone recogniser's."""

if TYPE_CHECKING:
    from shabdseema.simulation.learning import learn_profile
    from shabdseema.simulation.profile import Profile
    from shabdseema.simulation.results import Edit, Simulation
    from shabdseema.simulation.simulator import Simulator
else:
    _MODULES = dict(
        zip(__all__, ("results", "profile", "results", "simulator", "learning"), strict=True)
    )

    def __getattr__(name: str) -> object:
        """The decoder's options need PROFILES, and should not wait for the simulator to load."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
