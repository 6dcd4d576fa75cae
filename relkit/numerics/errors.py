"""The error that stands in for a number that cannot be trusted."""


class AccuracyError(ArithmeticError):
    """A result could not be computed to the promised accuracy, so none is given.

    Examples
    --------
    >>> import relkit as rk
    >>> rk.Weibull(shape=0.005, scale=1).mttf()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    relkit.numerics.errors.AccuracyError: ...
    """
