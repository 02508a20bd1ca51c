import pytest

from shabdseema.cli.recordings import Recordings
from shabdseema.utterance import Utterance


@pytest.mark.parametrize(
    ("identifier", "clip"),
    [
        ("a.1", "a.1.FLAC"),
        ("b.wav", "b.wav"),
        ("C:\\old\\b.mp3", "b.wav"),
        ("0", "talk.ogg"),
        ("c", "c.opus"),
        ("d", "d.m4a"),
    ],
)
def test_a_clip_is_found_by_id_by_path_or_by_the_inputs_name(tmp_path, identifier, clip):
    for name in ("a.1.FLAC", "a.1.TextGrid", "b.wav", "talk.ogg", "c.opus", "d.m4a"):
        (tmp_path / name).touch()
    attached = Recordings(tmp_path, None).attach(Utterance("घर", id=identifier), "talk")
    assert attached.audio == tmp_path / clip
