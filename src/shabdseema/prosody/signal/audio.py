"""Read recordings as mono samples at one rate."""

import math
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from shabdseema.arrays import Floats
from shabdseema.errors import InputError, MissingExtraError, optional_library
from shabdseema.files.lines import AUDIO_SUFFIXES

SAMPLE_RATE = 16_000
LOWEST_RATE, HIGHEST_RATE = 4_000, 768_000
SUFFIXES = AUDIO_SUFFIXES
FORMAT_NAMES = "WAV, FLAC, Ogg, Opus, MP3, AIFF, M4A, MP4, WebM or AAC"
_BLOCK_SAMPLES = 1 << 18
_LOUDEST_SAMPLE = 2.0**32
_REMEDY = f"give a complete {FORMAT_NAMES} file"
# What libsndfile cannot read: the start of such a file, its name, and FFmpeg's demuxer for it.
_CONTAINERS = (
    (re.compile(b"....ftyp", re.DOTALL), "M4A or MP4", "mp4"),
    (re.compile(b"\x1a\x45\xdf\xa3"), "WebM or Matroska", "matroska"),
    (re.compile(b"\xff[\xf0\xf1\xf8\xf9]"), "AAC", "aac"),
)
_ID3_HEADER_BYTES = 10
_SHORTEST_GAP_SECONDS = 0.03
"""Containers round their times, and live recorders stamp frames a little early or late."""
_LONGEST_SILENCE_SECONDS = 4 * 3600


def read_audio(path: str | PathLike[str]) -> Floats:
    """A file's samples at SAMPLE_RATE. It is converted in blocks, so only the result is held."""
    try:
        with _seekable(path) as stream:
            opening = _opening_bytes(stream)
            for signature, name, demuxer in _CONTAINERS:
                if signature.match(opening):
                    return _read_with_pyav(stream, name, demuxer)
            return _read_with_soundfile(stream)
    except OSError as error:
        raise InputError(f"cannot open the recording ({error.strerror}); {_REMEDY}", path) from None
    except (InputError, MissingExtraError) as error:
        raise type(error)(error.problem, path) from None


def recordings_in(folder: Path) -> list[Path]:
    """The folder's own recordings, in the order of their names. Hidden files are left out."""
    visible = (file for file in folder.iterdir() if not file.name.startswith("."))
    return sorted(file for file in visible if file.suffix.lower() in SUFFIXES)


def recordings_below(folder: Path) -> list[Path]:
    """The same for a folder and all the folders in it. A file has none."""
    folders = sorted(path for path in [folder, *folder.rglob("*")] if path.is_dir())
    return [recording for each in folders for recording in recordings_in(each)]


def convert_samples(samples: ArrayLike, sample_rate: int) -> Floats:
    """Samples in memory, shaped (time,) or (time, channel), as mono at SAMPLE_RATE."""
    array = np.asarray(samples)
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.dtype.kind not in "fiu" or array.shape[1] > max(len(array), 8):
        raise InputError("give the samples as numbers, shaped (time,) or (time, channel)")
    full_scale = np.iinfo(array.dtype).max if array.dtype in (np.int16, np.int32) else 1
    starts = range(0, len(array), _BLOCK_SAMPLES)
    blocks = ((array[at : at + _BLOCK_SAMPLES] / full_scale).astype(np.float32) for at in starts)
    return _convert(blocks, sample_rate)


def write_wav(samples: Floats, stream: BinaryIO) -> None:
    optional_library("soundfile", "audio").write(
        stream, samples, SAMPLE_RATE, format="WAV", subtype="PCM_16"
    )


@contextmanager
def _seekable(path: str | PathLike[str]) -> Iterator[IO[bytes]]:
    """The decoders seek, so a pipe is copied first. A buffer would hide seeks from libsndfile."""
    with Path(path).open("rb", buffering=0) as stream:
        if stream.seekable():
            yield stream
            return
        with tempfile.TemporaryFile(buffering=0) as copy:
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


def _opening_bytes(stream: IO[bytes]) -> bytes:
    """The first bytes after any ID3 tag, which AAC and MP3 files may both begin with."""
    opening = stream.read(_ID3_HEADER_BYTES)
    if opening.startswith(b"ID3"):
        tag_size = sum(byte << 7 * place for place, byte in enumerate(opening[:5:-1]))
        stream.seek(_ID3_HEADER_BYTES + tag_size)
        opening = stream.read(_ID3_HEADER_BYTES)
    stream.seek(0)
    return opening


def _read_with_soundfile(stream: IO[bytes]) -> Floats:
    soundfile = optional_library("soundfile", "audio")
    try:
        with soundfile.SoundFile(stream.fileno(), closefd=False) as sound:
            return _convert(_blocks(sound), sound.samplerate)
    except soundfile.LibsndfileError:
        raise InputError(f"this is not audio, or is cut short or damaged; {_REMEDY}") from None


def _read_with_pyav(stream: IO[bytes], name: str, demuxer: str) -> Floats:
    """The first audio track."""
    try:
        av = optional_library("av", "media")
    except MissingExtraError as error:
        raise MissingExtraError(
            f"this is {name}; convert it to WAV (ffmpeg -i FILE out.wav), or else {error.problem}"
        ) from None
    try:
        with (
            av.logging.Capture(),  # Older PyAV prints FFmpeg's remarks on its own buffers.
            av.open(stream, "r", format=demuxer, metadata_errors="ignore") as container,
        ):
            if not container.streams.audio:
                raise InputError(f"this {name} file has no audio track; give one with sound")
            return _convert(_on_timeline(av, container), SAMPLE_RATE)
    except InputError:
        raise
    except (av.FFmpegError, ValueError):
        raise InputError(f"this {name} file is cut short or damaged; copy it again") from None


def _on_timeline(av: Any, container: Any) -> Iterator[Floats]:
    """Blocks of samples, with silence where the track starts late or has a gap, as when played."""

    def new_resampler() -> Any:
        # Interleaved, since older PyAV crashes on a frame of eight planes.
        return av.AudioResampler("flt", rate=SAMPLE_RATE, frame_size=_BLOCK_SAMPLES)

    def resampled(frame: Any) -> list[Floats]:
        """None flushes the resampler."""
        return [each.to_ndarray().reshape(each.samples, -1) for each in resampler.resample(frame)]

    resampler = new_resampler()
    reached, silence = max(container.start_time or 0, 0) / av.time_base, 0.0
    for frame in container.decode(audio=0):
        gap = 0.0 if frame.pts is None else frame.time - reached
        if gap >= _SHORTEST_GAP_SECONDS:
            reached, silence = reached + gap, silence + gap
            if silence > _LONGEST_SILENCE_SECONDS:
                raise InputError("the audio's times jump by hours; convert it to WAV")
            yield from resampled(None)
            resampler = new_resampler()
            for left in range(round(gap * SAMPLE_RATE), 0, -_BLOCK_SAMPLES):
                yield np.zeros((min(left, _BLOCK_SAMPLES), 1), np.float32)
        reached += frame.samples / frame.sample_rate
        yield from resampled(frame)
    yield from resampled(None)


def _blocks(sound: Any) -> Iterator[Floats]:
    # The header's length is not trusted: streamed and cut-off files overstate it.
    while len(block := sound.read(_BLOCK_SAMPLES, dtype="float32", always_2d=True)):
        yield block


def _convert(blocks: Iterable[Floats], sample_rate: int) -> Floats:
    if not LOWEST_RATE <= sample_rate <= HIGHEST_RATE:
        raise InputError(
            f"a sample rate of {sample_rate} Hz is not one for speech; "
            f"use {LOWEST_RATE} to {HIGHEST_RATE} Hz"
        )
    mono: Iterable[Floats] = map(_mix_down, blocks)
    if sample_rate != SAMPLE_RATE:
        mono = _resample(mono, int(sample_rate))
    # A bytearray grows in place, where joining a list of blocks would hold the recording twice.
    joined = bytearray()
    for block in mono:
        joined += block.astype(np.float32).tobytes()
    return np.frombuffer(joined, np.float32)


def _mix_down(block: Floats) -> Floats:
    if not (np.abs(block) <= _LOUDEST_SAMPLE).all():
        raise InputError(
            "some samples are not finite, or far too large; export the recording again"
        )
    mixed: Floats = block.mean(axis=1)
    # Channels wired in opposite phase cancel each other.
    cancelled = mixed.std() < 0.1 * block[:, 0].std()
    return block[:, 0] if cancelled else mixed


def _resample(blocks: Iterable[Floats], sample_rate: int) -> Iterator[Floats]:
    """Polyphase resampling, with enough overlap between blocks that no join shows."""
    resample_poly = optional_library("scipy.signal", "audio").resample_poly
    common = math.gcd(SAMPLE_RATE, sample_rate)
    up, down = SAMPLE_RATE // common, sample_rate // common
    margin = down * math.ceil(sample_rate / 100 / down)
    pending = np.zeros(margin, np.float32)
    for block in blocks:
        pending = np.concatenate([pending, block])
        ready = (len(pending) - 2 * margin) // down * down
        if ready > 0:
            converted = resample_poly(pending[: ready + 2 * margin], up, down)
            yield converted[margin * up // down : (margin + ready) * up // down]
            pending = pending[ready:]
    yield resample_poly(pending, up, down)[margin * up // down :]
