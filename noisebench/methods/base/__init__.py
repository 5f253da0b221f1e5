"""What methods are built from: parameters, the run, calibration and the noising scheme."""
