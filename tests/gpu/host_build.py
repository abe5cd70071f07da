"""Build CUDA text into host libraries with g++, and keep them on disk."""

import ctypes
import hashlib
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
CACHE = HERE.parents[1] / ".emulator_cache"
FLAGS = ["-O1", "-std=c++17", "-shared", "-fPIC", "-fno-gnu-unique", "-fno-strict-aliasing", "-Wl,-Bsymbolic"]
FLAGS += ["-nodefaultlibs"]  # linking them is slow, and the process has loaded them already
FLAGS += os.environ.get("CXXFLAGS", "").split()
FLAGS += ["-fsanitize=address"] if "asan" in os.environ.get("LD_PRELOAD", "") else []


def _library(name, code):
    text = f"{(HERE / 'shim.h').read_text()}\n{code}"
    library = CACHE / f"{name}-{hashlib.sha256(repr((text, FLAGS)).encode()).hexdigest()[:20]}.so"
    if not library.exists():
        CACHE.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            built, environment = Path(scratch, "kernel.so"), os.environ | {"LD_PRELOAD": ""}
            subprocess.run(
                ["g++", *FLAGS, "-x", "c++", "-", "-o", built], input=text.encode(), env=environment, check=True
            )
            built.replace(library)
    return str(library)


@cache
def _load_scheduler():
    """Once for all kernels, as it takes longer to compile than most of them."""
    ctypes.CDLL(_library("scheduler", (HERE / "scheduler.cpp").read_text()), ctypes.RTLD_GLOBAL)


@cache
def host_function(code, name, types):
    """Takes the arguments as 8-byte words, the grid's and block's shapes, and a seed for the shuffle."""
    arguments = ", ".join(f"*({c_type}*)(words + {n})" for n, c_type in enumerate(types))
    text = f"""{code}
static const long long* words;
extern "C" void launch(const long long* given, const unsigned* shape, unsigned long long seed) {{
  words = given;
  shim::launch([] {{ {name}({arguments}); }}, shape, seed, {str("__syncthreads" in code).lower()});
}}"""
    _load_scheduler()
    launch = ctypes.CDLL(_library(name, text)).launch
    launch.argtypes, launch.restype = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_ulonglong], None
    return launch
