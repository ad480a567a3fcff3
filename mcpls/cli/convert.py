"""The command `mcpls convert`."""

from pathlib import Path

import click

from mcpls.cli.output import PATH, notice
from mcpls.cli.reading import Reading, input_files, read_task, reading_options, show_notices
from mcpls.support.files import check_output
from mcpls.support.problems import MCP
from mcpls.support.text import plural


@click.command()
@click.argument("file", metavar="IN")
@click.argument("output", metavar="OUT", type=PATH)
@click.option(
    "--to",
    metavar="FORMAT",
    help="dimacs, dimacs-binary, pace, metis, mtx or edges.  [default: by the suffix of OUT]",
)
@click.option("--complement", is_flag=True, help="Write the complement of the graph.")
@reading_options
def convert(file: str, output: Path, to: str | None, complement: bool, reading: Reading) -> None:
    """Write a graph in another format.

    IN is any graph that solve reads. OUT is compressed if it ends in .gz, .bz2 or .xz; - is
    standard input or output. An edge list keeps the ids. The other formats number vertices from 1,
    and list the old ids in comments. DIMACS and METIS keep vertex weights.

    \b
      mcpls convert network.graphml network.clq
      mcpls convert kinship.csv unrelated.graph --min-value 0.0884 --complement
    """
    from mcpls.io.convert import export, output_format
    from mcpls.io.files.formats import WITH_WEIGHTS

    format = output_format(output, to)
    check_output(output, input_files(file, reading))
    task = read_task(file, MCP, reading, uses_own_weights=format in WITH_WEIGHTS)
    graph, weights = task.graph, task.weights
    show_notices(graph.name, task.notices)
    about = f"the complement of {graph.name}" if complement else graph.name
    if complement:
        graph = graph.complement()
    for text in export(graph, weights, output, format, about):
        notice(text)
    if str(output) != "-":
        notice(f"wrote {output}: {plural(graph.n, 'vertex')}, {plural(graph.m, 'edge')}")
