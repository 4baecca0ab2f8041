"""Downloads are tested only against a server of our own on loopback."""

import csv
import functools
import hashlib
import threading
import time
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pooch
import pytest
import rotlinks as rl
from rotlinks.datasets import catalogue

CONTENT = b"2\n0 1\n2 0\n0 3\n3 0\n"


@pytest.fixture
def faults():
    """The mirror's first answers. Each is a status with headers, or `None` to hang up."""
    return []


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(time, "sleep", (taken := []).append)
    return taken


@pytest.fixture
def mirror(tmp_path, monkeypatch, faults):
    """Serves a made-up data set called "tiny", and yields the path of the served file."""
    served = tmp_path / "served" / "qaplib" / "tiny.dat"
    served.parent.mkdir(parents=True)
    served.write_bytes(CONTENT)
    entry = catalogue.Entry("qaplib", "tiny", 9, True, (hashlib.sha256(CONTENT).hexdigest(),))
    monkeypatch.setitem(catalogue.entries(), "tiny", entry)
    monkeypatch.setattr(pooch, "os_cache", lambda _: tmp_path / "cache")

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not faults:
                super().do_GET()
            elif fault := faults.pop(0):
                self.send_response(fault[0])
                for header in fault[1].items():
                    self.send_header(*header)
                self.end_headers()

    handler = functools.partial(Handler, directory=tmp_path / "served")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("ROTLINKS_DATA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("ROTLINKS_DATA", raising=False)
        yield served
        server.shutdown()


def test_a_download_is_cached(mirror):
    assert rl.datasets.load("tiny").problem.cost([0, 1]) == 9
    mirror.unlink()
    assert rl.datasets.load("tiny").best_known == 9


def test_a_wrong_download_is_not_kept(mirror, tmp_path):
    mirror.write_bytes(CONTENT + b"9")
    with pytest.raises(rl.InputError, match="not the published file"):
        rl.datasets.load("tiny")
    assert not (tmp_path / "cache/qaplib/tiny.dat").exists()


def test_a_failed_download_says_which_file_to_put_where(mirror, tmp_path, pauses):
    mirror.unlink()
    with pytest.raises(rl.InputError, match="HTTP 404") as failure:
        rl.datasets.load("tiny")
    assert pauses == []
    assert str(tmp_path / "cache" / "qaplib" / "tiny.dat") in str(failure.value)


def test_a_busy_server_is_tried_again_after_the_pause_that_it_asks_for(mirror, faults, pauses):
    faults += [(503, {}), (429, {"Retry-After": "7"}), None]
    assert rl.datasets.load("tiny").best_known == 9
    assert pauses == [0.5, 7, 5]


def test_a_download_that_is_cut_short_is_tried_again(mirror, faults, pauses):
    faults += [(200, {"Content-Length": "99"})]
    assert rl.datasets.load("tiny").best_known == 9
    assert pauses == [0.5]


def test_a_server_that_stays_busy_is_given_up_with_its_status(mirror, faults, pauses):
    faults += [(503, {"Retry-After": "Fri, 31 Dec 2100 23:59:59 GMT"})] * 9
    with pytest.raises(rl.InputError, match=r"\(HTTP 503 Service Unavailable, 4 tries\)"):
        rl.datasets.load("tiny")
    assert pauses == [30] * 3


def test_the_data_folder_comes_first_and_is_checked(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("ROTLINKS_DATA", str(tmp_path / "served"))
    assert "Burkard" in rl.datasets.load("tiny").credit
    assert not (tmp_path / "cache").exists()
    mirror.write_bytes(CONTENT + b"9")
    with pytest.raises(rl.InputError, match="SHA-256 differs"):
        rl.datasets.load("tiny")


def test_the_catalogue_matches_the_published_sources(data):
    lists = [(data / x / "sources.csv").read_text().splitlines() for x in ("", "blocks", "rows")]
    published = {(row["url"], row["sha256"]) for lines in lists for row in csv.DictReader(lines)}
    ours = {
        (entry.address(file), checksum)
        for entry in catalogue.entries().values()
        for file, checksum in zip(entry.files, entry.checksums, strict=True)
    }
    assert ours == published
    assert len(rl.datasets.names("qaplib")) == 136
    assert rl.datasets.load("tai27e01").best_known == 2558


def test_the_problems_of_unequal_areas_load_without_their_fillers(data):
    listed = csv.DictReader((data / "blocks/best_known.csv").read_text().splitlines())
    best = {row["name"]: float(row["best_known"]) for row in listed}
    loaded = {name: rl.datasets.load(name.upper()) for name in rl.datasets.names("blocks")}
    assert {x.name: x.best_known for x in loaded.values()} == best
    counts = {name: len(loaded[name].problem.sizes) for name in ("Ba12", "Ba14", "SC35", "Du62")}
    assert counts == {"Ba12": 12, "Ba14": 13, "SC35": 35, "Du62": 62}
    assert loaded["Ba14"].problem.sizes[-2:] == (rl.Size(1, min_side=1), rl.Size(1))
    assert loaded["vC10Ea"].problem.hall == rl.Hall(25, 51, distance="euclidean")
