"""Adding and removing records so that all of it counts at one moment, and nobody waits long.

A small change is one transaction. A large one first makes the sites, vehicles and so on that its
rows link to, then loads the rows where nobody sees them, and ends with one short transaction.
Its `Stage` names all that must go if it never gets there.
"""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import Any

import polars as pl
from django.apps import apps
from django.db import connection, models, transaction
from django.db.models import ProtectedError

from accounts.models import AuditEntry, Membership, Organisation, Site, current_organisation
from accounts.models.base import OvertakenError
from intake import bulk, hiding
from intake.messages import N_, Refusal
from intake.models import Stage
from intake.reading import Progress

logger = logging.getLogger(__name__)

LARGE = 10_000
"""Rows added and removed, from which on a change is staged."""
LOADING = "jangbu.loading"
"""A PostgreSQL setting. While it is on, triggers leave locking the years to the last step."""
TURN_SECONDS = 0.25  # Each commit rewrites many index pages, so shorter turns write far more.
_LONGEST_RETRY = 0.11
_MOST_TURNS_GIVEN = 3
_ROWS_A_PIECE = 1000
_ROWS_A_COPY = 50_000

Frames = Mapping[Any, pl.DataFrame]
"""By model, rows as `bulk.insert_frame` takes them."""
Thing = dict[str, Any]
"""A `model` and an `id`."""
Piece = Callable[[], Any]


def thing_of(instance: models.Model) -> Thing:
    return {"model": instance._meta.label_lower, "id": instance.pk}


def discard(thing: Thing) -> list[str]:
    """Delete what an import made. Gives its name if it stays, having been used or edited."""
    instance = apps.get_model(thing["model"]).objects.filter(pk=thing["id"]).first()
    if instance is None:
        return []
    edited = AuditEntry.of(instance).exclude(action=AuditEntry.Action.CREATED).exists()
    if edited or (
        isinstance(instance, Site) and Membership.objects.filter(sites=instance).exists()
    ):
        return [str(instance)]
    try:
        instance.delete()
    except ProtectedError:
        return [str(instance)]
    return []


@contextmanager
def _turn(stage: Stage) -> Iterator[None]:
    """A transaction, unless another attempt at the job has taken the stage over."""
    with transaction.atomic():
        ours = Stage.objects.select_for_update(no_key=True).filter(pk=stage.pk, open=stage.open)
        if not ours.values_list("pk"):
            raise OvertakenError
        yield


def _others_writes() -> int:
    """A number that changes whenever another connection has committed."""
    with connection.cursor() as cursor:
        return cursor.execute("PRAGMA data_version").fetchone()[0]


def _pause(held_seconds: float) -> None:
    """SQLite keeps no queue. A writer tries again within half of its wait so far, or 0.1 s.

    A job is many transactions in a row, so the pause goes on while others are using it.
    """
    if not hiding.is_needed():
        return
    seen, end = _others_writes(), time.monotonic() + _MOST_TURNS_GIVEN * held_seconds
    time.sleep(min(held_seconds / 2, _LONGEST_RETRY))
    while seen != (seen := _others_writes()) and time.monotonic() < end:
        time.sleep(_LONGEST_RETRY)


def _in_turns(stage: Stage, pieces: Iterable[Piece], last: Piece = lambda: None) -> None:
    """As many pieces in each transaction as fit into a turn, and then `last`."""
    waiting = iter(pieces)
    for first in waiting:
        with _turn(stage):
            start = time.monotonic()
            for each in chain([first], waiting):
                each()
                if time.monotonic() - start >= TURN_SECONDS:
                    break
            last()
        _pause(time.monotonic() - start)


class Writer:
    """Writes inside one transaction."""

    staged = False

    def __init__(self, progress: Progress) -> None:
        self.progress, self.written = progress, 0
        self.made: list[Thing] = []
        self.unneeded: list[Thing] = []
        """To be discarded once the removed rows are gone."""
        self.left: list[str] = []
        """Afterwards, the names of the `unneeded` things that had to stay."""

    def make(self, instances: Iterable[models.Model]) -> None:
        """Save new things for rows to link to. They must bear on no figure by themselves."""
        for instance in instances:
            instance.save()
            self.made.append(thing_of(instance))

    def _insert(self, model: Any, rows: pl.DataFrame, total: int) -> None:
        bulk.insert_frame(model, rows)
        before, self.written = self.written, self.written + rows.height
        if 100 * before // total < 100 * self.written // total:
            self.progress(self.written / total)

    @contextmanager
    def adding(self, frames: Frames) -> Iterator[None]:
        """The block is part of the transaction from which the rows count."""
        yield
        for model, rows in frames.items():
            self._insert(model, rows, _height(frames))

    def remove(self, model: Any, ids: pl.Series) -> int:
        """Inside `adding`. Gives how many there were."""
        return bulk.delete_ids(model, ids)


def _height(frames: Frames) -> int:
    return sum(rows.height for rows in frames.values())


def _set(name: str, value: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT set_config(%s, %s, true)", [name, value])


class _Staged(Writer):
    """For PostgreSQL: one transaction, in which the long part locks nothing that others need."""

    staged = True

    def __init__(self, progress: Progress, stage: Stage) -> None:
        super().__init__(progress)
        self.stage = stage

    def make(self, instances: Iterable[models.Model]) -> None:
        save = super().make
        _in_turns(
            self.stage,
            (partial(save, [instance]) for instance in instances),
            last=lambda: Stage.objects.filter(pk=self.stage.pk).update(made=self.made),
        )

    @contextmanager
    def _ending(self) -> Iterator[None]:
        with _turn(self.stage):
            hiding.spans_of(self.stage).delete()
            yield
            Stage.objects.filter(pk=self.stage.pk).update(open=False, made=self.unneeded)

    @contextmanager
    def adding(self, frames: Frames) -> Iterator[None]:
        with transaction.atomic():
            _set(LOADING, "on")
            for model, rows in frames.items():
                for part in rows.iter_slices(_ROWS_A_COPY):
                    self._insert(model, part, _height(frames))
                    # Left to the commit, the links would be checked while the years are locked.
                    connection.check_constraints()
                bulk.analyse(model)
            _set(LOADING, "")
            with self._ending():
                yield


class _Hidden(_Staged):
    """For SQLite: short transactions, with the rows hidden."""

    def _reserve(self, model: Any, rows: pl.DataFrame, total: int) -> pl.DataFrame:
        """Hide the rows' ids. Storing the highest keeps them from being given to other records."""
        if "id" not in rows.columns:
            rows = rows.with_columns(id=hiding.next_id(model) + pl.int_range(pl.len()))
        hiding.hide(self.stage, model, rows["id"])
        self._insert(model, rows.tail(1), total)
        return rows.head(-1)

    @contextmanager
    def adding(self, frames: Frames) -> Iterator[None]:
        total = _height(frames)
        for model, rows in frames.items():
            with _turn(self.stage):
                rest = self._reserve(model, rows, total)
            parts = rest.iter_slices(_ROWS_A_PIECE)
            _in_turns(self.stage, (partial(self._insert, model, part, total) for part in parts))
        with self._ending():
            yield

    def remove(self, model: Any, ids: pl.Series) -> int:
        hiding.hide(self.stage, model, ids)
        return hiding.count(self.stage, model)


def _take_turn() -> None:
    Organisation.objects.select_for_update(no_key=True).get(pk=current_organisation().pk)


def require_none() -> None:
    """For a write to many records, which would miss those on their way. None begins meanwhile."""
    _take_turn()
    if Stage.objects.filter(open=True).exists():
        raise Refusal(N_("A large import is being saved or undone. Try again when that is done."))


def _sweep(stage: Stage, label: str) -> None:
    model, ids = apps.get_model(label), hiding.hidden_ids(stage, label)
    below = ids.head(-1).to_frame().iter_slices(_ROWS_A_PIECE)
    _in_turns(stage, (partial(bulk.delete_ids, model, part["id"]) for part in below))
    with _turn(stage):
        bulk.delete_ids(model, ids.tail(1))
        hiding.spans_of(stage, label).delete()


def _clear(pk: int) -> list[str]:
    left: list[str] = []
    Stage.objects.filter(pk=pk).update(open=False)
    for stage in Stage.objects.filter(pk=pk):
        for label in set(hiding.spans_of(stage).values_list("model", flat=True)):
            _sweep(stage, label)
        _in_turns(stage, (partial(lambda t: left.extend(discard(t)), t) for t in stage.made[::-1]))
        stage.delete()
    return left


def clear() -> None:
    """Remove what a change that was cut short has left. Only for a job in the imports' lane."""
    for pk in Stage.objects.values_list("pk", flat=True):
        _clear(pk)


@contextmanager
def writing(progress: Progress, *, staged: bool) -> Iterator[Writer]:
    """Only a job in the imports' lane may ask for `staged`, and outside any transaction."""
    if not staged:
        with transaction.atomic():
            yield (writer := Writer(progress))
            writer.left = [name for thing in writer.unneeded[::-1] for name in discard(thing)]
        return
    with transaction.atomic():
        _take_turn()
        stage = Stage.objects.create()
    writer = (_Hidden if hiding.is_needed() else _Staged)(progress, stage)
    try:
        yield writer
    finally:
        try:
            writer.left = _clear(stage.pk)
        except Exception:
            # The outcome stands, and what is left counts for nobody.
            logger.exception("An import's remains could not be cleared, and will be later")
