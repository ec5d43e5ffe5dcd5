from pathlib import Path
from typing import Annotated, Any

import typer

from exactopt.cli.options import Command, Json, option, with_flags
from exactopt.cli.shared import Flags, print_json
from exactopt.problems.keys import KEYS


def _flag(name: str, text: str) -> Any:
    return option(name, text, "A claim in flags")


def _with_method_flags(command: Command) -> Command:
    return with_flags(command, {name: _flag(name, key.help) for name, key in KEYS.items() if key.in_claims})


@_with_method_flags
def prove(
    flags: Flags,
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="CLAIM", help="Claim files, folders of them, or built-in names. Default: all built-in."),
    ] = None,
    given: Annotated[list[str] | None, _flag("given", "Names and kinds, such as B=spd,s=vector.")] = None,
    method: Annotated[str | None, _flag("method", "The method whose runs the claim is about.")] = None,
    other: Annotated[str | None, _flag("other", "A second method, whose quantities are x_other and so on.")] = None,
    B0: Annotated[str | None, _flag("B0", "The first approximation: spd for any, or a formula such as 2*I.")] = None,
    H0: Annotated[str | None, _flag("H0", "Its inverse, in place of B0.")] = None,
    let: Annotated[list[str] | None, _flag("let", "A definition, such as r=y-B*s. May be repeated.")] = None,
    assume: Annotated[list[str] | None, _flag("assume", "An assumption. May be repeated.")] = None,
    claim: Annotated[list[str] | None, _flag("claim", "The relation that is claimed.")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write the proof or counterexample: .tex, .pdf, .md or .html.")
    ] = None,
    fragment: Annotated[
        bool, typer.Option("--fragment", help="Write a part to include, not a whole document.")
    ] = False,
    seed: Annotated[int, typer.Option("--seed", help="Another seed gives other test cases.")] = 0,
    as_json: Json = False,
) -> None:
    """Prove a claim for every dimension, or refute it with an exact counterexample.

    \b
    Examples:
      exactopt prove
      exactopt prove sr1-secant -o proof.pdf
      exactopt prove claim.toml --json
      exactopt prove --given B=spd,x=vector --claim "x'*inv(B)*x >= 0"
      exactopt prove --method cg --assume "i < j" --claim "g_i'*g_j == 0"
    """
    from exactopt.claims.catalogue import catalogue, claim_files
    from exactopt.claims.prover import settle
    from exactopt.claims.reading import build_claim, read_claim
    from exactopt.problems.settings import Setting, flag_of
    from exactopt.render.paper import formats
    from exactopt.render.proofs import text as verdict_text
    from exactopt.render.terminal import console, progress

    if output:
        formats.format_of(output, fragment=fragment)
    keys = {"given": given, "method": method, "other": other, "let": let, "assume": assume, "claim": claim}
    keys |= {"B0": B0, "H0": H0, **flags}
    written = {key: Setting(raw, flag_of(key)) for key, raw in keys.items() if raw}
    paths = [path for name in names or [] for path in claim_files(name)]
    if not paths and not written:
        paths = list(catalogue().values())
    claims = [*map(read_claim, paths), *([build_claim(written, "claim", "the flags")] if written else [])]
    verdicts = []
    with progress("claims", len(claims)) as advance:
        for each in claims:
            verdicts.append(settle(each, seed))
            advance(len(verdicts))
    if output:
        from exactopt.render.proofs.paper import proof_paper

        formats.write_paper(proof_paper(verdicts), output, fragment=fragment, inputs=paths)
    if as_json:
        print_json({"claims": [verdict_text.verdict_json(verdict) for verdict in verdicts]})
    elif len(verdicts) == 1:
        print(verdict_text.verdict_report(verdicts[0]))
    else:
        console().print(verdict_text.verdict_table(verdicts))
        surprises = (verdict_text.verdict_report(verdict) for verdict in verdicts if not verdict.as_expected)
        print("", *surprises, verdict_text.verdict_summary(verdicts), sep="\n")
    raise typer.Exit(int(not all(verdict.as_expected for verdict in verdicts)))
