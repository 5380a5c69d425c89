"""What a terminal owns as the years go by: units come, wear out, and are bought again only when they are needed."""

from collections.abc import Mapping, Sequence
from math import floor, inf
from typing import NamedTuple

from acterm.scenario.model import Finance
from acterm.terminal.assets import Asset, Batch

_ROUNDING = 1e-9


class Stock(NamedTuple):
    """What is owned at the start and what has been bought. `bought` is in the order of `assets`."""

    assets: tuple[Asset, ...]
    finance: Finance
    first_year: int
    bought: tuple[tuple[Batch, ...], ...]

    @classmethod
    def at_the_start(cls, assets: Sequence[Asset], finance: Finance, first_year: int) -> "Stock":
        return cls(tuple(assets), finance, first_year, ((),) * len(assets))

    @property
    def purchases(self) -> list[tuple[Asset, Batch]]:
        return [(asset, batch) for asset, batches in zip(self.assets, self.bought, strict=True) for batch in batches]

    def end_of(self, asset: Asset, batch: Batch) -> float:
        """When a batch leaves service: at the end of its life, or once another could have come. With no life, never."""
        if not batch.life:
            return inf
        return max(batch.enters + batch.life, self.first_year, asset.first_arrival(self.finance))

    def _has_left(self, asset: Asset, batch: Batch, year: int) -> bool:
        """Whether a batch is gone in this year. It is for all of the year in which it ends."""
        return self.end_of(asset, batch) < year + 1 - _ROUNDING and (batch.kind is None or batch.year < year)

    def owned(self, year: int) -> dict[str, int]:
        return {
            asset.name: sum(
                batch.units
                for batch in (*asset.batches, *bought)
                if batch.year <= year and not self._has_left(asset, batch, year)
            )
            for asset, bought in zip(self.assets, self.bought, strict=True)
        }

    def can_get(self, asset: Asset, year: int) -> bool:
        return year >= asset.first_arrival(self.finance)

    def having(self, needed: Mapping[str, int], year: int) -> "Stock":
        """Buy what is lacking of these counts, as far as that can be in service by this year."""
        owned, bought = self.owned(year), []
        for asset, batches in zip(self.assets, self.bought, strict=True):
            lacking = needed.get(asset.name, 0) - owned[asset.name]
            if lacking > 0 and asset.life and self.can_get(asset, year):
                batches = (*batches, *self._purchases(asset, batches, lacking, year))
            bought.append(batches)
        return self._replace(bought=tuple(bought))

    def _purchases(self, asset: Asset, bought: Sequence[Batch], units: int, year: int) -> list[Batch]:
        """Divide a purchase into replacements, up to the number that have left, and growth.

        A replacement enters as its forerunner ends, and has the same life.
        """
        gone = [batch for batch in (*asset.batches, *bought) if self._has_left(asset, batch, year)]
        replaced = sum(batch.units for batch in bought if batch.kind == "replacement")
        purchases = []
        for end, count, life in sorted((self.end_of(asset, batch), batch.units, batch.life) for batch in gone):
            unreplaced, replaced = max(count - replaced, 0), max(replaced - count, 0)
            if taken := min(unreplaced, units):
                purchases.append(Batch(taken, end if floor(end + _ROUNDING) == year else year, life, "replacement"))
                units -= taken
        return [*purchases, Batch(units, year, asset.life, "growth")] if units else purchases
