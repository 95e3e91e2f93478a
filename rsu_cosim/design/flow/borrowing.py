"""Kernels for the innermost loops."""

from rsu_cosim.compiled import Function, kernel


def borrowing_kernel(function: Function) -> Function:
    """A `kernel` that neither makes nor returns an array, and whose sums may be reordered.

    It counts no references. Counting them for each array of each call takes longer than a typical
    path search.
    """
    compiled = kernel(function)
    options = getattr(compiled, "targetoptions", {})  # There are none when Numba is switched off.
    options.update(_nrt=False, no_cfunc_wrapper=True, fastmath={"reassoc", "nsz"})
    return compiled
