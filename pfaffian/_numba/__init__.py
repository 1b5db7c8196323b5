"""`pfaffian`, `slogpf`, `inv` and `Updater` inside `numba.njit`."""


def register() -> None:
    """Numba calls this through the package's entry point, before it first compiles anything."""
    from . import functions, updater  # noqa: F401
