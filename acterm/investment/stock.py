"""What a terminal owns as the years go by: units come, wear out, and can be bought from a certain year on."""

from collections.abc import Iterable, Mapping, Sequence
from math import floor, inf
from typing import NamedTuple

from acterm.scenario.model import Finance
from acterm.terminal.assets import Asset, Batch

_ROUNDING = 1e-9


class Stock(NamedTuple):
    """What is owned at the start and what has been bought. `bought` is in the order of `assets`.

    The orders up to the year `committed_until` are fixed, so that nothing can be added to them.
    """

    assets: tuple[Asset, ...]
    finance: Finance
    first_year: int
    bought: tuple[tuple[Batch, ...], ...]
    committed_until: int | None = None

    @classmethod
    def at_the_start(cls, assets: Sequence[Asset], finance: Finance, first_year: int) -> "Stock":
        return cls(tuple(assets), finance, first_year, ((),) * len(assets))

    @property
    def years(self) -> range:
        """The years that are planned."""
        return range(self.first_year, self.first_year + self.finance.years)

    @property
    def purchases(self) -> list[tuple[Asset, Batch]]:
        return [(asset, batch) for asset, batches in zip(self.assets, self.bought, strict=True) for batch in batches]

    def batches_of(self, asset: Asset) -> tuple[Batch, ...]:
        """Those that were there at the start, and then those that have been bought."""
        return (*asset.batches, *self.bought[self.assets.index(asset)])

    def end_of(self, asset: Asset, batch: Batch) -> float:
        """When a batch leaves service: at the end of its life, or once another could have come. With no life, never."""
        if not batch.life:
            return inf
        return max(batch.enters + batch.life, self.first_year, asset.first_arrival(self.finance))

    def has_left(self, asset: Asset, batch: Batch, year: int) -> bool:
        """Whether a batch is gone in this year. It is for all of the year in which it ends."""
        return self.end_of(asset, batch) < year + 1 - _ROUNDING and (batch.kind is None or batch.year < year)

    def is_there(self, asset: Asset, batch: Batch, year: int) -> bool:
        return batch.year <= year and not self.has_left(asset, batch, year)

    def owned(self, year: int) -> dict[str, int]:
        return {
            asset.name: sum(each.units for each in self.batches_of(asset) if self.is_there(asset, each, year))
            for asset in self.assets
        }

    def can_get(self, asset: Asset, year: int) -> bool:
        """Whether new units can still be ordered in time to enter service in this year."""
        is_open = self.committed_until is None or asset.order_year(year) > self.committed_until
        return bool(asset.life) and is_open and year >= asset.first_arrival(self.finance)

    def successor(self, asset: Asset, batch: Batch, year: int) -> Batch | None:
        """The batch that enters just as this one ends, with the same life; None unless it ends in this year."""
        end = self.end_of(asset, batch)
        if not self.has_left(asset, batch, year) or floor(end + _ROUNDING) != year:
            return None
        return Batch(batch.units, round(end, 9), batch.life, "replacement")

    def adding(self, asset: Asset, batches: Iterable[Batch]) -> "Stock":
        """Buy these batches. They are replacements up to the number of units that have left, and then growth."""
        place = self.assets.index(asset)
        bought = list(self.bought[place])
        for batch in sorted(batches, key=lambda each: (each.year, each.kind != "replacement")):
            left = sum(each.units for each in (*asset.batches, *bought) if self.has_left(asset, each, batch.year))
            unreplaced = left - sum(each.units for each in bought if each.kind == "replacement")
            replacing = min(max(unreplaced, 0), batch.units)
            parts = (
                batch._replace(units=replacing, kind="replacement"),
                batch._replace(units=batch.units - replacing, kind="growth"),
            )
            bought += [part for part in parts if part.units]
        return self._replace(bought=(*self.bought[:place], tuple(bought), *self.bought[place + 1 :]))

    def having(self, needed: Mapping[str, int], year: int) -> "Stock":
        """Buy what is lacking of these counts, or a least order, as far as that can be in service by this year."""
        stock, owned = self, self.owned(year)
        for asset in self.assets:
            if needed[asset.name] > owned[asset.name] and self.can_get(asset, year):
                lacking, batches = max(needed[asset.name] - owned[asset.name], asset.least_order), []
                for each in filter(None, (self.successor(asset, batch, year) for batch in self.batches_of(asset))):
                    batches.append(each._replace(units=min(each.units, lacking)))
                    lacking -= batches[-1].units
                stock = stock.adding(asset, [*batches, Batch(lacking, year, asset.life, "growth")])
        return stock

    def committed(self, until: int) -> "Stock":
        """Keep only the purchases that are ordered by this year, and fix them."""
        first = tuple(
            tuple(batch for batch in batches if asset.order_year(batch.year) <= until)
            for asset, batches in zip(self.assets, self.bought, strict=True)
        )
        return self._replace(bought=first, committed_until=until)
