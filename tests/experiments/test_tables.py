"""Tables in Markdown and LaTeX keep names as text, and numbers as they were rounded."""

from markdown_it import MarkdownIt
from rotlinks.experiments.tables import write_table


def test_markdown_shows_every_name_as_it_is(tmp_path):
    names = [
        "a|b",
        "_a_",
        "a_b",
        "5%",
        "<b>",
        "a\\",
        r"a\|b",
        "*a*",
        "[a](b)",
        "&lt;",
        "`a`",
        "车床",
    ]
    write_table(tmp_path / "t", ["a|b", "name"], [[name, "007"] for name in names])
    tokens = MarkdownIt().enable("table").parse((tmp_path / "t.md").read_text("utf-8"))
    cells = [[(x.type, x.content) for x in token.children] for token in tokens if token.children]
    assert cells[0::2] == [[("text", name)] for name in ["a|b", *names]]
    assert cells[3::2] == [[("text", "007")]] * len(names)


def test_latex_escapes_names_and_aligns_numbers_right(tmp_path):
    rows = [["1.50", 1234567.89], ["[a]_5%", None], ["*|<\\", 0.00001]]
    write_table(tmp_path / "t", ["name", "gap %"], rows)
    assert [" ".join(x.split()) for x in (tmp_path / "t.tex").read_text().splitlines()] == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"name & gap \% \\",
        r"\hline",
        r"1.50 & 1234567.9 \\",
        r"{[}a]\_5\% & \\",
        r"{*}\textbar{}\textless{}\textbackslash{} & 1e-05 \\",
        r"\hline",
        r"\end{tabular}",
    ]
