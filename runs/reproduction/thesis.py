"""How the thesis's printed tables name their changes."""

Row = dict[str, str]


def settings_of(changes: str) -> dict[str, str]:
    """The overrides written as `viewpoint=passenger knock_on_weight=0`."""
    return dict(change.split("=") for change in changes.split())
