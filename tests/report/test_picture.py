import rotlinks as rl
from matplotlib.backends.backend_agg import FigureCanvasAgg


def test_a_doors_name_covers_no_number_of_the_ruler():
    flows = rl.Flows([[0, 1], [0, 0]], ["Goods in", "Saw"])
    problem = rl.BlockProblem(
        flows, {"Saw": 50}, rl.Hall(60, 40), fixed={"Goods in": (0, 21, 0, 0)}
    )
    figure = rl.solve(problem, seed=1).plot()
    FigureCanvasAgg(figure).draw()
    axes = figure.axes[0]
    (door,) = (x.get_window_extent() for x in axes.texts if x.get_text() == "Goods in")
    numbers = [x.get_window_extent() for x in axes.get_yticklabels()]
    assert len(numbers) > 3
    assert not any(door.overlaps(x) for x in numbers)
