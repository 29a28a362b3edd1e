"""The benchmark's sections. Each gives Markdown, and its docstring is its heading."""

import math

import inputs
from report import (NOT_RUN, Row, at_least, at_most, gigabytes, number, seconds, table, targets,
                    within)
from runner import DURATION, Figures, Runner, environment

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
    scaling = at_least("The paper's method at order 5, two threads against one", one, two, 1.8)
    short, long = runner.peer(2, 400), runner.peer(2, 1600)
    if short is None or long is None:
        return targets(scaling) + "\n\nThe other measures need `--peer`."
    return targets(
        at_least("Assembly by the paper's method at order 5, 400 steps, one thread",
                 short[ASSEMBLY], one, 10),
        scaling,
        at_least("Assembly, 400 steps, one thread",
                 short[ASSEMBLY], runner.sphere(2, 400)[ASSEMBLY], 100),
        at_least("Marching, 1,600 steps, one thread",
                 long[MARCHING], runner.sphere(2, 1600)[MARCHING], 25),
        at_least("Whole `solve`, 400 steps, two threads",
                 short[WALL], runner.sphere(2, 400, threads=2)[WALL], 100))


def threads(runner: Runner) -> str:
    """Two threads against one: sphere:3, 1,600 steps"""
    one, two = (runner.sphere(3, 1600, threads=count) for count in (1, 2))
    return targets(*(at_least(name, one[key], two[key], 1.8) for name, key in
                     [("Whole `solve`", WALL), ("Assembly", ASSEMBLY), ("Marching", MARCHING)]))


def meshes(runner: Runner) -> str:
    """Assembly time per nonzero against sphere:2's: one thread, dt a quarter of the mean edge"""
    if runner.meshes is None:
        return "This needs `--meshes`."

    def cost(mesh: str) -> float:
        step = runner.tdbem("info", mesh)["mean_edge"] * (2 if runner.trial else 0.25)
        return nanoseconds_per_nonzero(runner.tdbem("assemble", mesh, "--dt", step))

    cube = runner.meshes / "cube_tets.msh"
    turned = inputs.write_turned(runner.scratch / "cube_tets_turned_and_rounded.off", cube)
    cases = [(cube, 4), (turned, 4), (runner.meshes / "xyz_cube.stl", 20),
             (runner.meshes / "cylinder.stl", 20)]
    return targets(*(at_most(path.name, cost(str(path)), cost("sphere:2"), target, "ns")
                     for path, target in cases))


def memory(runner: Runner) -> str:
    """Memory and large problems, on two threads"""
    fine, large, medium = (runner.sphere(*size, threads=2)
                           for size in [(3, 6400), (4, 800), (3, 800)])
    short, long = (runner.tdbem("solve", f"sphere:{runner.level(1)}", "--dt", 0.05, "--steps",
                                runner.steps(steps), "--uniform", "--signal", "paper", threads=2)
                   for steps in (20_000, 100_000))
    return targets(
        within("Peak memory, sphere:3, 6,400 steps", fine["peak_bytes"] / 1e9, 2.2, "GB"),
        within("Peak memory, sphere:4, 800 steps", large["peak_bytes"] / 1e9, 6, "GB"),
        at_most("Assembly per nonzero, sphere:4 against sphere:3, 800 steps",
                nanoseconds_per_nonzero(large), nanoseconds_per_nonzero(medium), 1.5, "ns"),
        at_most("The same for the whole `solve`", 1e9 * large[WALL] / large["nonzeros"],
                1e9 * medium[WALL] / medium["nonzeros"], 1.5, "ns"),
        at_most("Peak memory, sphere:1, 100,000 steps against 20,000",
                long["peak_bytes"] / 1e6, short["peak_bytes"] / 1e6, 1.1, "MB"))


def probes(runner: Runner) -> str:
    """1,000 probes: the whole `solve` of sphere:2, 400 steps, with them and without"""
    points = inputs.write_probes(runner.scratch / "probes.csv", 1000)
    return targets(*(at_most(name, runner.sphere(2, 400, "--probes", points, threads=count)[WALL],
                             runner.sphere(2, 400, threads=count)[WALL], 2)
                     for name, count in [("One thread", 1), ("Two threads", 2)]))


def reading(runner: Runner) -> str:
    """Reading, welding and checking a binary STL"""
    few, many = (1000, 10_000) if runner.trial else (100_000, 1_000_000)
    files = [inputs.write_torus(runner.scratch / f"{n}.stl", n) for n in (few, many)]
    small, large = (runner.tdbem("info", path) for path in files)
    cut_off = inputs.write_cut_off(runner.scratch / "cut_off.stl", files[1])
    refusal = runner.execute([runner.build / "bin" / "tdbem", "info", cut_off], environment(1),
                             status=1)
    n_log_n = round(many * math.log(many) / (few * math.log(few)), 1)
    return targets(
        at_most(f"`info`, {large['faces']:,} faces against {small['faces']:,}",
                large[WALL], small[WALL], n_log_n),
        within("Refusing the larger file, cut in half", refusal[WALL], 1, "s"),
        within("The memory for that", refusal["peak_bytes"] / 1e6, 200, "MB"))


def elements(runner: Runner) -> str:
    """Assembly of linear elements against constants: sphere:2, 400 steps, one thread"""
    constant = assemble_sphere_2(runner)
    return targets(
        at_most("`p1` and `box`", assemble_sphere_2(runner, "--space", "p1"), constant, 15),
        at_most("`p0` and `dg1`", assemble_sphere_2(runner, "--time", "dg1"), constant, 5))


def boundaries(runner: Runner) -> str:
    """Assembly and marching against a soft body's: sphere:2, 400 steps of 0.05, one thread"""
    def cost(boundary: str) -> float:
        return computing(runner.tdbem(
            "solve", f"sphere:{runner.level(2)}", "--dt", 0.05, "--steps", 400, "--boundary",
            boundary, "--plane-wave", "0,0,1", "--signal", "gauss:4,0.6"))

    return targets(at_most("Hard", cost("hard"), cost("soft"), 20),
                   at_most("Admittance 0.5", cost("admittance:0.5"), cost("soft"), 40))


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
    return table(heads, rows) + "\n\n" + targets(
        at_most("The largest share of four against a quarter of the history",
                max(four["process_bytes"]) / 1e6, one["matrix_bytes"] / 4e6, 1.1, "MB"),
        at_least("Two processes against one, whole `solve`", one[WALL], two[WALL], 1.7),
        at_least("The same for assembly and marching", computing(one), computing(two), 1.7))


def cancelling(runner: Runner) -> str:
    """The longest wait for a cancellation: sphere:3, 400 steps, one thread"""
    command = [str(runner.build / "tests" / "bench_cancel"), str(runner.level(3)), "400"]
    waits = runner.execute(command, environment(1))["output"].split()
    return targets(*(within(stage, float(wait), 1, "s")
                     for stage, wait in zip(["Assembly", "Marching", "Probes"], waits)))


def simd(runner: Runner) -> str:
    """Each vector target: sphere:2, 400 steps, one thread"""
    rows = []
    for target in SIMD_TARGETS:
        trial = runner.tdbem("assemble", "sphere:0", "--dt", 1, target=target)
        if trial["simd_target"] == target:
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
