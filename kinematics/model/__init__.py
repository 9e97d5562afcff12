"""What a mechanism is: its structure, the contract that a family fulfils, its limits and its shapes."""
