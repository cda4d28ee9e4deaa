"""Nights from bare arrays: NumPy, MATLAB and HDF5 files."""

from sleepviewer.recording.arrays.samples import ArraySamples

__all__ = ["ArraySamples"]
