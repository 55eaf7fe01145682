"""What all the trained models share: their weights, array operations and chains."""
