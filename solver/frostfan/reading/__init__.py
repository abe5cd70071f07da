"""Users' text, quantities and tables, however they were saved."""
