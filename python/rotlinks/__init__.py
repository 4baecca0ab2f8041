from ._floor import Floor
from ._problem import Problem
from ._options import *
from ._solve import solve
from ._pieces import *
