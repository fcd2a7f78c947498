import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import explore, generators
from coursekit._drawing.cube import plane_numbers
from coursekit.explore import Choice, Explorer, Integer, Seed, Slider
from coursekit.explore._frame.big_integers import read_integer, write_integer
from coursekit.explore._frame.number_lists import read_numbers


def test_several_settings_make_one_redraw_and_a_bad_one_changes_nothing():
    calls = []
    controls = {"x": Slider("x", 0, 9, 1), "y": Slider("y", 0, 9, 1)}
    explorer = Explorer(lambda ax, x, y: calls.append((x, y)), controls)
    explorer.set(x=2, y=3)
    with pytest.raises(ValueError, match="y must be from 0 to 9, got 10"):
        explorer.set(x=5, y=10)
    with pytest.raises(ValueError, match="'x', 'y'; got 'z'"):
        explorer.set(z=1)
    assert calls == [(1, 1), (2, 3)]
    assert explorer.settings == {"x": 2, "y": 3}


def test_two_explorers_share_nothing():
    first, second = explore.orbit(), explore.orbit()
    before = second.png()
    first.set(steps=1)
    assert second.png() == before != first.png()


def test_a_bad_setting_hides_the_stale_picture_until_it_is_mended():
    explorer = explore.orbit()
    explorer.set(m="0")
    assert explorer.message == "No picture: modulus m must be at least 2, got 0"
    assert explorer._screen.widget.layout.visibility == "hidden"
    explorer.set(m=10)
    assert (explorer.error, explorer._screen.widget.layout.visibility) == (None, "visible")


def test_a_bug_in_draw_is_shown_in_place():
    explorer = Explorer(lambda ax: 1 / 0, {})
    assert "ZeroDivisionError" in explorer.message
    assert explorer.png().startswith(b"\x89PNG")


def test_an_interrupted_redraw_leaves_no_stale_picture():
    def draw(ax, x):
        if x == 2:
            raise KeyboardInterrupt

    explorer = Explorer(draw, {"x": Slider("x", 1, 3, 1)})
    with pytest.raises(KeyboardInterrupt):
        explorer.set(x=2)
    assert "was interrupted" in explorer.message
    assert explorer._screen.widget.layout.visibility == "hidden"


def test_a_browsers_rounding_error_causes_no_redraw():
    drawn, slider = [], Slider("x", 0, 1, 0.3, step=0.1)
    Explorer(lambda ax, x: drawn.append(x), {"x": slider})
    slider._field.value = 0.1 + 0.2
    slider._field.value = 0.4
    assert drawn == [0.3, 0.4]


def test_warnings_join_the_caption():
    assert "Warning: seed 0" in explore.bit_planes("randu", seed=0).message


def test_typed_text_stays_text():
    explorer = explore.orbit(a="<img src=x>")
    assert "&lt;img src=x&gt;" in explorer._caption.value
    assert "<img" not in explorer._caption.value


def test_what_draw_adds_does_not_pile_up():
    def draw(ax, x):
        ax.twinx().plot([1, x])
        if x == 3:
            ax.set(yscale="log", title="three")
            ax.set_axis_off()

    explorer = Explorer(draw, {"x": Slider("x", 1, 3, 1)})
    first = explorer.png()
    explorer.set(x=3)
    explorer.set(x=1)
    assert explorer.png() == first


def test_new_seed_shows_the_next_odd_seed_and_mends_nonsense():
    seed = Seed(1)
    box, button = seed.widget.children
    for typed, after in [("1", 3), ("4", 5), ("oops", 1)]:
        box.value = typed
        button.click()
        assert seed.value == after


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Slider("steps", 0, 9, 2.5), "steps must be an integer"),
        (lambda: Slider("load", 0.1, 0.9, float("nan"), 0.1), "load"),
        (lambda: Choice("generator", ["a", "b"], "c"), "generator must be one of 'a', 'b'"),
        (lambda: Integer("modulus", 1e9), "modulus must be an integer"),
        (lambda: Explorer(print, {"x": (1, 9)}), "must be a control"),
        (lambda: Explorer(print, {"x": Seed()}, presets={"p": {"y": 1}}), "got 'y'"),
        (lambda: explore.cloud(np.zeros((5, 2))), "three columns"),
        (lambda: explore.cloud(generators.named("randu", 1).raw((5, 3))), "between 0 and 1"),
        (lambda: explore.cloud(np.zeros((500_001, 3))), "limit of 500,000"),
    ],
)
def test_bad_arguments(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 2**31 - 1 ", 2**31 - 1),
        ("2^31−1", 2**31 - 1),
        ("3 × (10**8 + 1)", 300_000_003),
        ("65,539", 65539),
        ("007", 7),
        ("2 147 483 647", 2**31 - 1),
        ("2\u202f147\u202f483\u202f648 - 1,000", 2**31 - 1000),
        ("2³¹ − 1", 2**31 - 1),
        ("0x5DEECE66D", 25214903917),
        ("9_007_199_254_740_993", 2**53 + 1),
    ],
)
def test_integers_as_people_type_them(text, value):
    assert read_integer("m", text) == value


@pytest.mark.parametrize(
    "text",
    ["", "1e6", "7/2", "2**-1", "True", "abs(3)", "9**9**9", "2**1000 * 2**1000", "-" * 300, "\0"],
)
def test_anything_else_is_refused_by_name(text):
    with pytest.raises(ValueError, match=r"^modulus (must be|is too)"):
        read_integer("modulus", text)


@pytest.mark.parametrize("text", ["65,53", "0,539", "65.539", "1,2345", "1,000.5"])
def test_a_comma_or_a_point_that_does_not_group_thousands_gets_a_hint(text):
    with pytest.raises(ValueError, match="A comma may only group thousands"):
        read_integer("modulus", text)


@given(st.integers(0, 2**128), st.sampled_from([",", " ", "'", "_"]))
def test_integers_with_grouped_digits_read_back(number, mark):
    assert read_integer("m", f"{number:,}".replace(",", mark)) == number


@given(st.integers(0, 200), st.integers(-200, 200))
def test_written_integers_read_back(power, rest):
    assert read_integer("m", write_integer(2**power + rest)) == 2**power + rest


def test_the_cube_is_sent_randus_planes_edge_on():
    canvas = explore.cube()._screen.widget.content
    points = np.frombuffer(canvas.points, "<f4").reshape(-1, 3)
    view, planes = np.array(canvas.scene["edgeOn"]), np.array(canvas.scene["planes"])
    np.testing.assert_allclose(view @ view.T, np.eye(3), atol=1e-12)
    np.testing.assert_allclose(np.diff(planes), np.full(14, 118**-0.5))
    assert np.abs(((points - 0.5) @ view[0])[:, None] - planes).min(axis=1).max() < 1e-6


@pytest.mark.parametrize("text", ["0.25 1.5", "0.25, 1.5", "0.25,1.5", "0,25; 1,5", "[1/4 3/2]"])
def test_a_list_of_numbers_may_be_typed_in_several_ways(text):
    assert explore.Numbers("weights", text).value == (0.25, 1.5)


@pytest.mark.parametrize(
    "text", ["", "1/0", "one two", "1 " * 13, "1,2,3 4", "nan 1", "1 inf", "1 000"]
)
def test_other_text_is_not_a_list_of_numbers(text):
    with pytest.raises(ValueError, match="weights"):
        _ = explore.Numbers("weights", text).value


@pytest.mark.parametrize(
    "text", ["1,2, 3", "0,5, 0,25", "1 ,2 3,4", "1,000", "0,05", "1,000 500", "1,500 0.5"]
)
def test_commas_that_could_mean_two_things_are_questioned(text):
    with pytest.raises(
        ValueError, match="commas in the box “weights” could be read in more than one way"
    ):
        _ = explore.Numbers("weights", text).value


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("1,2,3", "1; 2; 3"),
        ("1,2 3", "1.2; 3"),
        ("0.1,0.2 0.3", "0.1; 0.2; 0.3"),
        ("1 / 4, 3 / 4,", "0.25; 0.75"),
        ("100,200", "100; 200"),
    ],
)
def test_the_caption_repeats_a_list_that_has_commas(text, read):
    assert explore.levelling(text).message.endswith(f"The box “weights” was read as: {read}.")


@given(
    st.lists(st.integers(1, 9999).map(lambda n: n / 100), min_size=2, max_size=6),
    st.sampled_from([(" ", "."), (", ", "."), (";", "."), (",", "."), (" ", ","), ("; ", ",")]),
)
def test_a_list_in_any_consistent_notation_reads_back(numbers, marks):
    separator, point = marks
    text = separator.join(str(number).replace(".", point) for number in numbers)
    assert read_numbers("weights", text, 12) == tuple(numbers)


def test_only_the_box_at_fault_is_marked():
    explorer = explore.orbit()
    for text, marked in [("ten", ["m"]), ("10", [])]:
        explorer.set(m=text)
        classes = {name: x.widget._dom_classes for name, x in explorer._controls.items()}
        assert [name for name in classes if "coursekit-at-fault" in classes[name]] == marked


@pytest.mark.parametrize(
    ("low", "step", "value", "shown"),
    [
        (0, 0.025, 0.025, "0.025"),
        (0.05, 0.1, 0.15, "0.15"),
        (0, 0.01, 0.28973, "0.28973"),
        (0, 1e-12, 3e-12, "0.000000000003"),
    ],
)
def test_a_readout_has_every_digit_of_its_value(low, step, value, shown):
    control = Slider("x", low, 1, value, step)
    slider = control._field
    assert control.value == value
    assert format(slider.value, slider.readout_format) == shown
    steps = (value - low) / slider.step
    assert steps == pytest.approx(round(steps))  # or the browser would move it


def test_a_value_with_many_digits_is_used_whole_and_shown_rounded():
    slider = Slider("x", 0, 4, np.pi, step=0.01)
    assert format(slider._field.value, slider._field.readout_format) == "3.14159"
    slider._field.value = 3.1415900000000003  # as a browser sends it back
    assert slider.value == np.pi
    slider._field.value = 3.15
    assert slider.value == 3.15


def test_a_slider_has_its_own_steps_again_once_it_is_moved():
    slider = Slider("growth", 0, 60, 15, step=10)
    assert slider._field.step == 1
    slider._field.value = 16
    assert slider._field.step == 10


def test_the_rounding_error_of_a_browser_does_not_reach_the_figure():
    slider = Slider("load", -1, 1, 0, step=0.1)
    for sent, used in [(0.1 + 0.2, "0.3"), (1 - 1e-16, "1.0"), (-1e-17, "0.0")]:
        slider._field.value = sent
        assert str(slider.value) == used


@given(st.floats(0.005, 1), st.sets(st.integers(0, 39), min_size=1))
def test_the_numbers_of_the_planes_never_overlap(spacing, occupied):
    positions = spacing * np.array(sorted(occupied))
    numbers = np.array(plane_numbers(positions))
    assert numbers[-1] == len(positions)
    assert (np.diff(positions[numbers - 1]) >= 0.08).all()


@pytest.mark.parametrize(
    ("settings", "numbered"),
    [({}, range(1, 16)), ({"a": 65541}, [1, 5, 10, 15, 20, 25, 30, 35])],
)
def test_every_plane_is_numbered_if_there_is_room(settings, numbered):
    assert explore.cube(**settings)._screen.widget.content.scene["numbered"] == list(numbered)


def test_one_point_is_not_called_points():
    assert explore.cube(a=1).message.startswith("Only 1 point, ")
