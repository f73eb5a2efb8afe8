"""How an option is described on the command line. It annotates the option's declaration."""

from dataclasses import dataclass
from enum import Enum


class Section(Enum):
    """The headings of a command's help, in order."""

    QUESTION = "The question"
    SITES = "Where sites may go"
    READING = "Reading"
    TRAVEL = "Travel and demand"
    WRITING = "Writing"
    MAP = "Reading a map"
    UNCLEAR = "Reading a file that is unclear"


@dataclass(frozen=True)
class Help:
    """The command-line help of one option.

    An option that `is_rare`, or is about maps or unclear files, is shown only by --help-all.
    """

    section: Section | None
    """None hides the option."""
    text: str = ""
    metavar: str | None = None
    flag: str | None = None
    is_rare: bool = False
    may_repeat: bool = False

    @property
    def is_common(self) -> bool:
        """Tell whether the option belongs in the short --help, as well as in --help-all."""
        return not (self.is_rare or self.section in (Section.MAP, Section.UNCLEAR))
