"""Reports as matplotlib figures: what their axes hold, and what a referee would mark."""
import subprocess
import sys
from pathlib import Path
from warnings import simplefilter

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from PIL import Image

import bluecap
from bluecap._drawing.scales import LogScale
from layout import drawn_texts, faults
from program import BUILD, run

pytestmark = pytest.mark.filterwarnings("ignore:.*(spectrum|periodogram|biased low)")
matplotlib.use("Agg")
RANDOM = np.random.default_rng(0)
ANISOTROPY = "anisotropy in dB (dashed: noise floor)"
LONG = "a label that is as long as a whole sentence, WITH WIDE LETTERS TOO"


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


def titled(figure, title):
    return [axes for axes in figure.axes if axes.get_title() == title]


def curves_in(axes):
    return {line.get_label(): line.get_xydata().T for line in axes.lines if not line.get_label().startswith("_c")}


def legend_of(figure):
    return [text.get_text() for axes in figure.axes if axes.get_legend() for text in axes.get_legend().get_texts()]


def plot(inputs, **options):
    return bluecap.report(inputs, **{"figure": "disc_error", "against": "points", **options})


def white(name, count):
    Path(name).parent.mkdir(exist_ok=True)
    np.savetxt(name, RANDOM.random((count, 2)))
    return name


def test_an_overlay_has_the_measured_curves_and_its_labels_stay_text():
    ours, theirs = bluecap.generate(256), bluecap.analyze(RANDOM.random((400, 2)))
    labels = ["_ours, $x^$", "<b> & co"]
    figure = bluecap.report([ours, theirs], labels=labels, overlay=True)
    assert legend_of(figure) == labels and faults(figure) == []
    for title, measured in (("radial power", theirs.power), (ANISOTROPY, theirs.anisotropy_db)):
        x, y = curves_in(*titled(figure, title))[labels[1]]
        assert np.allclose(x, theirs.frequency[:80] / 20) and np.array_equal(y, measured[:80])
    assert set(curves_in(*titled(figure, "radial distribution"))) == set(labels)
    (log,) = titled(figure, "radial power, logarithmic")
    least = curves_in(log)[labels[0]][1].min()
    assert log.get_yscale() == "log" and least / 3 < log.get_ylim()[0] < least


@pytest.mark.filterwarnings("ignore:no radial distribution", "ignore:.*not periodic")
def test_sets_of_any_size_and_domain_peak_at_one_mean_spacing():
    made = {
        "small": {"points": 256}, "large": {"points": 2048},
        "strip": {"points": 512, "region": "0:4,0:1", "wrap": "x,y"},
        "volume": {"points": 512, "dim": 3}, "sphere": {"points": 300, "domain": "sphere"},
        "density": {"points": 1024, "density": "0.2 + x"},
    }
    for name, options in made.items():
        bluecap.generate(**options, samples_per_site=64, output=f"{name}.h5")
    with pytest.warns(UserWarning, match="no radial distribution is drawn for sphere"):
        figure = bluecap.report([f"{name}.h5" for name in made], labels=list(made), overlay=True)
    power, pairs = (curves_in(*titled(figure, title)) for title in ("radial power", "radial distribution"))
    del power["density"]  # whose Fourier spectrum mixes all its spacings
    assert len(power) == len(pairs) == 5
    for name, (x, y) in [*power.items(), *pairs.items()]:
        assert 0.9 < x[y.argmax()] < 1.2, name
    assert faults(figure) == []


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("overlay", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_no_curve_leaves_its_panel_and_no_labels_overprint(overlay):
    grid = bluecap.generate(1024, method="grid")
    inputs = [
        grid,
        bluecap.analyze(grid, amplitude=True),
        bluecap.generate(256, method="stealthy"),
        bluecap.generate(classes=[50, 150]),
        bluecap.analyze(RANDOM.random((300, 2)), only="spatial"),
        bluecap.analyze(RANDOM.random((300, 2)) ** 0.5, density="x * y", cutoff=0.5),
        RANDOM.random((200, 3)),
        RANDOM.random(500),
        *RANDOM.random((3, 64, 2)),
    ]
    figure = bluecap.report(inputs, labels=[f"{index} {LONG}" for index in range(len(inputs))], overlay=overlay)
    assert faults(figure) == []
    log = next(axes for axes in figure.axes if axes.get_yscale() == "log")
    assert "0" in [label.get_text() for label in log.get_yticklabels()]  # for the grid's empty annuli
    assert any("class 1" in text for text in legend_of(figure))


def test_the_checks_of_the_layout_find_faults():
    axes = pyplot.figure().subplots()
    axes.plot([0, 1], [0, 2], label="tall")
    axes.set_ylim(0, 1)
    for x, word in ((0.5, "one"), (0.51, "other"), (9, "far")):
        axes.text(x, 0.5, word)
    assert faults(axes.figure) == ["'one' overprints 'other'", "'far' is cut off", "'tall' leaves ''"]


def test_the_rows_share_their_scales():
    figure = bluecap.report([bluecap.generate(256), RANDOM.random((1024, 2))])
    for title in ("radial power", "radial power, logarithmic", ANISOTROPY):
        first, second = titled(figure, title)
        assert (first.get_xlim(), first.get_ylim()) == (second.get_xlim(), second.get_ylim())
        assert "spacing" in first.get_xlabel()
    assert faults(figure) == []


def test_the_package_draws_what_the_program_draws():
    bluecap.write("a.h5", bluecap.generate(classes=[40, 120]))
    inputs = ["a.h5", white("b.txt", 100)]
    run("report", *inputs, "--overlay", "--labels", "a) ours,b) theirs (x, y)", "-o", "theirs.png")
    bluecap.report(inputs, overlay=True, labels=["a) ours", "b) theirs (x, y)"], output="ours.png")
    assert np.array_equal(*(np.asarray(Image.open(f"{name}.png")) for name in ("ours", "theirs")))
    assert sorted(path.name for path in Path().iterdir()) == ["a.h5", "b.txt", "ours.png", "theirs.png"]


def test_each_set_of_an_ensemble_gives_the_spread():
    ensembles = [RANDOM.random((5, count, 2)) for count in (32, 128, 512)]
    figure = plot(ensembles, labels=["mine"] * 3)
    errors = np.array([[bluecap.analyze(one, only="spatial").disc_error for one in sets] for sets in ensembles])
    (axes,) = figure.axes
    of_all = [bluecap.analyze(sets, only="spatial").disc_error for sets in ensembles]
    assert np.allclose(curves_in(axes)["mine"], [[32, 128, 512], of_all])
    bars = np.array(axes.collections[0].get_segments())[:, :, 1]
    assert np.allclose(bars, np.column_stack([errors.min(axis=1), errors.max(axis=1)]))
    slope = np.polyfit(np.log([32, 128, 512]), np.log(of_all), 1)[0]
    assert figure.slopes == {"disc_error": {"mine": pytest.approx(slope)}}
    assert legend_of(figure) == [f"mine: slope −{-slope:.2f}"] and faults(figure) == []
    assert axes.get_xscale() == axes.get_yscale() == "log"


@pytest.mark.parametrize(
    "patterns, names",
    [
        (["sobol-{n}-{seed}.txt", "r2_n{n}_seed{seed}.txt"], ["sobol", "r2"]),
        (["jitter-0.25-{n}-{seed}.txt", "jitter-0.5-{n}-{seed}.txt"], ["jitter-0.25", "jitter-0.5"]),
        (["ours/{n}_{seed}.txt", "theirs/{n}_{seed}.txt"], ["ours", "theirs"]),
        (["a/set{seed}-pts{n}.txt", "b/set{seed}-pts{n}.txt"], ["a/pts", "b/pts"]),
        (["sampler_1_{n}_{seed}.txt", "sampler_2_{n}_{seed}.txt"], ["sampler_1", "sampler_2"]),
        (["jit_{n}_25_s{seed}.txt", "jit_{n}_100_s{seed}.txt"], ["jit_25", "jit_100"]),
        (["pts_{n}_{seed}.txt", "pts_{n}_{seed}.dat"], ["pts.txt", "pts.dat"]),
        (["sobol_m{m}_{seed}.txt", "disc_r0.{m}_{seed}.txt"], ["sobol_m", "disc_r"]),
    ],
)
def test_files_are_grouped_by_their_names_without_size_and_seed(patterns, names):
    runs = [{"n": 2**m, "m": m, "seed": seed} for m in (5, 6) for seed in (1, 2)]
    files = [white(pattern.format(**run), run["n"]) for pattern in patterns for run in runs]
    with pytest.warns(UserWarning) as caught:
        figure = plot(files)
    (note,) = (str(one.message) for one in caught if "averaged as seeds" in str(one.message))
    assert f"in '{names[0]}', '{names[1]}', such as {files[0]}, {files[1]}." in note
    assert list(figure.slopes["disc_error"]) == names
    assert "RMS and range of 2 runs" in dict(drawn_texts(figure))


def test_unlike_runs_are_kept_apart_or_warned_of():
    files = []
    for count in (32, 64):
        for samples in (16, 64):
            files.append(f"{count}-{samples}.h5")
            bluecap.generate(count, samples_per_site=samples, seed=samples, output=files[-1])
    assert list(plot(files).slopes["disc_error"]) == ["ccvt, samples-per-site 16", "ccvt, samples-per-site 64"]
    assert list(plot(files, against="samples_per_site").slopes["disc_error"]) == ["ccvt, points 32", "ccvt, points 64"]
    with pytest.warns(UserWarning, match="'same' differ in samples-per-site"):
        assert list(plot(files, labels=["same"] * 4).slopes["disc_error"]) == ["same"]
    with pytest.warns(UserWarning, match="no slope for 'relax-10', 'relax-100': each curve needs two values of points"):
        plot([white(f"relax-{steps}-{count}.txt", count) for steps, count in ((10, 32), (100, 64))])
    with pytest.warns(UserWarning, match="averaged as seeds"):
        plot(list(RANDOM.random((2, 32, 2))))


def test_a_zero_or_an_absent_value_does_not_vanish():
    analyses = [bluecap.analyze(RANDOM.random((count, 2)), only="spatial") for count in (16, 64, 256)]
    analyses[2]._outcome.attributes["/"]["disc_error"] = 0.0
    with pytest.warns(UserWarning, match="disc_error is 0 in some runs of a"):
        figure = plot(analyses, labels=["a"] * 3)
    assert "0" in dict(drawn_texts(figure)) and curves_in(figure.axes[0])["a"].shape == (2, 3) and faults(figure) == []
    slope = np.log(analyses[1].disc_error / analyses[0].disc_error) / np.log(4)
    assert figure.slopes["disc_error"]["a"] == pytest.approx(slope)
    with pytest.warns(UserWarning, match="there is no disc_error in input 2"):
        plot([analyses[0], bluecap.analyze(RANDOM.random((64, 2)), only="spectrum")])


def test_a_curve_that_is_no_power_law_is_marked():
    sets = [RANDOM.random((64, 2)), bluecap.generate(256, method="grid"), RANDOM.random((1024, 2))]
    with pytest.warns(UserWarning, match="gaussian_error is a poor fit for 'a'"):
        assert legend_of(plot(sets, labels=["a"] * 3, figure="gaussian_error"))[0].endswith("(poor fit)")


def test_the_spectrums_range_splits_no_curve():
    for count in (32, 256):
        points = RANDOM.random((2, count, 2))
        bluecap.analyze(points[0], output=f"a_{count}_0.h5")
        bluecap.analyze(points[1], only="spatial", output=f"a_{count}_1.h5")
    with pytest.warns(UserWarning, match="averaged as seeds"):
        assert list(plot(sorted(Path().glob("*.h5"))).slopes["disc_error"]) == ["a"]
    sets = [RANDOM.random((count, dim)) for dim in (2, 3) for count in (64, 512)]
    for name in ("disc_error", "mean_power"):
        with pytest.warns(UserWarning, match="'a' differ in dim, but"):
            plot(sets, labels=["a"] * 4, figure=name)


@pytest.mark.parametrize(
    "name, dim, sides",
    [
        ("disc_error", 1, (6, 100, 1000)), ("gaussian_error", 2, (32, 50)), ("capacity_error", 2, (10, 30)),
        ("residual_force", 3, (6, 10)),
    ],
)
def test_rounding_has_no_slope(name, dim, sides):
    grids = [bluecap.analyze(bluecap.generate(side**dim, dim=dim, method="grid"), only="spatial") for side in sides]
    assert all(getattr(grid, name) > 0 for grid in grids[-2:])
    with pytest.warns(UserWarning, match=f"no slope for 'a': {name} is above 0 at fewer than two marks"):
        figure = plot(grids, labels=["a"] * len(grids), figure=name)
    assert figure.slopes == {name: {}} and not curves_in(figure.axes[0])["a"][1].any()


def test_close_counts_share_a_mark_and_a_short_span_has_no_slope():
    def plot_counts(*counts):
        return plot([RANDOM.random((count, 2)) for count in counts], labels=["a"] * len(counts))

    figure = plot_counts(63, 64, 68, 250, 256)
    assert list(curves_in(figure.axes[0])["a"][0]) == [65, 253] and "a" in figure.slopes["disc_error"]
    made = [f"{name}.h5" for name in "abcd"]
    for name, count, samples in zip(made, (63, 64, 65, 66), (16, 16, 32, 32)):
        bluecap.generate(count, samples_per_site=samples, output=name)
    assert list(plot(made, against="samples-per-site").slopes["disc_error"]) == ["ccvt"]
    series = list(range(100, 141, 8))
    with pytest.warns(UserWarning, match="no slope for 'a': the values of points span too little"):
        figure = plot_counts(*series)
    assert list(curves_in(figure.axes[0])["a"][0]) == series and figure.slopes == {"disc_error": {}}


def sweep(rest):
    Path("job.toml").write_text(f'output = "job"\nthreads = 1\n[generate]\n{rest}\n')
    run("run", "job.toml")
    return "job/summary.csv"


def test_a_class_stands_at_its_own_count():
    table = sweep("[analyze]\nclass = 0\n[sweep]\nclasses = [[16, 80], [48, 48]]")
    (curve,) = curves_in(plot(table).axes[0]).values()
    assert list(curve[0]) == [16, 48]


@pytest.mark.parametrize(
    "job, against",
    [
        ("[analyze]\n[sweep]\nmin-distance = [0.2, 0.1]", "points"),
        ('points = 64\nmethod = "lloyd"\n[analyze]\n[sweep]\nmax-iterations = [1, 4]', "iterations"),
    ],
)
def test_a_sweep_over_what_sets_x_is_one_curve(job, against):
    figure = plot(sweep(job), against=against)
    (curve,) = curves_in(figure.axes[0]).values()
    assert curve.shape == (2, 2) and len(figure.slopes["disc_error"]) == 1 and faults(figure) == []


def test_the_requested_alpha_and_the_measured_one_share_no_axis():
    table = sweep('points = 64\n[analyze]\n[sweep]\nalpha = [0.3, 0.6]')
    measured = [bluecap.analyze(f"job/alpha-{alpha}.h5").alpha for alpha in (0.3, 0.6)]
    for name in ("alpha", "analyze.alpha"):
        with pytest.warns(UserWarning, match="there is no requested alpha in mine.txt"):
            (axes,) = plot([table, white("mine.txt", 64)], figure=name, against="alpha").axes
        assert (axes.get_xlabel(), axes.get_ylabel()) == ("requested alpha", "alpha")
        assert np.allclose(list(curves_in(axes).values()), [[[0.3, 0.6], measured]])


def test_a_run_that_comes_twice_counts_once():
    table = sweep('method = "random"\n[analyze]\n[sweep]\npoints = [16, 64]\nseed = "1:2"')
    with pytest.warns(UserWarning, match="points-16_seed-1.h5 comes twice"):
        figure = plot([table, "job/points-16_seed-1.h5"])
    assert figure.slopes == plot(table).slopes and "RMS and range of 2 runs" in dict(drawn_texts(figure))


@pytest.mark.parametrize("count, warnings", [(511, 1), (512, 0)])
def test_a_plot_warns_of_the_nyquist_bias_where_an_analysis_does(count, warnings, recwarn):
    simplefilter("always")
    points = RANDOM.random((count, 2))
    stored = bluecap.analyze(points, only="spatial")
    plot(stored, figure="effective_nyquist")
    plot(points, figure="effective_nyquist")
    assert sum("biased low" in str(one.message) for one in recwarn) == 3 * warnings


def test_a_class_in_an_overlay_peaks_at_its_own_spacing():
    figure = bluecap.report([bluecap.generate(classes=[64, 960])], labels=["a"], overlay=True)
    for title in ("radial power", "radial distribution"):
        x, y = curves_in(*titled(figure, title))["a, class 0"]
        assert 0.9 < x[y.argmax()] < 1.2
    assert "each class in its own spacing" in dict(drawn_texts(figure))


def test_a_corner_of_the_spectrum_does_not_stretch_the_power_axis():
    grid = bluecap.analyze(bluecap.generate(256, method="grid"))
    (axes,) = titled(grid.plot(), "radial power")
    peak = grid.power[grid.frequency <= grid.frequency_range].max()
    assert peak < axes.get_ylim()[1] < 1.5 * peak < grid.power.max()
    x, y = max((line.get_data() for line in axes.lines), key=lambda curve: len(curve[0]))
    assert np.array_equal(y, grid.power[:len(y)]) and x[-1] >= grid.frequency_range and faults(axes.figure) == []


@pytest.mark.parametrize("least", [1.0, 1.5, 2.5, 5.0, 7.5])
def test_a_short_logarithmic_axis_has_several_labels(least):
    axes = pyplot.figure().subplots()
    LogScale([np.array([least, 1.8 * least]) * 1e-15]).apply(axes.yaxis)
    assert len(axes.get_yticklabels()) >= 2


@pytest.mark.filterwarnings("ignore:there is no slope")
def test_many_long_names_and_close_counts_do_not_overprint():
    sets = [RANDOM.random((count, 2)) for count in (16, 100, 101, 102) * 3]
    labels = [f"{index} {LONG}" for index in range(len(sets))]
    assert faults(plot(sets, labels=labels, figure="disc_error,alpha")) == []
    assert faults(plot([one[:16] for one in sets], labels=labels, against=None)) == []


def test_zone_plates_take_labels_and_have_their_figures():
    for name in ("a", "b"):
        bluecap.zoneplate(RANDOM.random((64, 2)), output=f"{name}.h5")
    figure = bluecap.report(["a.h5", "b.h5"], labels=["_a", LONG])
    assert legend_of(figure)[0] == "_a, gaussian" and faults(figure) == []
    (axes,) = bluecap.report(["a.h5", "b.h5"], figure="rmse").axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["a", "b"]


@pytest.mark.parametrize(
    "options, message",
    [
        ({"labels": ["a"]}, "one name for each input, which makes 2, not 1"),
        ({"against": "points"}, "name that figure too"),
        ({"figure": "alpha", "overlay": True}, "give one of the two"),
        ({"figure": "disk_error"}, "Did you mean 'disc_error'"),
        ({"figure": "mean_powr"}, "Did you mean 'mean_power'"),
        ({"figure": "alpha", "against": "pionts"}, "Did you mean 'points'"),
        ({"figure": "residual_force"}, "no input has 'residual_force'"),
        ({"figure": ","}, "the list has no name"),
        ({"output": "a.gif"}, r"\.pdf"),
        ({"region": "2:3,2:3"}, "input 1"),
    ],
)
def test_a_refusal_names_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        bluecap.report(list(RANDOM.random((2, 16, 2))), **options)


@pytest.mark.parametrize(
    "absent, last_line",
    [("matplotlib", "ImportError: drawing needs matplotlib"), ("h5py", "ImportError: report reads .h5 files")],
)
def test_it_names_the_package_that_it_lacks(absent, last_line):
    program = (
        f"import sys; sys.modules['{absent}'] = None; import bluecap\n"
        "bluecap.report(bluecap.generate(16, output='a.h5'), overlay=True, output='a.svg')\n"
        "bluecap.report('a.h5', figure='alpha')"
    )
    done = subprocess.run([sys.executable, "-c", program], env={"PYTHONPATH": BUILD / "python"}, capture_output=True)
    assert done.stderr.decode().splitlines()[-1].startswith(last_line)
    assert Path("a.svg").exists() == (absent == "h5py")
