"""Draws a room's decay curves and its impulse response."""

from pathlib import Path
from typing import Any

import numpy as np

from .axes import add_grid
from .spectra import Array


def read_first_channel(path: Path) -> tuple[int, Array]:
    """The rate and the samples of a WAV file of floats, as tdbem writes it."""
    content = path.read_bytes()
    chunks, start = {}, 12
    while start + 8 <= len(content):
        size = int.from_bytes(content[start + 4:start + 8], "little")
        chunks[content[start:start + 4]] = content[start + 8:start + 8 + size]
        start += 8 + size + size % 2
    channels = int.from_bytes(chunks[b"fmt "][2:4], "little")
    return (int.from_bytes(chunks[b"fmt "][4:8], "little"),
            np.frombuffer(chunks[b"data"], "<f4")[::channels].astype(float))


def draw_decay(row: Any, directory: Path, summary: dict[str, Any], source: int) -> None:
    rate, impulse = read_first_channel(directory / f"impulse_{source}.wav")
    times = summary["impulse_start"] + np.arange(len(impulse)) / rate
    curves, wave = row.subplots(1, 2, width_ratios=(3, 2))
    table: Any = np.genfromtxt(directory / "decay.csv", delimiter=",", names=True).reshape(-1)
    spectrum = np.fft.rfft(impulse, 2 * len(impulse))
    frequencies = np.maximum(np.fft.rfftfreq(2 * len(impulse), 1 / rate), 1e-9)
    for octave in table[(table["source"] == source) & (table["probe"] == 1)]:
        ratio = frequencies / octave["frequency"]
        s = 1j * np.sqrt(2) * (ratio - 1 / ratio)  # A Butterworth band-pass of order 3.
        energy = np.fft.irfft(spectrum / ((s + 1) * (s * s + s + 1)))[:len(impulse)] ** 2
        later = np.cumsum(energy[::-1])[::-1]
        known = "" if np.isnan(octave["t30"]) else f", T30 = {octave['t30']:.2f} s"
        curves.plot(times, 10 * np.log10(np.maximum(later / later[0], 1e-30)),
                    label=f"{octave['frequency']:g} Hz{known}")
    curves.set(ylim=(-55, 2), ylabel="decay at probe 1 (dB)")
    if curves.lines:
        curves.legend(frameon=False, fontsize=9)
    wave.plot(times, impulse, linewidth=0.7)
    wave.set_ylabel("impulse response at probe 1")
    for axes in (curves, wave):
        axes.set(xlabel="time (s)", xlim=(times[0], min(times[-1], summary["duration"])))
        add_grid(axes)
