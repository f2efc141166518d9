"""`spreadscope fetch`: public series into the library."""

from pathlib import Path

import click


@click.command("fetch")
@click.argument("source")
@click.argument("codes", nargs=-1, required=True)
@click.option(
    "--file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="For a recipe: the file of the series that it would otherwise substitute.",
)
@click.option(
    "--offline", is_flag=True, help="For a recipe: use the series already in the library."
)
def command(source: str, codes: tuple[str, ...], file: Path | None, offline: bool) -> None:
    """Fetch public series by code, or build a view of them from a recipe.

    \b
    spreadscope fetch boe IUMBV34 IUQABEDR
    spreadscope fetch ons L55O
    spreadscope fetch fred GS2
    spreadscope fetch ecb MIR.M.U2.B.A2C.A.R.A.2250.EUR.N
    spreadscope fetch hkma hk-interbank-ir-periodaverage/ir_3m
    spreadscope fetch fdic OVER50BN
    spreadscope fetch recipe uk-stress   (or hk-margins, us-banks, us-decomposition)
    """
    from tqdm import tqdm

    from dashboard.library.fetch.gather import fetch
    from dashboard.library.fetch.recipes import build, read_original, recipe_named

    if source != "recipe" and (file or offline):
        raise click.UsageError("--file and --offline are for a recipe.")
    if source == "recipe" and len(codes) > 1:
        raise click.UsageError("Name one recipe at a time.")
    shape = "Fetching: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1.0, bar_format=shape, delay=1, miniters=0, leave=False, disable=None) as bar:

        def progress(fraction: float) -> None:
            bar.update(fraction - bar.n)

        cost = ""
        if source == "recipe":
            recipe = recipe_named(codes[0])
            original = read_original(recipe, file, file.name) if file else None
            lines = build(recipe, offline=offline, original=original, progress=progress)
            if recipe.original and recipe.uses_substitute():
                cost = f"Note: {recipe.original.cost} --file takes {recipe.original.file}."
        else:
            lines = fetch(source, codes, progress)
    click.echo("\n".join(lines))
    if cost:
        click.echo(cost, err=True)
