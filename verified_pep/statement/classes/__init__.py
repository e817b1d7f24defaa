"""The classes of functions and operators that a statement may name."""

from .base import FunctionClass
from .combined import CocoerciveStronglyMonotone, LipschitzStronglyMonotone
from .convex_lipschitz import ConvexLipschitz
from .indicator import Indicator
from .linear import Linear, SkewLinear, SymmetricLinear
from .lipschitz import Lipschitz
from .monotone import Comonotone, StronglyMonotone
from .quadratic import ConvexQuadratic
from .quadratic_upper_bound import QuadraticUpperBound
from .restricted_secant import RestrictedSecant
from .smooth_strongly_convex import SmoothStronglyConvex
from .support import Support
from .weakly_convex import WeaklyConvex

CLASSES: dict[str, type[FunctionClass]] = {
    cls.name: cls
    for cls in (
        SmoothStronglyConvex,
        ConvexLipschitz,
        WeaklyConvex,
        Indicator,
        Support,
        QuadraticUpperBound,
        RestrictedSecant,
        ConvexQuadratic,
        StronglyMonotone,
        Comonotone,
        Lipschitz,
        LipschitzStronglyMonotone,
        CocoerciveStronglyMonotone,
        Linear,
        SymmetricLinear,
        SkewLinear,
    )
}
