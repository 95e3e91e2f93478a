"""Kernels for the innermost loops."""

from rsu_cosim.compiled import Function, kernel


def borrowing_kernel(function: Function) -> Function:
    """A `kernel` that neither makes nor returns an array, and so counts no references.

    Counting them for each array of each call takes longer than a typical path search.
    """
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {}).update(_nrt=False, no_cfunc_wrapper=True)
    return compiled
