"""The sheets from which capacity is derived."""

from ..schema import Column, Kind, Sheet

TRAIN_TYPE = Column("train_type", Kind.NAME, "A name from trains.", names="train type")

TRAINS = Sheet(
    "trains",
    "The kinds of train.",
    (
        Column(
            "train_type", Kind.NAME, "Its name.", required=True, names="train type", defines=True
        ),
    ),
    key=("train_type",),
)

ENGINEERING_SHEETS: tuple[Sheet, ...] = (TRAINS,)
ENGINEERING_SETTINGS: tuple[Column, ...] = ()
