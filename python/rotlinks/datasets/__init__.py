"""Public benchmark problems by name: QAPLIB, Drezner's, taiXXe, the paper's Experiment 2, and
problems of unequal areas and in rows.

A file is looked for in the folder `ROTLINKS_DATA`, then in the user's cache. Otherwise it is
downloaded from a pinned address, or from the mirror `ROTLINKS_DATA_URL`, and its SHA-256 checked.
"""

from .catalogue import names
from .loading import Dataset, load

__all__ = ["Dataset", "load", "names"]
