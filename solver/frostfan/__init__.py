"""frostfan simulates the wind machines that protect orchards and vineyards from frost.

`dir(frostfan)` lists the public names. The modules beneath them may change in any release.
"""

import lazy_loader

# Each name in __init__.pyi is loaded on first use, so that the command line answers at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
