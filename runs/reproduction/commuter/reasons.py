"""What is known of the differences."""

from ..thesis import Row


def reason_for(row: Row) -> str:
    return ""
