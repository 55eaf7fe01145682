"""Generated music, for what real scores have too little of."""
