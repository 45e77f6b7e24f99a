"""A card statement: keep the right merchants, net off cancellations, and say whose card it is."""

import polars as pl

from intake.messages import N_
from intake.reading.findings import Findings, Question, some
from intake.reading.mapping import Mapping
from intake.sheets import Statement

_MOST_QUESTIONS = 500

col = pl.col


def signed(records: pl.DataFrame, statement: Statement, figures: list[str]) -> pl.DataFrame:
    """Some issuers write a cancellation as a negative amount, and some only mark it."""
    marked = col(statement.status.name).str.contains("(?i)취소|환불|cancel|refund|void|revers")
    marked &= ~col(statement.status.name).str.contains("(?i)미취소|취소 ?(?:안|아님|없)")
    return records.with_columns(
        pl.when(marked).then(-col(name).abs()).otherwise(name).alias(name) for name in figures
    )


def _kept(
    records: pl.DataFrame,
    statement: Statement,
    mapping: Mapping,
    figures: list[str],
    found: Findings,
) -> pl.DataFrame:
    merchant, trade = col(statement.merchant.name), col(statement.trade.name)
    words = pl.concat_str(trade, merchant, separator=" ", ignore_nulls=True)
    # A row that names its asset, and no trade, is from the asset's own log.
    unsorted = trade.is_null() & (merchant.is_null() | col(statement.asset).is_not_null())
    measured = pl.any_horizontal(
        False, *(col(n).is_not_null() for n in figures if n != statement.amount)
    )
    likely = pl.coalesce(trade, merchant).str.contains(statement.keep) & ~words.str.contains(
        statement.drop
    )
    chosen = (
        merchant.replace_strict(mapping.merchants, default=None, return_dtype=pl.Boolean)
        if mapping.merchants
        else pl.lit(None, pl.Boolean)
    )
    records = records.with_columns(kept=pl.coalesce(chosen, unsorted | measured | likely, False))
    dropped = records.filter(~col("kept"))
    counts = dropped.group_by(merchant, maintain_order=True).len().drop_nulls()
    for name, count in counts.head(_MOST_QUESTIONS).rows():
        found.ask(Question("merchants", statement.merchant.name, name, count))
    found.skip(dropped["row"], N_("another kind of merchant"))
    if counts.height:
        found.note(N_("Merchants that were left out: {names}."), names=some(counts[:, 0]))
    return records.filter("kept").drop("kept")


def _netted(
    records: pl.DataFrame, statement: Statement, figures: list[str], found: Findings
) -> pl.DataFrame:
    """Take each cancellation off its purchase: by approval number, else by merchant and amount."""
    amount, approval = col(statement.amount), col(statement.approval.name)
    if not (records[statement.amount] < 0).any():
        return records
    by_amount = pl.format("{} {}", col(statement.merchant.name).fill_null(""), amount.abs())
    records = records.with_columns(
        purchase=pl.format(
            "{} {}", col(statement.card.name).fill_null(""), approval.fill_null(by_amount)
        ),
        cancels=(amount < 0).fill_null(False),
    )
    # Without an approval number, the nth cancellation pairs with the nth such purchase.
    turn = pl.when(approval.is_null()).then(pl.int_range(pl.len()).over("purchase", "cancels"))
    pair = ("purchase", "turn")
    records = records.with_columns(turn=turn).with_columns(
        touched=col("cancels").any().over(pair),
        net=amount.sum().over(pair),
        keeper=col("row") == col("row").filter(~col("cancels")).min().over(pair),
    )
    excess = col("touched") & (col("net") < 0)
    found.each(
        records.filter(excess, "cancels"),
        statement.amount,
        N_(
            "This cancels a purchase that is not in the file. Leave this row out, and correct the "
            "purchase if it was imported earlier."
        ),
    )
    netted = col("touched") & ~excess
    records = records.with_columns(
        pl.when(netted & col(name).is_not_null())
        .then(col(name).sum().over(pair))
        .otherwise(name)
        .alias(name)
        for name in figures
    )
    gone = netted & (~col("keeper") | (col("net") == 0))
    found.skip(records.filter(gone)["row"], N_("cancelled, or netted off its purchase"))
    return records.filter(~gone).drop("purchase", "cancels", "turn", "touched", "net", "keeper")


def _assigned(
    records: pl.DataFrame, statement: Statement, mapping: Mapping, found: Findings
) -> pl.DataFrame:
    card, asset = col(statement.card.name), col(statement.asset)
    owners = {}
    for text, count in (
        records.filter(asset.is_null())
        .group_by(card, maintain_order=True)
        .len()
        .drop_nulls()
        .rows()
    ):
        owners[text] = mapping.owner_of(text)
        if len(owners) <= _MOST_QUESTIONS:
            found.ask(Question("cards", statement.asset, text, count))
    if not owners:
        return records
    records = records.with_columns(
        asset.fill_null(card.replace_strict(owners, default=None, return_dtype=pl.String))
    )
    found.each(
        records.filter(asset.is_null(), card.is_not_null()),
        statement.asset,
        N_("The card {card} is not assigned to a vehicle yet."),
        card=card,
    )
    found.skip(records.filter(asset == "")["row"], N_("a card that is no vehicle's"))
    return records.filter(asset.ne_missing(""))


def purchases(
    records: pl.DataFrame,
    statement: Statement,
    mapping: Mapping,
    figures: list[str],
    found: Findings,
) -> pl.DataFrame:
    records = _netted(_kept(records, statement, mapping, figures, found), statement, figures, found)
    return _assigned(records, statement, mapping, found)
