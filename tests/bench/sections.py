"""The benchmark's sections. Each gives Markdown, and its docstring is its heading."""

import json
import statistics
import sys
from pathlib import Path

import inputs
from report import NOT_RUN, Row, gigabytes, number, ratio, ratios, seconds, table
from runner import DURATION, Figures, Runner, Word, environment

ASSEMBLY, MARCHING, WALL = "assembly_seconds", "marching_seconds", "wall_seconds"
SIMD_TARGETS = ["AVX3", "AVX2", "SSE4", "NEON", "EMU128", "SCALAR"]


def computing(run: Figures) -> float:
    return float(run[ASSEMBLY] + run[MARCHING])


def nanoseconds_per_nonzero(run: Figures) -> float:
    return float(1e9 * run[ASSEMBLY] / run["nonzeros"])


def marching_rate(run: Figures, steps: int) -> float:
    """In flops a second, at two for each nonzero and step."""
    return float(2 * run["nonzeros"] * steps / run[MARCHING])


def assemble_sphere_2(runner: Runner, *options: str, threads: int = 1) -> float:
    run = runner.tdbem("assemble", f"sphere:{runner.level(2)}", "--dt",
                       DURATION / runner.steps(400), *options, threads=threads)
    return float(run[ASSEMBLY])


def peer(runner: Runner) -> str:
    """Against the paper's code at order 5, on sphere:2"""
    paper = ["--method", "pyramids", "--order", "5"]
    one, two = (assemble_sphere_2(runner, *paper, threads=threads) for threads in (1, 2))
    scaling = ratios("One thread", "Two threads", ratio("Assembly at order 5", one, two))
    short, long = runner.peer(2, 400), runner.peer(2, 1600)
    if short is None or long is None:
        return scaling + "\n\nThe other measures need `--peer`."
    return ratios(
        "The paper's code", "tdbem",
        ratio("Assembly by the paper's method at order 5, 400 steps, one thread",
              short[ASSEMBLY], one),
        ratio("Assembly, 400 steps, one thread", short[ASSEMBLY], runner.sphere(2, 400)[ASSEMBLY]),
        ratio("Marching, 1,600 steps, one thread",
              long[MARCHING], runner.sphere(2, 1600)[MARCHING]),
        ratio("Whole `solve`, 400 steps, two threads",
              short[WALL], runner.sphere(2, 400, threads=2)[WALL])) + "\n\n" + scaling


def threads(runner: Runner) -> str:
    """Two threads against one: sphere:3, 1,600 steps"""
    one, two = (runner.sphere(3, 1600, threads=count) for count in (1, 2))
    stages = [("Whole `solve`", WALL), ("Assembly", ASSEMBLY), ("Marching", MARCHING)]
    return ratios("One thread", "Two threads",
                  *(ratio(name, one[key], two[key]) for name, key in stages))


def meshes(runner: Runner) -> str:
    """Assembly time per nonzero against sphere:2's: one thread, dt a quarter of the mean edge"""
    if runner.meshes is None:
        return "This needs `--meshes`."

    def cost(mesh: str) -> float:
        step = runner.tdbem("info", mesh)["mean_edge"] * (2 if runner.trial else 0.25)
        return nanoseconds_per_nonzero(runner.tdbem("assemble", mesh, "--dt", step))

    cube = runner.meshes / "cube_tets.msh"
    turned = inputs.write_turned(runner.scratch / "cube_tets_turned_and_rounded.off", cube)
    paths = [cube, turned, runner.meshes / "xyz_cube.stl", runner.meshes / "cylinder.stl"]
    return ratios("This mesh", "sphere:2",
                  *(ratio(path.name, cost(str(path)), cost("sphere:2"), "ns") for path in paths))


def memory(runner: Runner) -> str:
    """Memory and large problems, on two threads"""
    fine, large, medium = (runner.sphere(*size, threads=2)
                           for size in [(3, 6400), (4, 800), (3, 800)])
    short, long = (runner.tdbem("solve", f"sphere:{runner.level(1)}", "--dt", 0.05, "--steps",
                                runner.steps(steps), "--uniform", "--signal", "paper", threads=2)
                   for steps in (20_000, 100_000))
    peaks = [("sphere:3, 6,400 steps", fine), ("sphere:4, 800 steps", large),
             ("sphere:1, 20,000 steps", short), ("sphere:1, 100,000 steps", long)]
    rows = [[name, gigabytes(run["peak_bytes"])] for name, run in peaks]
    return table(["Run", "Peak memory"], rows) + "\n\n" + ratios(
        "sphere:4", "sphere:3",
        ratio("Assembly per nonzero, 800 steps",
              nanoseconds_per_nonzero(large), nanoseconds_per_nonzero(medium), "ns"),
        ratio("The same for the whole `solve`", 1e9 * large[WALL] / large["nonzeros"],
              1e9 * medium[WALL] / medium["nonzeros"], "ns"))


def probes(runner: Runner) -> str:
    """1,000 probes: the whole `solve` of sphere:2, 400 steps, with them and without"""
    points = inputs.write_probes(runner.scratch / "probes.csv", 1000)
    return ratios("With probes", "Without",
                  *(ratio(name, runner.sphere(2, 400, "--probes", points, threads=count)[WALL],
                          runner.sphere(2, 400, threads=count)[WALL])
                    for name, count in [("One thread", 1), ("Two threads", 2)]))


def reading(runner: Runner) -> str:
    """Reading, welding and checking a binary STL"""
    few, many = (1000, 10_000) if runner.trial else (100_000, 1_000_000)
    files = [inputs.write_torus(runner.scratch / f"{n}.stl", n) for n in (few, many)]
    small, large = (runner.tdbem("info", path) for path in files)
    cut_off = inputs.write_cut_off(runner.scratch / "cut_off.stl", files[1])
    refusal = runner.execute([runner.build / "bin" / "tdbem", "info", cut_off], environment(1),
                             status=1)
    scaling = ratios(f"{large['faces']:,} faces", f"{small['faces']:,} faces",
                     ratio("`info`", large[WALL], small[WALL]))
    return (f"{scaling}\n\nRefusing the larger file, cut in half, takes {seconds(refusal[WALL])} "
            f"and {number(refusal['peak_bytes'] / 1e6)} MB.")


def checks(runner: Runner) -> str:
    """All that a solve does before its work, timed by one that is then refused for its memory"""
    probes = runner.scratch / "above.csv"
    probes.write_text("0,0,3\n0,1,4\n")
    problem: list[Word] = ["--point-source", "0,0,-3", "--signal", "gauss:4,0.8", "--duration", 12,
                           "--probes", probes, "--history", "exact"]

    def before_work(mesh: Word, wall: str) -> float:
        command: list[Word] = [runner.build / "bin" / "tdbem", "solve", mesh, "--boundary", wall,
                               *problem, "--memory-limit", "1K", "--out", runner.scratch / "none"]
        return float(runner.once(command, lambda: runner.execute(command, environment(1),
                                                                 status=1))[WALL])

    sphere = f"sphere:{runner.level(3)}"
    few, many = (inputs.write_torus(runner.scratch / f"{count}.stl", count)
                 for count in ((500, 5000) if runner.trial else (20_000, 200_000)))
    return ratios("This", "Against",
                  ratio("A soft sphere:3, against its whole solve", before_work(sphere, "soft"),
                        runner.tdbem("solve", sphere, *problem)[WALL]),
                  ratio("A hard torus, against a tenth of its faces", before_work(many, "hard"),
                        before_work(few, "hard")))


def elements(runner: Runner) -> str:
    """Assembly of linear elements against constants: sphere:2, 400 steps, one thread"""
    constant = assemble_sphere_2(runner)
    return ratios("These elements", "`p0` and `box`",
                  ratio("`p1` and `box`", assemble_sphere_2(runner, "--space", "p1"), constant),
                  ratio("`p0` and `dg1`", assemble_sphere_2(runner, "--time", "dg1"), constant))


def boundaries(runner: Runner) -> str:
    """Assembly and marching against a soft body's: sphere:2, 400 steps of 0.05, one thread"""
    def cost(boundary: str) -> float:
        return computing(runner.tdbem(
            "solve", f"sphere:{runner.level(2)}", "--dt", 0.05, "--steps", 400, "--boundary",
            boundary, "--plane-wave", "0,0,1", "--signal", "gauss:4,0.6"))

    return ratios("This wall", "Soft", ratio("Hard", cost("hard"), cost("soft")),
                  ratio("Admittance 0.5", cost("admittance:0.5"), cost("soft")))


def mpi(runner: Runner) -> str:
    """Processes of one thread: sphere:3, 1,600 steps"""
    if not (runner.build / "bin" / "tdbem-mpi").exists():
        return "This needs a build with MPI."
    one, two, four = (runner.sphere(3, 1600, processes=count) for count in (1, 2, 4))
    rows = []
    for run in (one, two, four):
        share, peak = max(run["process_bytes"]), run["peak_memory_bytes"]
        rows.append([str(run["processes"]), seconds(run[ASSEMBLY]), seconds(run[MARCHING]),
                     *(gigabytes(size) for size in (share, peak, peak - share))])
    heads = ["Processes", "Assembly", "Marching", "Largest share", "Largest peak", "Difference"]
    return table(heads, rows) + "\n\n" + ratios(
        "One process", "Two processes", ratio("Whole `solve`", one[WALL], two[WALL]),
        ratio("Assembly and marching", computing(one), computing(two)))


def cancelling(runner: Runner) -> str:
    """The longest wait for a cancellation: sphere:3, 400 steps, one thread"""
    command = [str(runner.build / "tests" / "bench_cancel"), str(runner.level(3)), "400"]
    waits = runner.execute(command, environment(1))["output"].split()
    return table(["Assembly", "Marching", "Probes"], [[seconds(float(wait)) for wait in waits]])


def coupling(runner: Runner) -> str:
    """A coupled step against a solver's step on the same operator: spheres, one thread"""
    rows = []
    for level, history in [(2, "exact"), (2, "fast"), (3, "exact"), (3, "fast")]:
        command: list[Word] = [runner.build / "tests" / "bench_coupling", runner.level(level),
                               history]
        step, coupled, again = map(float, runner.execute(command, environment(1))["output"].split())
        rows.append([f"sphere:{level}", history, f"{number(1000 * step)} ms",
                     *(f"{share / step:.2f}" for share in (coupled, again))])
    return table(["Mesh", "History", "A solver's step", "A step with its forces, over that",
                  "A further try, over that"], rows)


def python_variables(runner: Runner) -> dict[str, str]:
    return environment(2) | {"PYTHONPATH": str(Path(__file__).parents[2] / "bindings/python"),
                             "TDBEM_BUILD_DIR": str(runner.build)}


def interrupts(runner: Runner) -> str:
    """The longest waits for Ctrl-C in Python: a hard sphere:6, the fast history, two threads"""
    script = Path(__file__).with_name("interrupts.py")
    output = runner.execute([sys.executable, script, 2 if runner.trial else 6],
                            python_variables(runner))["output"]
    return table(["After the stage", "Wait"],
                 [[stage, seconds(wait)] for wait, stage in json.loads(output)])


def python(runner: Runner) -> str:
    """A whole script against the command, in turns: a hard sphere:3 with probes, two threads"""
    probes = inputs.write_probes(runner.scratch / "few_probes.csv", 8)
    mesh = f"sphere:{runner.level(3)}"
    script = ("import numpy, tdbem\n"
              f"problem = tdbem.Problem(tdbem.Mesh.read('{mesh}'), boundary='hard')\n"
              "run = problem.solve(tdbem.PlaneWave([1, 0, 0]), tdbem.Gauss(4, 0.6), duration=30)\n"
              f"run.probes(numpy.loadtxt('{probes}', delimiter=','))")
    commands: list[list[Word]] = [
        [sys.executable, "-c", script],
        [runner.build / "bin" / "tdbem", "solve", mesh, "--boundary", "hard", "--plane-wave",
         "1,0,0", "--signal", "gauss:4,0.6", "--duration", 30, "--probes", probes, "--out",
         runner.scratch / "command", "--overwrite"]]
    variables = python_variables(runner)
    pairs = [[runner.execute(command, variables)[WALL] for command in commands] for _ in range(5)]
    ours, theirs = (float(statistics.median(times)) for times in zip(*pairs))
    each = ", ".join(number(first / second) for first, second in pairs)
    return f"{ratios('Python', 'The command', ratio('Median', ours, theirs))}\n\nBy pairs: {each}."


def simd(runner: Runner) -> str:
    """Each vector target: sphere:2, 400 steps, one thread"""
    offered = [target for target in SIMD_TARGETS if target == runner.tdbem(
        "assemble", "sphere:0", "--dt", 1, target=target)["simd_target"]]
    runner.accept_warnings("TDBEM_SIMD_TARGET is ")
    rows = []
    for target in offered:
        run = runner.sphere(2, 400, target=target)
        rows.append([target, seconds(run[ASSEMBLY]), seconds(run[MARCHING]),
                     number(marching_rate(run, runner.steps(400)) / 1e9)])
    return table(["Target", "Assembly", "Marching", "Gflop/s"], rows)


def sizes(runner: Runner) -> str:
    """The paper's meshes and steps, T = 20"""
    dgemm = {count: runner.dgemm_rate(count) for count in (1, 2)}

    def row(level: int, steps: int) -> Row:
        count = 1 if level < 3 else 2
        run = runner.sphere(level, steps, threads=count)
        # The paper's code would take hours and 48 GB for the whole table.
        beside = level < 3 and steps == 400 or (level, steps) == (2, 1600)
        other = runner.peer(level, steps) if beside else None
        rate = marching_rate(run, runner.steps(steps))
        return [f"sphere:{runner.level(level)}", f"{runner.steps(steps):,}", str(count),
                f"{run['nonzeros']:.3g}", seconds(run[ASSEMBLY]),
                number(nanoseconds_per_nonzero(run)), seconds(run[MARCHING]),
                f"{number(rate / 1e9)} ({100 * rate / dgemm[count]:.0f} %)",
                gigabytes(run["peak_bytes"]),
                f"{seconds(other[ASSEMBLY])} + {seconds(other[MARCHING])}" if other else NOT_RUN]

    rows = [row(level, 400 * 2 ** k) for level in range(4) for k in range(5)]
    heads = ["Mesh", "Steps", "Threads", "Nonzeros", "Assembly", "ns per nonzero", "Marching",
             "Gflop/s (of `dgemm`'s)", "Peak memory", "The paper's code"]
    return (f"{table(heads, rows)}\n\n`dgemm` does {number(dgemm[1] / 1e9)} Gflop/s on one thread "
            f"and {number(dgemm[2] / 1e9)} on two.")
