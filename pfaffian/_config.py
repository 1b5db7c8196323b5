"""What this installation is made of."""

from importlib.metadata import version

from . import _native

__version__ = version("pfaffian")


def show_config() -> None:
    """Print the BLAS, the instruction set, the number of threads and the compiler in use."""
    print(f"pfaffian {__version__}")
    print(f"BLAS: {_native.blas}")
    print(f"instruction set: {_native.instruction_set} (of {', '.join(_native.available_instruction_sets)})")
    print(f"threads: {_native.thread_count()}")
    print(f"compiler: {_native.compiler}")


def get_library_dir() -> str:
    """The folder of libpfaffian and libpfaffian-compat, in which CMake finds the package too.

    Examples
    --------
    >>> import os, pfaffian
    >>> any(name.startswith("libpfaffian-compat") for name in os.listdir(pfaffian.get_library_dir()))
    True
    """
    return _native.folder


def get_include() -> str:
    """The folder of the header pfaffian.h.

    Examples
    --------
    >>> import os, pfaffian
    >>> "pfaffian.h" in os.listdir(pfaffian.get_include())
    True
    """
    return get_library_dir()
