"""The colours of a machine's parts on a light ground, which the window and the exports share."""

from kinematics.model.shapes import Finish

# Red is left out: it means a limit.
_LEGS = ("#2f86e6", "#f0a020", "#1fae82", "#a873e8", "#38bfd8", "#e07ab4", "#9ab82e", "#b08050")
FINISHES = {
    Finish.FRAME: "#9aa5b4",
    Finish.PLATFORM: "#c9d1dc",
    Finish.LEG: "#1f6fd6",  # of a part that belongs to no one leg
    Finish.STEEL: "#d5dae1",
    Finish.DARK: "#454d59",
    Finish.OBSTACLE: "#c4ad8a",
    Finish.DANGER: "#d92d20",
}
OBSTACLE_OPACITY = 0.4  # so that a wall does not hide the machine


def leg_colour(leg: int) -> str:
    """A leg's one colour: in the view, on its slider and in every plot."""
    return _LEGS[leg % len(_LEGS)]


def part_colour(finish: Finish, leg: int | None) -> str:
    return leg_colour(leg) if finish is Finish.LEG and leg is not None else FINISHES[finish]


def rgb(colour: str) -> tuple[float, float, float]:
    return int(colour[1:3], 16) / 255, int(colour[3:5], 16) / 255, int(colour[5:7], 16) / 255
