"""Downloads are tested only against a server of our own on loopback."""

import csv
import functools
import hashlib
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pooch
import pytest
import rotlinks as rl
from rotlinks.datasets import catalogue

CONTENT = b"2\n0 1\n2 0\n0 3\n3 0\n"


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Serves a made-up data set called "tiny", and gives its file."""
    served = tmp_path / "served" / "qaplib" / "tiny.dat"
    served.parent.mkdir(parents=True)
    served.write_bytes(CONTENT)
    entry = catalogue.Entry("qaplib", "tiny", 9, True, (hashlib.sha256(CONTENT).hexdigest(),))
    monkeypatch.setitem(catalogue.entries(), "tiny", entry)
    monkeypatch.setattr(pooch, "os_cache", lambda _: tmp_path / "cache")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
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


def test_a_failed_download_says_which_file_to_put_where(mirror, tmp_path):
    mirror.unlink()
    with pytest.raises(rl.InputError) as failure:
        rl.datasets.load("tiny")
    assert str(tmp_path / "cache" / "qaplib" / "tiny.dat") in str(failure.value)


def test_the_data_folder_comes_first_and_is_checked(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("ROTLINKS_DATA", str(tmp_path / "served"))
    assert "Burkard" in rl.datasets.load("tiny").credit
    assert not (tmp_path / "cache").exists()
    mirror.write_bytes(CONTENT + b"9")
    with pytest.raises(rl.InputError, match="SHA-256 differs"):
        rl.datasets.load("tiny")


def test_the_catalogue_matches_the_published_sources(data):
    with (data / "sources.csv").open() as file:
        published = {(row["url"], row["sha256"]) for row in csv.DictReader(file)}
    ours = {
        (f"{catalogue.ADDRESSES[entry.collection]}/{file}", checksum)
        for entry in catalogue.entries().values()
        for file, checksum in zip(entry.files, entry.checksums, strict=True)
    }
    assert ours == published
    assert len(rl.datasets.names("qaplib")) == 136
    assert rl.datasets.load("tai27e01").best_known == 2558
