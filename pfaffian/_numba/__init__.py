"""The values, the linear algebra and `Updater` inside `numba.njit`."""


def register() -> None:
    """Numba calls this through the package's entry point, before it first compiles anything."""
    from . import functions, systems, updater  # noqa: F401
