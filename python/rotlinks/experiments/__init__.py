"""Compares methods by repeated runs, and repeats the experiments of Grobelny and Michalski (2019).

A sweep runs every combination of some problems, methods, starts and parameters several times.
"""

from ..datasets.generators import links_optimum, links_problem
from .paper import run_paper
from .plots import plot_costs
from .runner import run_sweep
from .scatter_plots import plot_assignment, plot_rotation, plot_scatter, plot_unfolding
from .significance import Anova, Summary, anova, fisher_lsd
from .sweep import Sweep, open_sweep

__all__ = [
    "Anova",
    "Summary",
    "Sweep",
    "anova",
    "fisher_lsd",
    "links_optimum",
    "links_problem",
    "open_sweep",
    "plot_assignment",
    "plot_costs",
    "plot_rotation",
    "plot_scatter",
    "plot_unfolding",
    "run_paper",
    "run_sweep",
]
