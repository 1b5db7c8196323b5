"""What this installation is made of."""

from importlib.metadata import version

from . import _native

__version__ = version("pfaffian")


def show_config() -> None:
    """Print the BLAS, the instruction set, the number of threads and the compiler in use."""
    blas, compiler = (name.split(b"\0")[0].decode().strip() for name in _native.library.build_names())
    print(f"pfaffian {__version__}")
    print(f"BLAS: {blas}")
    print(f"instruction set: {_native.instruction_set} (of {', '.join(_native.available_instruction_sets)})")
    print(f"threads: {_native.thread_count()}")
    print(f"compiler: {compiler}")
