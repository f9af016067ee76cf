"""What a check reports."""

from dataclasses import dataclass

from graysafe.color.routes import programs


@dataclass(frozen=True)
class Finding:
    """One thing that gray printing will lose."""

    where: str
    problem: str
    colors: tuple[str, ...]  # hex
    models: tuple[str, ...]
    fix: str
    series: tuple[str, ...] = ()  # the labels of the artists, on a live figure
    page: int | None = None  # from 1, in a file

    @property
    def programs(self) -> tuple[str, ...]:
        """The programs whose gray conversion shows the problem."""
        return programs(self.models)

    def __str__(self) -> str:
        return (
            f"{self.where}: {self.problem}\n  with: {', '.join(self.programs)}\n  fix: {self.fix}"
        )


@dataclass(frozen=True)
class Report:
    """The result of `check`. It is true when the figure is fine."""

    source: str
    findings: list[Finding]
    models: tuple[str, ...]
    notes: tuple[str, ...] = ()  # what could not be looked at
    press: str | None = None  # the name of the press that was tried too

    @property
    def ok(self) -> bool:
        """Whether nothing was found."""
        return not self.findings

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        count = len(self.findings)
        verdict = f"{count} finding{'s' * (count > 1)}" if count else "ok, reads correctly in gray"
        details = [f"- {each}" for each in self.findings] + [f"note: {each}" for each in self.notes]
        return "\n".join([f"{self.source}: {verdict}", *details])
