"""`rotlinks sweep` and `rotlinks paper`."""

import contextlib
import logging
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from ..basics.errors import InputError
from . import flags
from .console import BAD_INPUT, INTERRUPTED, note, progress_bar, warnings_as_notes

Folder = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="The results' folder. Use it again to resume.")
]
Scheduler = Annotated[
    flags.Text, flags.search_option("--scheduler", "ADDRESS", "Run on this Dask cluster.")
]


def sweep(
    spec: Annotated[Path, typer.Argument(metavar="SPEC.toml", help="What to run.")],
    out: Folder,
    threads: flags.Threads = None,
    scheduler: Scheduler = None,
) -> None:
    """Run problems × methods × starts × parameters × repetitions.

    rotlinks sweep spec.toml --out results
    """
    from ..experiments import run_sweep

    _run(run_sweep, spec, out, threads, scheduler, "summary.md")


def paper(
    experiment: Annotated[int, typer.Argument(metavar="1|2", help="Which experiment.")],
    out: Folder,
    threads: flags.Threads = None,
    scheduler: Scheduler = None,
) -> None:
    """Reproduce an experiment of Grobelny and Michalski (2019).

    rotlinks paper 1 --out paper1
    """
    from ..experiments import run_paper

    _run(run_paper, experiment, out, threads, scheduler, "comparison.md")


def _run(
    runner: Callable[..., Any],
    what: object,
    out: Path,
    threads: int | None,
    scheduler: str | None,
    table: str,
) -> None:
    from ..experiments.summaries import proofs_text

    try:
        with _cluster(scheduler) as client, progress_bar("Running") as show, warnings_as_notes():
            show(0, "")
            done = runner(what, out, threads=threads, executor=client, progress=show)
    except KeyboardInterrupt:
        note("Interrupted. The same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    if done.summaries:
        print((out / table).read_text(encoding="utf-8"))
        note(f"Every run is in {done.runs_file}; tables and plots are beside it.")
        if proofs := proofs_text(done):
            note(proofs)
    for problem, reason in done.failures.items():
        note(f"Error: problem '{problem}' was not run: {reason}")
    if done.failures:
        raise typer.Exit(BAD_INPUT)


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs the dask extra: run pip install 'rotlinks[dask]', "
            "or pip install '.[dask]' in a clone"
        ) from None
    # Dask would log tracebacks for failures that the sweep reports briefly or recovers from.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client
