"""What all the recipes of the cookbook share: inputs, inner folds, calibration and tuning."""
