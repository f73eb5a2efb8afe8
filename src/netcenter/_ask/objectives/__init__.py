"""One module for each thing that a plan can be made for. `objective.py` says what each must do."""
