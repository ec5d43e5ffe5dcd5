"""From the tokens of formulas to chains of sides."""
