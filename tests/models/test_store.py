import json
import zipfile

import numpy as np
import pytest

from shabdseema import ModelError
from shabdseema.models.store import Part, model_folder, read_part, write_part

PART = Part({"level": 0.25}, {"weights": np.arange(5000, dtype=np.float32)})


@pytest.fixture
def path(tmp_path):
    write_part(tmp_path, "some", PART)
    return tmp_path / "some.part"


def test_a_part_comes_back_whole(path):
    part = read_part(path.parent, "some")
    assert part.settings == PART.settings
    assert np.array_equal(part.arrays["weights"], PART.arrays["weights"])


def test_the_same_figures_give_the_same_bytes(path, tmp_path):
    write_part(tmp_path / "again", "some", PART)
    assert (tmp_path / "again" / "some.part").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    "damage",
    [
        lambda good: b"",
        lambda good: good[: len(good) // 2],
        lambda good: good[:900] + bytes([good[900] ^ 1]) + good[901:],
        lambda good: b"not a model",
    ],
)
def test_damage_is_refused(path, damage):
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ModelError, match=r"some\.part: the model is damaged"):
        read_part(path.parent, "some")


def test_a_later_format_is_refused(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.json", json.dumps({"format_version": 99}))
    with pytest.raises(ModelError, match=r"format version 99.*upgrade"):
        read_part(path.parent, "some")


def test_a_pickle_is_never_loaded(path):
    header = {"format_version": 1, "part": "some", "settings": {}, "arrays": ["x"]}
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.json", json.dumps(header))
        with archive.open("x.npy", "w") as member:
            np.save(member, np.array([{}], object))
    with pytest.raises(ModelError, match="damaged"):
        read_part(path.parent, "some")


def test_a_renamed_or_missing_part_is_refused(path):
    path.rename(path.with_stem("other"))
    with pytest.raises(ModelError, match="holds the part 'some'"):
        read_part(path.parent, "other")
    with pytest.raises(ModelError, match="missing"):
        read_part(path.parent, "some")
    with pytest.raises(ModelError, match="no model here"):
        model_folder(path)
