"""MNE and YASA on a night's EEG, EOG and EMG."""

import sys

import mne
import yasa

raw = mne.io.read_raw_edf(sys.argv[1], include=["C4-M1", "E1-M2", "Chin"], preload=True, verbose="error")
yasa.SleepStaging(raw, eeg_name="C4-M1", eog_name="E1-M2", emg_name="Chin").predict()
