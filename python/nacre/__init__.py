"""Scattering by cylinders of any cross-section, to a stated tolerance.

>>> import nacre
>>> rod = nacre.body(nacre.circle(0.5), nacre.material(4 - 0.1j))
>>> nacre.solve(nacre.Scenario([rod], wavelength=1)).rcs_m.shape
(360,)

Complex numbers are for the time factor e^{+jωt}, so a loss is a negative imaginary part.
"""

from ._errors import Error, InputError, InternalError, NacreWarning
from ._files import Outlines, library, permittivity, read_material, read_outlines
from ._native import VERSION
from ._parts import (
    body,
    circle,
    coat,
    ellipse,
    gaussian_beam,
    graphene,
    ground,
    impedance,
    line_source,
    material,
    plane_wave,
    polygon,
    rectangle,
    sector,
    smooth,
)
from ._results import Field, Forces, Result, TMatrix
from ._scenario import Scenario
from ._solver import Solver
from ._studies import Design, FrequencyMap, GuidedModes, Monostatic, ParameterMap, Resonances, Sweep

__version__ = VERSION

# These keep nothing between calls, so no answer depends on an earlier one.
_cold = Solver(cache=False)
solve = _cold.solve
t_matrix = _cold.t_matrix
monostatic = _cold.monostatic
sweep = _cold.sweep
frequency_map = _cold.frequency_map
parameter_map = _cold.parameter_map
resonances = _cold.resonances
guided_modes = _cold.guided_modes
design = _cold.design

__all__ = [
    "Design",
    "Error",
    "Field",
    "Forces",
    "FrequencyMap",
    "GuidedModes",
    "InputError",
    "InternalError",
    "Monostatic",
    "NacreWarning",
    "Outlines",
    "ParameterMap",
    "Resonances",
    "Result",
    "Scenario",
    "Solver",
    "Sweep",
    "TMatrix",
    "body",
    "circle",
    "coat",
    "design",
    "ellipse",
    "frequency_map",
    "gaussian_beam",
    "graphene",
    "ground",
    "guided_modes",
    "impedance",
    "library",
    "line_source",
    "material",
    "monostatic",
    "parameter_map",
    "permittivity",
    "plane_wave",
    "polygon",
    "read_material",
    "read_outlines",
    "rectangle",
    "resonances",
    "sector",
    "smooth",
    "solve",
    "sweep",
    "t_matrix",
]
