"""PSE and PS13b, by Augustin Bouquillard and Florent Jacquemard (arXiv 2402.10247)."""
