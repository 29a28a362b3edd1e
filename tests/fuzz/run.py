"""Runs the fuzz targets from the samples of tests/io, as docs/reference/checks.md describes."""
import argparse
import functools
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "io"))

import result_samples  # noqa: E402
import samples  # noqa: E402
import sheets  # noqa: E402

# For each target, the endings of its seeds' names and the start of its sources' names.
TARGETS = {
    "gmsh": ("msh", "meshes/gmsh"), "stl": ("stl", "meshes/stl"), "obj": ("obj", "meshes/obj"),
    "ply": ("ply", "meshes/ply"), "off": ("off", "meshes/off"), "vtk": ("vtk", "meshes/vtk"),
    "vtu": ("vtu vtp", "meshes/vtk"), "nastran": ("bdf", "meshes/nastran"),
    "abaqus": ("inp", "meshes/abaqus"), "comsol": ("mphtxt", "meshes/comsol"),
    "mesh2hrtf": ("mesh2hrtf", "meshes/mesh2hrtf"), "universal": ("unv", "meshes/universal"),
    "any_mesh": ("msh stl obj ply off vtk vtu bdf inp mphtxt unv frd pair", "meshes/fo"),
    "frd": ("frd", "meshes/frd"), "universal_results": ("uff", "*/universal"),
    "punch": ("pch", "results/punch"), "vtk_results": ("vtk", "meshes/vtk"),
    "vtu_results": ("vtu", "meshes/vtk"), "pvd": ("pvd", "results/vtk"),
    "table": ("csv txt", "tables/"), "signal": ("csv wav txt", "sound/"),
    "material": ("csv sheet", "tables/"), "driver": ("driver", "tables/driver"),
}


@functools.cache
def all_seeds():
    materials = {f"{name}.sheet": text.encode()
                 for name, text in {**sheets.SHEETS, **sheets.CATALOGUES}.items()}
    return {**samples.cubes(), **samples.further_seeds(), **result_samples.seeds(), **materials}


def write_seeds(corpus, endings):
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = [name for name in all_seeds() if name.rsplit(".")[-1] in endings.split()]
    if not seeds:
        sys.exit(f"tests/io/samples.py has no seed that ends in one of: {endings}")
    for name in seeds:
        (corpus / name).write_bytes(all_seeds()[name])


def write_dictionary(path, sources):
    """The parser's keywords are among the words of its strings."""
    files = (ROOT / "src" / "formats").glob(sources + "*.?pp")
    code = "".join(file.read_text(encoding="utf-8") for file in files)
    words = {word for string in re.findall(r'"([^"\\\n]*)"', code) for word in string.split()}
    path.write_text("".join(f'"{word}"\n' for word in sorted(words)
                            if len(word) < 30 and word.isascii()))


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def fuzz(build, target, limits, keep_corpus):
    folder = build / "fuzz"
    if not keep_corpus:
        shutil.rmtree(folder / target, ignore_errors=True)
    endings, sources = TARGETS[target]
    write_seeds(folder / target, endings)
    write_dictionary(folder / f"{target}.dict", sources)
    start = cpu_seconds()
    log = folder / f"{target}.log"
    with log.open("wb") as stream:
        run = subprocess.run(
            [build / "tests" / "fuzz_parser", folder / target, f"-dict={folder / target}.dict",
             *limits, "-max_len=8192", "-timeout=60", "-rss_limit_mb=2048",
             f"-artifact_prefix={folder / target}-"],
            env={**os.environ, "TDBEM_FUZZ_TARGET": target}, stderr=stream)
    lines = log.read_text(errors="replace").splitlines()
    if run.returncode:
        print(*lines[-60:], sep="\n")
    outcome = f"failed; see {log}" if run.returncode else lines[-1]
    # libFuzzer counts wall time, which on a busy machine says little.
    print(f"{target}: {outcome}, {cpu_seconds() - start:.1f} s of CPU", flush=True)
    return run.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("build", type=Path)
    parser.add_argument("targets", nargs="*", help=", ".join(TARGETS))
    length = parser.add_mutually_exclusive_group()
    length.add_argument("--seconds", type=int, default=300,
                        help="for each target, going on from the corpus of earlier calls")
    length.add_argument("--runs", type=int,
                        help="for each target, from the samples alone and with a fixed seed")
    options = parser.parse_intermixed_args()
    timed = options.runs is None
    # Reloading the corpus each second would make the inputs depend on the machine's speed.
    limits = ([f"-max_total_time={options.seconds}"] if timed else
              [f"-runs={options.runs}", "-seed=1", "-reload=0"])
    passed = [fuzz(options.build, target, limits, keep_corpus=timed)
              for target in options.targets or TARGETS]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
