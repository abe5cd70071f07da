from . import plugins as plugins
from .case.loading import load_case as load_case
from .errors import FrostfanError as FrostfanError
from .errors import InputError as InputError
from .errors import SolutionError as SolutionError
from .results.datasets import open_results as open_results
from .running.run import run as run
from .version import __version__ as __version__
