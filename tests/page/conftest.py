import pytest
from browser import Report, launched


@pytest.fixture(scope="package")
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="needs playwright, of the test extra")
    with api.sync_playwright() as playwright:
        yield launched(playwright)


@pytest.fixture
def opened(chromium, tmp_path):
    """Opens a saved report, or a result, and afterwards checks that nothing went wrong in it."""
    reports = []

    def open_report(source, **options):
        if hasattr(source, "save"):
            source.save(path := tmp_path / f"plan{len(reports)}.html")
            source = path
        context = chromium.new_context(**{"viewport": {"width": 1300, "height": 1100}} | options)
        context.set_default_timeout(20_000)
        reports.append(Report(context, source))
        return reports[-1]

    yield open_report
    for report in reports:
        report.page.context.close()
    assert [mishap for report in reports for mishap in report.mishaps] == []
